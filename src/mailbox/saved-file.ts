// Mail as people save it: finds the message in a file, or says what the file is instead.
import { FIELD_START } from '../mime/header';
import type { Scratch } from '../mime/scratch';
import { type Range, chunksOf, peek } from '../mime/source';
import { TNEF_SIGNATURE } from '../mime/tnef';
import { Failure } from '../system/errors';
import { utf16Form } from '../system/files';
import { iconv } from '../system/libraries';

const SAMPLE = 4096;
const OTHER_FORMATS: [RegExp, string][] = [
  [
    /^\xd0\xcf\x11\xe0/,
    'an Outlook .msg or other Microsoft Office file; save the message as .eml, or convert it with msgconvert',
  ],
  [/^!BDN/, 'an Outlook .pst or .ost mailbox; convert it to mbox with readpst'],
  [/^%PDF-/, 'a PDF document'],
  [/^PK[\x03\x05]/, 'a zip archive; unpack it first'],
  [/^\x1f\x8b/, 'compressed with gzip; unpack it first, or pipe it to -file -'],
  [/^(BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a)/, 'a compressed archive; unpack it first'],
  [/^[^]{257}ustar[\0 ]/, 'a tar archive; unpack it first'],
  [/^(\x89PNG|\xff\xd8\xff|GIF8[79]a)/, 'an image'],
  [/^\{\\rtf/, 'an RTF document'],
  [/^<(!doctype html|html)/i, 'an HTML page'],
  [/^BEGIN:VCALENDAR/i, 'a calendar file'],
  [/^BEGIN:VCARD/i, 'a vCard'],
];
const MAIL_FIELD =
  /^(from|to|subject|date|received|return-path|message-id|mime-version|content-type|delivered-to):/im;
const TNEF_HEADER =
  'Content-Type: application/ms-tnef; name=winmail.dat\nContent-Transfer-Encoding: binary\n\n';

/** The file's text from its first line on, in single bytes and with line ends that hold an LF. */
export function normalized(file: Range, scratch: Scratch): Range {
  // Nearly every file starts with a field and has an LF soon after.
  if (/^(?!BEGIN:V)[A-Za-z-]+:[^\r\n\0]*\r?\n/.test(peek(file, file.start, 256))) return file;
  const sample = peek(file, file.start, SAMPLE);
  const utf16 = utf16Form(Buffer.from(sample.slice(0, 6), 'latin1'));
  if (utf16) return normalized(scratch.keep(fromUtf16(file, utf16)), scratch);
  if (sample.startsWith(TNEF_SIGNATURE)) return scratch.keep(asTnefMessage(file));
  const mark = sample.startsWith('\xef\xbb\xbf') ? 3 : 0;
  const text = sample.slice(mark).trimStart();
  const format = OTHER_FORMATS.find(([pattern]) => pattern.test(text))?.[1];
  if (format) throw new Failure(`this is not mail: it seems to be ${format}`);
  if (/\r[^\r\n]/.test(text) && !text.includes('\n')) return normalized(scratch.keep(withLf(file)), scratch);
  const startsMail = FIELD_START.test(text) || text.startsWith('From ');
  // Apple Mail's .emlx puts the message's length on a line before it, and a property list after it.
  const [lengthLine, length] = /^(\d+) *\n(?=[\w-]+:)/.exec(sample) ?? [];
  const start = file.start + (lengthLine?.length ?? (startsMail ? sample.length - text.length : mark));
  return { source: file.source, start, end: length ? Math.min(start + Number(length), file.end) : file.end };
}

/** Skips what stands above the header: `From ` lines, or a title. Throws if there is no header. */
export function withoutPreamble(file: Range, mayLackHeader: boolean): Range {
  if (FIELD_START.test(peek(file, file.start, 256))) return file;
  const sample = peek(file, file.start, SAMPLE);
  const fromLines = /^(>?From .*\r?\n)+[\r\n]*(?=[!-9;-~]+:)/.exec(sample)?.[0].length;
  const title = mayLackHeader ? -1 : headerAfterTitle(sample);
  if (fromLines !== undefined || title >= 0) return { ...file, start: file.start + (fromLines ?? title) };
  if (mayLackHeader) return file;
  if (sample.trim() === '') throw new Failure('this is not mail: it is empty');
  throw new Failure(
    `this is not mail: it seems to be ${sample.includes('\0') ? 'binary data' : 'text without a mail header'}`,
  );
}

/** Where a header starts within the first few lines, or -1. */
function headerAfterTitle(sample: string): number {
  const start = sample
    .split('\n', 4)
    .join('\n')
    .search(/^[\w-]+:/m);
  const block = sample.slice(start).split(/\n\r?\n/, 1)[0] ?? '';
  return start >= 0 && MAIL_FIELD.test(block) ? start : -1;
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

function* asTnefMessage(file: Range): Generator<Buffer> {
  yield Buffer.from(TNEF_HEADER);
  yield* chunksOf(file);
}
