// Builds the archives that run with nothing installed: node packaging/archives.mjs [TARGET [UNPACKED_NODE]].
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { writeCodeCaches } from './code-caches.mjs';
import { CLASSIC_NAMES, cmdLauncher, shellLauncher } from './launchers.mjs';
import { addManualPages } from './manual.mjs';
import { DEFAULT_TARGETS, addCondaNode, addGivenNode, nodeProgramOf } from './node-builds.mjs';

const OUTPUT = resolve('dist/archives');
const MAX_BYTES = 50_000_000;
const TARGET = /^(linux|macos|windows)-(x64|arm64)$/;
const NODE_PLATFORMS = { linux: 'linux', macos: 'darwin', windows: 'win32' };
/** Caches serve only the Node that made them, and the source map is only for debugging. */
const LEFT_OUT = /^(archives|.*\.cache|.*\.map)$/;
const { version } = JSON.parse(fs.readFileSync('package.json', 'utf8'));

try {
  const [target, givenNode] = process.argv.slice(2);
  if (target && !TARGET.test(target)) throw new Error(`${target} is not a target such as macos-arm64`);
  for (const each of target ? [target] : DEFAULT_TARGETS) console.log(buildArchive(each, givenNode));
} catch (error) {
  const isMissing = error.code === 'ENOENT' && error.syscall.startsWith('spawn');
  console.error(`archives: ${isMissing ? `the program ${error.path} is needed; install it` : error.message}`);
  process.exitCode = 1;
}

/** Returns the path of the archive. */
function buildArchive(target, givenNode) {
  const scratch = fs.mkdtempSync(join(tmpdir(), 'mh-archive-'));
  const name = `mh-${version}-${target}`;
  const top = `${scratch}/${name}`;
  const platform = target.replace(/^\w+/, (system) => NODE_PLATFORMS[system]);
  try {
    addProgram(top, platform);
    addManualPages(top);
    if (givenNode) addGivenNode(target, givenNode, top);
    else addCondaNode(target, top);
    if (platform === `${process.platform}-${process.arch}`)
      writeCodeCaches(`${top}/node/${nodeProgramOf(target)}`, `${top}/dist/mh.js`);
    return pack(scratch, name, platform.startsWith('win32') ? 'zip' : 'tar.gz');
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

function addProgram(top, platform) {
  const isOtherAddon = (name) => name.endsWith('.node') && name !== `lock-${platform}.node`;
  const filter = (path) => !LEFT_OUT.test(basename(path)) && !isOtherAddon(basename(path));
  for (const name of ['dist', 'completions', 'man', 'docs', 'README.md', 'package.json'])
    fs.cpSync(name, `${top}/${name}`, { recursive: true, filter });
  fs.cpSync('dist/lib/LICENSES.txt', `${top}/licenses/bundled-libraries.txt`);
  for (const name of ['mh', ...CLASSIC_NAMES]) {
    if (platform.startsWith('win32')) fs.writeFileSync(`${top}/${name}.cmd`, cmdLauncher(name));
    else fs.writeFileSync(`${top}/${name}`, shellLauncher(name), { mode: 0o755 });
  }
}

/** Writes the archive, and beside it a file for `sha256sum --check`. */
function pack(scratch, name, suffix) {
  const archive = `${OUTPUT}/${name}.${suffix}`;
  const run = (program, ...args) => execFileSync(program, args, { cwd: scratch, stdio: 'inherit' });
  fs.mkdirSync(OUTPUT, { recursive: true });
  for (const old of [archive, `${archive}.sha256`]) fs.rmSync(old, { force: true });
  run('chmod', '-R', 'u+w,a+rX,go-w', name);
  if (suffix === 'zip') run('zip', '-9Xqr', archive, name);
  else run('tar', '--owner=0', '--group=0', '--use-compress-program=gzip -9', '-cf', archive, name);
  const bytes = fs.readFileSync(archive);
  if (bytes.length >= MAX_BYTES) throw new Error(`${archive} has ${bytes.length} bytes, which is over 50 MB`);
  const sum = createHash('sha256').update(bytes).digest('hex');
  fs.writeFileSync(`${archive}.sha256`, `${sum}  ${basename(archive)}\n`);
  return archive;
}
