import { Scratch } from '../../mime/bytes/scratch';
import { chunksOf } from '../../mime/bytes/source';
import { readsContent, termsOf } from '../../query/query';
import { pack } from '../../sources/packed-message';
import type { StoredMessage } from '../../sources/stored-message';
import type { Problem } from '../../system/problems';
import { BATCH_BYTES } from '../../system/tuning';
import { FolderMessages } from '../folder-messages';
import type { Supply } from '../open-each';
import type { Run } from '../plan';
import type { Batch, PackedItem } from './batch';

/** A larger message stays with the main thread. */
const MAX_MESSAGE_SIZE = 8 << 20;

/** Copies messages out of their reader, which may then move on. */
export class BatchFiller {
  private readonly spare: SharedArrayBuffer[] = [];
  private readonly takesCostly: boolean;

  /** The reader of `supply` adds to `problems`. */
  constructor(
    private readonly supply: Supply,
    private readonly problems: Problem[],
    private readonly run: Run,
  ) {
    // Putting an Outlook item together is slow, and is in vain if its header rules it out.
    this.takesCostly = !run.filter || termsOf(run.filter.query).every(readsContent);
  }

  /** `stop` is what needs all before it done first: the end, a message after a problem, or one that cannot be copied. */
  async next(count: number): Promise<{ batch: Batch; stop?: IteratorResult<StoredMessage> }> {
    const run = this.supply instanceof FolderMessages ? this.supply.takeRun(count) : undefined;
    const batch: Batch = { runs: run ? [{ mailbox: run.mailbox, items: run.numbers }] : [] };
    if (run) return { batch };
    let items: PackedItem[] = [];
    for (let row = 0, used = 0; row < count && used < BATCH_BYTES; row++) {
      const next = await this.supply.next();
      const item = next.done || this.problems.length > 0 ? undefined : this.copy(next.value, batch, used);
      if (next.done || !item) return { batch, stop: next };
      if (batch.runs.at(-1)?.mailbox !== next.value.mailbox) {
        items = [];
        batch.runs.push({ mailbox: next.value.mailbox, items });
      }
      items.push(item);
      used = item.end;
    }
    return { batch };
  }

  release({ bytes }: Batch): void {
    if (bytes) this.spare.push(bytes);
  }

  /** Undefined for a message that the main thread must handle before its reader moves on. */
  private copy(message: StoredMessage, batch: Batch, start: number): PackedItem | undefined {
    if (message.mailbox.folder || (message.header && !this.takesCostly)) return undefined;
    const scratch = new Scratch(this.run.context.buffers);
    try {
      const file = message.open(scratch);
      if (file.close) scratch.onClose(file.close);
      if (file.converted || file.range.end - file.range.start > MAX_MESSAGE_SIZE) return undefined;
      batch.bytes ??= this.spare.pop() ?? new SharedArrayBuffer(BATCH_BYTES + MAX_MESSAGE_SIZE);
      const target = Buffer.from(batch.bytes);
      let end = start;
      for (const chunk of chunksOf(file.range)) end += chunk.copy(target, end);
      return Object.assign(pack(message, file), { start, end });
    } catch {
      // The main thread meets the same fault, and names it.
      return undefined;
    } finally {
      scratch.close();
    }
  }
}
