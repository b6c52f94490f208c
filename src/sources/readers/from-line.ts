// Tells the `From ` line that starts a message in an mbox from a line of prose that starts the same way.
import { clockOf } from '../../dates/dates';
import { parseDate } from '../../dates/parse-date';
import { FIELD_START } from '../../mime/header/header';
import { mailFieldsIn, startsWithMailHeader } from '../recognition/looks-like-mail';

/** Nothing, "-", an address or MAILER-DAEMON, as exports write that have no date to give. */
const BARE_SENDER = /^(-?|[^\s@]+@\S+|MAILER-DAEMON)$/;
/** "Mon Mar  2 10:00" as in ctime(3), or "2 Mar 2026 10:00" as in a Date field. */
const USUAL_DATE = /\b[A-Z][a-z]{2} +\d\d? +\d\d?:\d\d|\b\d\d? [A-Z][a-z]{2} \d{2,4} \d\d?:\d\d/;
/** A time of day, a date such as 2026-03-02 or 03/02/26, or seconds since the epoch. */
const ANY_TIME = /\d:\d\d|\d[-/.]\d\d?[-/.]\d|\b\d{9,}\b/;
const ONE_WORD = /^\S+$/;
/** A quoted copy of the line may follow it, and some exports leave a blank line. */
const BEFORE_HEADER = /^(?:>From .*\r?\n)?(\r?\n)?/;

const BEFORE_BARE_YEAR = /\d\d:\d\d:\d\d(?= \d{4}\s*$)/;

/** List archives write the start of 1970 for want of a time, and git writes one fixed date. */
const FIRST_DAY = 86_400;
const GIT_DATE = 'Mon Sep 17 00:00:00 2001';
/** Thunderbird and Eudora write the time at which they fetched or copied a message. Vault's clock has only 12 hours. */
const UNRELIABLE_LINE = /^From (?:- |\?\?\?@\?\?\? |\S+\.mbox@xxx )/;

/** How `store -mbox` starts each message in the file of one mailbox. */
export const FILED_LINE = 'From filed@mh.invalid ';

/** The less `line` looks like a separator, the more that which `follows` must look like a header. */
export function isSeparator(line: string, follows: string): boolean {
  const rest = line.slice('From '.length).trim();
  const [skipped = '', blank] = BEFORE_HEADER.exec(follows) ?? [];
  const header = follows.slice(skipped.length);
  if (!FIELD_START.test(header)) return false;
  const isUsual = BARE_SENDER.test(rest) || USUAL_DATE.test(rest);
  if (blank) return USUAL_DATE.test(rest) && startsWithMailHeader(header);
  if (isUsual) return true;
  if (ANY_TIME.test(rest)) return mailFieldsIn(header).size > (/\d{4}|@/.test(rest) ? 0 : 1);
  return (ONE_WORD.test(rest) || rest.includes('@')) && startsWithMailHeader(header);
}

/** The time of delivery, in seconds since the epoch. */
export function timeInFromLine(line: string): number | undefined {
  const afterSender = line.replace(/^From +\S+( at \S+)?/, '');
  // A time without a zone is UTC, and the parser is far quicker if it says so.
  const date = parseDate(afterSender.replace(BEFORE_BARE_YEAR, '$& +0000'));
  const time = date ? clockOf(date) : Number(/^ +(\d{9,10})\s*$/.exec(afterSender)?.[1]);
  return time > FIRST_DAY && !line.includes(GIT_DATE) ? time : undefined;
}

/** Whether the time in the line may be another than that of the delivery. */
export function hasDoubtfulTime(line: string): boolean {
  return UNRELIABLE_LINE.test(line);
}
