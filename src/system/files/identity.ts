// Tells whether two paths lead to the same file.
import { type Stats, readdirSync, statSync, statfsSync } from 'node:fs';
import { remembered } from '../memo';
import { basename, dirname, join, pathAndParents, realPath } from '../platform/paths';
import { statOf } from './files';

/** FUSE, CIFS and SMB2, as statfs(2) numbers them. They may number a file by the path that it was asked for. */
const NUMBERED_BY_PATH = [0x65735546, 0xff534d42, 0xfe534d42];

/** What has been found out about a device, by its number. */
const deviceFacts = remembered((): { isNumberedByPath?: boolean; ignoresCase?: boolean } => ({}));

/** What all names of one file have in common. `stats` are those of `path`. */
export function identityOf(path: string | Buffer, stats: Stats): string {
  try {
    if (hasNumberForEachSpelling(path, stats)) return withoutCase(realPath(path));
    // Some network drives give all files the number 0, and NTFS numbers them beyond what a number holds exactly.
    if (stats.ino === 0) return realPath(path);
    return `${stats.dev}:${Number.isSafeInteger(stats.ino) ? stats.ino : statSync(path, { bigint: true }).ino}`;
  } catch {
    return path.toString();
  }
}

/** Whether a file system that ignores case takes these for one name. */
export function differOnlyInCase(one: string, other: string): boolean {
  return withoutCase(one) === withoutCase(other);
}

function withoutCase(name: string): string {
  return name.toLowerCase().toUpperCase();
}

/** On exfat-fuse, a.txt and A.TXT are one file with two numbers. */
function hasNumberForEachSpelling(path: string | Buffer, stats: Stats): boolean {
  const device = deviceFacts(String(stats.dev));
  device.isNumberedByPath ??= NUMBERED_BY_PATH.includes(statfsSync(path).type);
  if (!device.isNumberedByPath) return false;
  const lettered = pathAndParents(realPath(path)).find((each) => /[a-z]/i.test(basename(each)));
  if (lettered === undefined) return false;
  const name = basename(lettered);
  const respelt = name.replace(/[a-z]/i, (letter) =>
    letter < 'a' ? letter.toLowerCase() : letter.toUpperCase(),
  );
  const twin = statOf(join(dirname(lettered), respelt));
  if (twin?.dev !== stats.dev || twin.ino === statOf(lettered)?.ino) return false;
  // Where case counts, the twin is a file of its own, and both names are listed.
  device.ignoresCase ??=
    readdirSync(dirname(lettered)).filter((each) => each === name || each === respelt).length < 2;
  return device.ignoresCase;
}
