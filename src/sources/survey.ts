import type { Stats } from 'node:fs';
import type { FileSource } from '../mime/bytes/source';
import { reportFailure } from '../terminal/output';
import { Stems } from './stems';

/** What the sources of one run share, and what they found beside mail. */
export class Survey {
  readonly stems: Stems = new Stems();
  /** Files that are not mail. */
  passedOver: number = 0;
  /** Files and messages that should have been mail. */
  unreadable: number = 0;
  /** The file on the disk that is being read, for the progress line. */
  file: FileSource | undefined;
  /** In place of that, where in a directory tree the reading is. */
  treeProgress: string | undefined;

  constructor(readonly isOwnOutput: (stats: Stats) => boolean = () => false) {}

  fail(complaint: string): void {
    this.unreadable++;
    reportFailure(complaint);
  }
}
