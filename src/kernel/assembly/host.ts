// What the kernel asks the engine, for one field or one text that is not ordinary. ../host.ts answers.
// An answer in UTF-8 is written to `target`. Its length is returned, or -1 if there is none that fits `room`.

/** One of the constants from `UTF8` to `WIDE`. */
export declare function charsetOfLabel(start: usize, end: usize): i32;

/** The content of the part whose header starts at `start`, as text. */
export declare function textOfPart(start: usize, end: usize, target: usize, room: usize): i32;

/** Bytes in the charset that the label names, as text. */
export declare function textOfBytes(
  label: usize,
  labelEnd: usize,
  start: usize,
  end: usize,
  target: usize,
  room: usize,
): i32;

/** What a character reference such as `&eacute;` stands for. */
export declare function textOfReference(start: usize, end: usize, target: usize, room: usize): i32;

/** A cell of a listing, for a message or for just one of its fields. */
export declare function textOfCell(cell: i32, start: usize, end: usize, target: usize, room: usize): i32;

/** The time of a message, or that in one field, in seconds since the epoch. It is NaN if there is none. */
export declare function timeOfHeader(start: usize, end: usize): f64;

/** The minutes east of UTC. */
export declare function localZoneAt(time: f64): f64;

/** The symbols of a character, with the first in the lowest byte. */
export declare function symbolsOfCharacter(code: i32): i32;
