// The switches that have no effect beside certain others. One that was typed gets a warning; one from the profile does not.
import type { CommonOptions, ListOptions, ShowOptions, StoreOptions } from '../commands/options';
import type { SwitchTable } from './switches';

export interface IdleRule<Options> {
  names: (keyof Options & string)[];
  isIdle(options: Options): boolean;
  /** What follows the switch's name. */
  text: string;
}

const inMailbox = ({ mbox, maildir, thunderbird }: StoreOptions): boolean => mbox || maildir || thunderbird;
const asPages = ({ html, pdf, markdown }: StoreOptions): boolean => html || pdf || markdown;
const isWhole = (options: StoreOptions): boolean => inMailbox(options) || options.eml || asPages(options);
const takesNoFiles = (options: StoreOptions): boolean =>
  isWhole(options) && !options.attachments && options.detach === undefined && !options.documents;
const searchesText = ({ query, search, containing }: CommonOptions): boolean =>
  query.length + search.length + containing.length > 0;

const COMMON: IdleRule<CommonOptions & { documents: boolean }>[] = [
  {
    names: ['ocr'],
    isIdle: (options) => !searchesText(options) && !options.documents,
    text: 'has no effect without -query, -containing or -documents',
  },
];

export const IDLE_IN_LIST: IdleRule<ListOptions>[] = [
  ...COMMON,
  { names: ['quotes'], isIdle: ({ body }) => !body, text: 'has no effect without -body' },
  { names: ['width'], isIdle: ({ json, csv }) => json || csv, text: 'has no effect with -json or -csv' },
];

export const IDLE_IN_SHOW: IdleRule<ShowOptions>[] = [
  ...COMMON,
  {
    names: ['width', 'form', 'headerform', 'markform', 'moreproc', 'length', 'fmtproc'],
    isIdle: ({ html, browser }) => html || browser,
    text: 'has no effect on a page for a browser',
  },
];

export const IDLE_IN_STORE: IdleRule<StoreOptions>[] = [
  ...COMMON,
  {
    names: ['maxsize', 'exclude', 'embedded'],
    isIdle: takesNoFiles,
    text: 'takes nothing out of a whole message, and only chooses those that have such a part; -detach takes files out',
  },
  {
    names: ['tidy'],
    isIdle: (options) =>
      options.as !== undefined ||
      (options.detach === undefined && (inMailbox(options) || options.outfile !== undefined)),
    text: 'has no effect with -as or -outfile, or on mailboxes',
  },
  { names: ['bates'], isIdle: ({ pdf }) => !pdf, text: 'has no effect without -pdf' },
  { names: ['split'], isIdle: ({ mbox }) => !mbox, text: 'has no effect without -mbox' },
  { names: ['documents'], isIdle: ({ markdown }) => !markdown, text: 'has no effect without -markdown' },
  {
    names: ['quotes'],
    isIdle: (options) => !asPages(options),
    text: 'has no effect without -html, -pdf or -markdown',
  },
  {
    names: ['utf8', 'check', 'external'],
    isIdle: (options) =>
      isWhole(options) && (!options.attachments || (options.pdf && options.outfile !== undefined)),
    text: 'has no effect on whole messages',
  },
  {
    names: ['auto'],
    isIdle: (options) => isWhole(options) || options.attachments,
    text: 'has no effect with -attachments or on whole messages',
  },
  {
    names: ['prefer'],
    isIdle: (options) => isWhole(options) && !asPages(options) && options.part.length === 0,
    text: 'has no effect on a message that keeps all its parts',
  },
  {
    names: ['mtime'],
    isIdle: (options) => inMailbox(options) && takesNoFiles(options),
    text: 'has no effect on mailboxes, which keep the times of delivery',
  },
  {
    names: ['clobber'],
    isIdle: ({ maildir }) => maildir,
    text: 'has no effect on a Maildir, which gets only what it lacks',
  },
  {
    names: ['portable'],
    isIdle: ({ outfile, detach }) => outfile !== undefined && detach === undefined,
    text: 'has no effect with -outfile',
  },
];

/** `typed` has only what the command line says, and `options` has the profile's switches too. */
export function idleWarnings<Options>(
  rules: IdleRule<Options>[],
  switches: SwitchTable<Options>,
  typed: Options,
  options: Options,
): string[] {
  return rules.flatMap((rule) =>
    rule.names
      .filter((name) => typed[name] !== switches[name].initial && rule.isIdle(options))
      .map((name) => `warning: -${typed[name] === false ? 'no' : ''}${name} ${rule.text}`),
  );
}
