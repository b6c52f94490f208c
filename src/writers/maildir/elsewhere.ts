// Notices the messages that a run adds to a folder although another folder had them, as after the owner has moved them.
import { readdirSync } from 'node:fs';
import { DIGEST_IN_NAME } from '../../sources/trees/names';
import { KeyNumbers } from '../../system/key-numbers';
import { NumberList } from '../../system/number-list';
import { counted } from '../../system/words';

export class Elsewhere {
  private readonly surveyed: Set<string> = new Set();
  /** The digests in the names that each Maildir had before the run, and for each the index of one folder. */
  private readonly digests: KeyNumbers = new KeyNumbers();
  private readonly holders: NumberList = new NumberList(Int32Array);
  private readonly folders: string[] = [];
  private count: number = 0;
  private example: string = '';

  /** Is called before a message is added to its `folders`. */
  note(top: string, digest: string, folders: string[]): void {
    if (!this.surveyed.has(top)) this.survey(top);
    if (this.holders.length === 0 || !this.digests.has(digest + top)) return;
    const holder = this.folders[this.holders.get(this.digests.numberOf(digest + top))] as string;
    if (folders.includes(holder)) return;
    this.count++;
    this.example ||= holder;
  }

  describe(shown: (path: string) => string): string | undefined {
    return this.count === 0
      ? undefined
      : `another folder, such as ${shown(this.example)}, had ${counted(this.count, 'message')} of these already, and still has`;
  }

  private survey(top: string): void {
    this.surveyed.add(top);
    const below = namesIn(top).filter((name) => name.startsWith('.'));
    for (const folder of [top, ...below.map((name) => `${top}/${name}`)]) {
      const index = this.folders.push(folder) - 1;
      for (const name of namesIn(`${folder}/cur`)) {
        const digest = DIGEST_IN_NAME.exec(name)?.[1];
        if (digest && this.digests.numberOf(digest + top) === this.holders.length) this.holders.push(index);
      }
    }
  }
}

/** A folder that cannot be read costs only the warning. */
function namesIn(directory: string): string[] {
  try {
    return readdirSync(directory);
  } catch {
    return [];
  }
}
