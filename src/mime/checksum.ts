import { crypto } from '../system/libraries';
import { fieldValue } from './header/header';
import type { Part } from './part';
import { decodedChunks } from './part-content';

/** Verifies a part's Content-MD5 (RFC 1864), if it has one. Returns what is wrong, if anything. */
export function checksumProblem(part: Part): string | undefined {
  const stated = fieldValue(part.header, 'content-md5')?.replace(/\([^()]*\)|\s/g, '');
  if (stated === undefined) return undefined;
  if (!/^[A-Za-z0-9+/]{22}={0,2}$/.test(stated)) return 'its Content-MD5 is not a base64 MD5 digest';
  const matches = (chunks: Iterable<Buffer>): boolean => digest(chunks).equals(Buffer.from(stated, 'base64'));
  // Base64 carries the very bytes that were summed. Otherwise line ends may have changed on the way.
  const isBase64 = part.encoding === 'base64';
  if ((isBase64 || part.type !== 'text') && matches(decodedChunks(part, 'exact'))) return undefined;
  if ((!isBase64 || part.type === 'text') && matches(canonical(decodedChunks(part, 'exact'))))
    return undefined;
  return 'its content does not match its Content-MD5 checksum';
}

function digest(chunks: Iterable<Buffer>): Buffer {
  const hash = crypto().createHash('md5');
  for (const chunk of chunks) hash.update(chunk);
  return hash.digest();
}

/** Every line end as CRLF. */
function* canonical(chunks: Iterable<Buffer>): Generator<Buffer> {
  let isAfterCr = false;
  for (const chunk of chunks) {
    const text = chunk.toString('latin1').replace(/\r?\n/g, '\r\n');
    yield Buffer.from(isAfterCr && chunk[0] === 0x0a ? text.slice(1) : text, 'latin1');
    isAfterCr = text.endsWith('\r');
  }
}
