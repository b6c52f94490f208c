// What the commands share: they make a plan of their switches, and take the pipeline's messages one by one.
import { quotedForShell } from '../format/shell';
import type { MailStore } from '../mh/mail-store';
import { descendants } from '../mime/part';
import type { PartOptions } from '../mime/selection/criteria';
import { readMessages } from '../pipeline/pipeline';
import type { Helpers, Numbered, ReadPlan, Settled } from '../pipeline/plan';
import { asksForFilter } from '../query/filter-switches';
import type { PathRequest } from '../sources/paths';
import { ReadContext, type ReadOptions, type RunTotals } from '../sources/read-context';
import { type Mailbox, placeOf } from '../sources/stored-message';
import { Failure } from '../system/errors';
import { resolve } from '../system/platform/paths';
import { report, reportFailure, reportProblem } from '../terminal/output';
import { STDERR, isTerminal } from '../terminal/terminal';
import { FolderState } from './folder-state';
import type { CommonOptions, Operands } from './options';
import { RunProgress } from './run-progress';
import type { Visitor } from './visitor';

export interface VisitOptions
  extends
    Omit<ReadPlan, 'now'>,
    Partial<Pick<CommonOptions, 'file' | 'jobs'>>,
    Partial<Omit<PartOptions, 'prefer' | 'deep'>> {}

const NAMES_MAILBOX = /\b(in|label):/i;
const STANDARD_INPUT = '(standard input)';

/** One run of a command over the mail that its operands name. */
export class Visit {
  readonly context: ReadContext;
  readonly progress: RunProgress;
  /** Present once a run on MH folders has begun. */
  folders: FolderState | undefined;
  private paths: PathRequest[];
  /** The numbers of `-part` that no message has had so far. */
  private readonly unmetParts: Set<string>;
  private mailbox: Mailbox | undefined;

  constructor(
    private readonly store: MailStore,
    private readonly operands: Operands,
    private readonly options: VisitOptions,
    isOwnOutput?: ReadOptions['isOwnOutput'],
  ) {
    this.paths = pathRequests(operands, options);
    // For a script on an MH folder or -file, nmh says nothing of them.
    this.unmetParts = new Set(operands.paths.length > 0 || isTerminal(STDERR) ? options.part : []);
    this.context = new ReadContext({
      charset: options.charset,
      onProblem: reportProblem,
      onProgress: () => this.progress.show(),
      isOwnOutput,
    });
    this.progress = new RunProgress(this.context.totals, this.paths.length, asksForFilter(options));
  }

  /** Hands each wanted message to the visitor. One that fails is reported, and the rest go on. */
  async each<Result>(visitor: Visitor<Result>): Promise<void> {
    const plan = await this.makePlan();
    const { paths, context, unmetParts } = this;
    if (paths.length === 0) this.folders = new FolderState(this.store, this.operands, plan, visitor, context);
    const { folders } = this;
    if (folders?.certainMailbox) this.enter(folders.certainMailbox, visitor);
    const helpers = this.helpersFor(visitor);
    let isComplete = false;
    try {
      for await (const open of readMessages(folders?.input ?? { paths }, plan, context, helpers)) {
        try {
          this.start(open.message, visitor);
          if (unmetParts.size > 0)
            for (const part of descendants(open.root))
              unmetParts.delete(part.number || (part.children.length === 0 ? '1' : ''));
          const pending = visitor.visit(open);
          if (pending) await pending;
          this.progress.count(open.message);
        } catch (error) {
          context.fail(placeOf(open.message), error);
        }
      }
      isComplete = true;
    } finally {
      await folders?.finish(isComplete);
    }
    const isExplained = folders && context.totals.unreadable > 0;
    if (asksForFilter(plan) && !this.mailbox && !isExplained) reportFailure(noMatch(plan, context.totals));
    if (isTerminal(STDERR)) this.hint(plan);
    if (this.mailbox && unmetParts.size > 0)
      report(`warning: no message has a part ${[...unmetParts].join(' or ')}; "mh list" shows the parts`);
  }

  /** Says how to get more, where an answer may be shorter than was meant. */
  private hint(plan: ReadPlan): void {
    if (!this.mailbox && plan.query.some((query) => NAMES_MAILBOX.test(query)))
      report('"mh list -stats" names the mailboxes');
    const isNarrow = this.operands.messages.length > 0 || this.progress.handled === 1;
    if (plan.threads && isNarrow && !asksForFilter(plan))
      report(
        '-threads looked only in the mailbox or archive that was named; to look further, name the whole export, and the message with -only',
      );
  }

  /** Without a path or a folder, the labels of `-only` say what is to be read. */
  private async makePlan(): Promise<ReadPlan> {
    const { options, operands } = this;
    const missingfrom = options.missingfrom.map((path) =>
      path.startsWith('+') ? this.store.folder(path).path : path,
    );
    const plan: ReadPlan = {
      ...options,
      missingfrom,
      now: Date.now(),
      isCareful: Boolean(process.env.MH_NO_KERNEL),
    };
    if (options.containing.length > 0) plan.parts = options as PartOptions;
    if (options.only.length === 0) return plan;
    if (options.only.includes('-') && this.paths.some(({ path }) => path === '-'))
      throw new Failure('standard input cannot hold both the mail and the list for -only');
    const { labelsIn, pathsOf } = await import('../pipeline/label-lists');
    plan.labels = labelsIn(options.only);
    const isUnnamed =
      this.paths.length === 0 && operands.folder === undefined && operands.messages.length === 0;
    if (isUnnamed) this.paths = pathRequests({ ...operands, paths: pathsOf(plan.labels) ?? [] }, options);
    return plan;
  }

  private start(message: Numbered, visitor: Pick<Visitor, 'startMailbox'>): void {
    this.folders?.note(message);
    if (this.mailbox !== message.mailbox) this.enter(message.mailbox, visitor);
  }

  private enter(mailbox: Mailbox, visitor: Pick<Visitor, 'startMailbox'>): void {
    visitor.startMailbox?.(mailbox);
    this.mailbox = mailbox;
  }

  private helpersFor<Result>(visitor: Visitor<Result>): Helpers {
    const { task, takeOverview, builder } = visitor;
    const take = (result: unknown, settled: Settled): void => {
      this.start(settled, visitor);
      task?.take(result as Result, settled.message);
      this.progress.count(settled);
    };
    return {
      jobs: {
        count: Number(this.options.jobs) || undefined,
        script: `${__dirname}/job.js`,
      },
      // Only the main thread notes which parts a message has.
      task: task && this.unmetParts.size === 0 ? { ...task, take } : undefined,
      takeOverview,
      builder,
      onLastMatch: this.folders?.onLastMatch,
      onOldIndex: isTerminal(STDERR) ? adviseRenewal : undefined,
    };
  }
}

function noMatch({ missingfrom }: ReadPlan, { unreadable, hasLeftUnread }: RunTotals): string {
  if (missingfrom.length === 0) return 'no message matches';
  const others = missingfrom.join(' and ');
  return unreadable > 0 || hasLeftUnread
    ? `no message matches, but not all the mail was read, so some may be missing from ${others}`
    : `no message matches: none is missing from ${others}`;
}

function adviseRenewal(root: string): void {
  report(
    `note: the index is out of date, so all the mail is read; to renew it, run: mh index ${quotedForShell(root)}`,
  );
}

function pathRequests({ paths, messages, folder }: Operands, { file, recurse }: VisitOptions): PathRequest[] {
  if (folder && paths.length > 0)
    throw new Failure(`give either the folder ${folder} or the path ${paths[0]}, not both`);
  const named = paths.map((path) => ({
    path,
    label: path === '-' ? STANDARD_INPUT : path,
    usesMhWords: false,
  }));
  if (file !== undefined)
    named.unshift({ path: file, label: file === '-' ? STANDARD_INPUT : resolve(file), usesMhWords: true });
  return named.map((each) => ({
    ...each,
    names: messages,
    isOneOfMany: named.length > 1,
    recurses: recurse,
  }));
}
