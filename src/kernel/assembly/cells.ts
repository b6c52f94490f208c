// The cells of a listing that come from a field. The engine makes those that are not ordinary.
import { UTF8 } from '../protocol';
import { MAX_FIELD, fieldText, output } from './buffer';
import { DELETE, SPACE, byteAt, isBlank } from './bytes';
import { characterAt, isReadAsUtf8, lengthOfCharacter } from './charsets';
import { valueEnd } from './header';
import { textOfCell } from './host';
import { Part } from './part';

export const NOT_ORDINARY = -1;
export const UNKNOWN_WIDTH = -2;

/** Appends `fieldText` without blanks at its ends, and with each run of them as one space. Returns its columns. */
export function appendCollapsed(): i32 {
  const start = output.end;
  let columns = 0;
  let isWidthKnown = true;
  let owesSpace = false;
  for (let at = fieldText.start; at < fieldText.end;) {
    const code = characterAt(at);
    const next = at + lengthOfCharacter(byteAt(at));
    if (isBlank(code)) {
      owesSpace = columns > 0;
    } else if (isOrdinary(code)) {
      if (owesSpace) output.push(SPACE);
      columns += owesSpace ? 2 : 1;
      owesSpace = false;
      if (!isNarrow(code)) isWidthKnown = false;
      for (; at < next; at++) output.push(byteAt(at));
    } else {
      output.end = start;
      return NOT_ORDINARY;
    }
    at = next;
  }
  return isWidthKnown ? columns : UNKNOWN_WIDTH;
}

/** Has the engine make a cell. It gets only `field`, unless that is missing or its charset depends on the rest. */
export function appendFromEngine(cell: i32, field: usize, root: Part, room: usize = MAX_FIELD): bool {
  const isEnough = field != 0 && isReadAsUtf8(field, valueEnd(field), UTF8);
  const start = isEnough ? field : root.start;
  const end = isEnough ? valueEnd(field) : root.end;
  return output.accept(textOfCell(cell, start, end, output.end, min(room, output.room)));
}

/** Neither a control character, nor white space of another kind, nor one that turns text round. */
function isOrdinary(code: u32): bool {
  if (code < 0x1680) return (code > SPACE && code < DELETE) || code > 0xa0;
  const isSpace = code == 0x1680 || (code >= 0x2000 && code <= 0x200a) || code == 0x205f || code == 0x3000;
  const isControl =
    (code >= 0x2028 && code <= 0x202f) || (code >= 0x2066 && code <= 0x2069) || code == 0xfeff;
  return !isSpace && !isControl;
}

/** As `isNarrow` in text/columns.ts. */
function isNarrow(code: u32): bool {
  if (code < 0x300 || (code >= 0x370 && code <= 0x482)) return true;
  return (code >= 0x2010 && code <= 0x2027) || code == 0x20ac || code == 0x2122;
}
