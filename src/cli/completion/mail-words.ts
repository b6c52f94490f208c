// The candidates that come from the user's mail: folders, messages, parts and forms.
import { readdirSync } from 'node:fs';
import type { CommonOptions, Operands } from '../../commands/options';
import { builtInFormNames } from '../../mh/forms';
import type { MailStore } from '../../mh/mail-store';
import { RESERVED_NAMES } from '../../mh/message-names';
import { type Part, descendants } from '../../mime/part';
import { DEFAULT_CHOICES } from '../../pipeline/choices';
import { readMessages } from '../../pipeline/pipeline';
import type { MailInput } from '../../pipeline/plan';
import { hasMailSuffix } from '../../sources/formats';
import { selectInFolder } from '../../sources/mh-folder';
import { locate } from '../../sources/naming/location';
import { ReadContext } from '../../sources/read-context';
import { statOf } from '../../system/files/files';
import { join } from '../../system/platform/paths';
import type { Parsed } from '../grammar';
import { sortOperands } from '../operands';

/** A word, and what it means. */
export type Candidate = [word: string, description?: string];

/** What has been typed before the word being completed. */
export interface Line {
  store: () => MailStore;
  parse(): Parsed<CommonOptions>;
}

const MAX_MESSAGES = 8;
const MAX_NUMBERS = 200;

/** The folders beside the one being typed. One that has been singled out brings its subfolders. */
export function folders(store: MailStore, word: string): Candidate[] {
  const inside = (prefix: string): string[] =>
    entriesOf(store.folder(prefix).path).flatMap(({ name, isDirectory }) =>
      isDirectory ? prefix + name : [],
    );
  const matches = inside(word.slice(0, word.lastIndexOf('/') + 1 || 1)).filter((name) =>
    name.startsWith(word),
  );
  return [...matches, ...(matches.length === 1 ? inside(`${matches[0]}/`) : [])].map((name) => [name]);
}

export function forms({ profile }: MailStore): Candidate[] {
  const own = entriesOf(profile.settingsDirectory).filter(
    ({ name, isDirectory }) => !isDirectory && name !== 'context',
  );
  return [
    ...own.map(({ name }): Candidate => [name]),
    ...builtInFormNames().map((name): Candidate => [name, 'built in']),
  ];
}

/** Mail in the working directory. A directory ends in a slash, which also makes it a path. */
export function nearbyMail(): Candidate[] {
  return entriesOf('.').flatMap(({ name, isDirectory }): Candidate[] => {
    if (/^[-+@]/.test(name)) return [];
    if (isDirectory) return [[`${name}/`]];
    return hasMailSuffix(name) ? [[name]] : [];
  });
}

export function messageNames(line: Line, word: string): Candidate[] {
  const { operands: words, options } = line.parse();
  const operands = sortOperands(line.store(), words, options.file);
  if (operands.paths.length > 0 || options.file !== undefined) return [['all'], ['first'], ['last']];
  const folder = line.store().folder(operands.folder);
  if (!statOf(folder.path)) return [];
  const sequences = folder.sequences().names();
  const [, head = '', separator] = /^(.+?)([-:])/.exec(word) ?? [];
  if (separator === ':')
    return sequences.includes(head)
      ? ['first', 'last', 'next', 'prev'].map((each) => [`${head}:${each}`])
      : [];
  const prefix = separator ? `${head}-` : '';
  const numbers = /\d$/.test(word)
    ? Array.from(folder.messageNumbers(), (number) => `${prefix}${number}`)
    : [];
  const negation = line.store().profile.get('sequence-negation');
  const negated = negation && word.startsWith(negation) ? sequences.map((name) => negation + name) : [];
  return [
    ...RESERVED_NAMES.filter((name) => !separator || name !== 'all').map((name): Candidate => [
      prefix + name,
    ]),
    ...[...sequences, ...negated]
      .filter((name) => !RESERVED_NAMES.includes(name))
      .map((name): Candidate => [name, 'sequence']),
    ...numbers
      .filter((number) => number.startsWith(word))
      .slice(0, MAX_NUMBERS)
      .map((number): Candidate => [number]),
  ];
}

/** The parts of the first few messages named so far. */
export async function namedParts(line: Line): Promise<Part[]> {
  const { operands, options } = line.parse();
  const parts: Part[] = [];
  let count = 0;
  const context = new ReadContext({ charset: options.charset, onProblem: () => undefined });
  const input = inputOf(line.store(), sortOperands(line.store(), operands, options.file), options, context);
  // A search or a sort would keep the user waiting.
  const plan = { ...options, ...DEFAULT_CHOICES, charset: options.charset, index: false, now: Date.now() };
  for await (const open of readMessages(input, plan, context)) {
    descendants(open.root, parts);
    if (++count === MAX_MESSAGES) break;
  }
  return parts;
}

function inputOf(
  store: MailStore,
  { messages, paths, folder }: Operands,
  { file, recurse }: CommonOptions,
  context: ReadContext,
): MailInput {
  const path = file ?? paths[0];
  if (path === undefined) {
    const named = store.folder(folder);
    return {
      top: named.path,
      folders: [selectInFolder(store, named, messages.length > 0 ? messages : ['cur'], context)],
    };
  }
  // Reading a pipe would block, or use up someone's input.
  const stats = path === '-' ? undefined : statOf(locate(path)?.path ?? path);
  const isSafe = stats?.isFile() || stats?.isDirectory();
  return { paths: isSafe ? [{ path, names: messages, isOneOfMany: false, recurses: recurse }] : [] };
}

function entriesOf(directory: string): { name: string; isDirectory: boolean }[] {
  if (!statOf(directory)?.isDirectory()) return [];
  return readdirSync(directory, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.'))
    .map((entry) => ({
      name: entry.name,
      isDirectory:
        entry.isDirectory() ||
        (entry.isSymbolicLink() && statOf(join(directory, entry.name))?.isDirectory() === true),
    }));
}
