// Mail as people save it: finds the message in a file, or says what the file is instead.
import type { Scratch } from '../../mime/bytes/scratch';
import { chunksOf, peek, type Range } from '../../mime/bytes/source';
import { FIELD_START } from '../../mime/header/header';
import { TNEF_SIGNATURE } from '../../outlook/signatures';
import { utf16Form } from '../../system/files/files';
import { iconv } from '../../system/libraries';
import {
  BINARY_BYTE,
  mailFieldsIn,
  mayStartMessage,
  startsWithMailHeader,
} from '../recognition/looks-like-mail';
import { otherFormatOf, refuseOtherFormats, unreadFormatOf, whyNotMail } from '../recognition/other-formats';
import { isSeparator } from './from-line';

const SAMPLE = 4096;
/** A field and a line end, perhaps below a `From ` line, as nearly every message starts. A vCard must not match. */
const ORDINARY_START = /^(?:From [^\r\n\0:][^\r\n\0]*\r?\n)?(?=(?!BEGIN:V)[A-Za-z-]+:[^\r\n\0]*\r?\n)/;
/** Apple Mail's .emlx puts the message's length on a line before it, and a property list after it. */
const EMLX_LENGTH = /^(\d+) *\n(?=[\w-]+:)/;
const FROM_LINES = /^(>?From .*\r?\n)+[\r\n]*(?=[!-9;-~]+:)/;
const UTF8_MARK = '\xef\xbb\xbf';
const TNEF_HEADER =
  'Content-Type: application/ms-tnef; name=winmail.dat\nContent-Transfer-Encoding: binary\n\n';

/** The message in a file, however it was saved. Throws if the file is something else. */
export function messageInFile(file: Range, scratch: Scratch, mayLackHeader: boolean): Range {
  const fromLine = ORDINARY_START.exec(peek(file, file.start, 400))?.[0];
  if (fromLine !== undefined)
    return { source: file.source, start: file.start + fromLine.length, end: file.end };
  const text = normalized(file, scratch);
  const [firstLine = ''] = peek(text, text.start, 256).split('\n', 1);
  if (BINARY_BYTE.test(firstLine) && !FIELD_START.test(firstLine)) throw whyNotMail(firstLine);
  return withoutPreamble(text, mayLackHeader);
}

/** The file's text from its first line on, in single bytes and with line ends that hold an LF. */
export function normalized(file: Range, scratch: Scratch): Range {
  const sample = peek(file, file.start, SAMPLE);
  const utf16 = utf16FormOf(sample);
  if (utf16) return normalized(scratch.keep(fromUtf16(file, utf16)), scratch);
  if (sample.startsWith(TNEF_SIGNATURE)) return scratch.keep(asTnefMessage(file));
  const mark = sample.startsWith(UTF8_MARK) ? UTF8_MARK.length : 0;
  const text = sample.slice(mark).trimStart();
  refuseOtherFormats(text);
  if (hasCrLineEnds(text)) return normalized(scratch.keep(withLf(file)), scratch);
  const startsMail = FIELD_START.test(text) || text.startsWith('From ');
  const [lengthLine, length] = EMLX_LENGTH.exec(sample) ?? [];
  const start = file.start + (lengthLine?.length ?? (startsMail ? sample.length - text.length : mark));
  return { source: file.source, start, end: length ? Math.min(start + Number(length), file.end) : file.end };
}

/** Skips what stands above the header: `From ` lines, or a title. Throws if there is no header. */
export function withoutPreamble(file: Range, mayLackHeader: boolean): Range {
  if (FIELD_START.test(peek(file, file.start, 256))) return file;
  const sample = peek(file, file.start, SAMPLE);
  const fromLines = FROM_LINES.exec(sample)?.[0].length;
  const title = mayLackHeader ? -1 : headerAfterTitle(sample);
  if (fromLines !== undefined || title >= 0) return { ...file, start: file.start + (fromLines ?? title) };
  if (mayLackHeader) return file;
  throw whyNotMail(sample);
}

/** Whether the file is an .emlx that is shorter than it says. */
export function isCutEmlx(head: string, file: Range): boolean {
  const [line, length] = EMLX_LENGTH.exec(head) ?? [];
  if (line === undefined || file.start + line.length + Number(length) <= file.end) return false;
  // The length may simply be wrong, as in some partial messages.
  return !peek(file, Math.max(file.start, file.end - 64), 64).includes('</plist>');
}

/** Whether a file that starts like this is in UTF-16, or has the line ends of the old Mac OS. */
export function needsConversion(head: string): boolean {
  return utf16FormOf(head) !== undefined || hasCrLineEnds(head);
}

/** The start of a file as `normalized` would have it, near enough to recognise it by. */
export function textOf(head: string): string {
  const utf16 = utf16FormOf(head);
  const text = utf16 ? new TextDecoder(utf16).decode(Buffer.from(head, 'latin1')) : head;
  const unmarked = text.startsWith(UTF8_MARK) ? text.slice(UTF8_MARK.length) : text;
  return hasCrLineEnds(unmarked) ? unmarked.replaceAll('\r', '\n') : unmarked;
}

/** Whether a file that nothing else speaks for is a message. */
export function looksLikeMessage(head: string): boolean {
  const text = textOf(head).replace(EMLX_LENGTH, '').trimStart();
  const [fromLine = ''] = /^From .*\n/.exec(text) ?? [];
  if (fromLine) return isSeparator(fromLine, text.slice(fromLine.length));
  const header = text.slice(Math.max(0, FIELD_START.test(text) ? 0 : headerAfterTitle(text)));
  return (
    startsWithMailHeader(header) &&
    (header === text || (!otherFormatOf(text) && mailFieldsIn(header).size > 2))
  );
}

/** Whether a file that has been called mail starts in any way that a message could. */
export function startsLikeMessage(head: string): boolean {
  const text = textOf(head).replace(EMLX_LENGTH, '').trimStart();
  if (unreadFormatOf(text) ?? otherFormatOf(text)) return false;
  return FIELD_START.test(text)
    ? mayStartMessage(text)
    : FROM_LINES.test(text) || headerAfterTitle(text) >= 0;
}

function utf16FormOf(head: string): ReturnType<typeof utf16Form> {
  return utf16Form(Buffer.from(head.slice(0, 6), 'latin1'));
}

function hasCrLineEnds(text: string): boolean {
  return !text.includes('\n') && /\r[^\r]/.test(text);
}

/** Where a header starts below a few lines of text, or -1. */
function headerAfterTitle(sample: string): number {
  const start = sample
    .split('\n', 4)
    .join('\n')
    .search(/^[\w-]+:/m);
  const block = sample.slice(start).split(/\n\r?\n/, 1)[0] ?? '';
  return start >= 0 && mailFieldsIn(block).size > 0 && !BINARY_BYTE.test(sample.slice(0, start)) ? start : -1;
}

function* fromUtf16(file: Range, form: string): Generator<Buffer> {
  const decoder = iconv().getDecoder(form);
  let held = '';
  for (const chunk of chunksOf(file)) {
    const text = held + decoder.write(chunk);
    // Half a surrogate pair waits for the other half.
    held = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    yield Buffer.from(held ? text.slice(0, -1) : text);
  }
}

function* withLf(file: Range): Generator<Buffer> {
  for (const chunk of chunksOf(file))
    yield Buffer.from(chunk.toString('latin1').replaceAll('\r', '\n'), 'latin1');
}

/** A bare winmail.dat as the one part of a message. */
export function* asTnefMessage(file: Range): Generator<Buffer> {
  yield Buffer.from(TNEF_HEADER);
  yield* chunksOf(file);
}
