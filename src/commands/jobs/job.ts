// The work of one job, in a thread of its own or between the main thread's other duties.
import type { Choice } from '../../mail/read-messages';
import { isMarkedDeleted } from '../../message/filing';
import { OpenMessage } from '../../message/open-message';
import { MailStore } from '../../mh/mail-store';
import { Profile } from '../../mh/profile';
import { selectionOf } from '../../sources/mh-folder';
import { ReadContext } from '../../sources/read-context';
import type { Mailbox, StoredMessage } from '../../sources/stored-message';
import { threads } from '../../system/libraries';
import { beginCapture, endCapture, muteReports } from '../../terminal/output';
import type { Visitor } from '../visitor';
import {
  type BatchRequest,
  type JobOrders,
  type MailboxInfo,
  NO_MATCH,
  type Outcome,
  messageOfTask,
} from './batch';
import { jobOrders } from './job-orders';

/** The text of a larger message is not held until its turn. */
const MAX_RENDERED = 4 << 20;

export class Job {
  private readonly context: ReadContext;
  private readonly folders: Map<string, Mailbox> = new Map();
  private hasProblem: boolean = false;

  /** Without a `visitor` it only filters. */
  constructor(
    private readonly choice: Choice,
    private readonly visitor: Visitor | undefined,
    charset: string | undefined,
  ) {
    this.context = new ReadContext({ charset, onProblem: () => (this.hasProblem = true) });
  }

  async run(messages: Iterable<StoredMessage>): Promise<Outcome[]> {
    const { filter, tree } = this.choice;
    const outcomes: Outcome[] = [];
    for (const message of messages) {
      const open = new OpenMessage(message, this.context, tree);
      try {
        const answer = filter?.matches(open) ?? true;
        const isMatch = typeof answer === 'boolean' ? answer : await answer;
        const done = isMatch && this.visitor ? await this.visit(open, this.visitor) : undefined;
        const { excerpt, unsearched } = open;
        if (!isMatch && !unsearched) outcomes.push(NO_MATCH);
        else
          outcomes.push(
            done && done.result === undefined && !unsearched
              ? done.text
              : { isMatch, excerpt, unsearched, done },
          );
      } catch {
        // The main thread will meet the same fault, and name it.
        outcomes.push({});
      } finally {
        open.close();
      }
    }
    return outcomes;
  }

  /** Serves the main thread until that ends this one. */
  serve(store: MailStore): Promise<never> {
    const { parentPort } = threads();
    let last = Promise.resolve();
    parentPort?.on('message', (request: BatchRequest) => {
      last = last.then(async () => parentPort.postMessage(await this.run(this.messagesOf(request, store))));
    });
    parentPort?.postMessage([]);
    return new Promise(() => undefined);
  }

  /** A message that gives any warning is left undone, so that only the main thread ever reports. */
  private async visit(
    open: OpenMessage,
    visitor: Visitor,
  ): Promise<{ text: string; result: unknown } | undefined> {
    this.hasProblem = false;
    beginCapture();
    try {
      if (this.choice.isBare) return { text: '', result: await visitor.visit(open) };
      if (open.range.end - open.range.start > MAX_RENDERED) return undefined;
      const result = await visitor.visit(open.prepare());
      open.reportDamage(open.root);
      return this.hasProblem || isMarkedDeleted(open) ? undefined : { text: endCapture(), result };
    } catch {
      return undefined;
    } finally {
      endCapture();
    }
  }

  private *messagesOf({ runs, bytes }: BatchRequest, store: MailStore): Generator<StoredMessage> {
    for (const { mailbox: info, tasks } of runs) {
      const mailbox: Mailbox = info.folderPlace ? this.folder(info, store) : info;
      for (const task of tasks)
        yield typeof task === 'number'
          ? (mailbox.message?.(task) as StoredMessage)
          : messageOfTask(task, mailbox, bytes as SharedArrayBuffer);
    }
  }

  private folder({ name, folderPlace }: MailboxInfo, store: MailStore): Mailbox {
    const place = folderPlace === 'alone' ? undefined : folderPlace;
    const mailbox =
      this.folders.get(name) ??
      selectionOf(store, store.folder(`+${name}`), new Uint32Array(), this.context, place).mailbox;
    this.folders.set(name, mailbox);
    return mailbox;
  }
}

/** The program of a job's thread. `dispatch` runs a command line, which then ends in `Job.serve`. */
export async function runJobThread(dispatch: (argv: string[]) => Promise<unknown>): Promise<void> {
  const { argv, options, settings } = jobOrders() as JobOrders;
  muteReports();
  if (argv) return void (await dispatch(argv));
  const filter = new (await import('../../query/filter')).Filter(options, settings);
  await new Job({ filter, tree: options }, undefined, options.charset).serve(new MailStore(new Profile()));
}
