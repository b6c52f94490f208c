import { appendTo } from '../../mime/bytes/scratch';
import { FileSource } from '../../mime/bytes/source';
import { rethrowIfInternal } from '../../system/errors';
import { openAnonymous } from '../../system/files/temporary';
import { HELD_NOTES } from '../../system/tuning';

/** A queue of plain data, of which only the end is in memory. */
export class HeldNotes<Note> {
  private file: FileSource | undefined;
  /** Each is JSON: in the file, or in memory where the file has failed. */
  private readonly batches: ({ start: number; length: number } | Buffer)[] = [];
  /** As JSON, which unlike a note holds on to no message that it was cut from. */
  private readonly recent: string[] = [];

  add(note: Note): void {
    if (this.recent.push(JSON.stringify(note)) < HELD_NOTES) return;
    const bytes = Buffer.from(`[${this.recent.splice(0).join()}]`);
    try {
      this.file ??= new FileSource(openAnonymous(), 0);
      const start = this.file.size;
      appendTo(this.file, bytes);
      this.batches.push({ start, length: bytes.length });
    } catch (error) {
      // The mail can be stored without a temporary directory.
      rethrowIfInternal(error);
      this.batches.push(bytes);
    }
  }

  /** Gives the notes in order, and forgets them. */
  *takeAll(): Generator<Note> {
    for (const batch of this.batches.splice(0)) {
      const bytes = Buffer.isBuffer(batch)
        ? batch
        : (this.file as FileSource).copy(batch.start, batch.length);
      yield* JSON.parse(bytes.toString()) as Note[];
    }
    for (const json of this.recent.splice(0)) yield JSON.parse(json) as Note;
    this.file?.close();
    this.file = undefined;
  }
}
