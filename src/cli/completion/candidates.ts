import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { OpenMessage } from '../../commands/open-message';
import type { CommonOptions, Operands } from '../../commands/options';
import { builtInFormNames } from '../../commands/show/forms';
import { type Batch, folderBatch } from '../../mailbox/batch';
import { MailStore } from '../../mailbox/mail-store';
import { RESERVED_NAMES } from '../../mailbox/message-names';
import { isPath, pathBatch } from '../../mailbox/paths';
import { Profile } from '../../mailbox/profile';
import { type Part, descendants, fileNameOf, mediaType } from '../../mime/part';
import { expandTilde, statOf } from '../../system/files';
import { once } from '../../system/libraries';
import { COMMANDS, type MailCommand } from '../commands';
import {
  type Parsed,
  type Spelling,
  findSpelling,
  parseArguments,
  spellingsOf,
  takesArgument,
} from '../grammar';
import { commandForLink } from '../links';
import { COMPLETION_SCRIPTS, MAN_PAGES } from '../package-files';
import type { Argument } from '../switches';
import { subcommandCandidates } from '../tree';

/** A word, and what it means. */
export type Candidate = [word: string, description?: string];

/** The shell itself completes files and directories, since it knows best how to quote them. */
export type Completion = Candidate[] | 'files' | 'directories';

/** What has been typed before the word being completed. */
interface Line {
  store: () => MailStore;
  parse(): Parsed<CommonOptions>;
}

const MAX_MESSAGES = 8;
const MAX_NUMBERS = 200;
const OWN_ARGUMENTS: ReadonlyMap<string, ReadonlyMap<string, unknown>> = new Map<
  string,
  ReadonlyMap<string, unknown>
>([
  ['help', COMMANDS],
  ['man', MAN_PAGES],
  ['completion', COMPLETION_SCRIPTS],
]);

const ARGUMENTS: Record<
  Argument,
  (line: Line, word: string, spelling: Spelling) => Completion | Promise<Completion>
> = {
  file: () => 'files',
  directory: () => 'directories',
  policy: (_line, _word, { definition }) => (definition.choices ?? []).map((choice) => [choice]),
  formfile: (line, word) => (/^[.~]|\//.test(word) ? 'files' : forms(line.store())),
  number: async (line) =>
    (await namedParts(line))
      .filter((part) => part.number)
      .map((part) => [part.number, `${mediaType(part)} ${fileNameOf(part) ?? ''}`.trim()]),
  content: async (line) =>
    (await namedParts(line))
      .filter((part) => part.type !== 'multipart')
      .map((part) => [mediaType(part), fileNameOf(part)]),
};

/** What may complete the last of `words`, a command line from the program's name on. Changes nothing. */
export async function candidatesFor(words: string[]): Promise<Completion> {
  const word = words.at(-1) ?? '';
  const linked = commandForLink(words[0] ?? '');
  if (!linked && words.length <= 2) return subcommandCandidates(word);
  const name = linked ?? words[1] ?? '';
  const command = COMMANDS.get(name);
  if (command) return forCommand(command, words.slice(linked ? 1 : 2, -1), word);
  return words.length === 3 ? Array.from(OWN_ARGUMENTS.get(name)?.keys() ?? [], (each) => [each]) : [];
}

async function forCommand(command: MailCommand, before: string[], word: string): Promise<Completion> {
  const spellings = spellingsOf(command.switches);
  const store = once(() => new MailStore(new Profile()));
  const lineOf = (args: string[]): Line => ({
    store,
    parse() {
      const typed = args.map((each) => expandTilde(each));
      return parseArguments(command.switches, [
        ...command.defaults(store().profile),
        ...typed,
      ]) as unknown as Parsed<CommonOptions>;
    },
  });
  const [, written, value = ''] = /^(-[^=]+)=(.*)$/s.exec(word) ?? [];
  const pending = awaitingArgument(spellings, written ?? before.at(-1) ?? '');
  if (pending?.definition.argument) {
    const found = await ARGUMENTS[pending.definition.argument](
      lineOf(written ? before : before.slice(0, -1)),
      written ? value : word,
      pending,
    );
    return written && Array.isArray(found)
      ? found.map(([each, about]) => [`${written}=${each}`, about])
      : found;
  }
  if (word.startsWith('-')) {
    const dashes = word.startsWith('--') ? '--' : '-';
    return spellings.map(({ word: full, isNegation, definition }) => [
      dashes + full,
      `${isNegation ? 'do not: ' : ''}${definition.help}`,
    ]);
  }
  if (/^[+@]/.test(word)) return folders(store(), word);
  if (/^[.~]|\//.test(word)) return 'files';
  return [...messageNames(lineOf(before), word), ...nearbyMail()];
}

function awaitingArgument(spellings: Spelling[], written: string): Spelling | undefined {
  try {
    const spelling = /^-[^=]+$/.test(written) ? findSpelling(spellings, written) : undefined;
    return spelling && takesArgument(spelling) ? spelling : undefined;
  } catch {
    return undefined;
  }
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

/** The folders beside the one being typed. One that has been singled out brings its subfolders. */
function folders(store: MailStore, word: string): Candidate[] {
  const inside = (prefix: string): string[] =>
    entriesOf(store.folder(prefix).path).flatMap(({ name, isDirectory }) =>
      isDirectory ? prefix + name : [],
    );
  const matches = inside(word.slice(0, word.lastIndexOf('/') + 1 || 1)).filter((name) =>
    name.startsWith(word),
  );
  return [...matches, ...(matches.length === 1 ? inside(`${matches[0]}/`) : [])].map((name) => [name]);
}

function forms({ profile }: MailStore): Candidate[] {
  const own = entriesOf(profile.settingsDirectory).filter(
    ({ name, isDirectory }) => !isDirectory && name !== 'context',
  );
  return [
    ...own.map(({ name }): Candidate => [name]),
    ...builtInFormNames().map((name): Candidate => [name, 'built in']),
  ];
}

/** Mail in the working directory. A directory ends in a slash, which also makes it a path. */
function nearbyMail(): Candidate[] {
  return entriesOf('.').flatMap(({ name, isDirectory }): Candidate[] => {
    if (/^[-+@]/.test(name)) return [];
    return isDirectory ? [[`${name}/`]] : isPath(name) ? [[name]] : [];
  });
}

function messageNames(line: Line, word: string): Candidate[] {
  const { operands, options } = line.parse();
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
async function namedParts(line: Line): Promise<Part[]> {
  const { operands, options } = line.parse();
  const batch = await namedBatch(line.store(), operands, options.file);
  return Array.from(batch?.numbers.subarray(0, MAX_MESSAGES) ?? []).flatMap((number) => {
    const open = batch && new OpenMessage(batch.message(number), batch, options);
    open?.close();
    return open ? descendants(open.root) : [];
  });
}

async function namedBatch(
  store: MailStore,
  operands: Operands,
  file: string | undefined,
): Promise<Batch | undefined> {
  const { messages, paths, folder } = operands;
  const path = file ?? paths[0];
  if (path === undefined)
    return folderBatch(store, store.folder(folder), messages.length > 0 ? messages : ['cur']);
  // Reading a pipe would block, or use up someone's input.
  const stats = statOf(path);
  if (!stats?.isFile() && !stats?.isDirectory()) return undefined;
  return pathBatch({
    path,
    label: path,
    names: messages.length > 0 ? messages : [`1-${MAX_MESSAGES}`],
    isOneOfMany: true,
  });
}
