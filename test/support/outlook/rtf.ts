// Compressed RTF, as [MS-OXRTFCP] has it.
import { crc32 } from 'node:zlib';
import { inPieces, numbers } from '../numbers';

/** Section 2.1.2.1. */
export const DICTIONARY = String.raw`{\rtf1\ansi\mac\deff0\deftab720{\fonttbl;}{\f0\fnil \froman \fswiss \fmodern \fscript \fdecor MS Sans SerifSymbolArialTimes New RomanCourier{\colortbl\red0\green0\blue0${'\r\n'}\par \pard\plain\f0\fs20\b\i\u\tab\tx`;

/** Wherever the text repeats itself or the dictionary, it gets a reference back. */
export function rtf(text) {
  const all = DICTIONARY + text;
  const reference = (offset, length) => [(offset % 4096) >> 4, ((offset & 15) << 4) | (length - 2)];
  const tokens = [];
  for (let at = DICTIONARY.length, length; at < all.length; at += length) {
    const earlier = () => all.lastIndexOf(all.slice(at, at + length), at - 1);
    for (length = Math.min(17, all.length - at); length > 1 && earlier() < Math.max(0, at - 4000);) length--;
    tokens.push(length > 1 ? reference(earlier(), length) : [all.charCodeAt(at)]);
  }
  const runs = inPieces([...tokens, reference(all.length, 2)], 8).flatMap((run) => [
    run.reduce((flags, token, bit) => flags | ((token.length - 1) << bit), 0),
    ...run.flat(),
  ]);
  const data = Buffer.from(runs);
  return Buffer.concat([
    numbers('44', data.length + 12, text.length),
    Buffer.from('LZFu'),
    numbers('4', ~crc32(data, 0xffffffff) >>> 0),
    data,
  ]);
}
