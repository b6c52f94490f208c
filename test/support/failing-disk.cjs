// Loaded before mh with `node -r`. It numbers each write, sync, link, rename and mkdir below the directory DISK, and
// notes them in the file CALLS. With FAULT="3 EIO" the third fails. ENOSPC fails all writes from then on, and KILL ends the process.
const childProcess = require('node:child_process');
const fs = require('node:fs');
const { resolve } = require('node:path');

const { DISK, CALLS, FAULT = '' } = process.env;
const [failingCall, fault] = FAULT.split(' ');
const { openSync, writeSync, closeSync } = fs;
const log = CALLS && openSync(CALLS, 'w');
const pathsOfDescriptors = new Map();
let count = 0;

function note(call, ...paths) {
  if (!paths.at(-1)?.startsWith(DISK)) return;
  count++;
  if (log) writeSync(log, `${JSON.stringify([call, ...paths])}\n`);
  const isFull = fault === 'ENOSPC' && count > Number(failingCall) && ['write', 'mkdir'].includes(call);
  if (count !== Number(failingCall) && !isFull) return;
  if (fault === 'KILL') process.kill(process.pid, 'SIGKILL');
  throw Object.assign(new Error(`${fault}: planted fault, ${call}`), { code: fault });
}

function watch(module, name, before) {
  const real = module[name];
  module[name] = (...args) => {
    before(...args);
    return real(...args);
  };
}

fs.openSync = (path, ...rest) => {
  const fd = openSync(path, ...rest);
  pathsOfDescriptors.set(fd, resolve(String(path)));
  return fd;
};
fs.closeSync = (fd) => {
  pathsOfDescriptors.delete(fd);
  closeSync(fd);
};
watch(fs, 'writeSync', (fd, bytes) => {
  try {
    note('write', pathsOfDescriptors.get(fd));
  } catch (error) {
    // A disk that fills up takes the start of the bytes.
    writeSync(fd, Buffer.from(bytes).subarray(0, 3));
    throw error;
  }
});
watch(fs, 'fsyncSync', (fd) => note('sync', pathsOfDescriptors.get(fd)));
watch(fs, 'linkSync', (from, to) => note('link', resolve(from), resolve(to)));
watch(fs, 'renameSync', (from, to) => note('rename', resolve(from), resolve(to)));
watch(fs, 'mkdirSync', (path) => fs.existsSync(path) || note('mkdir', resolve(path)));
watch(childProcess, 'spawnSync', (program, args) => program === 'sync' && note('syncfs', args.at(-1)));
