// getmail appends Gmail's labels to the header as IMAP gave them, in a field that is called like a Takeout's.
import { fieldValues } from '../mime/header/header';
import { type Part, decodedValue } from '../mime/part';
import { type GmailFiling, gmailFiling, imapSystemName } from '../sources/filing/gmail-names';
import { fromImapName } from '../sources/trees/names';

/** getmail writes its fields in capitals. A later Takeout of such a message has its own field above them. */
const GETMAIL_FIELD = /\nX-GMAIL-(LABELS|MSGID):/;
const TAKEOUT_FIELD = '\nX-Gmail-Labels:';
/** A quoted string or an atom (RFC 3501, 4). */
const IMAP_STRING = /"((?:[^"\\]|\\.)*)"|(\S+)/g;
const GMAILS_OWN_MAILBOX = /^\[(?:Gmail|Google Mail)\]\/(.*)/s;

/** Undefined for any other message. The labels do not say what has been read. */
export function getmailLabelsOf(message: Part): GmailFiling | undefined {
  const { text } = message.header;
  const rawAnswer = fieldValues(message.header, 'x-gmail-labels').at(-1);
  const rawMailbox = fieldValues(message.header, 'x-getmail-retrieved-from-mailbox').at(-1);
  if ((rawAnswer ?? rawMailbox) === undefined || text.includes(TAKEOUT_FIELD) || !GETMAIL_FIELD.test(text))
    return undefined;
  const [answer, fetchedFrom] = [rawAnswer, rawMailbox].map(
    (raw) => raw && decodedValue(message, raw).trim(),
  );
  const labels = Array.from((answer ?? '').matchAll(IMAP_STRING), ([, quoted, atom = '']) =>
    fromImapName(quoted?.replace(/\\(.)/g, '$1') ?? atom),
  );
  // Gmail leaves out the label of the mailbox that was asked.
  return gmailFiling([...labelOfMailbox(fetchedFrom), ...labels], imapSystemName, false);
}

function labelOfMailbox(name: string | undefined): string[] {
  if (!name) return [];
  if (/^inbox$/i.test(name)) return ['\\Inbox'];
  const own = GMAILS_OWN_MAILBOX.exec(name)?.[1];
  if (own === undefined) return [name];
  return /^(Sent Mail|Drafts|Spam|Trash|Starred|Important)$/.test(own) ? [`\\${own}`] : [];
}
