// A document of Word 97 to 2003 ([MS-DOC]). Its notes, headers, comments and text boxes follow its body in one run of text.
// word-extractor is not used, since it takes condensed text for deleted text.
import { decodeExactly } from '../../mime/charsets/charsets';
import { ByteReader } from '../../outlook/byte-reader';
import { charsetOfCodePage, impliedCodePage } from '../../outlook/mapi/code-pages';
import { textInInstruction } from '../../outlook/rtf/field-codes';
import { DOCUMENT_FAULTS, DocumentFault } from '../../system/documents/document-text';
import { OPTIONAL_BREAK } from '../../text/patterns';
import type { Collector } from '../collector';
import { type MarkedRun, choiceAt, markedRunsIn } from './doc-runs';
import { type StreamOf, addDrawings } from './office-art';

/** Offsets in the block at the start of the file (2.5). Those from `runs` on are followed by a length. */
const FIB = {
  version: 2,
  language: 6,
  flags: 10,
  oldText: 24,
  runs: 0xfa,
  authors: 0x1ba,
  pieces: 0x1a2,
  drawings: 0x22a,
};
const FLAG = { isQuickSaved: 0x4, isLocked: 0x100, usesSecondTable: 0x200 };
const WORD_97 = 0xc0;
const PIECE = { size: 8, isNarrow: 0x40000000 };
/** What stands before each list of properties that comes before the table of pieces (2.9.38). */
const PROPERTIES = 1;
const FIELD = { begin: '\x13', result: '\x14', end: '\x15' };
const SPECIAL = /[\0-\x08\x0b-\x1f]/g;
/** Paragraph, line, page, column and cell; a hyphen that does not break; a note's mark. Other special characters show no text. */
const SHOWN_AS: Partial<Record<string, string>> = {
  '\r': '\n',
  '\v': '\n',
  '\f': '\n',
  '\x0e': '\n',
  '\x07': '\t',
  '\x1e': '-',
  '\x02': OPTIONAL_BREAK,
  '\x01': OPTIONAL_BREAK,
  '\x08': OPTIONAL_BREAK,
};

export function readDoc(stream: StreamOf, collector: Collector): void {
  const main = stream('WordDocument');
  const flags = main.readUInt16LE(FIB.flags);
  if (flags & FLAG.isLocked) throw new DocumentFault(DOCUMENT_FAULTS.locked);
  if (main.readUInt16LE(FIB.version) < WORD_97) return readWord95(main, collector);
  const table = stream(flags & FLAG.usesSecondTable ? '1Table' : '0Table');
  const inTable = (at: number): Buffer =>
    table.subarray(main.readUInt32LE(at), main.readUInt32LE(at) + main.readUInt32LE(at + 4));
  const data = stream('Data');
  let runs: MarkedRun[] = [];
  collector.guarded(() => (runs = markedRunsIn(main, inTable(FIB.runs))));
  const fields = new FieldFilter(collector);
  for (const { start, end, isNarrow } of piecesIn(inTable(FIB.pieces))) {
    if (end > main.length) collector.addFault(DOCUMENT_FAULTS.damaged);
    const add = (from: number, to: number): void =>
      fields.add(
        isNarrow
          ? decodeExactly(main.subarray(from, to), 'windows-1252')
          : main.toString('utf16le', from, to),
      );
    let position = start;
    for (let index = firstRunAfter(runs, start); (runs[index]?.start ?? end) < end; index++) {
      const run = runs[index] as MarkedRun;
      add(position, Math.max(position, run.start));
      position = Math.min(end, run.end);
      if (run.formData !== undefined) collector.add(choiceAt(data, run.formData));
    }
    add(position, end);
  }
  const authors = new ByteReader(inTable(FIB.authors));
  while (authors.left > 2) collector.addLines(authors.counted(2, 2).toString('utf16le'));
  for (const bytes of [inTable(FIB.drawings), data, main]) addDrawings(bytes, collector);
}

/** Word 6 and 95 keep their text in one piece, in the code page of its language, unless it was saved quickly. */
function readWord95(main: Buffer, collector: Collector): void {
  const text = main.subarray(main.readUInt32LE(FIB.oldText), main.readUInt32LE(FIB.oldText + 4));
  const codePage = impliedCodePage(main.readUInt16LE(FIB.language)) ?? 1252;
  new FieldFilter(collector).add(decodeExactly(text, charsetOfCodePage(codePage)));
  collector.addFault('is in an old format of Word, of which only the plain text is read');
}

/** Where in the main stream the text is, in its order (2.4.1). */
function* piecesIn(clx: Buffer): Generator<{ start: number; end: number; isNarrow: boolean }> {
  const reader = new ByteReader(clx);
  while (reader.number(1) === PROPERTIES) reader.counted(2);
  const table = reader.counted(4);
  const count = Math.floor((table.length - 4) / (4 + PIECE.size));
  for (let index = 0; index < count; index++) {
    const length = table.readUInt32LE(4 * index + 4) - table.readUInt32LE(4 * index);
    const place = table.readUInt32LE(4 * (count + 1) + PIECE.size * index + 2);
    const isNarrow = (place & PIECE.isNarrow) !== 0;
    const start = isNarrow ? (place & ~PIECE.isNarrow) / 2 : place;
    yield { start, end: start + length * (isNarrow ? 1 : 2), isNarrow };
  }
}

/** The index of the first run that ends after `position`. */
function firstRunAfter(runs: MarkedRun[], position: number): number {
  let low = 0;
  let high = runs.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((runs[middle] as MarkedRun).end > position) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Passes text on without the instructions of its fields, and with its special characters as they are shown (2.8.25). */
class FieldFilter {
  /** For each field that is open, whether its result has begun. */
  private readonly fields: boolean[] = [];
  private instruction: string = '';

  constructor(private readonly collector: Collector) {}

  add(text: string): void {
    for (const piece of text.split(/([\x13-\x15\r])/)) {
      if (piece === FIELD.begin) this.fields.push(false);
      else if (piece === FIELD.end) this.endField();
      else if (piece === FIELD.result) this.fields.fill(true, -1);
      // An instruction that is never closed must not hide the rest of the document.
      else if (piece === '\r') this.endParagraph();
      else if (this.fields.includes(false)) this.instruction += piece;
      else this.collector.add(piece.replace(SPECIAL, (each) => SHOWN_AS[each] ?? ''));
    }
  }

  private endField(): void {
    this.fields.pop();
    this.collector.add(textInInstruction(this.instruction.replace(SPECIAL, '')));
    this.instruction = '';
  }

  private endParagraph(): void {
    this.fields.fill(true);
    this.collector.add('\n');
  }
}
