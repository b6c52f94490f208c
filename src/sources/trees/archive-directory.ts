import { below } from '../input';
import type { Directory, DirectoryEntry, SideFile } from '../layouts/layout';
import { inNaturalOrder } from '../streams/disk';

/** What has been seen of the members that fit a layout. Paths are names joined by slashes. */
export class ArchiveContents {
  /** Whether all members have been seen. */
  isComplete: boolean = false;
  readonly sideFiles: Map<string, SideFile> = new Map();
  /** The side files that a layout was told are not there, before all members had been seen. */
  readonly missed: Set<string> = new Set();
  /** For each directory, its entries and whether they are directories. */
  private readonly entries: Map<string, Map<string, boolean>> = new Map();

  /** `search` goes on through the members until `isFound` holds, if that is worth its cost. */
  constructor(
    readonly label: string,
    readonly outside: () => Directory | undefined,
    readonly search: (isExpected: boolean, isFound: () => boolean) => Promise<void>,
  ) {}

  addName(directories: string[], name: string, isDirectory: boolean = false): void {
    const path = directories.join('/');
    const entries = this.entries.get(path);
    if (entries) {
      entries.set(name, isDirectory);
      return;
    }
    this.entries.set(path, new Map([[name, isDirectory]]));
    const own = directories.at(-1);
    if (own !== undefined) this.addName(directories.slice(0, -1), own, true);
  }

  entriesOf(directories: string[]): DirectoryEntry[] {
    const entries = this.entries.get(directories.join('/')) ?? [];
    return inNaturalOrder(Array.from(entries, ([name, isDirectory]) => ({ name, isDirectory })));
  }
}

/** A directory in an archive, as a layout sees it. */
export class ArchiveDirectory implements Directory {
  readonly label: string;
  readonly key: string;

  constructor(
    private readonly contents: ArchiveContents,
    readonly names: string[],
  ) {
    this.label = names.length === 0 ? contents.label : below(contents.label, ...names);
    // No path on the disk has this character.
    this.key = `\0${this.label}`;
  }

  parent(): Directory | undefined {
    const { contents, names } = this;
    return names.length === 0 ? contents.outside() : new ArchiveDirectory(contents, names.slice(0, -1));
  }

  child(name: string): Directory {
    return new ArchiveDirectory(this.contents, [...this.names, name]);
  }

  async find(name: string, isExpected: boolean = false): Promise<SideFile | undefined> {
    const { contents } = this;
    const path = [...this.names, name].join('/');
    const isFound = (): boolean => contents.sideFiles.has(path);
    if (!isFound() && !contents.isComplete) await contents.search(isExpected, isFound);
    if (!isFound() && !contents.isComplete) contents.missed.add(path);
    return contents.sideFiles.get(path);
  }

  async list(isExpected: boolean = false): Promise<DirectoryEntry[]> {
    if (!this.contents.isComplete) await this.contents.search(isExpected, () => false);
    return this.contents.entriesOf(this.names);
  }
}
