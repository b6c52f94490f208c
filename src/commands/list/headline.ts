import { dateAt, formatDay } from '../../format/dates';
import { harmlessLine } from '../../format/harmless';
import { timeOfMessage } from '../../message/filing';
import type { OpenMessage } from '../../message/open-message';
import { senderOf } from '../../mime/header/envelope';
import { fieldText } from '../../mime/part';
import type { Mailbox } from '../../sources/stored-message';
import { STDOUT, isTerminal } from '../../terminal/terminal';

/** What tells one message from another, each on one line and harmless. */
export function headlineOf({ root, message }: OpenMessage): {
  date: string;
  sender: string;
  subject: string;
} {
  const time = timeOfMessage(root, message);
  const { name, address } = senderOf(root);
  return {
    date: time === undefined ? '----------' : formatDay(dateAt(time, 'local')),
    sender: harmlessLine(name || address || '-'),
    subject: harmlessLine((fieldText(root, 'subject') ?? '').replace(/\s\s+|\t/g, ' ')),
  };
}

/** On a terminal, each of many files with one message is a row with its label, and has no heading. */
export function standsAsRow({ kind, isOneOfMany, isFile, selected }: Mailbox): boolean {
  return isTerminal(STDOUT) && isOneOfMany && (kind === 'file' || (isFile === true && selected === 1));
}
