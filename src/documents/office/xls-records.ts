// The records of an .xls, and the strings in them ([MS-XLS] 2.1.4 and 2.5.293).
import { DOCUMENT_FAULTS, DocumentFault } from '../../system/documents/document-text';

export interface BiffRecord {
  type: number;
  offset: number;
  body: Buffer;
  /** What did not fit into one record. */
  continued: Buffer[];
}

const HEADER = 4;
const CONTINUE = 0x3c;
const STRING_FLAG = { isWide: 1, hasPronunciation: 4, hasFormats: 8 };
const FORMAT_RUN = 4;

export function* biffRecordsIn(stream: Buffer): Generator<BiffRecord> {
  let record: BiffRecord | undefined;
  for (let offset = 0; offset + HEADER <= stream.length;) {
    const type = stream.readUInt16LE(offset);
    const body = stream.subarray(offset + HEADER, offset + HEADER + stream.readUInt16LE(offset + 2));
    if (record && type === CONTINUE) record.continued.push(body);
    else {
      if (record) yield record;
      record = { type, offset, body, continued: [] };
    }
    offset += HEADER + body.length;
  }
  if (record) yield record;
}

/** Reads strings that may go on from one piece of a record to the next. */
export class StringReader {
  private index: number = 0;

  constructor(
    private readonly pieces: Buffer[],
    private position: number,
  ) {}

  get hasEnded(): boolean {
    return this.index >= this.pieces.length - 1 && this.position >= (this.pieces[this.index]?.length ?? 0);
  }

  /** A string with its length and its flags before it. */
  string(countSize: 1 | 2): string {
    const length = this.number(countSize);
    if (length === 0 && this.hasEnded) return '';
    const flags = this.number(1);
    const formats = flags & STRING_FLAG.hasFormats ? this.number(2) : 0;
    const pronunciation = flags & STRING_FLAG.hasPronunciation ? this.number(4) : 0;
    const text = this.characters(length, flags);
    for (let left = FORMAT_RUN * formats + pronunciation; left > 0;) left -= this.take(left).length;
    return text;
  }

  flaggedCharacters(length: number): string {
    return this.characters(length, this.number(1));
  }

  /** Each further piece says anew whether its characters have one byte or two. */
  private characters(length: number, firstFlags: number): string {
    let text = '';
    for (let flags = firstFlags; text.length < length;) {
      const isWide = flags & STRING_FLAG.isWide;
      const hasMore = this.position < (this.pieces[this.index]?.length ?? 0);
      if (hasMore)
        text += this.take((length - text.length) * (isWide ? 2 : 1)).toString(isWide ? 'utf16le' : 'latin1');
      else flags = this.number(1);
    }
    return text;
  }

  private number(size: number): number {
    let value = 0;
    for (let index = 0; index < size; index++) value += this.take(1).readUInt8() * 256 ** index;
    return value;
  }

  /** At least one byte, and no more than the piece at hand has. */
  private take(most: number): Buffer {
    for (;;) {
      const piece = this.pieces[this.index];
      if (!piece) throw new DocumentFault(DOCUMENT_FAULTS.damaged);
      const bytes = piece.subarray(this.position, this.position + most);
      this.position += bytes.length;
      if (bytes.length > 0) return bytes;
      this.index++;
      this.position = 0;
    }
  }
}
