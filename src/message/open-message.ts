import type { CommonOptions } from '../commands/options';
import { type OpeningLevel, openContainers } from '../containers/containers';
import { encryptionOf } from '../containers/encryption';
import { Scratch } from '../mime/bytes/scratch';
import type { Range } from '../mime/bytes/source';
import { checksumProblem } from '../mime/checksum';
import { LimitExceeded, PartBudget } from '../mime/limits';
import type { Part } from '../mime/part';
import { type ScanContext, scanMessage } from '../mime/scanner';
import { numberParts } from '../mime/selection/select-parts';
import { type OpenFile, type StoredMessage, placeOf } from '../sources/stored-message';
import { Abandoned, causeOf } from '../system/errors';
import { report, reportFailure } from '../terminal/output';

/** The switches that shape the part tree. */
export type TreeOptions = Pick<CommonOptions, 'prefer' | 'deep'> & {
  attachments?: boolean;
  /** Whether to open, unasked, the envelopes that hide a message's own text. */
  opensEnvelopes?: (message: StoredMessage) => boolean;
};

/** A message while a command works on it: its part tree, and whatever must be closed afterwards. */
export class OpenMessage {
  readonly context: ScanContext = { budget: new PartBudget(), scratch: new Scratch() };
  readonly range: Range;
  readonly root: Part;
  /** Which containers have been opened. */
  level: OpeningLevel | undefined;
  private readonly file: OpenFile;

  /** Finds the parts that the message declares, and decodes none of them. */
  constructor(
    readonly message: StoredMessage,
    watch?: (range: Range) => void,
  ) {
    try {
      const file = (this.file = message.open(this.context.scratch));
      this.onClose(() => file.close?.());
      this.range = file.range;
      watch?.(file.range);
      this.root = scanMessage(file.range, this.context);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Opens the containers that the switches ask for, and numbers the parts. */
  prepare({ deep, attachments, prefer, opensEnvelopes }: TreeOptions): this {
    this.reportFaults(this.file);
    this.level = attachments
      ? 'files'
      : deep
        ? 'deep'
        : opensEnvelopes?.(this.message)
          ? 'envelopes'
          : undefined;
    this.expand(this.root, prefer);
    return this;
  }

  /** Does the same for a forwarded message that has been scanned only now. */
  expand(root: Part, prefer: string[]): void {
    if (this.level) openContainers(root, this.context, this.level);
    numberParts(root, prefer);
  }

  /** The whole message as MIME: its own bytes, if that is what it was. */
  asMime(): Range {
    const converted = this.file.converted?.();
    if (converted) this.reportFaults(converted);
    return converted?.range ?? this.range;
  }

  /** Such as "3 part 2", to follow the word "message". */
  nameOf(part: Part): string {
    return part.number ? `${this.message.label} part ${part.number}` : this.message.label;
  }

  /** Does the work on one part. If that fails it says so, and the other parts go on. */
  async tryPart(part: Part, work: () => Promise<void> | void): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (error instanceof Abandoned || error instanceof LimitExceeded) throw error;
      this.fail(part, causeOf(error));
    }
  }

  fail(part: Part, cause: string, ...details: string[]): void {
    reportFailure(`${placeOf(this.message, part.number)}: ${cause}`, ...details);
  }

  warn(part: Part, text: string): void {
    report(`${placeOf(this.message, part.number)}: ${text}`);
  }

  /** Carries out `-check` for a part. */
  verify(part: Part): void {
    const problem = checksumProblem(part);
    if (problem) this.fail(part, problem);
  }

  /** Warns of the damage that scanning and decoding have met so far, at or below `top`. */
  reportDamage(top: Part): void {
    const fault = top.damage ?? top.caveat;
    if (fault) this.warn(top, `warning: ${fault}`);
    const encryption = encryptionOf(top);
    if (encryption)
      this.warn(
        top,
        `warning: it is encrypted with ${encryption}, and may hold text and files that cannot be read`,
      );
    for (const child of top.children) this.reportDamage(child);
  }

  onClose(close: () => void): void {
    this.context.scratch.onClose(close);
  }

  close(): void {
    this.context.scratch.close();
  }

  private reportFaults({ warnings = [], losses = [] }: OpenFile): void {
    for (const warning of warnings) this.warn(this.root, `warning: ${warning}`);
    for (const loss of losses) this.fail(this.root, loss);
  }
}
