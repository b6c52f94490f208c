import type { Folder } from '../mh/folder';
import type { MailStore } from '../mh/mail-store';
import { causeOf } from '../system/errors';
import { reportProblem } from '../terminal/output';

/** Notes a command's messages in the context and the sequences, as MH programs do. */
export class SelectionRecorder {
  constructor(
    private readonly store: MailStore,
    private readonly folder: Folder,
    private readonly records: 'everything' | 'all but cur' | 'nothing',
  ) {}

  get keepsPrevious(): boolean {
    return this.records !== 'nothing' && this.store.profile.get('previous-sequence') !== undefined;
  }

  /** Makes the folder current, and the message if there is one. */
  recordCurrent(number: number | undefined): void {
    if (this.records === 'nothing') return;
    tryToRecord(() => {
      this.store.makeCurrent(this.folder);
      if (number !== undefined && this.records === 'everything') this.folder.sequences().setCurrent(number);
    });
  }

  /** The numbers are asked for only if the profile has a Previous-Sequence. */
  recordPrevious(numbers: () => Uint32Array): void {
    if (this.records !== 'nothing') tryToRecord(() => this.folder.sequences().setPrevious(numbers));
  }
}

/** Warns of a context or sequence file that cannot be updated, which is no reason to stop reading. */
export function tryToRecord(update: () => void): void {
  try {
    update();
  } catch (error) {
    reportProblem({ severity: 'error', message: causeOf(error), error });
  }
}
