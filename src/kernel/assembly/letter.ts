// What `show` prints in a pipe for a message that is one text, as commands/show/ writes it with the built-in forms.
import { BODY_CELL, MAX_HEADING, WESTERN } from '../protocol';
import { converted, output } from './buffer';
import { DOT, LF, byteAt, find, findByte, startsWith } from './bytes';
import { appendFromEngine } from './cells';
import { appendWestern, charsetOf, isReadAsUtf8 } from './charsets';
import { contentEnd, contentStart, decodeContent, lacksLastBreak } from './decoders';
import { appendHeader } from './header-lines';
import { Encoding, Kind, Part } from './part';
import { textMayWarn } from './warnings';

const BYTE_ORDER_MARK = '\xef\xbb\xbf';
/** A size has the unit K below this. */
const MEGA = 1_000_000;
const ROOM_FOR_MARKER: usize = 100;

/** What stands before the message's number, such as "[ Message inbox:", and then a zero byte. The loader fills it. */
export const HEADING = memory.data(MAX_HEADING);

/** Returns false if the engine has to write it. */
export function appendLetter(root: Part, number: u32, width: i32): bool {
  const isOneText = root.kind == Kind.PlainText || root.kind == Kind.Html;
  if (!isOneText || root.mayHaveName || root.isAttachment || root.description || byteAt(HEADING) == 0)
    return false;
  if (!decodeContent(root, false) || textMayWarn(root)) return false;
  output.append(HEADING, findByte(HEADING, HEADING + MAX_HEADING, 0));
  output.appendNumber(number);
  output.appendAscii(' ]\n');
  if (!appendHeader(root, width)) return false;
  const isRendered = root.kind == Kind.Html || root.hasFormat;
  if (!isRendered && root.transferEncoding != Encoding.Base64 && appendPlainText(root)) return true;
  return appendFromEngine(BODY_CELL, 0, root, output.room - ROOM_FOR_MARKER);
}

/** Appends the marker and the text, or else nothing. The content has been decoded. */
function appendPlainText(part: Part): bool {
  const charset = charsetOf(part.charsetStart, part.charsetEnd);
  let start = contentStart;
  let end = contentEnd;
  if (startsWith(start, end, BYTE_ORDER_MARK)) return false;
  if (!isReadAsUtf8(start, end, charset)) {
    converted.clear();
    if (charset != WESTERN || !appendWestern(start, end, converted)) return false;
    start = converted.start;
    end = converted.end;
  }
  if (end - start + ROOM_FOR_MARKER > output.room || end - start + 1 >= (MEGA as usize)) return false;

  // The size is that of the converted text, unless it was sent unencoded.
  const isEncoded = part.transferEncoding != Encoding.None;
  const getsLastBreak = isEncoded && lacksLastBreak(part.bodyStart, part.end);
  if (getsLastBreak && end > start && byteAt(end - 1) <= 0x0d) return false;
  appendMarker(
    isEncoded ? ((end - start) as u32) + (getsLastBreak ? 1 : 0) : ((part.end - part.bodyStart) as u32),
  );
  for (let line = start; line < end;) {
    const crlf = part.usesCrlf ? find(line, end, '\r\n') : end;
    output.append(line, crlf);
    line = crlf + 1;
  }
  if (getsLastBreak || (end > start && byteAt(end - 1) != LF)) output.push(LF);
  return true;
}

/** A size from 1000 on is rounded up to a tenth of its unit. */
function appendMarker(size: u32): void {
  output.appendAscii('[ part  - text/plain -   ');
  if (size < 1000) {
    output.appendNumber(size);
  } else {
    const tenths = (size + 99) / 100;
    output.appendNumber(tenths / 10);
    if (tenths % 10 != 0) {
      output.push(DOT);
      output.appendNumber(tenths % 10);
    }
    output.appendAscii('K');
  }
  output.appendAscii('B  ]\n');
}
