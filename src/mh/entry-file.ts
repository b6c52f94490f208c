import { readShared, updateShared } from '../system/files/locked-file';
import type { LockMethod } from '../system/files/locks';
import { parseEntries, withEntry } from './entries';

/** A change to one entry, as a function of its present value. An empty value is no entry. */
export interface Edit {
  name: string;
  change(value: string): string;
  place?: 'first' | 'last';
}

/** A context or sequence file, which other MH programs may change at any moment. */
export class EntryFile {
  /** One character per byte, so that whatever is not ours is written back as it was. */
  private text: string;

  constructor(
    readonly path: string,
    private readonly lockMethod: LockMethod,
  ) {
    this.text = readShared(path, lockMethod);
  }

  names(): string[] {
    return parseEntries(this.text).flatMap(({ name }) => (name === undefined ? [] : fromBytes(name)));
  }

  get(name: string): string | undefined {
    return valueIn(this.text, name);
  }

  /** Applies the edits to the file as it is now. One that they would not change is not touched. */
  update(edits: Edit[]): void {
    const apply = (text: string): string =>
      edits.reduce(
        (result, edit) =>
          withEntry(
            result,
            toBytes(edit.name),
            toBytes(edit.change(valueIn(result, edit.name) ?? '')),
            edit.place,
          ),
        text,
      );
    if (edits.length === 0) return;
    this.text = readShared(this.path, this.lockMethod);
    if (apply(this.text) !== this.text)
      updateShared(this.path, this.lockMethod, (text) => (this.text = apply(text)));
  }
}

function valueIn(text: string, name: string): string | undefined {
  const key = toBytes(name);
  const values = parseEntries(text).flatMap((entry) => (entry.name === key ? entry.value : []));
  return values.length === 0 ? undefined : fromBytes(values.join(' '));
}

function toBytes(text: string): string {
  return Buffer.from(text).toString('latin1');
}

function fromBytes(bytes: string): string {
  return Buffer.from(bytes, 'latin1').toString();
}
