import { CR, LF } from '../bytes/source';
import type { Decoded, Decoder, OutputSpace } from './decoder';

const EQUALS = 0x3d;
const SPACE = 0x20;
const TAB = 0x09;
/** A longer run of blanks is taken for content, so that it need not be held in memory. */
const MAX_PADDING = 120 * 1024;

/** The value of a hexadecimal digit, or -1. */
const HEX = new Int8Array(256).fill(-1);
for (const digit of '0123456789abcdefABCDEF') HEX[digit.charCodeAt(0)] = parseInt(digit, 16);

export interface QuotedPrintableOptions {
  /** Whether a CRLF line break stays one, or becomes LF. */
  keepsCr: boolean;
  /** Whether a last line that has no line break, hard or soft, is given one. */
  endsLastLine: boolean;
}

/** An `=` that starts no escape stays as it is. Blanks that end a line are padding (RFC 2045 §6.7). */
export class QuotedPrintableDecoder implements Decoder {
  constructor(private readonly options: QuotedPrintableOptions) {}

  decode(input: Buffer, isLast: boolean, space: OutputSpace): Decoded {
    const used = isLast ? input.length : safeCut(input);
    const output = space.withRoomFor(used + 8);
    const end = isLast ? paddingStart(input, used) : used;
    const endsSoftly = isLast && input[end - 1] === EQUALS;
    let size = decodeLines(input, endsSoftly ? end - 1 : end, output, this.options.keepsCr);
    if (isLast && this.options.endsLastLine && !endsSoftly && input[used - 1] !== LF) output[size++] = LF;
    return { output: output.subarray(0, size), used };
  }
}

/** Where the chunk can end without cutting an escape or blanks that may prove to be padding. */
function safeCut(input: Buffer): number {
  const lineEnd = input.lastIndexOf(LF) + 1;
  if (lineEnd > 0) return lineEnd;
  const cut = paddingStart(input, input.length);
  if (cut <= 2 && input.length >= MAX_PADDING) return input.length;
  if (input[cut - 1] === EQUALS) return cut - 1;
  return input[cut - 2] === EQUALS ? cut - 2 : cut;
}

function isPadding(byte: number | undefined): boolean {
  return byte === SPACE || byte === TAB || byte === CR;
}

function paddingStart(input: Buffer, end: number): number {
  let start = end;
  while (start > 0 && isPadding(input[start - 1])) start--;
  return start;
}

/** The hot loop. Returns the size of the output. */
function decodeLines(input: Buffer, end: number, output: Buffer, keepsCr: boolean): number {
  const from = new DataView(input.buffer, input.byteOffset, end);
  const to = new DataView(output.buffer, output.byteOffset, output.length);
  let size = 0;
  let at = 0;
  while (at < end) {
    if (at + 4 <= end) {
      // Copies four bytes at once, and keeps those before the first `=` or LF among them.
      const word = from.getInt32(at, true);
      to.setInt32(size, word, true);
      const equals = word ^ 0x3d3d3d3d;
      const newlines = word ^ 0x0a0a0a0a;
      const found = (((equals - 0x01010101) & ~equals) | ((newlines - 0x01010101) & ~newlines)) & 0x80808080;
      if (found === 0) {
        at += 4;
        size += 4;
        continue;
      }
      const plain = (31 - Math.clz32(found & -found)) >> 3;
      at += plain;
      size += plain;
    }
    let byte = from.getUint8(at++);
    if (byte === LF) {
      size -= at - 1 - paddingStart(input, at - 1);
      if (keepsCr && input[at - 2] === CR) output[size++] = CR;
    } else if (byte === EQUALS) {
      const value =
        at + 2 <= end
          ? ((HEX[from.getUint8(at)] as number) << 4) | (HEX[from.getUint8(at + 1)] as number)
          : -1;
      if (value >= 0) {
        byte = value;
        at += 2;
      } else {
        let next = at;
        while (next < end && isPadding(input[next])) next++;
        if (next < end && input[next] === LF) {
          at = next + 1;
          continue;
        }
      }
    }
    to.setUint8(size++, byte);
  }
  return size;
}
