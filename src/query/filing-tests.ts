// in:, label: and what else asks where the owner had filed a message.
import { isInTakeout, labelMeaningsOf, mailboxesOf } from '../message/filing';
import { foldCase } from '../text/patterns';
import type { Test } from './searched-message';

/** How Gmail's search box names its own labels, where that is not their meaning. */
const GMAIL_NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({ archive: 'archived', bin: 'trash', draft: 'drafts', chats: 'chat', read: 'opened' }),
);
/** These say where a message is, and so are out of date once it has been filed elsewhere. */
const PLACES = ['inbox', 'sent', 'trash', 'spam', 'drafts', 'archived'];
/** What Outlook, Apple Mail and IMAP servers call the mailboxes that Gmail's search box has a word for. */
const OTHER_NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    sent: 'sent (items|mail|messages)',
    trash: 'deleted (items|messages)',
    spam: 'junk( e-?mail)?',
  }),
);
/** Gmail writes these as hyphens in its search box. A hyphen may also be the slash of a nested label. */
const WRITTEN_AS_HYPHEN = '[ &()|{}"^/-]';

/** Any run of whole names counts, so that in:spam finds [Gmail]/Spam. */
export function mailboxTest(written: string): Test {
  const name = foldCase(written).replace(/^\/|\/$/g, '');
  const letters = [...name].map((each) => {
    if (each === '-') return WRITTEN_AS_HYPHEN;
    return each === ' ' ? '[ -]' : each.replace(/[$()*+.?[\\\]^{|}]/, '\\$&');
  });
  const pattern = new RegExp(
    `${written.startsWith('/') ? '^' : '(^|/)'}(${[letters.join(''), ...(OTHER_NAMES.has(name) ? [OTHER_NAMES.get(name)] : [])].join('|')})(/|$)`,
  );
  const meaning = GMAIL_NAMES.get(name) ?? name.replace(/^category[-_]/, 'category ');
  return ({ open }) => {
    if (mailboxesOf(open).some((each) => pattern.test(foldCase(each).replace(/^\//, '')))) return true;
    return (
      Boolean(labelMeaningsOf(open)?.includes(meaning)) && (!PLACES.includes(meaning) || isInTakeout(open))
    );
  };
}

/** For what only Gmail notes. Of other mail it is not known, unless that lies in a mailbox of the name. */
export function gmailTest(label: string, written: string): Test {
  const isInMailbox = mailboxTest(label);
  return (message) => {
    if (isInMailbox(message)) return true;
    const meanings = labelMeaningsOf(message.open);
    if (!meanings)
      return message.doubt('label', `has no labels from Gmail, by which to tell ${written}`, written);
    const isForeign = label.startsWith('category ') && meanings.includes('category other');
    return (
      isForeign &&
      message.doubt('label', `has a category whose name is not known, by which to tell ${written}`, written)
    );
  };
}
