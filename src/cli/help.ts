import { version } from '../../package.json';
import { withQuotesOfShell } from '../format/shell';
import type { MailCommand } from './commands';
import type { Switch } from './switches';

type Row = [usage: string, help: string];

const USAGE_WIDTH = 24;
const OPERANDS = [
  'A path is a message (.eml, .msg), a mailbox (mbox, Maildir, .pst), a directory,',
  'an archive (.zip, .tar.gz and so on), or - for standard input. All its messages',
  'are taken, unless msgs names some: 5, 5-8 or last:3. In an MH folder the default',
  'is the current message. Switches may be abbreviated, and are off unless marked.',
  '',
];

export function versionLine(program: string): string {
  return `${program} -- mh-${version}\n`;
}

/** A command's help, which stands on its own where the man pages are not installed. */
export function commandHelp(program: string, command: MailCommand): string {
  const { summary, examples, manPage, defaultsInWords, takesOnlyPaths } = command;
  const messages = takesOnlyPaths ? '' : '[msgs] ';
  const lines = [
    `Usage: ${program} path... ${messages}[switches]`,
    `       ${program} [+folder] ${messages}[switches]`,
    '',
    `${summary.charAt(0).toUpperCase()}${summary.slice(1)}. Examples:`,
    '',
    ...examples.flatMap(([line, job]) => [`  ${job}`, `    ${line}`]),
    '',
    defaultsInWords,
    '',
    ...(takesOnlyPaths ? [] : OPERANDS),
    ...Array.from(sectionsOf(command), ([heading, rows]) => [
      `${heading}:`,
      ...rows.map(inColumns),
      '',
    ]).flat(),
    `The manual is ${manPage}(1); "mh man ${manPage}" shows it wherever mh is installed.`,
    '',
  ];
  return lines.map(withQuotesOfShell).join('\n');
}

/** The switches by their headings, with the common ones first. */
function sectionsOf({ switches, common }: MailCommand): Map<string | undefined, Row[]> {
  const sections = new Map<string | undefined, Row[]>();
  for (const name of new Set([...common, ...Object.keys(switches)])) {
    const definition = switches[name] as Switch;
    const heading = common.includes(name) ? 'Common switches' : definition.heading;
    const rows = sections.get(heading) ?? [];
    rows.push([usageOf(name, definition), helpOf(definition)]);
    sections.set(heading, rows);
  }
  return sections.set('Help', [
    ['-version', 'print the version'],
    ['-help', 'print this help'],
  ]);
}

function usageOf(name: string, { argument, choices, isClearable }: Switch): string {
  if (!argument) return `-[no]${name}`;
  return `-${name} ${choices?.join('|') ?? argument}${isClearable ? `, -no${name}` : ''}`;
}

function helpOf({ help, initial }: Switch): string {
  if (initial === true) return `${help} (default)`;
  return typeof initial === 'string' ? `${help} (default: ${initial})` : help;
}

function inColumns([usage, help]: Row): string {
  const fits = usage.length < USAGE_WIDTH - 1;
  return fits ? `  ${usage.padEnd(USAGE_WIDTH)}${help}` : `  ${usage}\n  ${' '.repeat(USAGE_WIDTH)}${help}`;
}
