// Some mailers label a file with an encoding that it does not have. Its first bytes can prove them wrong.
import { peek } from './bytes/source';
import { suffixesFor } from './file-signatures';
import { type Encoding, type Part, fileNameOf } from './part';
import { isEncoded } from './part-content';

const SAMPLE = 200;
const UUENCODED_START = /^begin [0-7]{3,4} .+\r?\n[!-M][ -`]+\r?\n/;
const BASE64_START = /^[A-Za-z\d+/]{40}/;
const NOT_TEXT = /[\0-\x08\x80-\xff]/;
const QUOTED_BYTE = /=([\dA-F]{2}|\r?\n)/;

/** No base64 has a colon, and a message starts with a field or a `From ` line. */
const MESSAGE_START = /^(\xef\xbb\xbf)?([!-9;-~]{1,80}:|>?From \S)/;

/** Whether a message that is labelled as base64 stands there as it is. */
export function isPlainMessage(part: Part): boolean {
  return part.encoding === 'base64' && MESSAGE_START.test(peek(part, part.start, SAMPLE).trimStart());
}

/** The encoding that the content of a file really has. */
export function trueEncodingOf(part: Part): Encoding {
  const start = peek(part, part.start, SAMPLE).replace(/^[\r\n]+/, '');
  if (BASE64_START.test(start))
    return part.encoding === 'base64' || isEncodedFile(part, start) ? 'base64' : part.encoding;
  if (/\.eml$/i.test(fileNameOf(part) ?? '') && isPlainMessage(part)) return 'binary';
  if (part.encoding === 'base64' && UUENCODED_START.test(start)) return 'uuencode';
  if (!isEncoded(part) || suffixesFor(start).length === 0) return part.encoding;
  // The signatures that are letters alone can be the start of base64, and any plain one that of quoted-printable.
  const isRaw =
    part.encoding === 'quoted-printable'
      ? NOT_TEXT.test(start) && !QUOTED_BYTE.test(start)
      : NOT_TEXT.test(start) || !/^\w/.test(start);
  return isRaw ? 'binary' : part.encoding;
}

/** A file called data.b64 is meant to be base64, so the name or the type must agree with what decoding gives. */
function isEncodedFile(part: Part, start: string): boolean {
  const suffixes = suffixesFor(Buffer.from(start, 'base64').toString('latin1'));
  const name = fileNameOf(part)?.toLowerCase() ?? '';
  return suffixes.some((suffix) => name.endsWith(`.${suffix}`) || part.subtype === suffix);
}
