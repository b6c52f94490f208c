// The fields in which mailboxes and exports keep their own notes. Each function takes a header as raw text.
import { isStatusNote } from '../message/status-fields';

const field = (names: string): RegExp =>
  new RegExp(String.raw`^(${names})[ \t]*:([^\n]*\n(?:[ \t][^\n]*\n)*)`, 'gim');

const NOTE_NAMES = 'status|x-status|x-mozilla-status2?|content-length|x-uid|x-imap|x-imapbase';
const NOTE = field(NOTE_NAMES);
const STATUS = field('status|x-status');
const STATUS_NAME = /^(x-)?status$/i;
/** What exports, mail programs and our own conversions add to a message or change in it. */
const LABEL_NAMES =
  'x-gmail-labels|x-gm-thrid|x-keywords|x-mozilla-keys|x-label|lines|x-tuid|x-uidl|x-account-key|x-evolution(?:-source)?|thread-index';
const LABELS = field(LABEL_NAMES);
const ANY_OF_THEM = new RegExp(`\\n(?:${NOTE_NAMES}|${LABEL_NAMES}|x-original-(?:x-)?status)[ \\t]*:`, 'i');
/** The letters that mutt, Dovecot or Python would take for flags, whatever else stands beside them. */
const FLAG_LETTERS = { status: /[ROr]/, 'x-status': /[AFTD]/ };
const RENAMED = 'X-Original-';
const RENAMED_STATUS = /^X-Original-(?=(x-)?status[ \t]*:)/gim;

/** Whether `withoutNotes` or `withoutLabels` may change a header that has no CR. One search is quicker than their three. */
export function mayHaveNotes(header: string): boolean {
  return ANY_OF_THEM.test(`\n${header}`);
}

export function withoutNotes(header: string): string {
  return header.replace(NOTE, (whole, name: string, value: string) =>
    STATUS_NAME.test(name) && !isStatusNote(name, value) ? whole : '',
  );
}

export function withoutLabels(header: string): string {
  return header.replace(LABELS, '').replace(RENAMED_STATUS, '');
}

export function withoutField(header: string, name: string): string {
  return header.replace(field(name), '');
}

/** In an mbox, a sender's "X-Status: DONE" would mark the message as deleted. So such a field gets another name. */
export function withHarmlessStatus(header: string): string {
  return header.replace(STATUS, (whole, name: string, value: string) =>
    FLAG_LETTERS[name.toLowerCase() as keyof typeof FLAG_LETTERS].test(value) ? RENAMED + whole : whole,
  );
}
