// The front door for other programs. docs/library.md describes it, and all that it exports is a promise.
import type { Readable } from 'node:stream';
import { choicesOf, pathsOf } from './library-arguments';
import { EVERY_FILE, bodyTextOf } from './message/body-text';
import type { OpenMessage } from './message/open-message';
import { recordOf } from './message/record';
import type { MessageRecord } from './message/record-types';
import { copiesOf } from './mime/bytes/source';
import { type Part, mediaType } from './mime/part';
import { decodedChunks, decodedSize } from './mime/part-content';
import { attachmentName } from './mime/selection/attachment-names';
import { firstBranch, selectParts } from './mime/selection/select-parts';
import { describeAbsence } from './mime/stubs';
import { type Choices, asksForOrder } from './pipeline/choices';
import { warnAtEnd } from './pipeline/closing-warnings';
import { readMessages } from './pipeline/pipeline';
import { ReadContext } from './sources/read-context';
import { placeOf } from './sources/stored-message';
import { stream } from './system/libraries';
import { counted } from './system/words';

export type { ContentRecord, Envelope, MessageRecord, PartRecord } from './message/record-types';
export type { Address, Group, Person } from './mime/header/address-types';
export type { SortKey } from './pipeline/choices';
export type { Flag, Kind } from './mime/message-state';

/** An option that takes a list also takes one value. */
type Optional<Options> = {
  [Name in keyof Options]?: Options[Name] extends string[]
    ? string | readonly string[] | undefined
    : Options[Name] | undefined;
};

/** Each means what the switch of its name does. A faulty one is thrown before any mail is read. */
export interface ReadMailOptions extends Optional<Choices> {
  /** With `false`, a message's `text()` leaves out the earlier mail that a reply quotes at its end. */
  quotes?: boolean | undefined;
  /** Hears of each problem. Without it, they are thrown as one `MailProblems` after the rest has been read. */
  onProblem?: (problem: MailProblem) => unknown;
}

export interface MailProblem {
  /** After an `error`, something is missing. After a `warning`, something may be. */
  severity: 'error' | 'warning';
  /** It names the file or message, the part and the cause. */
  message: string;
}

/** Its fields stay valid. Its methods and those of its files throw once the loop has moved on. */
export interface MailMessage extends MessageRecord {
  /** The body as plain text. */
  text(): Promise<string>;
  files: MailFile[];
}

export interface MailFile {
  /** The sender's name for it, made safe to be used as a file name. Null if the sender gave none. */
  filename: string | null;
  type: string;
  size: number;
  bytes(): Promise<Buffer>;
  stream(): Readable;
  /** The text of a document, and of the files in it. Null if none can be read. What is missing is a problem. */
  text(): Promise<string | null>;
}

/** Is thrown at the end of a reading that had problems and no `onProblem`. */
export class MailProblems extends Error {
  override readonly name: string = 'MailProblems';

  constructor(readonly problems: MailProblem[]) {
    const others = problems.length > 1 ? ` (and ${counted(problems.length - 1, 'more problem')})` : '';
    super(`${problems[0]?.message}${others}`);
  }
}

/** The messages at one path or several. Each is a message, a mailbox, a directory, an archive, or a label. */
export function readMail(
  paths: string | URL | readonly (string | URL)[],
  options: ReadMailOptions = {},
): AsyncGenerator<MailMessage, void, undefined> {
  // The arguments are read now, since the caller may change them. A mistake in them is thrown by the loop.
  try {
    const reading = {
      named: pathsOf(paths),
      choices: choicesOf(options),
      quotes: options.quotes ?? true,
      onProblem: options.onProblem,
    };
    return read(() => reading);
  } catch (error) {
    return read(() => {
      throw error;
    });
  }
}

async function* read(
  argumentsOf: () => {
    named: string[];
    choices: Choices;
    quotes: boolean;
    onProblem: ReadMailOptions['onProblem'];
  },
): AsyncGenerator<MailMessage, void, undefined> {
  const { named, choices, quotes, onProblem } = argumentsOf();
  const plan = { ...choices, prefer: [], attachments: true, notesExcerpts: true, now: Date.now() };
  const problems: MailProblem[] = [];
  const context = new ReadContext({
    charset: plan.charset,
    onProblem: ({ severity, message, isNote }) => isNote || problems.push({ severity, message }),
  });
  // The caller's function runs outside the engine, which would take whatever it throws for a fault in the mail.
  const deliver = async (): Promise<void> => {
    if (onProblem) for (const problem of problems.splice(0)) await onProblem(problem);
  };
  const requests = named.map((path) => ({
    path,
    names: [],
    isOneOfMany: named.length > 1,
    recurses: plan.recurse,
  }));
  /** The caller has what has been given, and will ask for no more. */
  const leaveEarly = async (): Promise<void> => {
    warnAtEnd(context, plan);
    await deliver();
    // Had all been read, another message might have come first.
    const mayMislead = asksForOrder(plan) || named.length > 1;
    if (mayMislead && problems.some(({ severity }) => severity === 'error')) throw new MailProblems(problems);
  };
  for await (const open of readMessages({ paths: requests }, plan, context)) {
    const message = tryToDescribe(open, context, { needsWords: plan.containing.length > 0, quotes });
    await deliver();
    let goesOn = false;
    try {
      if (message) yield message;
      goesOn = true;
    } finally {
      if (!goesOn) await leaveEarly();
    }
  }
  await deliver();
  if (problems.length > 0) throw new MailProblems(problems);
}

function tryToDescribe(
  open: OpenMessage,
  context: ReadContext,
  { needsWords, quotes }: { needsWords: boolean; quotes: boolean },
): MailMessage | undefined {
  try {
    const files = selectParts(open.root, { ...EVERY_FILE, needsWords }, firstBranch);
    const message: MailMessage = {
      ...recordOf(open),
      files: files.filter((part) => hasContent(open, part)).map((part) => fileOf(open, part)),
      text: () =>
        whileOpen(open, () => {
          const text = bodyTextOf(open.readable, { prefer: [], quotes });
          open.reportDamage(open.readable);
          return text;
        }),
    };
    open.reportDamage(open.root);
    return message;
  } catch (error) {
    context.fail(placeOf(open.message), error);
    return undefined;
  }
}

function hasContent(open: OpenMessage, part: Part): boolean {
  const absence = part.referent ? 'it is an external body, which is not fetched' : describeAbsence(part);
  if (absence) open.fail(part, absence);
  return !absence;
}

function fileOf(open: OpenMessage, part: Part): MailFile {
  // The engine reuses its buffers, so the caller gets copies.
  function* chunks(): Generator<Buffer> {
    requireOpen(open);
    for (const chunk of copiesOf(decodedChunks(part, 'exact'))) {
      yield chunk;
      requireOpen(open);
    }
  }
  return {
    filename: attachmentName(part) ?? null,
    type: mediaType(part),
    size: decodedSize(part, 'exact'),
    bytes: () => whileOpen(open, () => Buffer.concat([...chunks()])),
    async text() {
      const { printedTextOf } = await import('./documents/printed-text');
      return whileOpen(open, () => printedTextOf(open, part));
    },
    stream() {
      requireOpen(open);
      return stream().Readable.from(chunks(), { objectMode: false });
    },
  };
}

function whileOpen<Result>(open: OpenMessage, read: () => Result | Promise<Result>): Promise<Result> {
  return new Promise((settle) => {
    requireOpen(open);
    settle(read());
  });
}

function requireOpen({ isClosed, message }: OpenMessage): void {
  if (isClosed)
    throw new Error(`message ${message.label} is closed: read its text and files before asking for the next`);
}
