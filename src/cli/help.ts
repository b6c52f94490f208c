import { version } from '../../package.json';
import type { MailCommand } from './commands';
import type { Switch } from './switches';

export function versionLine(program: string): string {
  return `${program} -- mh-${version}\n`;
}

/** A command's help, which stands on its own where the man pages are not installed. */
export function commandHelp(program: string, command: MailCommand): string {
  const { summary, switches, examples, manPage } = command;
  const sections = new Map<string | undefined, [string, string][]>();
  for (const [name, definition] of Object.entries(switches))
    sections.set(definition.heading, [
      ...(sections.get(definition.heading) ?? []),
      [usageOf(name, definition), helpOf(definition)],
    ]);
  sections.set('Help', [
    ['-version', 'print the version'],
    ['-help', 'print this help'],
  ]);
  return [
    `Usage: ${program} [+folder] [msgs] [switches]`,
    `       ${program} path... [msgs] [switches]`,
    '',
    `${summary.charAt(0).toUpperCase()}${summary.slice(1)}.`,
    '',
    'A path is a message (.eml, .msg), a mailbox (mbox, Maildir, .pst), a directory,',
    'an archive (.zip, .tar.gz and so on), or - for standard input. msgs are numbers,',
    'ranges (5-8, last:3) or sequences: by default cur in a folder, else all.',
    'Switches may be abbreviated.',
    '',
    ...Array.from(sections).flatMap(([heading, rows]) => [`${heading}:`, ...columns(rows, 24), '']),
    'Examples:',
    ...columns(examples, 36),
    '',
    `The manual is ${manPage}(1); "mh man ${manPage}" shows it wherever mh is installed.`,
    '',
  ].join('\n');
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
