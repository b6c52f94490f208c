import type { DiskPath } from '../../sources/streams/disk';
import { realPath } from '../../system/platform/paths';
import { counted } from '../../system/words';
import type { Form } from '../../writers/writers';
import type { MailBeingRead } from './mail-being-read';

/** The mail that earlier runs have stored inside a directory that this run reads. To read it would store it twice. */
export class OwnOutput {
  /** Whether the output is mail that a later run could not tell from its input. */
  readonly isAmongMail: boolean;
  private count: number = 0;
  /** Undefined if no mail can be both. */
  private readonly top: string | undefined;

  constructor(
    private readonly directory: string,
    private readonly forms: Form[],
    place: { isGiven: boolean; sources: MailBeingRead },
  ) {
    const depth = forms.some((form) => form.hasWritten) ? place.sources.depthOf(directory) : undefined;
    // Only a mailbox's files can be told from the mail beside them.
    const isApart =
      depth !== undefined && (forms.some((form) => form.isMailbox) || (depth > 0 && place.isGiven));
    this.isAmongMail = depth === 0 && !isApart;
    this.top = isApart ? realPath(directory) : undefined;
  }

  has(path: DiskPath): boolean {
    if (this.top === undefined) return false;
    const real = realPath(path);
    return (
      real.startsWith(`${this.top}/`) &&
      this.forms.some((form) => form.hasWritten?.(path, real.slice(`${this.top}/`.length)))
    );
  }

  /** Counts the file if it is such mail, and returns whether it is. */
  countIfOwn(path: DiskPath): boolean {
    const isOwn = this.has(path);
    if (isOwn) this.count++;
    return isOwn;
  }

  describe(shown: (path: string) => string): string | undefined {
    const was = this.count === 1 ? 'was' : 'were';
    return this.count === 0
      ? undefined
      : `${counted(this.count, 'file')} in ${shown(this.directory)} ${was} not read, since that is where the mail is being stored`;
  }
}
