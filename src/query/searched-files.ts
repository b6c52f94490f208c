import type { DocumentReader, FileText } from '../documents/file-texts';
import { type Part, fileNameOf } from '../mime/part';
import { type Gap, type StoredMessage, placeOf } from '../sources/stored-message';
import { counted } from '../system/words';
import { SearchedText } from './searched-text';

/** Files of a message, which are opened one by one, as are the files in them. */
export class SearchedFiles {
  readonly texts: SearchedText[] = [];
  /** The names of the files in archives. */
  readonly names: string[] = [];
  readonly gaps: Gap[] = [];
  private hidesNames: boolean = false;
  private next: number = 0;
  private current: { name: string; texts: AsyncGenerator<FileText> } | undefined;

  constructor(
    private readonly parts: Part[],
    private readonly message: StoredMessage,
  ) {}

  get mayHaveOtherText(): boolean {
    return !this.isDone || this.gaps.length > 0;
  }

  get mayHaveOtherNames(): boolean {
    return !this.isDone || this.hidesNames;
  }

  /** Returns false if all have been opened. Without a `reader` it finds only names. */
  async openNext(reader: DocumentReader | undefined): Promise<boolean> {
    if (this.isDone) return false;
    if (!this.current) {
      const part = this.parts[this.next++] as Part;
      const { textsOfFile } = await import('../documents/file-texts');
      this.current = {
        name: fileNameOf(part) ?? `part ${part.number || 1}`,
        texts: textsOfFile(part, reader),
      };
    }
    // Each step has the query tested anew, so the steps grow with an archive.
    const { name, texts } = this.current;
    for (let left = 1 + this.texts.length + this.names.length; left > 0 && this.current; left--) {
      const step = await texts.next();
      if (step.done) this.current = undefined;
      else this.add(name, step.value, reader !== undefined);
    }
    return true;
  }

  async close(): Promise<void> {
    await this.current?.texts.return(undefined);
  }

  private get isDone(): boolean {
    return !this.current && this.next === this.parts.length;
  }

  private add(
    attached: string,
    { path, isListed, pieces, variants, fault, hidesNames, media }: FileText,
    wantsText: boolean,
  ): void {
    const name = [attached, ...path].join('/');
    const place = (): string => `${name} in ${placeOf(this.message)}`;
    const own = path.at(-1);
    if (own !== undefined && isListed) this.names.push(own);
    else if (own !== undefined) this.texts.push(new SearchedText(() => [own], attached));
    this.hidesNames ||= Boolean(fault && hidesNames && isListed);
    if (fault && (wantsText || hidesNames))
      this.gaps.push({ kind: 'file', count: 1, sentence: `${place()} ${fault}` });
    if (!wantsText) return;
    if (pieces) this.texts.push(new SearchedText(pieces, name));
    if (variants) this.texts.push(new SearchedText(variants, name));
    if (media)
      this.gaps.push({
        kind: 'media',
        count: media,
        sentence: `${place()} ${pieces ? `has ${counted(media, 'picture')}` : 'is a picture, sound or film'}`,
      });
  }
}
