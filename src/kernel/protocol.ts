// The numbers that the kernel and its loader agree on. Both TypeScript and AssemblyScript compile this file.

/** The kernel is called once its input has so many bytes. They then still lie in the processor's cache. */
export const FULL_INPUT = 256 << 10;
/** A larger message is left to the engine, which streams it. */
export const MAX_MESSAGE = 2 << 20;
export const MAX_ROWS = 512;

// The flags of a row.
/** The bytes are a whole file, which may start with a `From ` line. */
export const IS_FILE = 1;
/** The bytes are only the start of the message. */
export const IS_CUT = 2;
/** The caller wants the message's text, if the kernel can give it. */
export const WANTS_TEXT = 4;
/** The kernel has written the message's text. */
export const HAS_TEXT = 8;
/** The kernel has not, since the engine is likely to warn of the message. */
export const MAY_WARN = 16;

// The layouts of that text.
export const PART_LISTING = 1;
export const SUMMARY = 2;
export const LETTER = 3;
/** What stands before the number of a letter is shorter than this. */
export const MAX_HEADING = 1024;

// The cells that the kernel may ask the engine for.
export const SENDER_CELL = 0;
export const SUBJECT_CELL = 1;
export const DESCRIPTION_CELL = 2;
/** The lines of one field in a letter's header. */
export const FIELD_CELL = 3;
/** A letter's text, with its marker. */
export const BODY_CELL = 4;

// What a charset's label means for the bytes.
export const UTF8 = 0;
export const WESTERN = 1;
/** Any other charset in which ASCII means what it says. */
export const ASCII_BASED = 2;
/** Such as UTF-7 and ISO-2022-JP. */
export const SHIFTING = 3;
/** Such as UTF-16. */
export const WIDE = 4;

// The kinds of probe.
export const WORDS_PROBE = 0;
export const BARE_NAME_PROBE = 1;
export const INSIDE_PERIOD_PROBE = 2;
export const OUTSIDE_PERIOD_PROBE = 3;
export const LACKS_TEXT_PROBE = 4;
export const MAX_PROBES = 30;
/** The text of a probe is shorter than this, and ends in a zero byte. */
export const MAX_PROBE_TEXT = 64;

// The places that a probe looks in. Each is a bit of a mask.
export const TEXT_PLACE = 0;
/** Files, forwarded mail and descriptions. The kernel does not read them, so they may have any word. */
export const FILES_PLACE = 1;
export const FIRST_FIELD_PLACE = 2;
export const MAX_PLACES = 30;
export const MAX_FIELD_NAME = 64;

// A character is searched as up to four symbols of one byte each. An ASCII character is its own symbol.
/** The automaton has one bit for each letter of the words. */
export const MAX_LETTERS = 64;
/** The letters of the words that are not ASCII are numbered from here. */
export const FIRST_OWN_SYMBOL = 128;
/** Any other character that is not ASCII. */
export const FOREIGN_SYMBOL = 254;
/** A character that cannot be seen, such as a soft hyphen. */
export const UNSEEN_SYMBOL = 255;
/** In place of the symbols of a character that has more than four. */
export const TOO_MANY_SYMBOLS = -1;
