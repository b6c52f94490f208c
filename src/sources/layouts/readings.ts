// Asks the layouts how the files at one path are to be read.
import type { TreeFile } from '../input';
import type { ReadContext } from '../read-context';
import type { Directory, Layout, Reading } from './layout';
import { type Fit, LayoutFinder, type LayoutRow } from './layouts';
import { SideFiles } from './side-files';

export class Readings {
  readonly finder: LayoutFinder = new LayoutFinder();
  private readonly layouts: Map<LayoutRow, Layout> = new Map();
  private readonly sideFiles: SideFiles;

  constructor(context: ReadContext) {
    this.sideFiles = new SideFiles(context);
  }

  /** Undefined if no layout takes the file. */
  async of(
    file: Pick<TreeFile, 'name' | 'open' | 'head'>,
    { rows }: Fit,
    place: { label: string; directory: Directory; depth: number },
  ): Promise<Reading | undefined> {
    const open = (): ReturnType<TreeFile['open']> => file.open();
    // A file that cannot be opened is named when it is read.
    const head = (): Promise<string> => (file.head?.() ?? headOf(file)).catch(() => '');
    for (const row of rows) {
      const layout = this.layouts.get(row) ?? (await row.load(this.sideFiles));
      this.layouts.set(row, layout);
      const reading = await layout({ ...place, name: file.name, open, head });
      if (reading) return reading;
    }
    return undefined;
  }

  finish(label: string, hasMetAll: boolean): void {
    this.sideFiles.finish(label, hasMetAll);
  }
}

/** What an index keeps to notice that a side file has changed. Undefined if other files hold some of the message. */
export function versionOf(reading: Reading | undefined): string | undefined {
  if (reading?.attachments ?? reading?.assemble) return undefined;
  return reading ? ` ${reading.version ?? JSON.stringify(reading.facts)}` : '';
}

async function headOf(file: Pick<TreeFile, 'open'>): Promise<string> {
  const opened = await file.open();
  await opened.close();
  return opened.content.head;
}
