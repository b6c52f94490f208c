// All that a Maildir needs to know of a message. It is plain data, so a job can work it out ahead of its turn.
import { flagsOf, keywordsOf } from '../../message/filing';
import { gmailLabelsOf } from '../../message/gmail-labels';
import type { OpenMessage } from '../../message/open-message';
import { type FiledMessage, arrivalOf, filedMessageOf, mailboxesToWrite } from '../filed-message';
import { type Digests, FLAG_LETTERS, digestsOf } from './names';

export interface Parcel extends Digests {
  time: number;
  mailboxes: string[];
  /** What Gmail calls the Inbox in the language of its labels. */
  gmailInbox: string | undefined;
  flagLetters: string;
  keywords: string[];
}

export function parcelOf(open: OpenMessage, filed: FiledMessage = filedMessageOf(open)): Parcel {
  const { identity, inName } = digestsOf(filed);
  return {
    identity,
    inName,
    time: arrivalOf(open),
    mailboxes: mailboxesToWrite(open),
    gmailInbox: gmailLabelsOf(open.root)?.inbox,
    flagLetters: flagsOf(open)
      .map((flag) => FLAG_LETTERS[flag])
      .join(''),
    keywords: keywordsOf(open),
  };
}
