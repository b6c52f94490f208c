import { splitSuffix } from '../../system/files/file-names';
import { basename, dirname, join } from '../../system/platform/paths';

const MAX_SHORT_NUMBER = 9999;

/** Such as Inbox.0001.mbox. Beyond 9999 they go on as 9999_010000, so that the names still sort in order. */
export function piecePath(path: string, number: number): string {
  const [stem, suffix] = splitSuffix(basename(path));
  const digits =
    number > MAX_SHORT_NUMBER
      ? `${MAX_SHORT_NUMBER}_${String(number).padStart(6, '0')}`
      : String(number).padStart(4, '0');
  return join(dirname(path), `${stem}.${digits}${suffix}`);
}
