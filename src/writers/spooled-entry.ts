import { appendTo } from '../mime/bytes/scratch';
import type { FileSource } from '../mime/bytes/source';
import type { IndexEntry, IndexRow } from '../render/page/listing';

/** An entry of the index of pages whose row waits in a temporary file, so that a large export needs little memory. */
export class SpooledEntry implements IndexEntry {
  readonly time: number | undefined;
  private readonly start: number;
  private readonly length: number;

  constructor(
    private readonly file: FileSource,
    readonly mailboxes: readonly string[],
    row: IndexRow,
  ) {
    const bytes = Buffer.from(JSON.stringify(row));
    this.time = row.time;
    this.start = file.size;
    this.length = bytes.length;
    appendTo(file, bytes);
  }

  row(): IndexRow {
    return JSON.parse(this.file.copy(this.start, this.length).toString()) as IndexRow;
  }
}
