// Builders of archives. zip is written here, so that its fields can be made wrong; the rest come from the real programs.
import { execFileSync } from 'node:child_process';
import { crc32, deflateRawSync } from 'node:zlib';
import { numbers } from './numbers';

export const packed = (program, content, ...flags) =>
  execFileSync(program, ['-c', ...flags], { input: content, maxBuffer: Infinity });

/** Each file is its content, or { content, method, flags, checksum, size }. */
export function zip(files) {
  const members = [];
  const directory = [];
  let offset = 0;
  for (const [name, file] of Object.entries(files)) {
    const {
      content,
      method = 8,
      flags = 0,
      ...wrong
    } = file.content === undefined ? { content: file } : file;
    const bytes = Buffer.from(content);
    const data = method === 8 ? deflateRawSync(bytes) : bytes;
    const sizes = [wrong.checksum ?? crc32(bytes), data.length, wrong.size ?? bytes.length];
    const fields = numbers('2222244422', 20, flags, method, 0, 0x5c62, ...sizes, Buffer.byteLength(name), 0);
    members.push(Buffer.concat([Buffer.from('PK\x03\x04'), fields, Buffer.from(name), data]));
    directory.push(
      Buffer.from('PK\x01\x02\x14\0'),
      fields,
      numbers('22244', 0, 0, 0, 0, offset),
      Buffer.from(name),
    );
    offset += members.at(-1).length;
  }
  const list = Buffer.concat(directory);
  const end = numbers('2222442', 0, 0, members.length, members.length, list.length, offset, 0);
  return Buffer.concat([...members, list, Buffer.from('PK\x05\x06'), end]);
}

/** Bytes that do not compress, the same for each seed. */
export function noise(seed, size) {
  let state = seed;
  return Buffer.alloc(size).map(() => (state = (Math.imul(state, 1103515245) + 12345) | 0) >>> 23);
}

/** A copy with a few bytes changed or its end cut off, the same for each seed. */
export function mutated(bytes, seed) {
  const copy = Buffer.from(bytes);
  const dice = noise(seed + 1, 64);
  const place = (index) => dice.readUInt32LE(8 + 4 * index) % copy.length;
  if (seed % 5 === 0) return copy.subarray(0, place(0));
  for (let index = 0; index <= dice[4] % 6; index++)
    copy[place(index)] = [0, 255, dice[40 + index]][seed % 3];
  return copy;
}
