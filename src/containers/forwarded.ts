import { nextLine, peek } from '../mime/bytes/source';
import { FIELD_START } from '../mime/header/header';
import { type Part, fileNameOf, isForwarded, isMultipart } from '../mime/part';
import { decodedRange, startOf } from '../mime/part-content';
import { scanMessage } from '../mime/scanner';

/** A byte-order mark and blank lines above a forwarded message, and whether a `From ` line follows them. */
const PREAMBLE = /^(?:\xef\xbb\xbf)?[\r\n]*(?=(>?From [^:])|[\w-]+:)/;

/** A message/rfc822 part, or a .eml file that was attached as something else. */
export function holdsMessage(part: Part): boolean {
  return isForwarded(part) || (/\.eml$/i.test(fileNameOf(part) ?? '') && FIELD_START.test(startOf(part)));
}

export function openForwarded(part: Part): void {
  enclose(part, scanForwarded(part));
}

/** Numbered as in IMAP: the parts of an enclosed multipart stand directly below the part that holds it. */
export function enclose(part: Part, message: Part): void {
  part.enclosed = message;
  part.children = isMultipart(message) ? message.children : [message];
}

/** The part tree of the message inside a forwarded part. */
export function scanForwarded(part: Part): Part {
  const { source, start, end } = decodedRange(part, part.context.scratch);
  const range = { source, start, end };
  const [preamble = '', fromLine] = PREAMBLE.exec(peek(range, start, 200)) ?? [];
  range.start = fromLine ? nextLine(range, start + preamble.length) : start + preamble.length;
  return scanMessage(range, part.context, part);
}
