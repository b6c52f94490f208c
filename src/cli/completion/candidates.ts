import type { CommonOptions } from '../../commands/options';
import { FILE_FIELDS, MESSAGE_FIELDS } from '../../commands/store/template';
import { MailStore } from '../../mh/mail-store';
import { loadProfile } from '../../mh/profile';
import { fileNameOf, isMultipart, mediaType } from '../../mime/part';
import { QUERY_FIELDS } from '../../query/query-fields';
import { expandTilde } from '../../system/files/files';
import { once } from '../../system/memo';
import { commandForLink } from '../command-links';
import { subcommandCandidates } from '../command-tree';
import { COMMANDS, type MailCommand } from '../commands';
import {
  type Parsed,
  type Spelling,
  findSpelling,
  parseArguments,
  spellingsOf,
  takesArgument,
} from '../grammar';
import { COMPLETION_SCRIPTS, MAN_PAGES } from '../package-files';
import type { Argument } from '../switches';
import {
  type Candidate,
  type Line,
  folders,
  forms,
  messageNames,
  namedParts,
  nearbyMail,
} from './mail-words';

/** The shell itself completes files and directories, since it knows best how to quote them. */
export type Completion = Candidate[] | 'files' | 'directories';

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
  program: () => 'files',
  directory: (_line, word) => (word.includes('%') ? escapes(word, MESSAGE_FIELDS) : 'directories'),
  template: (_line, word) => escapes(word, { ...FILE_FIELDS, ...MESSAGE_FIELDS }),
  date: () => examples(String(new Date().getFullYear()), '7d', '30d', '1y'),
  size: () => examples('10k', '100k', '1M', '10M'),
  charset: () =>
    examples(
      'utf-8',
      'windows-1250',
      'windows-1251',
      'windows-1252',
      'koi8-r',
      'gbk',
      'big5',
      'shift_jis',
      'euc-jp',
      'euc-kr',
    ),
  'name:text': () => examples('List-Id:', 'Message-ID:', 'Reply-To:', 'X-Gmail-Labels:'),
  glob: async (line) => examples(...(await namedParts(line)).flatMap((part) => fileNameOf(part) ?? [])),
  query: (_line, word) => queryWords(word),
  key: (_line, _word, { definition }) => examples(...(definition.choices ?? [])),
  text: () => [],
  words: () => [],
  string: () => [],
  columns: () => [],
  count: () => examples('1', '2', '4', '8'),
  lines: () => [],
  policy: (_line, _word, { definition }) => (definition.choices ?? []).map((choice) => [choice]),
  formfile: (line, word) => (/^[.~]|\//.test(word) ? 'files' : forms(line.store())),
  number: async (line) =>
    (await namedParts(line))
      .filter((part) => part.number)
      .map((part) => [part.number, `${mediaType(part)} ${fileNameOf(part) ?? ''}`.trim()]),
  content: async (line) =>
    (await namedParts(line))
      .filter((part) => !isMultipart(part))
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
  const store = once(() => new MailStore(loadProfile()));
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

function examples(...words: string[]): Candidate[] {
  return words.map((word) => [word]);
}

/** The query so far, with each field, or each value of its last field, in place of its last word. */
function queryWords(query: string): Candidate[] {
  const [, before = '', name] = /^(.*?)(?:([a-z_]+):)?[a-z_]*$/s.exec(query) ?? [];
  if (name === undefined)
    return Array.from(QUERY_FIELDS, ([field, { help }]) => [`${before}${field}:`, help]);
  return examples(...(QUERY_FIELDS.get(name)?.choices ?? []).map((choice) => `${before}${name}:${choice}`));
}

/** The template so far, with each escape in place of one that has been begun, or else after it. */
function escapes(word: string, fields: object): Candidate[] {
  const before = word.replace(/%(\{\w*)?$/, '');
  return examples(...Object.keys(fields).map((name) => `${before}%{${name}}`));
}

function awaitingArgument(spellings: Spelling[], written: string): Spelling | undefined {
  try {
    const spelling = /^-[^=]+$/.test(written) ? findSpelling(spellings, written) : undefined;
    return spelling && takesArgument(spelling) ? spelling : undefined;
  } catch {
    return undefined;
  }
}
