import type { Batch } from '../mailbox/batch';
import type { Message } from '../mailbox/message';
import { checksumProblem } from '../mime/checksum';
import { openDeep } from '../mime/deep';
import { LimitExceeded, PartBudget } from '../mime/limits';
import { type Part, descendants } from '../mime/part';
import { type ScanContext, scanMessage } from '../mime/scanner';
import { Scratch } from '../mime/scratch';
import { numberParts } from '../mime/selection';
import type { Range } from '../mime/source';
import { Abandoned, causeOf } from '../system/errors';
import { report, reportFailure } from '../system/output';
import type { CommonOptions } from './options';

/** The switches that shape the part tree. */
export type TreeOptions = Pick<CommonOptions, 'prefer' | 'deep'> & { attachments?: boolean };

/** Which message a part belongs to. It stays valid after the message is closed. */
export interface Origin {
  message: Message;
  batch: Batch;
}

/** A message while a command works on it: its part tree, and whatever must be closed afterwards. */
export class OpenMessage implements Origin {
  readonly context: ScanContext = { budget: new PartBudget(), scratch: new Scratch() };
  readonly range: Range;
  readonly root: Part;
  private readonly closers: (() => void)[] = [];

  constructor(
    readonly message: Message,
    readonly batch: Batch,
    options: TreeOptions,
    watch?: (range: Range) => void,
  ) {
    try {
      const file = message.open(this.context.scratch);
      this.onClose(() => file.close());
      this.range = file.range;
      watch?.(file.range);
      this.root = scanMessage(file.range, this.context);
      if (options.deep || options.attachments) openDeep(this.root, this.context);
      numberParts(this.root, options.prefer);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Such as "3 part 2", to follow the word "message". */
  nameOf(part: Part): string {
    return part.number ? `${this.message.label} part ${part.number}` : this.message.label;
  }

  /** Does the work on one part. If that fails it says so, and the other parts go on. */
  async tryPart(part: Part, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (error instanceof Abandoned || error instanceof LimitExceeded) throw error;
      this.fail(part, causeOf(error));
    }
  }

  fail(part: Part, cause: string, ...details: string[]): void {
    reportFailure(`${placeOf(this.nameOf(part), this.batch)}: ${cause}`, ...details);
  }

  warn(part: Part, text: string): void {
    report(`${placeOf(this.nameOf(part), this.batch)}: ${text}`);
  }

  /** Carries out `-check` for a part. */
  verify(part: Part): void {
    const problem = checksumProblem(part);
    if (problem) this.fail(part, problem);
  }

  /** Warns of the damage that scanning and decoding have met so far, at or below `top`. */
  reportDamage(top: Part): void {
    for (const part of descendants(top)) {
      if (part.damage) this.warn(part, `warning: ${part.damage}`);
    }
  }

  onClose(close: () => void): void {
    this.closers.push(close);
  }

  close(): void {
    for (const close of this.closers) close();
    this.context.scratch.close();
  }
}

/** How an error names a message or part. A message in a file already has the path in its name. */
export function placeOf(name: string, batch: Batch): string {
  return batch.folder ? `message ${name} in +${batch.name}` : `message ${name}`;
}
