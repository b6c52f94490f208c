// Of two folders whose names differ only in letter case, Thunderbird shows one.
import { readdirSync } from 'node:fs';
import { statOf } from '../../system/files/files';
import { ownCopy } from '../../system/memo';
import { markOf } from '../filed-message';

export class Spellings {
  /** For each directory, the first spelling of each name, by that name in lower case. */
  private readonly first: Map<string, Map<string, string>> = new Map();

  /** Adds a mark to a name that the directory has in another spelling, from this run or an earlier one. */
  apart(directory: string, name: string): string {
    const names = this.first.get(directory) ?? this.survey(directory);
    const key = name.toLowerCase();
    if (!names.has(key)) names.set(ownCopy(key), ownCopy(name));
    return names.get(key) === name ? name : name + markOf(name);
  }

  private survey(directory: string): Map<string, string> {
    const found = statOf(directory)?.isDirectory() ? readdirSync(directory) : [];
    const names = new Map(found.map((name) => [name.toLowerCase(), name]));
    this.first.set(directory, names);
    return names;
  }
}
