/** A program and its arguments. */
export interface Command {
  argv: string[];
  /** How messages name it. */
  display: string;
  variables?: Record<string, string>;
}

/**
 * A profile entry such as `moreproc` as a command. As in mh-profile(5), it is split at blanks unless it
 * holds shell syntax. Either way `args` arrive as arguments, which no shell reads.
 */
export function procCommand(entry: string, args: string[] = []): Command {
  const needsShell = /[$&*(){}[\]'";\\|?<>~`\n]|^\w+=/.test(entry);
  const program = needsShell
    ? ['/bin/sh', '-c', args.length ? `${entry} "$@"` : entry, 'sh']
    : entry.split(/\s+/);
  return { argv: [...program, ...args], display: entry };
}
