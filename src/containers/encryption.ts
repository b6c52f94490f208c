// Recognises mail that is signed into an opaque wrapping, compressed or encrypted.
import { peek } from '../mime/bytes/source';
import { type Part, fileNameOf, isMultipart } from '../mime/part';
import { startOf } from '../mime/part-content';

/** The OIDs of the kinds of content, which stand within the first bytes of a CMS structure. */
const SIGNED_DATA = '\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02';
const COMPRESSED_DATA = '\x06\x0b\x2a\x86\x48\x86\xf7\x0d\x01\x09\x10\x01\x09';
const ENVELOPED_DATA = /^\x30[^]{1,6}\x06[^]\x2a\x86\x48\x86\xf7\x0d\x01(\x07\x03|\x09\x10\x01\x17)/;
export const PGP_MARK = 'BEGIN PGP MESSAGE';
export const PGP_ARMOUR = /^-----BEGIN PGP MESSAGE-----/m;

export function isSignedData(part: Part): boolean {
  return claimsCms(part) && startOf(part).slice(0, 20).includes(SIGNED_DATA);
}

export function isCompressedData(part: Part): boolean {
  return claimsCms(part) && startOf(part).slice(0, 24).includes(COMPRESSED_DATA);
}

/** What the part is encrypted with, if it is. */
export function encryptionOf(part: Part): string | undefined {
  if (part.type === 'text') {
    const isPlain = part.subtype === 'plain' && part.parent?.subtype !== 'encrypted';
    let start = '';
    if (isPlain) start = part.encoding === 'base64' ? startOf(part) : peek(part, part.start, 64);
    return PGP_ARMOUR.test(start) ? 'PGP' : undefined;
  }
  if (isMultipart(part)) return part.subtype === 'encrypted' ? 'PGP' : undefined;
  // Exchange turns multipart/encrypted into multipart/mixed.
  if (part.subtype === 'pgp-encrypted' && part.parent?.subtype !== 'encrypted') return 'PGP';
  if (part.subtype === 'x-microsoft-rpmsg-message') return "Microsoft's rights management";
  if (!claimsCms(part)) return undefined;
  const isLabelled = /enveloped/i.test(part.parameters.get('smime-type') ?? '') && !isSignedData(part);
  return isLabelled || ENVELOPED_DATA.test(startOf(part)) ? 'S/MIME' : undefined;
}

function claimsCms(part: Part): boolean {
  return part.subtype.endsWith('pkcs7-mime') || /\.p7[mz]$/i.test(fileNameOf(part) ?? '');
}
