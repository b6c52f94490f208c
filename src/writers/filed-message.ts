// What the writers of mailboxes share: where a message goes, where it comes from, and when it came.
import { lstatSync } from 'node:fs';
import { labelMeaningsOf, mailboxesOf } from '../message/filing';
import type { OpenMessage } from '../message/open-message';
import { type Range, peek } from '../mime/bytes/source';
import { deliveryTimeOf } from '../mime/header/envelope';
import type { Part } from '../mime/part';
import { scanMessage } from '../mime/scanner';
import { timeOfMessage } from '../sources/filing/message-time';
import { Failure, attempt } from '../system/errors';
import { crypto } from '../system/libraries';
import type { SplitMessage } from './message-identity';
import type { WriterHost } from './writer';

export const INBOX_NAME = /^inbox(?=\/|$)/i;
const LATEST_TIME = 9_999_999_999;

/** A message as MIME, in the pieces that a mailbox needs. */
export interface FiledMessage extends SplitMessage {
  whole: Range;
  /** The part tree of those bytes. */
  root: Part;
}

export function filedMessageOf(open: OpenMessage): FiledMessage {
  const whole = open.asMime();
  const root = whole === open.range ? open.root : scanMessage(whole, open.context);
  const header = peek(whole, whole.start, root.start - whole.start);
  return { whole, root, header, body: { source: whole.source, start: root.start, end: whole.end } };
}

/** Mail that Gmail has only archived has no label, and any other mail without a mailbox is new. */
export function mailboxesToWrite(open: OpenMessage): string[] {
  const names = mailboxesOf(open).map((name) => name.replace(INBOX_NAME, 'Inbox'));
  return names.length > 0 ? [...new Set(names)] : [labelMeaningsOf(open) ? 'Archive' : 'Inbox'];
}

/** The mailbox that it was read from. Files that are named one by one make up one. */
export function sourceOf({ message: { mailbox } }: OpenMessage): string {
  return mailbox.kind === 'file' ? '' : mailbox.name;
}

/** In whole seconds since the epoch. It is 0 if nothing says when. */
export function arrivalOf({ message, root }: OpenMessage): number {
  const { arrivedAt, isArrivalInDoubt } = message.filing;
  const noted = isArrivalInDoubt?.() ? undefined : arrivedAt?.();
  const time = noted ?? deliveryTimeOf(root) ?? timeOfMessage(root, message) ?? 0;
  return Math.min(Math.max(0, Math.floor(time)), LATEST_TIME);
}

/** A name that had to be changed gets a mark made from the label, so that two labels never get the same. */
export function distinctName(label: string, changed: string, maxBytes: number): string {
  if (changed === label && label !== '' && Buffer.byteLength(label) <= maxBytes) return label;
  const { read } = new TextEncoder().encodeInto(changed, new Uint8Array(maxBytes - 9));
  return changed.slice(0, read) + markOf(label);
}

export function markOf(label: string): string {
  return `~${crypto().hash('sha256', label).slice(0, 8)}`;
}

/** A label is a sender's text, and so never leads through a link. */
export function makeDirectoryFor(path: string, host: WriterHost): void {
  attempt(`create the directory ${path}`, () => {
    if (lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink())
      throw new Failure(`will not follow the symbolic link ${path}, which a label chose`);
    if (!host.options.dryrun) host.unsynced.makeDirectory(path, 0o700);
  });
}
