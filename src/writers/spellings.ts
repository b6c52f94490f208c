// Keeps apart the mailboxes whose names differ only in letter case. Thunderbird, NTFS and exFAT take those for one.
import { readdirSync } from 'node:fs';
import { statOf } from '../system/files/files';
import { ownCopy, remembered } from '../system/memo';
import { markOf } from './filed-message';

/** A mark is a digest, and a name is asked about for each of its messages. */
const withMark = remembered((name) => name + markOf(name));

interface Names {
  /** The first spelling of each name, by that name in lower case. */
  first: Map<string, string>;
  /** What the directory held before the run, in lower case. */
  found: Set<string>;
}

export class Spellings {
  private readonly directories: Map<string, Names> = new Map();

  /** `suffix` is what the names of mailboxes end in, such as ".mbox". */
  constructor(
    private readonly fileSystemIgnoresCase: () => boolean,
    private readonly suffix: string = '',
  ) {}

  /** Adds a mark to a name that the directory has in another spelling, from this run or an earlier one. */
  apart(directory: string, name: string): string {
    const { first, found } = this.directories.get(directory) ?? this.survey(directory);
    const key = name.toLowerCase();
    const marked = withMark(name);
    if (found.has(marked.toLowerCase())) return marked;
    if (!first.has(key)) first.set(ownCopy(key), ownCopy(name));
    return first.get(key) === name ? name : marked;
  }

  private survey(directory: string): Names {
    const { suffix } = this;
    const listed = statOf(directory)?.isDirectory() ? readdirSync(directory) : [];
    const stems = listed.map((name) =>
      suffix && name.endsWith(suffix) ? name.slice(0, -suffix.length) : name,
    );
    // lowntfs-3g lists every name in lower case, so such a name says nothing of its spelling.
    const spelt = this.fileSystemIgnoresCase() ? stems.filter((name) => name !== name.toLowerCase()) : stems;
    const names = {
      first: new Map(spelt.map((name) => [name.toLowerCase(), name])),
      found: new Set(stems.map((name) => name.toLowerCase())),
    };
    this.directories.set(directory, names);
    return names;
  }
}
