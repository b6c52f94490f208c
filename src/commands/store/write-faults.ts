import { HopelessFailure, errorCode } from '../../system/errors';
import { isWritable, statOf } from '../../system/files/files';
import { dirname } from '../../system/platform/paths';

/** No room is left, or the disk takes nothing. */
const HOPELESS = ['ENOSPC', 'EDQUOT', 'EROFS'];
/** One file may have these, but many in a row show a disk or a connection that has gone. */
const HOPELESS_IF_REPEATED = [
  'EIO',
  'EFBIG',
  'ENODEV',
  'ENXIO',
  'ESTALE',
  'ENOTCONN',
  'EMFILE',
  'ENFILE',
  'ENOMEM',
];
const MAX_IN_A_ROW = 5;

/** Tells a fault that will fail every further message from one that fails only its own. */
export class WriteFaults {
  isHopeless: boolean = false;
  private inARow: number = 0;

  /** `top` gives the directory in which all files lie. */
  constructor(private readonly top: () => string) {}

  noteSuccess(): void {
    this.inARow = 0;
  }

  note(error: unknown): void {
    const cause = (error as Error).cause as NodeJS.ErrnoException | undefined;
    const code = errorCode(cause) ?? '';
    if (HOPELESS_IF_REPEATED.includes(code)) this.inARow++;
    const isInTop = cause?.path !== undefined && `${cause.path}/`.startsWith(`${this.top()}/`);
    this.isHopeless ||=
      error instanceof HopelessFailure ||
      HOPELESS.includes(code) ||
      this.inARow >= MAX_IN_A_ROW ||
      (isInTop && !canHoldFiles(this.top()));
  }
}

/** Whether it is a directory that can be written to, or can be made in one. */
function canHoldFiles(path: string): boolean {
  const stats = statOf(path);
  if (stats) return stats.isDirectory() && isWritable(path);
  return dirname(path) !== path && canHoldFiles(dirname(path));
}
