// The other way round from the decoders, for formats whose content has to be put into MIME.
import { CR, LF } from '../bytes/source';

const BYTES_PER_LINE = 57;
const LINE_LENGTH = 76;
const QUOTED_PER_LINE = 24;

/** Lines of 76 characters, each ending in `lineEnd`. */
export function* toBase64(chunks: Iterable<Buffer>, lineEnd: '\n' | '\r\n'): Generator<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  for (const chunk of chunks) {
    const bytes = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
    const whole = bytes.length - (bytes.length % BYTES_PER_LINE);
    held = Buffer.from(bytes.subarray(whole));
    yield inLines(bytes.toString('base64', 0, whole), lineEnd);
  }
  if (held.length > 0) yield Buffer.from(held.toString('base64') + lineEnd);
}

/** Writes the text at the far end of a buffer, and moves each line forward to its place. */
function inLines(text: string, lineEnd: string): Buffer {
  const lines = text.length / LINE_LENGTH;
  const output = Buffer.allocUnsafe(text.length + lines * lineEnd.length);
  let from = lines * lineEnd.length;
  output.write(text, from, 'latin1');
  for (let to = 0; to < output.length; from += LINE_LENGTH) {
    output.copyWithin(to, from, from + LINE_LENGTH);
    to += LINE_LENGTH;
    if (lineEnd.length === 2) output[to++] = CR;
    output[to++] = LF;
  }
  return output;
}

/** Line ends are escaped like any other byte, so that decoding gives back exactly what came in. */
export function* toQuotedPrintable(chunks: Iterable<Buffer>): Generator<Buffer> {
  const escape = (byte: string): string =>
    `=${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
  for (const chunk of chunks) {
    let text = '';
    for (let at = 0; at < chunk.length; at += QUOTED_PER_LINE)
      text += `${chunk.toString('latin1', at, at + QUOTED_PER_LINE).replace(/[^!-,.-<>-~]/g, escape)}=\n`;
    yield Buffer.from(text, 'latin1');
  }
}
