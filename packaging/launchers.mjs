// The few lines that start Node with our options.
import { spawnSync } from 'node:child_process';

/**
 * With its usual four threads, V8's optimiser crowds the main thread off a machine with two cores. Left alone, the young
 * generation of a long run grows to 32 MB or more, for no gain in speed. Under a limit of 2 GB or more, the old one grows
 * to four times what is kept in it, and below that to twice. Only options that Node documents as its own belong
 * here, since it refuses to start with one that V8 has dropped.
 */
export const NODE_FLAGS = ['--v8-pool-size=1', '--max-semi-space-size=4', '--max-old-space-size=2047'];
export const CLASSIC_NAMES = ['mhlist', 'mhshow', 'mhstore'];

const FLAGS = NODE_FLAGS.join(' ');

/** The top of dist/mh.js. On Windows, npm reads it to write mh.cmd. */
export function executableHeader() {
  // BusyBox's env has no -S. The second form is both sh and JavaScript, but npm for Windows cannot read it.
  const { status, error } = spawnSync('/usr/bin/env', ['-S', 'true']);
  if (status === 0 || error) return `#!/usr/bin/env -S node ${FLAGS}`;
  return `#!/bin/sh\n':' //; exec node ${FLAGS} "$0" "$@"`;
}

/** For an archive. It may be linked to from anywhere. */
export function shellLauncher(name) {
  return [
    '#!/bin/sh',
    'self=$0',
    '[ ! -L "$self" ] || self=$(readlink -f -- "$self")',
    'case $self in */*) here=${self%/*} ;; *) here=. ;; esac',
    `exec "$here/node/bin/node" ${FLAGS} "$here/dist/${name}.js" "$@"`,
    '',
  ].join('\n');
}

/** For an archive. It has no non-ASCII text, which cmd would read in the console's code page. */
export function cmdLauncher(name) {
  return `@"%~dp0node\\node.exe" ${FLAGS} "%~dp0dist\\${name}.js" %*\r\n`;
}
