import { type OpeningLevel, openContainers } from '../containers/containers';
import { encryptionOf } from '../containers/encryption';
import { FileSource, type Range, SourceClosed, peek } from '../mime/bytes/source';
import { checksumProblem } from '../mime/checksum';
import { ZEROED } from '../mime/decoders/decoder';
import { LimitExceeded } from '../mime/limits';
import { type Part, charsetNear, descendants, isMultipart } from '../mime/part';
import { type ScanContext, newScanContext } from '../mime/scan-context';
import { scanMessage } from '../mime/scanner';
import { numberParts } from '../mime/selection/select-parts';
import { noteZeroRuns } from '../mime/zero-runs';
import type { ReadContext } from '../sources/read-context';
import { seemsToHoldMore } from '../sources/readers/further-messages';
import { type FilterResult, type OpenFile, type StoredMessage, placeOf } from '../sources/stored-message';
import type { GuardedReader } from '../system/documents/guarded-reader';
import { Abandoned } from '../system/errors';
import { errorIn } from '../system/problems';
import { readableCopyOf } from './body-text';

/** The switches that shape the part tree. */
export interface TreeOptions {
  prefer: string[];
  deep?: boolean;
  attachments?: boolean;
  /** Whether to open, unasked, the envelopes that hide a message's own text. */
  opensEnvelopes?: 'everywhere' | 'outside MH folders';
}

/** While a message of this size is read, there is word of how far that has come. */
const LARGE_MESSAGE = 8_000_000;
const LEFT_OPEN = 'warning: it ends before the line that should close its parts, so some may be missing';
const BASE64_TAIL = 256;
const LAST_TWO_LINES = /^(\S+)\r?\n(\S+)\r?\n\s*(?![^])/m;
const HOLDS_MORE =
  'warning: it seems to hold further messages, but is read as one; to have it split, give it on standard input';
const HIDES_MORE = 'warning: it seems to hold a further message, whose "From " line is damaged';

/** A message while it is worked on. It is read and scanned when first needed, and only once. */
export class OpenMessage {
  readonly context: ScanContext;
  /** Which containers have been opened. */
  level: OpeningLevel | undefined;
  isClosed: boolean = false;
  /** Present once the filter has been asked about it. */
  filterResult: FilterResult | undefined;
  private opened: OpenFile | undefined;
  private scanned: Part | undefined;
  private headerAlone: Part | undefined;
  private readableTree: Part | undefined;
  private said: Set<string> | undefined;

  constructor(
    readonly message: StoredMessage,
    private readonly run: ReadContext,
    private readonly options: TreeOptions,
  ) {
    this.context = newScanContext(run);
    this.filterResult = message.filterResult;
  }

  get documents(): GuardedReader {
    return this.run.documents;
  }

  /** The message with the parts that it declares. None of them has been decoded. */
  get root(): Part {
    return (this.scanned ??= scanMessage(this.range, this.context));
  }

  get file(): OpenFile {
    return (this.opened ??= this.open());
  }

  get range(): Range {
    return this.file.range;
  }

  get size(): number {
    return this.range.end - this.range.start;
  }

  /** A part that has the message's header. In a format where the body is costly, it has nothing else. */
  get heading(): Part {
    if (this.scanned || !this.message.header) return this.root;
    return (this.headerAlone ??= scanMessage(this.message.header(), this.context));
  }

  /** The parts as a reader meets them, with the envelopes and forwarded messages open, whatever the switches. */
  get readable(): Part {
    return (this.readableTree ??= readableCopyOf(this.root, this.options.prefer));
  }

  /** Opens the containers that the switches ask for, and numbers the parts. */
  prepare(): this {
    const { deep, attachments, opensEnvelopes } = this.options;
    const { file, root } = this;
    this.reportFaults(file);
    noteZeroRuns(root, file.range);
    if (file.isUnsplit && endsInHeader(root, file.range))
      root.caveat = 'it ends in the middle of its header, so it may be cut short';
    if (seemsToHoldMore(root, file.isUnsplit ?? false))
      this.warn(root, file.isUnsplit ? HOLDS_MORE : HIDES_MORE);
    const chosen = this.filterResult?.files;
    if (attachments || chosen) this.level = 'files';
    else if (deep) this.level = 'deep';
    else if (opensEnvelopes === 'everywhere' || (opensEnvelopes && !this.message.mailbox.folder))
      this.level = 'envelopes';
    this.expand(this.root);
    if (chosen) for (const part of descendants(root)) part.hasWantedWords = chosen.includes(part.number);
    return this;
  }

  /** Does the same for a forwarded message that has been scanned only now. */
  expand(root: Part): void {
    if (this.level) openContainers(root, this.level);
    numberParts(root, this.options.prefer);
  }

  /** The whole message as MIME: its own bytes, if that is what it was. */
  asMime(): Range {
    const converted = this.file.converted?.();
    if (converted) this.reportFaults(converted);
    return converted?.range ?? this.range;
  }

  /** Looks now at whatever in the body is needed to decode the header, so that the header can outlive the message. */
  settleHeader(): void {
    charsetNear(this.root, this.root.header.text);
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
      this.fail(part, error);
    }
  }

  /** `error` may be a cause in words. */
  fail(part: Part, error: unknown, ...details: string[]): void {
    this.run.report({ ...errorIn(placeOf(this.message, part.number), error), details });
  }

  /** The readable copy of a part has the same faults as the part, so each warning is given only once. */
  warn(part: Part, text: string): void {
    if (this.recordIfNew(part, text)) this.run.warn(placeOf(this.message, part.number), text);
  }

  /** Carries out `-check` for a part. */
  verify(part: Part): void {
    const problem = checksumProblem(part);
    if (problem) this.fail(part, problem);
  }

  /** Warns of the damage that scanning and decoding have met so far, at or below `top`. */
  reportDamage(top: Part): void {
    const fault = top.damage ?? top.caveat;
    if (fault === ZEROED) this.failOnce(top, fault);
    else if (fault) this.warn(top, `warning: ${fault}`);
    else if (top === this.root && mayLackParts(top)) this.warn(top, LEFT_OPEN);
    const cut =
      top.headerCut ?? (top.enclosed && isMultipart(top.enclosed) ? top.enclosed.headerCut : undefined);
    if (cut) this.warn(top, `warning: ${cut}`);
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
    this.isClosed = true;
    this.context.scratch.close();
  }

  private failOnce(part: Part, text: string): void {
    if (this.recordIfNew(part, text)) this.fail(part, text);
  }

  private recordIfNew(part: Part, text: string): boolean {
    const key = `${part.number} ${text}`;
    this.said ??= new Set();
    if (this.said.has(key)) return false;
    this.said.add(key);
    return true;
  }

  private open(): OpenFile {
    if (this.isClosed) throw new SourceClosed();
    const file = this.message.open(this.context.scratch);
    if (file.close) this.onClose(file.close);
    this.watch(file.range);
    return file;
  }

  private watch({ source, start, end }: Range): void {
    if (end - start < LARGE_MESSAGE || !(source instanceof FileSource) || source.onRead) return;
    source.onRead = (position) => this.run.advanceTo(Math.max(0, position - start), end - start);
    this.onClose(() => {
      source.onRead = undefined;
      this.run.totals.bytes = undefined;
    });
  }

  private reportFaults({ warnings, losses }: OpenFile): void {
    for (const warning of warnings ?? []) this.warn(this.root, `warning: ${warning}`);
    for (const loss of losses ?? []) this.fail(this.root, loss);
  }
}

function endsInHeader(root: Part, range: Range): boolean {
  return (
    root.end - root.start < 80 &&
    range.end > range.start &&
    !/\n\r?\n|\n$/.test(peek(range, Math.max(range.start, range.end - 84), 84))
  );
}

/** Some bulk mailers never write the closing line. Their one text then shows that it is whole, since its base64 was finished. */
function mayLackParts(root: Part): boolean {
  if (!root.isLeftOpen || descendants(root).some((part) => part.damage)) return false;
  const [text, second] = root.children;
  if (!text || second || text.type !== 'text' || text.encoding !== 'base64') return true;
  const tail = peek(text, Math.max(text.start, text.end - BASE64_TAIL), BASE64_TAIL);
  const [, full = '', last = ''] = LAST_TWO_LINES.exec(tail) ?? [];
  return last.length >= full.length && !last.endsWith('=');
}
