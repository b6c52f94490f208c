import { version } from '../../package.json';
import { withQuotesOfShell } from '../format/shell';
import type { MailCommand } from './commands';
import type { Switch } from './switches';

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
  const { summary, switches, examples, manPage, common, defaultsInWords, takesOnlyPaths } = command;
  const sections = new Map<string | undefined, [string, string][]>();
  for (const name of new Set([...common, ...Object.keys(switches)])) {
    const definition = switches[name] as Switch;
    const heading = common.includes(name) ? 'Common switches' : definition.heading;
    sections.set(heading, [
      ...(sections.get(heading) ?? []),
      [usageOf(name, definition), helpOf(definition)],
    ]);
  }
  sections.set('Help', [
    ['-version', 'print the version'],
    ['-help', 'print this help'],
  ]);
  const [first, ...others] = Array.from(sections);
  const section = ([heading, rows]: (typeof others)[number] = ['', []]): string[] => [
    `${heading}:`,
    ...columns(rows, 24),
    '',
  ];
  const lines = [
    `Usage: ${program} path... ${takesOnlyPaths ? '' : '[msgs] '}[switches]`,
    `       ${program} [+folder] ${takesOnlyPaths ? '' : '[msgs] '}[switches]`,
    '',
    `${summary.charAt(0).toUpperCase()}${summary.slice(1)}.`,
    defaultsInWords,
    '',
    ...section(first),
    'Examples:',
    ...columns(examples, 36),
    '',
    ...(takesOnlyPaths ? [] : OPERANDS),
    ...others.flatMap(section),
    `The manual is ${manPage}(1); "mh man ${manPage}" shows it wherever mh is installed.`,
    '',
  ];
  return lines.map(withQuotesOfShell).join('\n');
}

function usageOf(name: string, { argument, choices, isClearable }: Switch): string {
  if (!argument) return `-[no]${name}`;
  return `-${name} ${choices?.join('|') ?? argument}${isClearable ? `, -no${name}` : ''}`;
}

function helpOf({ help, initial }: Switch): string {
  return initial === true
    ? `${help} (default)`
    : typeof initial === 'string'
      ? `${help} (default: ${initial})`
      : help;
}

function columns(rows: [string, string][], width: number): string[] {
  const indent = ' '.repeat(width + 2);
  return rows.map(
    ([left, right]) => `  ${left.length < width - 1 ? left.padEnd(width) : `${left}\n${indent}`}${right}`,
  );
}
