// The kernel allocates nothing. Each thing that it writes has a buffer of a fixed size.
import { SPACE, ZERO, codeOf } from './bytes';

/** Searches read past the end of their range, and the decoders write past theirs. */
export const SLACK = 64;
/** A longer text is left to the engine. */
export const MAX_TEXT = 1 << 20;
/** A longer field is left to the engine. */
export const MAX_FIELD = 16 << 10;
/** A byte of a legacy charset takes up to so many in UTF-8. */
const UTF8_GROWTH = 3;
const MAX_OUTPUT = 1 << 20;

/** Whoever writes to a buffer has made sure of the room. */
@unmanaged
export class Buffer {
  start: usize;
  end: usize;
  limit: usize;

  get length(): usize {
    return this.end - this.start;
  }

  get room(): usize {
    return this.limit - this.end;
  }

  clear(): void {
    this.end = this.start;
  }

  push(byte: u32): void {
    store<u8>(this.end, byte);
    this.end++;
  }

  append(start: usize, end: usize): void {
    memory.copy(this.end, start, end - start);
    this.end += end - start;
  }

  appendAscii(text: string): void {
    for (let index = 0; index < text.length; index++) this.push(codeOf(text, index));
  }

  appendBlanks(count: i32): void {
    for (let index = 0; index < count; index++) this.push(SPACE);
  }

  /** The number stands at the right of `width` columns, which are filled with `filler`. */
  appendNumber(value: u32, width: i32 = 0, filler: u32 = SPACE): void {
    let digits = 1;
    for (let rest = value; rest >= 10; rest /= 10) digits++;
    for (let column = digits; column < width; column++) this.push(filler);
    let rest = value;
    for (let index = digits - 1; index >= 0; index--) {
      store<u8>(this.end + index, ZERO + (rest % 10));
      rest /= 10;
    }
    this.end += digits;
  }

  /** Takes what the host has written at the end. Returns false if the host had no answer. */
  accept(length: i32): bool {
    if (length < 0) return false;
    this.end += length;
    return true;
  }
}

/** A part's content without its transfer encoding. */
export const decoded = bufferAt(memory.data(MAX_TEXT + SLACK, 16), MAX_TEXT);
/** That content in UTF-8. */
export const converted = bufferAt(memory.data(UTF8_GROWTH * MAX_TEXT + SLACK, 16), UTF8_GROWTH * MAX_TEXT);
/** The bytes of some encoded words in a row, or the text of a character reference. */
export const piece = bufferAt(memory.data(MAX_FIELD + SLACK, 16), MAX_FIELD);
/** A field's value in UTF-8. */
export const fieldText = bufferAt(memory.data(UTF8_GROWTH * MAX_FIELD + SLACK, 16), UTF8_GROWTH * MAX_FIELD);
/** The text of the batch. */
export const output = bufferAt(memory.data(MAX_OUTPUT + SLACK, 16), MAX_OUTPUT);

/** The buffer's own record takes the first bytes of its place. */
function bufferAt(place: usize, size: usize): Buffer {
  const buffer = changetype<Buffer>(place);
  buffer.start = place + 16;
  buffer.end = buffer.start;
  buffer.limit = buffer.start + size;
  return buffer;
}
