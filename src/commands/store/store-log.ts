import { namesOf, whereaboutsOf } from '../../message/record';
import { addressesIn } from '../../mime/header/addresses';
import { type Part, fileNameOf, mediaType } from '../../mime/part';
import { counted, describeSize } from '../../system/words';
import { note } from '../../terminal/output';
import { printJson } from '../json';
import type { StoreOptions } from '../options';
import type { TemplateInput } from './template';
import type { Stored } from './writer';

/** Says what became of each part, in words or as JSON, and keeps count. */
export class StoreLog {
  private files: number = 0;
  private bytes: number = 0;
  private duplicates: number = 0;

  constructor(private readonly options: StoreOptions) {}

  /** `verb` is such as ["storing", "store"], and `what` such as "message 3 part 2". */
  enter(
    verb: [doing: string, plain: string],
    what: string,
    stored: Stored,
    { message, root, part }: TemplateInput & { part: Part },
  ): void {
    const { json, dryrun, verbose = !json } = this.options;
    const { where, file, duplicateOf } = stored;
    const [doing, plain] = duplicateOf === undefined ? verb : ['skipping', 'skip'];
    if (verbose || (dryrun && !json))
      note(`${dryrun ? `would ${plain}` : doing} ${what}${duplicateOf === undefined ? ' ' : ', '}${where}`);
    if (!file) return;
    if (duplicateOf === undefined) {
      this.files++;
      this.bytes += file.size;
    } else {
      this.duplicates++;
    }
    if (!json) return;
    printJson({
      ...whereaboutsOf(message),
      part: part.number,
      type: mediaType(part),
      filename: fileNameOf(part) ?? null,
      ...file,
      duplicateOf: duplicateOf ?? null,
      from: addressesIn(root, 'from'),
      ...namesOf(root),
    });
  }

  /** Such as "stored 3 files, 1.2 MB, from", to be followed by the number of messages. */
  describe(): string {
    const skipped = this.duplicates > 0 ? ` skipping ${counted(this.duplicates, 'duplicate')},` : '';
    return `${this.options.dryrun ? 'would store' : 'stored'} ${counted(this.files, 'file')}, ${describeSize(this.bytes)},${skipped} from`;
  }
}
