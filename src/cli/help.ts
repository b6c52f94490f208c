import { version } from '../../package.json';
import type { MailCommand } from './commands';
import type { Switch } from './switches';

export function versionLine(program: string): string {
  return `${program} -- mh-${version}\n`;
}

/** A command's help, which stands on its own where the man pages are not installed. */
export function commandHelp(program: string, command: MailCommand): string {
  const { summary, switches, examples, manPage } = command;
  const rows = Object.entries(switches).map(([name, definition]): [string, string] => [
    usageOf(name, definition),
    helpOf(definition),
  ]);
  return [
    `Usage: ${program} [+folder] [msgs] [switches]`,
    `       ${program} path... [msgs] [switches]`,
    '',
    `${summary.charAt(0).toUpperCase()}${summary.slice(1)}.`,
    '',
    'A path is a .eml file, an mbox, a Maildir or a directory of .eml files. It needs',
    'a / in it (./Inbox) unless it ends in .eml or .mbox. msgs are numbers, ranges',
    '(5-8, last:3) or sequences: by default cur in a folder, and all in a mailbox.',
    '',
    'Switches, which may be abbreviated:',
    ...columns([...rows, ['-version', 'print the version'], ['-help', 'print this help']], 24),
    '',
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
