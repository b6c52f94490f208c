// Compressed RTF, as [MS-OXRTFCP] specifies it.
import { Failure } from '../../system/errors';
import { outlookChecksum } from '../damage';

const HEADER_SIZE = 16;
const WINDOW_SIZE = 4096;
/** Two bytes and a bit stand for at most 17. */
const MAX_EXPANSION = 8;
/** What the window holds before the first byte. The format prescribes it. */
const FIRST_WINDOW =
  '{\\rtf1\\ansi\\mac\\deff0\\deftab720{\\fonttbl;}{\\f0\\fnil \\froman \\fswiss \\fmodern \\fscript \\fdecor MS Sans Serif' +
  'SymbolArialTimes New RomanCourier{\\colortbl\\red0\\green0\\blue0\r\n\\par \\pard\\plain\\f0\\fs20\\b\\i\\u\\tab\\tx';

/** Only the compressed form has a checksum. */
export function hasWrongRtfChecksum(packed: Buffer): boolean {
  if (packed.toString('latin1', 8, 12) !== 'LZFu') return false;
  // The size at its start counts the rest of the header too.
  return (
    outlookChecksum(packed.subarray(HEADER_SIZE, 4 + packed.readUInt32LE(0))) !== packed.readUInt32LE(12)
  );
}

/** RTF in the form that the property has when it is not compressed. */
export function uncompressedRtf(rtf: Buffer): Buffer {
  return Buffer.concat([Buffer.from('\0\0\0\0\0\0\0\0MELA\0\0\0\0', 'latin1'), rtf]);
}

/** The result has one character for each byte. The size that the header claims is never trusted with memory. */
export function decompressRtf(packed: Buffer): string {
  const kind = packed.toString('latin1', 8, 12);
  if (kind === 'MELA') return packed.toString('latin1', HEADER_SIZE);
  if (kind !== 'LZFu') throw new Failure('it is not compressed in a known way');
  const claimed = packed.readUInt32LE(4);
  const output = Buffer.alloc(FIRST_WINDOW.length + Math.min(claimed, packed.length * MAX_EXPANSION) + 17);
  let size = output.write(FIRST_WINDOW, 'latin1');
  const limit = output.length - 17;
  const result = (): string => output.toString('latin1', FIRST_WINDOW.length, Math.min(size, limit));
  for (let at = HEADER_SIZE; at < packed.length && size < limit;) {
    // Each bit says whether a byte follows, or a reference into the window.
    for (
      let flags = (packed[at++] as number) | 0x100;
      flags > 1 && at < packed.length && size < limit;
      flags >>= 1
    ) {
      if ((flags & 1) === 0) {
        output[size++] = packed[at++] as number;
        continue;
      }
      const reference = ((packed[at++] as number) << 8) | (packed[at++] ?? 0);
      const distance = (size - (reference >> 4)) & (WINDOW_SIZE - 1);
      if (distance === 0) return result();
      for (let count = (reference & 15) + 2; count > 0; count--, size++)
        output[size] = output[size - distance] ?? 0;
    }
  }
  if (size - FIRST_WINDOW.length < claimed) throw new Failure('it is cut short');
  return result();
}
