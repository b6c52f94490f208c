// -stats: what each message adds to it, and the whole as text.
import type { OpenMessage } from '../../message/open-message';
import { type MessageFacts, type OverviewRecord, factsOf } from '../../message/overview';
import { criteriaOf } from '../../mime/selection/criteria';
import { counted, describeSize, withCommas } from '../../system/words';
import { paletteFor } from '../../terminal/colour';
import { localeCharset } from '../../terminal/locale';
import { print } from '../../terminal/output';
import { STDOUT, isTerminal, terminalSize } from '../../terminal/terminal';
import { padEnd, truncate } from '../../text/columns';
import { harmlessLine } from '../../text/harmless';
import type { ListOptions } from '../options';
import { hasWantedPart } from './lister';

/** On a terminal, a list has no more rows than this. The years are all shown. */
const MAX_ROWS = 15;
const MAX_BAR = 20;
const MAX_NAME = 48;

type Row = [name: string, count: number, bytes: number];

export function statsWork(options: ListOptions): (open: OpenMessage) => MessageFacts | undefined {
  const criteria = criteriaOf(options);
  return (open) => (hasWantedPart(open, criteria) ? factsOf(open, criteria) : undefined);
}

export function printOverview(overview: OverviewRecord): void {
  const { messages, bytes, mailboxes, years, senders, types, recipients, domains } = overview;
  const files = types.reduce((sum, row) => sum + row.files, 0);
  print(`${counted(messages, 'message')}, ${describeSize(bytes)}, with ${counted(files, 'file')}\n`);
  printSection(
    'Mailboxes',
    mailboxes.map((row) => [row.name ?? '(none)', row.messages, row.bytes]),
  );
  printSection(
    'Years',
    years.map((row) => [String(row.year ?? '(undated)'), row.messages, row.bytes]),
    Infinity,
  );
  printSection(
    'Senders',
    senders.map((row) => [row.address || row.name || '(none)', row.messages, row.bytes]),
  );
  printSection(
    'Types of file',
    types.map((row) => [row.type, row.files, row.bytes]),
  );
  printSection(
    'Recipients',
    recipients.map((row) => [row.address || row.name || '(none)', row.messages, row.bytes]),
  );
  printSection(
    'Domains',
    domains.map((row) => [row.domain, row.messages, row.bytes]),
  );
}

function printSection(title: string, all: Row[], limit: number = MAX_ROWS): void {
  if (all.length === 0) return;
  const isOnTerminal = isTerminal(STDOUT);
  const palette = paletteFor({ showsColour: isOnTerminal });
  const rows = isOnTerminal ? all.slice(0, limit) : all;
  const most = rows.reduce((highest, [, count]) => Math.max(highest, count), 0);
  const nameWidth = Math.min(MAX_NAME, Math.max(10, terminalSize().columns - MAX_BAR - 24));
  const block = localeCharset() === 'UTF-8' ? '\u2588' : '#';
  print(`\n${palette.heading(title)}\n`);
  for (const [name, count, bytes] of rows) {
    const figures = `${withCommas(count).padStart(9)} ${describeSize(bytes).padStart(9)}  `;
    const bar = (): string => palette.fieldName(block.repeat(Math.ceil((MAX_BAR * count) / most)));
    print(
      isOnTerminal
        ? `${figures}${padEnd(truncate(harmlessLine(name), nameWidth), nameWidth)} ${bar()}\n`
        : `${figures}${harmlessLine(name)}\n`,
    );
  }
  if (rows.length < all.length)
    print(`${' '.repeat(21)}and ${withCommas(all.length - rows.length)} more, which a pipe or -json gives\n`);
}
