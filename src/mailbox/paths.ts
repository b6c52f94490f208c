import { readdirSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { Scratch } from '../mime/scratch';
import { Failure, attempt, causeOf } from '../system/errors';
import { statOf } from '../system/files';
import { describeBytes, showProgress } from '../system/progress';
import { breathe, shouldBreathe } from '../system/signals';
import { type Batch, fileMessage } from './batch';
import { numberedFiles } from './folder';
import { messageBetween, messageOffsets, startsLikeMbox } from './mbox';
import { type Message, type OpenFile, openMailFile } from './message';
import { resolveMessages } from './message-names';
import { withoutPreamble } from './saved-file';

/** A path given on the command line. */
export interface PathRequest {
  /** `-` is standard input. */
  path: string;
  /** How notes and errors name it. */
  label: string;
  /** Which messages of a mailbox are meant. None means all. */
  names: string[];
  /** Whether there are other paths, whose messages have the same numbers. */
  isOneOfMany: boolean;
  /** With no names, an mbox need not be read beyond this many messages. */
  atMost?: number;
}

/** Whether a command-line argument is a path, and not a folder or the name of a message. */
export function isPath(argument: string): boolean {
  return !/^[+@]/.test(argument) && /\/|\.(eml|mbox)$/i.test(argument);
}

/** Opens a message file, an mbox, a Maildir or a directory of messages. Nothing there is ever changed. */
export async function pathBatch(request: PathRequest): Promise<Batch> {
  const { path, label, names } = request;
  const isDirectory = path !== '-' && attempt(`stat ${resolve(path)}`, () => statSync(path)).isDirectory();
  // Apple Mail exports a mailbox as a directory with a file called mbox in it.
  const inner = join(path, 'mbox');
  if (isDirectory && statOf(inner)?.isFile()) return pathBatch({ ...request, path: inner });
  const scratch = new Scratch();
  let file: OpenFile | undefined;
  const close = (): void => {
    file?.close();
    scratch.close();
  };
  let batch: Batch;
  try {
    file = isDirectory ? undefined : openMailFile(path, scratch);
    batch = file ? await fileBatch(request, file) : directoryBatch(request);
  } catch (error) {
    close();
    throw new Failure(`${label}: ${causeOf(error)}`);
  }
  if (batch.kind === 'file' && names.length > 0) {
    close();
    throw new Failure('cannot specify msg and file at same time!');
  }
  return { ...batch, close };
}

async function fileBatch(request: PathRequest, file: OpenFile): Promise<Batch> {
  const { path, label, names } = request;
  const { range } = file;
  const offsets = startsLikeMbox(range) && !/\.eml$/i.test(path) ? await indexMbox(request, file) : [];
  const opener =
    (number: number): Message['open'] =>
    (scratch) => {
      const from = offsets[number - 1];
      const message =
        from === undefined ? range : messageBetween(range, from, offsets[number] ?? range.end, scratch);
      return { range: withoutPreamble(message, from !== undefined), close: () => undefined };
    };
  if (offsets.length > 1 || (offsets.length === 1 && (names.length > 0 || /\.mbo?x$/i.test(path)))) {
    return mailboxBatch(request, countTo(offsets.length), (number, naming) => ({
      ...naming,
      path,
      open: opener(number),
    }));
  }
  const stem = path === '-' ? 'stdin' : basename(path);
  const message: Message = { number: undefined, stem, label, place: label, path, open: opener(1) };
  return { kind: 'file', name: label, numbers: Uint32Array.of(0), message: () => message };
}

/** Where each message starts. If only numbers are asked for, the search stops after the highest. */
async function indexMbox(
  { names, label, atMost = Infinity }: PathRequest,
  { range }: OpenFile,
): Promise<number[]> {
  const isNumeric = names.length > 0 && names.every((name) => /^\d+(-\d+)?$/.test(name));
  const highest = isNumeric ? Math.max(...names.flatMap((name) => name.split('-').map(Number))) : atMost;
  const offsets: number[] = [];
  for (const offset of messageOffsets(range)) {
    if (offsets.push(offset) > highest) break;
    showProgress(
      () =>
        `finding the messages of ${label}: ${describeBytes(offset - range.start, range.end - range.start)}`,
    );
    if (shouldBreathe()) await breathe();
  }
  return offsets;
}

function directoryBatch(request: PathRequest): Batch {
  const { path } = request;
  const list = (directory: string): string[] =>
    attempt(`read the directory ${directory}`, () => readdirSync(directory)).filter(
      (name) => !name.startsWith('.'),
    );
  const maildir = ['cur', 'new']
    .map((name) => join(path, name))
    .filter((each) => statOf(each)?.isDirectory());
  const holdsOnlyMail = maildir.length > 0 || /^(cur|new)$/.test(basename(resolve(path)));
  const files = (maildir.length > 0 ? maildir : [path])
    .flatMap((directory) => list(directory).map((name) => ({ directory, name, key: naturalKey(name) })))
    .filter(({ name }) => holdsOnlyMail || /\.emlx?$/i.test(name))
    .sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)));
  // With none of those, it may be an MH folder that was named by its path.
  const numbers = files.length > 0 ? countTo(files.length) : numberedFiles(list(path));
  if (numbers.length === 0) {
    throw new Failure(holdsOnlyMail ? 'it has no messages' : 'it is not a Maildir, and has no .eml files');
  }
  return mailboxBatch(request, numbers, (number, naming) => {
    const { directory = path, name = String(number) } = files[number - 1] ?? {};
    const file = join(directory, name);
    return fileMessage({ ...naming, label: file, path: file }, false);
  });
}

function mailboxBatch(
  { label, names, isOneOfMany }: PathRequest,
  existing: Uint32Array,
  complete: (number: number, naming: Omit<Message, 'path' | 'open'>) => Message,
): Batch {
  const numbers = resolveMessages(names.length > 0 ? names : ['all'], { numbers: existing });
  const prefix = isOneOfMany ? `${basename(resolve(label)).replace(/\.mbo?x$/i, '')}-` : '';
  const message = (number: number): Message =>
    complete(number, { number, stem: prefix + number, label: `${label}:${number}`, place: label });
  return { kind: 'mailbox', name: label, numbers, message };
}

function countTo(count: number): Uint32Array {
  return Uint32Array.from({ length: count }, (_, index) => index + 1);
}

/** Sorts 9.eml before 10.eml, and a Maildir by time of delivery. */
function naturalKey(name: string): string {
  return name.replace(/\d+/g, (digits) => String.fromCharCode(0x30, digits.length) + digits);
}
