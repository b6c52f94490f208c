import type { Stats } from 'node:fs';
import { type CharsetOverride, requireKnownCharset } from '../mime/charsets/charsets';
import type { ReadSettings } from '../mime/scan-context';
import { BufferPool } from '../system/buffer-pool';
import { GuardedReader } from '../system/documents/guarded-reader';
import { Abandoned } from '../system/errors';
import { type Problem, type ProblemListener, errorIn } from '../system/problems';
import { DistinctStems } from './naming/distinct-stems';
import type { Gap } from './stored-message';

const MAX_NAMED = 5;

/** How far a run has come, and what it has met. */
export class RunTotals {
  /** How many messages there are, if that is known beforehand. */
  expected: number | undefined;
  /** The messages that have been looked at, whether or not they were wanted. */
  seen: number = 0;
  /** Files and messages that should have been mail. */
  unreadable: number = 0;
  /** Whether a directory that was named has mail that was not asked for, as without `-recurse`. */
  hasLeftUnread: boolean = false;
  /** Files that are not mail. */
  passedOver: number = 0;
  /** Messages that were ruled out unread, as by an index. They are included in `seen`. */
  ruledOut: number = 0;
  /** Errors and warnings. */
  problems: number = 0;
  /** Messages that are marked as deleted, and further copies that were left out. */
  deleted: number = 0;
  copies: number = 0;
  /** For each kind of thing that a filter could not search: how many there were, and the first few. */
  readonly unsearched: Partial<Record<Gap['kind'], { count: number; first: Gap[] }>> = {};
  /** The pictures and pages that OCR has started on. */
  recognised: number = 0;
  /** While the store that the mail is compared with is read: how many of its messages have been. */
  seenInOther: number | undefined;
  /** Which of the paths is being read, counted from 1. */
  pathNumber: number = 0;
  /** How much has been read of the file, the pipe or the one large message at hand. */
  bytes: { done: number; total: number | undefined } | undefined;
  /** Where in a directory tree the reading is, if `bytes` is not known. */
  placeInTree: string | undefined;
  /** The share of a directory's own messages that has been read. */
  shareOfDirectory: number | undefined;
}

/** What the caller of the engine passes in. */
export interface ReadOptions {
  charset?: CharsetOverride;
  /** For a short reading within a long run. */
  buffers?: BufferPool;
  documents?: GuardedReader;
  onProblem: ProblemListener;
  /** Is called whenever the totals have moved on. */
  onProgress?: (totals: RunTotals) => void;
  /** Whether a file in a directory is where the run puts its output, and so not among the mail to be read. */
  isOwnOutput?: (stats: Stats, path: string | Buffer) => boolean;
}

/** All that the readers of one run share. Two runs share nothing. */
export class ReadContext implements ReadSettings {
  readonly charset: CharsetOverride;
  readonly buffers: BufferPool;
  readonly totals: RunTotals;
  readonly stems: DistinctStems;
  readonly documents: GuardedReader;

  constructor(
    readonly options: ReadOptions,
    sameRun?: ReadContext,
  ) {
    if (options.charset !== undefined) requireKnownCharset(options.charset);
    this.charset = options.charset;
    this.buffers = sameRun?.buffers ?? options.buffers ?? new BufferPool();
    this.totals = sameRun?.totals ?? new RunTotals();
    this.stems = sameRun?.stems ?? new DistinctStems();
    this.documents =
      sameRun?.documents ?? options.documents ?? new GuardedReader(() => this.countRecognised());
  }

  /** A context for a part of this run, whose problems go to another listener. */
  reportingTo(onProblem: ProblemListener): ReadContext {
    return new ReadContext({ ...this.options, onProblem }, this);
  }

  /** Hands a problem to the caller, without counting it. */
  report(problem: Problem): void {
    this.options.onProblem(problem);
  }

  /** Names something that should have been mail but cannot be read. `error` may be a cause in words. */
  fail(place: string, error: unknown): void {
    if (error instanceof Abandoned) throw error;
    this.countAsUnreadable(errorIn(place, error));
  }

  countAsUnreadable(problem: Problem): void {
    this.totals.unreadable++;
    this.totals.problems++;
    this.options.onProblem(problem);
  }

  warn(place: string, text: string): void {
    this.totals.problems++;
    this.options.onProblem({ severity: 'warning', message: `${place}: ${text}` });
  }

  /** Counts what a filter could not search, and names each of it if that is asked for. */
  noteUnsearched(gaps: Gap[] | undefined, namesAll: boolean): void {
    if (!gaps) return;
    for (const gap of gaps) {
      const known = this.totals.unsearched[gap.kind] ?? { count: 0, first: [] };
      this.totals.unsearched[gap.kind] = known;
      known.count += gap.count;
      const isRepeated = gap.name !== undefined && known.first.some(({ name }) => name === gap.name);
      if (known.first.length < MAX_NAMED && !isRepeated) known.first.push(gap);
      if (namesAll) this.report({ severity: 'warning', message: `not searched: ${gap.sentence}` });
    }
  }

  /** Counts a message that has been looked at. */
  countSeen(): void {
    this.totals.seen++;
    this.advance();
  }

  countRuledOut(count: number): void {
    this.totals.seen += count;
    this.totals.ruledOut += count;
  }

  /** Counts a file that is not mail. */
  countNonMail(): void {
    this.totals.passedOver++;
    this.advance();
  }

  private countRecognised(): void {
    this.totals.recognised++;
    this.advance();
  }

  advance(): void {
    this.options.onProgress?.(this.totals);
  }

  /** `seen` is undefined once the store that the mail is compared with has been read. */
  advanceInOther(seen: number | undefined): void {
    this.totals.seenInOther = seen;
    this.advance();
  }

  advanceTo(done: number, total: number | undefined): void {
    this.totals.bytes = { done, total };
    this.advance();
  }
}
