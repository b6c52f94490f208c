// Bytes that can be read again later, for as long as their file does not change.
import type { Stats } from 'node:fs';
import { FileSource, type Range } from './source';

export interface DiskPlace {
  start: number;
  end: number;
  file: { path: string; version: string };
}

/** Undefined for bytes that are in memory, or in a file that cannot be opened again. */
export function diskPlaceOf({ source, start, end }: Range): DiskPlace | undefined {
  const origin = source instanceof FileSource ? source.origin : undefined;
  return origin && { start, end, file: { path: origin.path, version: versionOf(origin.stats) } };
}

export function versionOf(stats: Stats): string {
  return `${stats.dev}:${stats.ino} ${stats.size} ${stats.mtimeMs}`;
}
