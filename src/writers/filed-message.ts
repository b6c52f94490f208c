// What the writers of mailboxes share: where a message goes, when it came, and what makes it the same as another.
import { lstatSync, mkdirSync } from 'node:fs';
import { mailboxesOf } from '../message/filing';
import { gmailLabelsOf } from '../message/gmail-labels';
import type { OpenMessage } from '../message/open-message';
import { CR, FileSource, LF, type Range, chunksOf, peek } from '../mime/bytes/source';
import { deliveryTimeOf } from '../mime/header/envelope';
import { readHeader } from '../mime/header/header';
import type { Part } from '../mime/part';
import { scanMessage } from '../mime/scanner';
import { timeOfMessage } from '../sources/message-time';
import type { BufferPool } from '../system/buffer-pool';
import { Failure, attempt } from '../system/errors';
import { crypto } from '../system/libraries';

export const INBOX_NAME = /^inbox(?=\/|$)/i;
/** The fields in which mailboxes keep their own notes. A Status with digits is a delivery report's. */
const MAILBOX_FIELD =
  /^(?:status:[ \t]*[A-Z$]{0,8}[ \t]*(?=\r?\n)|(?:x-status|x-mozilla-status2?|content-length|x-uid|x-imap|x-imapbase)[ \t]*:[^\n]*)\r?\n(?:[ \t][^\n]*\n)*/gim;
const LATEST_TIME = 9_999_999_999;

/** A message as MIME, in the pieces that a mailbox needs. */
export interface FiledMessage {
  whole: Range;
  /** The part tree of those bytes. */
  root: Part;
  /** Its header without the notes of other mailboxes, and with the blank line. It has one character for each byte. */
  header: string;
  body: Range;
}

export function filedMessageOf(open: OpenMessage): FiledMessage {
  const whole = open.asMime();
  const root = whole === open.range ? open.root : scanMessage(whole, open.context);
  const header = peek(whole, whole.start, root.start - whole.start).replace(MAILBOX_FIELD, '');
  return { whole, root, header, body: { source: whole.source, start: root.start, end: whole.end } };
}

/** Mail that Gmail has only archived has no label, and any other mail without a mailbox is new. */
export function mailboxesToWrite(open: OpenMessage): string[] {
  const names = mailboxesOf(open).map((name) => name.replace(INBOX_NAME, 'Inbox'));
  return names.length > 0 ? [...new Set(names)] : [gmailLabelsOf(open.root) ? 'Archive' : 'Inbox'];
}

/** In whole seconds since the epoch. It is 0 if nothing says when. */
export function arrivalOf({ message, root }: OpenMessage): number {
  const { arrivedAt, isArrivalInDoubt } = message.filing;
  const noted = isArrivalInDoubt?.() ? undefined : arrivedAt?.();
  const time = noted ?? deliveryTimeOf(root) ?? timeOfMessage(root, message) ?? 0;
  return Math.min(Math.max(0, Math.floor(time)), LATEST_TIME);
}

/** The same for a message in any mailbox, whatever its flags and line ends there. */
export function digestOfMessage({ header, body }: Pick<FiledMessage, 'header' | 'body'>): string {
  const hash = crypto().createHash('sha256').update(header.replaceAll('\r', ''), 'latin1');
  let last = header.charCodeAt(header.length - 1);
  for (const chunk of chunksOf(body)) {
    if (chunk.includes(CR)) hash.update(chunk.toString('latin1').replaceAll('\r', ''), 'latin1');
    else hash.update(chunk);
    last = chunk[chunk.length - 1] ?? last;
  }
  return (last === LF ? hash : hash.update('\n')).digest('hex').slice(0, 32);
}

export function digestOfFileAt(path: string, buffers: BufferPool): string {
  const source = FileSource.open(path, buffers);
  try {
    const whole = { source, start: 0, end: source.size };
    const { end } = readHeader(whole, 0, () => false);
    return digestOfMessage({
      header: peek(whole, 0, end).replace(MAILBOX_FIELD, ''),
      body: { ...whole, start: end },
    });
  } finally {
    source.close();
  }
}

/** A name that had to be changed gets a mark made from the label, so that two labels never get the same. */
export function distinctName(label: string, changed: string, maxBytes: number): string {
  if (changed === label && label !== '' && Buffer.byteLength(label) <= maxBytes) return label;
  const { read } = new TextEncoder().encodeInto(changed, new Uint8Array(maxBytes - 9));
  return `${changed.slice(0, read)}~${crypto().hash('sha256', label).slice(0, 8)}`;
}

/** A label is a sender's text, and so never leads through a link. */
export function makeDirectoryFor(path: string, isDryRun: boolean): void {
  attempt(`create the directory ${path}`, () => {
    if (lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink())
      throw new Failure(`will not follow the symbolic link ${path}, which a label chose`);
    if (!isDryRun) mkdirSync(path, { recursive: true, mode: 0o700 });
  });
}
