// Has the kernel settle the ordinary messages of a batch. What it is not sure of stays open, for the engine.
import { closeSync } from 'node:fs';
import { Kernel } from '../../kernel/kernel';
import type { KernelLayout } from '../../kernel/orders';
import { HAS_TEXT, IS_CUT, IS_FILE, MAX_MESSAGE, MAY_WARN, WANTS_TEXT } from '../../kernel/protocol';
import { openToRead, readStart } from '../../mime/bytes/source';
import type { Filter } from '../../query/filter';
import type { ReadContext } from '../../sources/read-context';
import type { Mailbox } from '../../sources/stored-message';
import { rethrowIfInternal } from '../../system/errors';
import { type Batch, type Outcomes, type PackedItem, Verdict, emptyOutcomes } from './batch';

/** Nearly every header ends within so many bytes. */
const USUAL_HEADER = 16 << 10;

export class KernelPass {
  private readonly kernel: Kernel;
  /** How much of a message the kernel gets. */
  private readonly maxLength: number;
  /** The row of the batch that is the first in the kernel. */
  private firstRow: number = 0;

  constructor(
    context: ReadContext,
    private readonly filter: Filter | undefined,
    layout: KernelLayout | undefined,
  ) {
    this.kernel = new Kernel(context, filter?.probes, layout);
    const needsBody = !filter || filter.probes.needsBody || (layout && filter.mayMatchByProbes);
    this.maxLength = needsBody ? MAX_MESSAGE : USUAL_HEADER;
  }

  settle(batch: Batch): Outcomes {
    const outcomes = emptyOutcomes(batch);
    const bytes = batch.bytes && Buffer.from(batch.bytes);
    this.firstRow = 0;
    this.kernel.clear();
    for (const { mailbox, items } of batch.runs) {
      for (const item of items) {
        if (typeof item === 'number') this.addFile(item, mailbox);
        else this.addPacked(item, bytes as Buffer);
        if (this.kernel.isFull) this.settleRows(mailbox, outcomes);
      }
      // The text of two mailboxes is kept apart, since a heading may stand between them.
      this.settleRows(mailbox, outcomes);
    }
    return outcomes;
  }

  private addFile(number: number, { folder }: Mailbox): void {
    const { kernel, maxLength } = this;
    let length = 0;
    try {
      const fd = openToRead(`${folder?.place.path}/${number}`);
      try {
        length = readStart(fd, kernel.memory, kernel.position, maxLength);
      } finally {
        closeSync(fd);
      }
    } catch (error) {
      // The engine meets the same fault, and names it.
      rethrowIfInternal(error);
    }
    kernel.addRow(length, number, IS_FILE | (length < maxLength ? WANTS_TEXT : IS_CUT));
  }

  private addPacked({ start, end, number, facts, notes }: PackedItem, bytes: Buffer): void {
    const { kernel, maxLength } = this;
    const length = bytes.copy(kernel.memory, kernel.position, start, Math.min(end, start + maxLength));
    const isRemarkable = notes.warnings?.length || notes.losses?.length || facts.flags?.includes('deleted');
    const textFlag = number === undefined || isRemarkable ? 0 : WANTS_TEXT;
    kernel.addRow(length, number ?? 0, length < end - start ? IS_CUT : textFlag);
  }

  /** Fills in the outcomes of the messages that the kernel holds, and empties it. */
  private settleRows({ name }: Mailbox, outcomes: Outcomes): void {
    const { kernel, filter } = this;
    if (filter) this.probeRows(filter, outcomes);
    kernel.describe(name);
    this.takeTexts(outcomes);
    this.firstRow += kernel.rowCount;
    kernel.clear();
  }

  private probeRows(filter: Filter, { verdicts, failedProbes }: Outcomes): void {
    const { kernel, firstRow } = this;
    kernel.probe();
    for (let row = 0; row < kernel.rowCount; row++) {
      const failed = kernel.failedProbesOf(row);
      const answer = filter.answerByProbes(failed);
      failedProbes[firstRow + row] = failed;
      if (answer === false) verdicts[firstRow + row] = Verdict.RuledOut;
      if (answer !== true) kernel.forgoText(row);
    }
  }

  /** Of messages in a row, the first gets the text of all as its result. */
  private takeTexts({ verdicts, results }: Outcomes): void {
    const { kernel, firstRow } = this;
    for (let first = 0, end; first < kernel.rowCount; first = end + 1) {
      end = first;
      while (end < kernel.rowCount && kernel.hasFlag(end, HAS_TEXT)) end++;
      if (end < kernel.rowCount && kernel.hasFlag(end, MAY_WARN)) verdicts[firstRow + end] = Verdict.MayWarn;
      if (end === first) continue;
      verdicts.fill(Verdict.Done, firstRow + first, firstRow + end);
      results.set(firstRow + first, kernel.textOf(first, end));
    }
  }
}
