// A throwaway home with the folder +real, for the comparisons.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';
import { writeRealMail } from './corpus.mjs';

export const MH = fileURLToPath(new URL('../../dist/mh.js', import.meta.url));
export const home = mkdtempSync(`${tmpdir()}/mh-real-`);
process.on('exit', () => rmSync(home, { recursive: true, force: true }));
writeRealMail(`${home}/Mail/real`);
writeFileSync(`${home}/.mh_profile`, 'Path: Mail\n');

export const run = (program, ...args) =>
  spawnSync(program, args, {
    cwd: home,
    env: { HOME: home, PATH: process.env.PATH, LANG: 'C.UTF-8' },
    encoding: 'utf8',
    maxBuffer: Infinity,
  }).stdout;
export const records = (...args) =>
  run(MH, ...args, '-json')
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
export const percent = (part, whole) => `${((100 * part) / whole).toFixed(2)}%`;
