import type { Operands } from '../commands/options';
import { MailStore } from '../mh/mail-store';
import { type ExtraProfile, type Profile, loadProfile } from '../mh/profile';
import { nearestTo } from '../system/suggestion';
import { setLocale } from '../terminal/locale';
import { report, groupWarnings, sumUpWarnings } from '../terminal/output';
import { UnknownSwitch, UsageError, parseArguments, spellingsOf } from './grammar';
import { IDLE_IN_LIST, IDLE_IN_SHOW, IDLE_IN_STORE, type IdleRule, idleWarnings } from './idle-switches';
import { checkOperands, sortOperands } from './operands';
import {
  INDEX_SWITCHES,
  LIST_SWITCHES,
  SHOW_SWITCHES,
  STORE_SWITCHES,
  type Switch,
  type SwitchTable,
} from './switches';

/** Something to be done with mail, as the command line sees it. */
export interface MailCommand {
  summary: string;
  switches: Record<string, Switch>;
  /** Command lines, each with the job that it does. */
  examples: [string, string][];
  /** What it does without switches, and the switches that most people need. */
  defaultsInWords: string;
  common: string[];
  manPage: string;
  /** Whether it takes no message names. */
  takesOnlyPaths?: boolean;
  /** The switches that the profile gives it. */
  defaults(profile: Profile): string[];
  /** Returns an exit status, or what the user asked for instead. A link of its `ownName` has its own profile entry. */
  run(args: string[], ownName?: string): Promise<number | 'help' | 'version'>;
}

interface Definition<Options> extends Omit<MailCommand, 'run' | 'switches' | 'defaults'> {
  switches: SwitchTable<Options>;
  /** The profile entries that hold its default switches. */
  entries(profile: Profile): string[];
  extraProfile?: ExtraProfile;
  idle?: IdleRule<Options>[];
  handle(store: MailStore, operands: Operands, options: Options): Promise<number | void>;
}

/** What other programs call our switches. */
const OTHER_SPELLINGS: ReadonlyMap<string, string[]> = new Map(
  Object.entries({
    grep: ['query'],
    find: ['query'],
    filter: ['query'],
    since: ['after'],
    until: ['before'],
    output: ['directory'],
    outdir: ['directory'],
    recursive: ['recurse'],
  }),
);

export const COMMANDS: ReadonlyMap<string, MailCommand> = new Map([
  [
    'list',
    define({
      summary: 'find messages, and list them or their parts',
      defaultsInWords: 'Without switches, it lists the parts of each message.',
      common: ['summary', 'query', 'stats', 'sort', 'csv', 'json'],
      switches: LIST_SWITCHES,
      idle: IDLE_IN_LIST,
      examples: [
        ['mh list -summary takeout.zip', 'See a line for each message'],
        ["mh list -summary takeout.zip -query 'invoice from:ann'", 'Search'],
        ['mh list message.eml', 'See the parts of one message'],
        ['mh list -attachments old.mbox', 'List the files in a mailbox'],
        ['mh list +inbox last:5 -json', 'Describe five messages of an MH folder, as JSON'],
      ],
      manPage: 'mhlist',
      entries: () => ['mhlist'],
      handle: async (...args) => (await import('../commands/list/list')).list(...args),
    }),
  ],
  ['show', showCommand('read messages')],
  [
    'store',
    define({
      summary: 'save attachments, or convert whole messages',
      defaultsInWords:
        'Without switches, it saves every part, text too, under names such as 1.2.pdf.\nFiles go to the working directory.',
      common: [],
      switches: STORE_SWITCHES,
      idle: IDLE_IN_STORE,
      examples: [
        ['mh store -attachments old.pst -directory files', 'Save every attachment'],
        ["mh store -attachments old.pst -query from:ann -name '*.pdf'", "Save one sender's PDFs"],
        [
          'mh store -attachments old.pst -type image -minsize 30k -sort date -unique',
          'Save each photo once, without the logos',
        ],
        ['mh store -html -attachments -tidy old.pst -directory pages', 'Make pages for a browser'],
        ['mh store -pdf -attachments old.pst -sort date -outfile all.pdf', 'Make one PDF'],
        ['mh store -maildir old.pst -directory Maildir', 'Move to another mail program'],
        ['mh store 5-8', 'Save the parts of messages in the current MH folder'],
      ],
      manPage: 'mhstore',
      entries: () => ['mhstore'],
      extraProfile: 'MHSTORE',
      handle: async (...args) => (await import('../commands/store/store')).store(...args),
    }),
  ],
  [
    'index',
    define({
      summary: 'index mail, so that queries are answered at once',
      defaultsInWords: 'Without a path, it lists the indexes.',
      common: [],
      switches: INDEX_SWITCHES,
      examples: [
        ['mh index takeout.zip', 'Make an index, or bring it up to date'],
        ['mh index', 'List the indexes'],
        ['mh index -drop takeout.zip', 'Remove one'],
      ],
      manPage: 'mh-index',
      entries: () => [],
      takesOnlyPaths: true,
      handle: async (...args) => (await import('../commands/index/index-command')).index(...args),
    }),
  ],
  ['next', showCommand('read the next message of an MH folder', 'next')],
  ['prev', showCommand('read the previous message of an MH folder', 'prev')],
]);

/** Adds a hint to the error for an unknown switch. */
function explainingSlips<Result>(switches: Record<string, Switch>, parse: () => Result): Result {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof UnknownSwitch)) throw error;
    const { word } = error;
    const owner = [...COMMANDS].find(([, command]) => Object.hasOwn(command.switches, word))?.[0];
    const other = OTHER_SPELLINGS.get(word)?.find((name) => name in switches);
    const meant =
      other ??
      nearestTo(
        word,
        spellingsOf(switches).map((each) => each.word),
      );
    const guess = meant ? `Did you mean -${meant}? ` : '';
    const advice = owner && !other ? `It is a switch of "mh ${owner}". ` : guess;
    throw new UsageError(error.message, [], advice + error.hint);
  }
}

function showCommand(summary: string, message?: 'next' | 'prev'): MailCommand {
  return define({
    summary,
    defaultsInWords: 'Without switches, it shows the text of each message and names its files.',
    common: ['query', 'threads', 'browser', 'part'],
    switches: SHOW_SWITCHES,
    idle: IDLE_IN_SHOW,
    examples: [
      ['mh show message.eml', 'Read one message'],
      ['mh show old.mbox 5-8 -prefer text/html', 'Read the HTML side of four messages'],
      ['mh show message.msg -browser', 'Read in a browser'],
      ['mh next +inbox', 'Read the next message of an MH folder'],
    ],
    manPage: 'mhshow',
    entries: ({ dialect }) => dialect.showEntries(message ?? 'show'),
    extraProfile: 'MHSHOW',
    async handle(store, operands, options) {
      if (message && (operands.messages.length + operands.paths.length > 0 || options.file !== undefined)) {
        throw new UsageError(`${message} takes a folder but no messages or files; use "mh show" for those`);
      }
      const { show } = await import('../commands/show/show');
      return show(store, message ? { ...operands, messages: [message] } : operands, options);
    },
  });
}

function define<Options extends object & { file?: string; allwarnings: boolean }>(
  definition: Definition<Options>,
): MailCommand {
  const { switches, takesOnlyPaths } = definition;
  const defaults = (profile: Profile): string[] =>
    definition.entries(profile).flatMap((entry) => defaultsIn(profile, entry, switches));
  const run: MailCommand['run'] = async (args, ownName) => {
    // Help comes first, so that a broken profile cannot stand in its way.
    const { request, options: typed } = explainingSlips(switches, () => parseArguments(switches, args));
    if (request) return request;
    const warnings: string[] = [];
    const profile = loadProfile(definition.extraProfile, (text) => warnings.push(text));
    for (const warning of warnings) report(warning);
    const locale = profile.get('locale');
    if (locale) setLocale(locale);
    const parsed = parseArguments(switches, [
      ...(ownName ? defaultsIn(profile, ownName, switches) : defaults(profile)),
      ...args,
    ]);
    if (parsed.request) return parsed.request;
    const store = new MailStore(profile);
    const { folder, others } = parsed.operands;
    const operands = takesOnlyPaths
      ? { folder, messages: [], paths: others }
      : sortOperands(store, parsed.operands, parsed.options.file);
    checkOperands(store, operands);
    for (const warning of idleWarnings(definition.idle ?? [], switches, typed, parsed.options))
      report(warning);
    if (!parsed.options.allwarnings) groupWarnings();
    return (await definition.handle(store, operands, parsed.options).finally(sumUpWarnings)) ?? 0;
  };
  return { ...definition, defaults, run };
}

/** Quotes count only around a whole word or a value after =, so that the one in O'Brien stays what it is. */
function quotedWords(text: string): string[] {
  return Array.from(
    text.matchAll(/(-[^\s=]+=)?(["'])(.*?)\2(?!\S)|\S+/gs),
    ([word, name = '', quote, inner]) => (quote ? name + inner : word),
  );
}

function defaultsIn<Options>(profile: Profile, entry: string, switches: SwitchTable<Options>): string[] {
  const words = quotedWords(profile.get(entry) ?? '');
  try {
    parseArguments(switches, words);
    return words;
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    throw new UsageError(error.message, error.details, `It stands in the profile entry "${entry}:".`);
  }
}
