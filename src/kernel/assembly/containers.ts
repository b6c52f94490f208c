// Whether a part may be more than it seems: a container, a stub or encrypted. See containers/ and mime/stubs.ts.
import {
  COLON,
  DASH,
  LF,
  byteAt,
  endsInAnyCase,
  find,
  findByte,
  has,
  isDigit,
  isVisible,
  skipWhiteSpace,
  startsInAnyCase,
  startsWith,
  equalsInAnyCase,
  isBlank,
} from './bytes';
import { contentEnd, contentStart, decodeStart } from './decoders';
import { Kind, Part } from './part';

export const PGP_MARK = 'BEGIN PGP MESSAGE';
const TNEF_SIGNATURE = '\x78\x9f\x3e\x22';
const COMPOUND_FILE_SIGNATURE = '\xd0\xcf\x11\xe0';
/** The first byte of a CMS structure. */
const SEQUENCE_TAG = '\x30';
/** The engine knows a container by what so many bytes decode to. */
const SAMPLE: usize = 1024;
const MAX_STUB: usize = 4096;

/** For a part that is not text: whether it may be encrypted, or may hide the message's own text. */
export function mayBeEnvelope(part: Part): bool {
  if (part.kind == Kind.Multipart) return part.hasSubtype('encrypted');
  if (part.hasSubtype('pgp-encrypted') || part.hasSubtype('x-microsoft-rpmsg-message')) return true;
  if (part.hasSmimeType || (part.hasSubtype('rtf') && mayBeRtfBody(part))) return true;
  decodeStart(part, SAMPLE);
  return startsLikeEnvelope(part);
}

/** Whether the decoded content of a part of any kind starts as winmail.dat or S/MIME does. */
export function startsLikeEnvelope(part: Part): bool {
  if (startsWith(contentStart, contentEnd, TNEF_SIGNATURE)) return true;
  const claimsCms =
    endsInAnyCase(part.subtypeStart, part.typeEnd, 'pkcs7-mime') ||
    part.nameMayEndIn('.p7m') ||
    part.nameMayEndIn('.p7z');
  return (
    claimsCms &&
    (startsWith(contentStart, contentEnd, SEQUENCE_TAG) || has(contentStart, contentEnd, '\x2a\x86\x48'))
  );
}

/** For a part whose content has been decoded: whether it may be a .eml or a .msg. */
export function mayBeAttachedMessage(part: Part): bool {
  if (startsWith(contentStart, contentEnd, COMPOUND_FILE_SIGNATURE)) return !hasOfficeName(part);
  if (!part.nameMayEndIn('.eml')) return false;
  let at = contentStart;
  while (at < contentEnd && isVisible(byteAt(at)) && byteAt(at) != COLON) at++;
  return at == contentEnd || byteAt(at) == COLON || isBlank(byteAt(at));
}

/** For a text that has been decoded: whether it may have files that are uuencoded, pasted or kept apart by Pipermail. */
export function mayHoldFiles(part: Part): bool {
  if (!part.parent && !part.contentType && !part.hasTo && has(part.bodyStart, part.end, '/attachments/'))
    return true;
  if (part.kind == Kind.Html) return has(contentStart, contentEnd, 'data:image/');
  if (isBeginLine(contentStart)) return true;
  for (
    let at = find(contentStart, contentEnd, '\nbegin');
    at < contentEnd;
    at = find(at + 1, contentEnd, '\nbegin')
  )
    if (isBeginLine(at + 1)) return true;
  return false;
}

/** Whether the part may only stand in for a file. */
export function mayBeStub(part: Part): bool {
  if (part.hasSubtype('x-moz-deleted')) return true;
  if (part.end - part.bodyStart > MAX_STUB || part.kind == Kind.Multipart) return false;
  if (part.hasStubField && (part.parent != null || part.mayHaveName)) return true;
  if (!part.parent) return false;
  const start = skipWhiteSpace(part.bodyStart, part.end);
  const lineEnd = findByte(start, part.end, LF);
  return (
    startsInAnyCase(start, lineEnd, 'content-') ||
    startsInAnyCase(start, lineEnd, 'x-') ||
    startsWith(start, lineEnd, '[The') ||
    startsWith(start, lineEnd, '=5BThe') ||
    startsWith(start, lineEnd, 'You deleted') ||
    startsWith(start, lineEnd, 'This body') ||
    // The three openings above, in base64.
    startsWith(start, lineEnd, 'W1RoZSBh') ||
    startsWith(start, lineEnd, 'WW91IGRlbGV0') ||
    startsWith(start, lineEnd, 'VGhpcyBib2R5')
  );
}

/** Whether it is surely the mail's own signature, which is no file. */
export function isSignature(part: Part): bool {
  const parent = part.parent;
  const previous = part.previous;
  const isSecond = previous != null && previous.previous == null;
  const isApplication = equalsInAnyCase(part.typeStart, part.subtypeStart, 'application/');
  if (parent && parent.hasSubtype('signed') && isSecond && isApplication) return true;
  return hasSignatureType(part) && !part.mayHaveName;
}

/** For a part that is neither a multipart nor a signature: whether `isFile` in select-parts.ts surely holds. */
export function isSurelyFile(part: Part): bool {
  if (hasSignatureType(part) || part.hasSubtype('applefile') || part.hasSubtype('pgp-encrypted'))
    return false;
  return part.hasPlainName || part.isAttachment || part.kind == Kind.Binary || part.kind == Kind.Forwarded;
}

/** Whether it is text that stands in the message, and is no file unless it is a stub. */
export function isBodyText(part: Part): bool {
  return (part.isText || part.kind == Kind.Report) && !part.mayHaveName && !part.isAttachment;
}

function hasSignatureType(part: Part): bool {
  return (
    part.hasSubtype('pgp-signature') ||
    part.hasSubtype('x-pgp-signature') ||
    part.hasSubtype('pkcs7-signature') ||
    part.hasSubtype('x-pkcs7-signature')
  );
}

function mayBeRtfBody(part: Part): bool {
  return !part.hasPlainName || part.nameMayEndIn('rtf-body.rtf');
}

function hasOfficeName(part: Part): bool {
  return (
    part.hasPlainName && (part.nameMayEndIn('.doc') || part.nameMayEndIn('.xls') || part.nameMayEndIn('.ppt'))
  );
}

/** Such as "begin 644" or "begin-base64". */
function isBeginLine(line: usize): bool {
  if (!startsWith(line, contentEnd, 'begin')) return false;
  const next = skipWhiteSpace(line + 5, contentEnd);
  return next < contentEnd && (isDigit(byteAt(next)) || byteAt(next) == DASH);
}
