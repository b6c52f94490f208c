import { MAX_MESSAGE } from '../../kernel/protocol';
import { diskPlaceOf } from '../../mime/bytes/disk-place';
import { Scratch } from '../../mime/bytes/scratch';
import { chunksOf } from '../../mime/bytes/source';
import { readsContent, termsOf } from '../../query/query';
import { pack } from '../../sources/packed-message';
import type { OpenFile, StoredMessage } from '../../sources/stored-message';
import type { Problem } from '../../system/problems';
import { BATCH_BYTES } from '../../system/tuning';
import { asksForOrder } from '../choices';
import { FolderMessages } from '../folder-messages';
import type { Supply } from '../open-each';
import type { Run } from '../plan';
import type { Batch, PackedItem } from './batch';

/** A larger message stays with the main thread. */
const MAX_MESSAGE_SIZE = 8 << 20;

/** Copies messages out of their reader, which may then move on. */
export class BatchFiller {
  private readonly spare: ArrayBufferLike[] = [];
  private readonly takesCostly: boolean;
  private isShared: boolean = false;
  /** Holds the latest message open, in case it is not copied. */
  private scratch: Scratch | undefined;

  /** The reader of `supply` adds to `problems`. */
  constructor(
    private readonly supply: Supply,
    private readonly problems: Problem[],
    private readonly run: Run,
  ) {
    // Putting an Outlook item together is slow, and is in vain if its header rules it out.
    this.takesCostly = !run.filter || termsOf(run.filter.query).every(readsContent);
  }

  /** `stop` is what needs all before it done first: the end, a message after a problem, or one that is not copied. */
  async next(count: number): Promise<{ batch: Batch; stop?: IteratorResult<StoredMessage> }> {
    const run = this.supply instanceof FolderMessages ? this.supply.takeRun(count) : undefined;
    const batch: Batch = { runs: run ? [{ mailbox: run.mailbox, items: run.numbers }] : [] };
    if (run) return { batch };
    const maxSize = this.isShared ? MAX_MESSAGE_SIZE : MAX_MESSAGE;
    let items: PackedItem[] = [];
    for (let row = 0, used = 0; row < count && used < BATCH_BYTES; row++) {
      this.close();
      const next = await this.supply.next();
      const file = next.done || this.problems.length > 0 ? undefined : this.open(next.value);
      if (next.done || !file) return { batch, stop: next };
      const message = next.value;
      const isFit = !file.converted && file.range.end - file.range.start <= maxSize;
      const item = isFit ? this.copy(message, file, batch, used) : undefined;
      if (!item)
        return { batch, stop: { value: { ...message, open: () => ({ ...file, close: undefined }) } } };
      if (batch.runs.at(-1)?.mailbox !== message.mailbox) {
        items = [];
        batch.runs.push({ mailbox: message.mailbox, items });
      }
      items.push(item);
      used = item.end;
    }
    return { batch };
  }

  release({ bytes }: Batch): void {
    if (bytes) this.spare.push(bytes);
  }

  /** Closes the latest message. */
  close(): void {
    this.scratch?.close();
    this.scratch = undefined;
  }

  /** From now on, the bytes of a batch can be shared with threads. Such memory is several times slower to copy. */
  share(): void {
    this.isShared = true;
    this.spare.length = 0;
  }

  private newBytes(): ArrayBufferLike {
    return this.isShared
      ? new SharedArrayBuffer(BATCH_BYTES + MAX_MESSAGE_SIZE)
      : new ArrayBuffer(BATCH_BYTES + MAX_MESSAGE);
  }

  /** Undefined for a message that is better left unopened, or cannot be opened. */
  private open(message: StoredMessage): OpenFile | undefined {
    if (message.mailbox.folder || (message.header && !this.takesCostly)) return undefined;
    this.scratch = new Scratch(this.run.context.buffers);
    try {
      const file = message.open(this.scratch);
      if (file.close) this.scratch.onClose(file.close);
      return file;
    } catch {
      // The main thread meets the same fault, and names it.
      return undefined;
    }
  }

  private copy(message: StoredMessage, file: OpenFile, batch: Batch, start: number): PackedItem | undefined {
    try {
      batch.bytes ??= this.spare.pop() ?? this.newBytes();
      const target = Buffer.from(batch.bytes);
      let end = start;
      for (const chunk of chunksOf(file.range)) end += chunk.copy(target, end);
      // The shelf of a sorted run would otherwise have to keep a copy.
      const onDisk = asksForOrder(this.run.plan) ? diskPlaceOf(file.range) : undefined;
      return Object.assign(pack(message, file), { start, end, onDisk });
    } catch {
      return undefined;
    }
  }
}
