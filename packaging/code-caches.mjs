// Runs each command on the sample mail, in a throwaway home. Each run adds what V8 compiled to that command's cache.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { NODE_FLAGS } from './launchers.mjs';

/** What each command does while its code cache is made. Code that these runs do not reach is compiled when needed. */
const REHEARSALS = {
  index: ['garden.mbox'],
  list: [
    '+inbox all',
    '+inbox 1',
    'planting.eml',
    '-summary +inbox',
    '-summary garden.mbox -query=garden',
    '-summary garden.mbox -noindex -from=a',
    '-stats garden.mbox',
  ],
  show: ['+inbox all', 'garden.mbox -prefer text/html', 'planting.eml'],
  store: ['+inbox all', 'garden.mbox -attachments', 'planting.eml -attachments'],
};

/** The caches go beside `executable`, and serve only that `node`. */
export function writeCodeCaches(node, executable) {
  const home = mkdtempSync(join(tmpdir(), 'mh-build-'));
  try {
    cpSync('docs/sample', home, { recursive: true });
    cpSync('docs/sample/planting.eml', `${home}/Mail/inbox/1`);
    writeFileSync(`${home}/.mh_profile`, 'Path: Mail\n');
    for (const [command, lines] of Object.entries(REHEARSALS)) {
      for (const line of lines) {
        const args = [...NODE_FLAGS, resolve(executable), command, ...line.split(' ')];
        const env = { HOME: home, XDG_CACHE_HOME: home, MH_WRITE_CODE_CACHE: command === 'index' ? '' : '1' };
        const { status, stderr } = spawnSync(node, args, { cwd: home, env });
        if (status !== 0) throw new Error(`mh ${command} ${line} failed: ${stderr}`);
      }
    }
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}
