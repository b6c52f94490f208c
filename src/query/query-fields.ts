// The fields of a query, and what each makes of its value.
import { CATEGORIES } from '../message/gmail-labels';
import type { Flag, Kind } from '../mime/message-state';
import { OWN_LABEL } from '../sources/filing/gmail-names';
import { FLAGS } from '../sources/filing/marks';
import { Failure } from '../system/errors';
import { bytesIn } from '../text/sizes';
import { startOfPeriod } from './period';
import { Phrase } from './phrase';
import type { Query, Term, WordField } from './query';

export interface QueryField {
  help: string;
  /** The values that it takes, if it takes only those. */
  choices?: string[];
  /** `now` is the time that an age counts back from. */
  compile(value: string, now: number): Query;
}

/** Gmail also takes the month, the day and the year, and seconds since 1970. */
const YEAR_LAST = /^((?:0?\d|1[0-2])\/\d\d?)\/(\d{4})$/;
const CLOCK = /^\d{9,10}$/;
const GMAIL_STATES = ['important', 'muted', 'snoozed'];
const flag = (name: Flag): Query => ({ kind: 'flag', flag: name });
const gmail = (label: string, written: string): Query => ({ kind: 'gmail', label, written });
const STATES: Record<string, Query> = {
  read: flag('seen'),
  unread: { kind: 'not', part: flag('seen') },
  starred: flag('flagged'),
  replied: flag('answered'),
  ...Object.fromEntries(GMAIL_STATES.map((name) => [name, gmail(name, `is:${name}`)])),
  ...Object.fromEntries(FLAGS.map((name) => [name, flag(name)])),
};
const KINDS: Kind[] = ['mail', 'event', 'contact', 'task', 'note'];
const EVERYTHING: Query = { kind: 'and', parts: [] };
const inMailbox = (name: string): Query => ({ kind: 'mailbox', name });
const WIDE_PLACES: ReadonlyMap<string, Query> = new Map<string, Query>([
  ['anywhere', EVERYTHING],
  ['all', { kind: 'not', part: { kind: 'or', parts: [inMailbox('spam'), inMailbox('trash')] } }],
]);

const inWords = (field: WordField, help: string): QueryField => ({
  help,
  compile: (value) => wordsTerm(field, value),
});
const oneOf = (help: string, table: Record<string, Query>): QueryField => ({
  help,
  choices: Object.keys(table),
  compile: (value) => table[value] ?? EVERYTHING,
});
const mailbox: QueryField = {
  help: 'a mailbox and those below it',
  compile: (name) => WIDE_PLACES.get(name.toLowerCase()) ?? inMailbox(name),
};
const inFields = (help: string, ...names: string[]): QueryField => ({
  help,
  compile: (text) => ({ kind: 'fieldWords', names, text }),
});
const larger = (name: string): QueryField => ({
  help: 'more bytes than this',
  compile: (value) => ({ kind: 'size', least: bytesIn(value, name) + 1, limit: Infinity }),
});
const after = (name: string): QueryField => ({
  help: 'from this date on',
  compile: (value, now) => ({ kind: 'time', least: timeIn(value, name, now), limit: Infinity }),
});
const before = (name: string): QueryField => ({
  help: 'until this date',
  compile: (value, now) => ({ kind: 'time', least: -Infinity, limit: timeIn(value, name, now) }),
});

export const QUERY_FIELDS: ReadonlyMap<string, QueryField> = new Map(
  Object.entries<QueryField>({
    from: inWords('from', 'the sender'),
    to: inWords('to', 'a recipient, also in Cc or Bcc'),
    cc: inWords('cc', 'a recipient of a copy'),
    bcc: inWords('bcc', 'a recipient of a blind copy'),
    with: inWords('with', 'the sender or any recipient'),
    subject: inWords('subject', 'words in the subject'),
    body: inWords('body', 'words in the text'),
    filename: inWords('filename', 'words in the name of a file'),
    in: mailbox,
    label: mailbox,
    list: inFields('the mailing list', 'list-id', 'list-post', 'mailing-list', 'x-mailing-list'),
    deliveredto: inFields('the address that it was delivered to', 'delivered-to'),
    rfc822msgid: inFields('the Message-ID', 'message-id'),
    category: oneOf(
      "one of Gmail's categories",
      Object.fromEntries(CATEGORIES.map((name) => [name, gmail(`category ${name}`, `category:${name}`)])),
    ),
    has: oneOf('attachment, userlabels or nouserlabels', {
      attachment: { kind: 'attachment' },
      userlabels: gmail(OWN_LABEL, 'has:userlabels'),
      nouserlabels: { kind: 'not', part: gmail(OWN_LABEL, 'has:nouserlabels') },
    }),
    is: oneOf('read, unread, starred or a flag', STATES),
    kind: oneOf(
      'mail, event, contact, task or note',
      Object.fromEntries(KINDS.map((itemKind) => [itemKind, { kind: 'itemKind', itemKind }])),
    ),
    after: after('after:'),
    before: before('before:'),
    newer_than: after('newer_than:'),
    older_than: before('older_than:'),
    newer: after('newer:'),
    older: before('older:'),
    larger: larger('larger:'),
    size: larger('size:'),
    smaller: {
      help: 'fewer bytes than this',
      compile: (value) => ({ kind: 'size', least: 0, limit: bytesIn(value, 'smaller:') }),
    },
  }),
);

function timeIn(value: string, field: string, now: number): number {
  return CLOCK.test(value) ? Number(value) : startOfPeriod(value.replace(YEAR_LAST, '$2/$1'), field, now);
}

export function wordsTerm(field: WordField, written: string): Term {
  if (/^[\s*]*$/.test(written)) throw new Failure(`"${written}" has nothing to look for`);
  // In *.pdf and *@example.org it stands for whole words, which changes nothing.
  if (/[^\s.*]\*+[^\s*]|^\*+[^\s.@*]/.test(written))
    throw new Failure(`a * can only end a word, and "${written}" has one elsewhere`);
  return { kind: 'words', field, phrase: new Phrase(written) };
}
