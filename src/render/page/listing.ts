// Lists of messages: at the top of a page of many, and as the index of a directory of pages.
import { dateAt, formatDay } from '../../dates/dates';
import { senderOf } from '../../mime/header/envelope';
import { type Part, fieldText } from '../../mime/part';
import { timeOfMessage } from '../../sources/filing/message-time';
import type { StoredMessage } from '../../sources/stored-message';
import { ownCopy } from '../../system/memo';
import { basename } from '../../system/platform/paths';
import { counted } from '../../system/words';
import { harmlessLine } from '../../text/harmless';
import { PAGE_END, escapeHtml, pageStart } from './frame';

/** What a row says of a message. */
export interface Caption {
  time: number | undefined;
  sender: string;
  subject: string;
}

export interface IndexRow extends Caption {
  /** Paths from the index. */
  page: string;
  files: string[];
}

/** What is needed to put a message in its place in the index. The rest is asked for page by page. */
export interface IndexEntry {
  time: number | undefined;
  mailboxes: readonly string[];
  row(): IndexRow;
}

/** A browser lays out this many rows at once without a wait. */
const ROWS_PER_PAGE = 2000;
const MAX_CAPTION = 200;
const NO_MAILBOX = 'No mailbox';

export function captionOf({ root, message }: { root: Part; message: StoredMessage }): Caption {
  const { name, address } = senderOf(root);
  const short = (text: string): string => ownCopy(harmlessLine(text.slice(0, MAX_CAPTION)));
  return {
    time: timeOfMessage(root, message),
    sender: short(name || address),
    subject: short(fieldText(root, 'subject') ?? ''),
  };
}

/** `more` is HTML to stand below the subject. */
export function rowOf({ time, sender, subject }: Caption, href: string, more: string = ''): string {
  return `<li><time>${dayOf(time)}</time><span dir="auto">${escapeHtml(sender)}</span><div dir="auto"><a href="${href}">${escapeHtml(subject) || '(no subject)'}</a>${more}</div></li>\n`;
}

export function* listOf(title: string, rows: Iterable<string>): Generator<string> {
  yield `<nav>\n<h1>${escapeHtml(title)}</h1>\n<ol>\n`;
  yield* rows;
  yield '</ol>\n</nav>\n';
}

/** A long index has its rows on further pages, in `directory`. The front page then lists those. */
export function indexPages(
  entries: IndexEntry[],
  frontName: string,
  directory: string,
): { front: Iterable<string>; others: [name: string, pieces: Iterable<string>][] } {
  const mailboxes = byMailbox(entries);
  const title = counted(entries.length, 'message');
  const heading = (name: string, all: IndexEntry[]): string => `${name}: ${counted(all.length, 'message')}`;
  if (mailboxes.reduce((sum, [, all]) => sum + all.length, 0) <= ROWS_PER_PAGE) {
    const jumps = mailboxes.map(
      ([name, all], index) => `<a href="#mh-box${index}">${escapeHtml(name)} (${all.length})</a>`,
    );
    const lists = mailboxes.flatMap(([name, all], index) => [
      `<div id="mh-box${index}">`,
      ...listOf(heading(name, all), rowsOf(all, '')),
      '</div>\n',
    ]);
    return {
      front: [
        pageStart(title),
        jumps.length > 1 ? `<p class="mh-jumps">${jumps.join('\n')}</p>\n` : '',
        ...lists,
        PAGE_END,
      ],
      others: [],
    };
  }
  const others: [string, Iterable<string>][] = [];
  const front = [pageStart(title)];
  for (const [name, all] of mailboxes) {
    const links: string[] = [];
    for (let start = 0; start < all.length; start += ROWS_PER_PAGE / 2) {
      const some = all.slice(start, start + ROWS_PER_PAGE / 2);
      const file = `${others.length + 1}.html`;
      const period = `${dayOf(some[0]?.time)} to ${dayOf(some.at(-1)?.time)}`;
      others.push([file, pageOfRows(`${name}: ${period}`, some, frontName)]);
      links.push(
        `<li><p><a href="${hrefOf(`${directory}/${file}`)}">${period}</a> <small>${counted(some.length, 'message')}</small></p></li>\n`,
      );
    }
    front.push([...listOf(heading(name, all), links)].join(''));
  }
  return { front: [...front, PAGE_END], others };
}

function* pageOfRows(title: string, entries: IndexEntry[], frontName: string): Generator<string> {
  yield `${pageStart(title)}<p class="mh-jumps"><a href="../${hrefOf(frontName)}">All mailboxes</a></p>\n`;
  yield* listOf(title, rowsOf(entries, '../'));
  yield PAGE_END;
}

/** A sender's file is offered for saving, since an HTML file would run its scripts if it were opened. */
function rowsOf(entries: IndexEntry[], up: string): string[] {
  return entries.map((each) => {
    const entry = each.row();
    const files = entry.files.map(
      (path) => `<a download href="${up}${hrefOf(path)}">${escapeHtml(basename(path))}</a>`,
    );
    return rowOf(
      entry,
      up + hrefOf(entry.page),
      files.length > 0 ? `<small>${files.join('\n')}</small>` : '',
    );
  });
}

/** Inbox and its folders come first, and each has its oldest message first. */
function byMailbox(entries: IndexEntry[]): [name: string, entries: IndexEntry[]][] {
  const mailboxes = new Map<string, IndexEntry[]>();
  for (const entry of entries.toSorted((a, b) => (a.time ?? 0) - (b.time ?? 0)))
    for (const name of entry.mailboxes.length > 0 ? entry.mailboxes : [''])
      if (!mailboxes.get(name)?.push(entry)) mailboxes.set(name, [entry]);
  const key = (name: string): string =>
    name === ''
      ? '\uffff'
      : name
          .toLowerCase()
          .replace(/^inbox(?=\/|$)/, '')
          .replaceAll('/', '\0');
  return [...mailboxes]
    .sort(([a], [b]) => (key(a) < key(b) ? -1 : 1))
    .map(([name, all]) => [harmlessLine(name) || NO_MAILBOX, all]);
}

export function dayOf(time: number | undefined): string {
  return time === undefined ? 'undated' : formatDay(dateAt(time, 'local'));
}

function hrefOf(path: string): string {
  return path
    .split('/')
    .map((name) => encodeURIComponent(Buffer.from(name).toString()))
    .join('/');
}
