// Reads side files for the layouts. One that is missing or damaged costs only what it would have told.
import type { Scratch } from '../../mime/bytes/scratch';
import type { Range } from '../../mime/bytes/source';
import { decodeText } from '../../mime/charsets/charsets';
import { Abandoned, Failure, causeOf, rethrowIfInternal } from '../../system/errors';
import { utf16Form } from '../../system/files/files';
import type { ReadContext } from '../read-context';
import { withoutCompression } from '../trees/names';
import type { Directory, LayoutFile, SideFile } from './layout';

/** V8 holds no longer text. */
const MAX_BYTES = 500 << 20;
const MAX_WARNINGS = 10;
const WITHOUT_FILING = 'so its mail is read without its folders and flags';

/** Data of which nothing is known but that it came from JSON. */
export type Json = Partial<Record<string, unknown>>;

export class SideFiles {
  /** They are made at the end, if every message at the path has been met. */
  readonly lastChecks: (() => void)[] = [];
  private warnings: number = 0;

  constructor(readonly context: ReadContext) {}

  /** Gives what `parse` makes of the bytes. If it throws, there is a warning and no result. */
  async read<Result>(file: SideFile, parse: (bytes: Buffer) => Result): Promise<Result | undefined> {
    try {
      return parse(await bytesOf(file));
    } catch (error) {
      if (error instanceof Abandoned) throw error;
      rethrowIfInternal(error);
      this.warn(file.label, `it is damaged (${causeOf(error)}), ${WITHOUT_FILING}`);
      return undefined;
    }
  }

  noteMissing(directory: Directory, name: string): void {
    this.warn(`${directory.label}/${name}`, `it is missing, ${WITHOUT_FILING}`);
  }

  /** Some programs keep a file both plain and compressed. */
  async noteIfDoubled({ name, label, directory, depth }: LayoutFile): Promise<void> {
    const plain = withoutCompression(name);
    if (depth >= 0 && plain !== name && (await directory.find(plain)))
      this.context.warn(
        label,
        `warning: ${plain} is read too, so its mail comes twice; -distinct leaves out the copies`,
      );
  }

  /** A backup may have a side file for each message, so only the first few warnings are given. */
  warn(label: string, text: string): void {
    if (++this.warnings <= MAX_WARNINGS) this.context.warn(label, `warning: ${text}`);
  }

  /** Is called when the path has been read. */
  finish(label: string, hasMetAll: boolean): void {
    if (hasMetAll) for (const check of this.lastChecks) check();
    const unsaid = this.warnings - MAX_WARNINGS;
    if (unsaid > 0)
      this.context.warn(label, `warning: ${unsaid} more of its side files are missing or damaged`);
  }
}

/** Remembers what `compute` gives for each directory. */
export function perDirectory<Result>(
  compute: (directory: Directory) => Result,
): (directory: Directory) => Result {
  const results = new Map<string, Result>();
  return (directory) => {
    if (!results.has(directory.key)) results.set(directory.key, compute(directory));
    return results.get(directory.key) as Result;
  };
}

export async function bytesOf(file: SideFile): Promise<Buffer> {
  const opened = await file.open();
  try {
    const bytes = await opened.content.take(MAX_BYTES + 1);
    if (opened.content.damage) throw new Failure(opened.content.damage);
    if (bytes.length > MAX_BYTES) throw new Failure('it is larger than the limit of 500 MB');
    return bytes;
  } finally {
    await opened.close();
  }
}

/** For a file of any size. It stays open as long as the scratch does. */
export async function rangeOf(file: SideFile, scratch: Scratch): Promise<Range> {
  const opened = await file.open();
  if (opened.stats) {
    scratch.onClose(() => void opened.close());
    return opened.content.whole(scratch);
  }
  try {
    const range = await opened.content.whole(scratch);
    if (opened.content.damage) throw new Failure(`its file ${file.label}: ${opened.content.damage}`);
    return range;
  } finally {
    await opened.close();
  }
}

/** UTF-8, or whatever Windows has made of it. */
export function textOf(bytes: Buffer): string {
  return decodeText(bytes, utf16Form(bytes), undefined).replace(/^\ufeff/, '');
}

export function parseJson(bytes: Buffer): unknown {
  try {
    return JSON.parse(textOf(bytes));
  } catch {
    throw new Failure('it is not JSON');
  }
}

export function asObject(value: unknown): Json {
  return typeof value === 'object' && value !== null ? value : {};
}

export function asList(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

/** Some programs write a name that is all digits as a number. */
export function asText(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
}

/** A time in seconds since the epoch. */
export function asTime(value: unknown): number | undefined {
  return typeof value === 'number' && value > 0 ? value : undefined;
}

/** Throws unless the object has the field that shows it to be what it should be. */
export function objectWith(field: string, value: unknown): Json {
  const object = asObject(value);
  if (!(field in object)) throw new Failure(`it has no ${field}`);
  return object;
}
