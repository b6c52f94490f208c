import { fitName } from '../../system/files/file-names';
import { basename, dirname, join } from '../../system/platform/paths';

/** The two policies of `-clobber` that number a file: a-1.pdf and a.pdf.1. */
export type Numbering = 'auto' | 'suffix';

export function numberedPath(path: string, number: number, numbering: Numbering): string {
  const name = basename(path);
  return join(
    dirname(path),
    numbering === 'auto' ? fitName(name, `-${number}`) : fitName(name, '', `.${number}`),
  );
}
