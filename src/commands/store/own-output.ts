import type { DiskPath } from '../../sources/streams/disk';
import { statOf } from '../../system/files/files';
import { differOnlyInCase, identityOf } from '../../system/files/identity';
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
    const start = real.slice(0, this.top.length);
    if (real[start.length] !== '/' || !isSameDirectory(start, this.top)) return false;
    return this.forms.some((form) => form.hasWritten?.(path, real.slice(start.length + 1)));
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

/** Both are real paths, which a file system that ignores case may have in several spellings. */
function isSameDirectory(one: string, other: string): boolean {
  if (one === other) return true;
  if (!differOnlyInCase(one, other)) return false;
  const first = statOf(one);
  const second = statOf(other);
  return first !== undefined && second !== undefined && identityOf(one, first) === identityOf(other, second);
}
