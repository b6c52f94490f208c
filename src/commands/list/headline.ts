import { dateAt, formatDay } from '../../dates/dates';
import type { OpenMessage } from '../../message/open-message';
import { senderOf } from '../../mime/header/envelope';
import { type Part, fieldText } from '../../mime/part';
import { timeOfMessage } from '../../sources/filing/message-time';
import type { Mailbox } from '../../sources/stored-message';
import { STDOUT, isTerminal } from '../../terminal/terminal';
import { harmlessLine } from '../../text/harmless';

/** What tells one message from another, each on one line and harmless. */
export function headlineOf({ root, message }: OpenMessage): {
  date: string;
  sender: string;
  subject: string;
} {
  const time = timeOfMessage(root, message);
  return {
    date: time === undefined ? '----------' : formatDay(dateAt(time, 'local')),
    sender: shownSenderOf(root),
    subject: shownSubjectOf(root),
  };
}

export function shownSenderOf(heading: Part): string {
  const { name, address } = senderOf(heading);
  return harmlessLine(name || address || '-');
}

export function shownSubjectOf(heading: Part): string {
  return harmlessLine((fieldText(heading, 'subject') ?? '').replace(/\s\s+|\t/g, ' '));
}

/** On a terminal, each of many files with one message is a row with its label, and has no heading. */
export function standsAsRow({ kind, isOneOfMany, isFile, selected }: Mailbox): boolean {
  return isTerminal(STDOUT) && isOneOfMany && (kind === 'file' || (isFile === true && selected === 1));
}

/** What stands above the messages of a mailbox, if anything does. */
export function headingOf(mailbox: Mailbox): string | undefined {
  return mailbox.isOneOfMany && !standsAsRow(mailbox) ? mailbox.name : undefined;
}

/** As in nmh, a file on its own is numbered by the digits that its name starts with. */
export function messageNumber({ message }: OpenMessage): number {
  return message.number ?? Number(/^\d{0,9}/.exec(message.stem)?.[0]);
}
