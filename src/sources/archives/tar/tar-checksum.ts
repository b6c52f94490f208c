// This stands apart from the reader of tar, which is loaded only when it is needed.

export const TAR_BLOCK = 512;
const FIELD = { start: 148, end: 156 };
const OCTAL_NUMBER = /^ *[0-7]{3,8}[ \0]*$/;

/** Whether bytes, one character for each, start with a tar header. Its checksum counts its own field as blanks. */
export function hasTarChecksum(block: string): boolean {
  const stated = block.slice(FIELD.start, FIELD.end);
  if (block.length < TAR_BLOCK || !OCTAL_NUMBER.test(stated)) return false;
  let sum = 0;
  let highBytes = 0;
  for (let at = 0; at < TAR_BLOCK; at++) {
    const byte = at >= FIELD.start && at < FIELD.end ? 0x20 : block.charCodeAt(at);
    sum += byte;
    if (byte >= 0x80) highBytes++;
  }
  // Some old writers add the bytes up as signed numbers.
  return [sum, sum - 0x100 * highBytes].includes(parseInt(stated, 8));
}

/** Whether any block after the first is a header. */
export function hasLaterTarHeader(start: string): boolean {
  for (let at = TAR_BLOCK; at < start.length; at += TAR_BLOCK)
    if (hasTarChecksum(start.slice(at, at + TAR_BLOCK))) return true;
  return false;
}
