// Gmail's own labels under the names that programs get for them: \Inbox through IMAP, INBOX through the API, and
// ^INBOX from Vault. Unlike those of a Takeout, they are the same in every language.
import type { Flag } from '../../mime/message-state';
import type { FilingFacts } from '../stored-message';
import { FLAGS } from './marks';

/** The meaning of any label that the owner has made. */
export const OWN_LABEL = '(own label)';

export type GmailFiling = Required<Pick<FilingFacts, 'mailboxes' | 'flags' | 'labelMeanings'>>;

/** What an English Takeout calls the labels that are mailboxes. */
const MAILBOXES: Partial<Record<string, string>> = {
  inbox: 'Inbox',
  sent: 'Sent',
  trash: 'Trash',
  spam: 'Spam',
  drafts: 'Drafts',
  chat: 'Chat',
};
const OTHER_SPELLINGS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    draft: 'drafts',
    chats: 'chat',
    junk: 'spam',
    'sent mail': 'sent',
    flagged: 'starred',
    'category personal': 'category primary',
  }),
);

/**
 * `systemNameIn` gives the name of one of Gmail's own labels without its mark, and undefined for the owner's.
 * `isSeen` is for a source that keeps this flag apart from the labels.
 */
export function gmailFiling(
  labels: string[],
  systemNameIn: (label: string) => string | undefined,
  isSeen?: boolean,
): GmailFiling {
  const meanings = labels.map((label) => {
    const name = systemNameIn(label)?.toLowerCase().replaceAll('_', ' ');
    return name === undefined ? OWN_LABEL : (OTHER_SPELLINGS.get(name) ?? name);
  });
  const mailboxes = meanings.flatMap((meaning, index) => {
    if (meaning === OWN_LABEL) return labels[index] || [];
    return Object.hasOwn(MAILBOXES, meaning) ? (MAILBOXES[meaning] as string) : [];
  });
  const holds: Partial<Record<Flag, boolean>> = {
    seen: isSeen ?? !meanings.includes('unread'),
    flagged: meanings.includes('starred'),
    draft: meanings.includes('drafts'),
    deleted: meanings.includes('deleted'),
  };
  const isArchived = !meanings.some((meaning) => Object.hasOwn(MAILBOXES, meaning));
  return {
    mailboxes: [...new Set(mailboxes)],
    flags: FLAGS.filter((flag) => holds[flag]),
    labelMeanings: [...meanings, holds.seen ? 'opened' : 'unread', ...(isArchived ? ['archived'] : [])],
  };
}

/** IMAP has a backslash before each of Gmail's own labels. */
export function imapSystemName(label: string): string | undefined {
  return /^\\+(\w[\w ]*)$/.exec(label)?.[1];
}
