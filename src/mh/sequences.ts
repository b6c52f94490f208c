import { isWritable, statOf } from '../system/files/files';
import { once } from '../system/memo';
import { join } from '../system/platform/paths';
import type { Context } from './context';
import { type Edit, EntryFile } from './entry-file';
import type { Profile } from './profile';

/** An inclusive run of message numbers. */
type Run = [first: number, last: number];

/** What a folder's sequences say of its messages, as plain data. */
export interface FolderMarks {
  /** The current message as it was before this command changed it. */
  current: number | undefined;
  /** Each is such as "1-5 9". `unread` is `unseen`, or the sequence of that name if the profile has no Unseen-Sequence. */
  runs: Record<'unseen' | 'unread' | 'replied' | 'flagged', string>;
}

/** A folder's sequences: the public ones in its own file, the private ones in the context. */
export class Sequences {
  private readonly previousCurrent: () => number | undefined = once(() => this.current());
  private readonly publicFile: EntryFile | undefined;

  constructor(
    private readonly profile: Profile,
    private readonly context: Context,
    private readonly folderPath: string,
  ) {
    const name = profile.isBlank('mh-sequences')
      ? undefined
      : (profile.get('mh-sequences') ?? '.mh_sequences');
    this.publicFile =
      name === undefined ? undefined : new EntryFile(join(folderPath, name), profile.lockMethod);
  }

  names(): string[] {
    const suffix = `-${this.folderPath}`;
    const own = this.context
      .file()
      .names()
      .filter((name) => name.startsWith('atr-') && name.endsWith(suffix));
    return [
      ...new Set([...(this.publicFile?.names() ?? []), ...own.map((name) => name.slice(4, -suffix.length))]),
    ];
  }

  /** The ascending `numbers` that are in the sequence, or undefined if there is no such sequence. */
  members(name: string, numbers: Uint32Array): Uint32Array | undefined {
    const value = this.value(name);
    if (value === undefined) return undefined;
    const runs = parseRuns(value);
    let index = 0;
    return numbers.filter((number) => {
      while ((runs[index]?.[1] ?? Infinity) < number) index++;
      return (runs[index]?.[0] ?? Infinity) <= number;
    });
  }

  /** The current message, which need not exist any more. */
  current(): number | undefined {
    return parseRuns(this.value(this.profile.dialect.currentSequence) ?? '').at(-1)?.[1];
  }

  marks(): FolderMarks {
    const runsOf = (...names: string[]): string => names.map((name) => this.value(name) ?? '').join(' ');
    const unseen = this.profile.words('unseen-sequence');
    return {
      current: this.previousCurrent(),
      runs: {
        unseen: runsOf(...unseen),
        unread: unseen.length > 0 ? runsOf(...unseen) : runsOf('unseen'),
        replied: runsOf('replied'),
        flagged: runsOf('flagged'),
      },
    };
  }

  setCurrent(number: number): void {
    this.previousCurrent();
    this.update([
      { name: this.profile.dialect.currentSequence, change: () => String(number), place: 'first' },
    ]);
  }

  /** Records a command's messages in each Previous-Sequence. */
  setPrevious(numbers: Uint32Array): void {
    const names = this.profile.words('previous-sequence');
    const value = names.length > 0 ? formatNumbers(numbers) : '';
    this.update(names.map((name) => ({ name, change: () => value })));
  }

  /** Takes the ascending `numbers` out of every Unseen-Sequence. */
  markSeen(numbers: number[]): void {
    const change = (value: string): string => formatRuns(without(parseRuns(value), numbers));
    const names = this.profile.words('unseen-sequence');
    this.update(names.filter((name) => this.value(name) !== undefined).map((name) => ({ name, change })));
  }

  private privateName(name: string): string {
    return `atr-${name}-${this.folderPath}`;
  }

  private value(name: string): string | undefined {
    return this.context.file().get(this.privateName(name)) ?? this.publicFile?.get(name);
  }

  /** A sequence stays private once it is, and becomes so in a folder that cannot be written. */
  private update(edits: Edit[]): void {
    if (edits.length === 0) return;
    const file = this.publicFile;
    const context = this.context.file();
    const canPublish = file && isWritable(this.folderPath) && (!statOf(file.path) || isWritable(file.path));
    const isPublic = ({ name }: Edit): boolean =>
      Boolean(canPublish) && context.get(this.privateName(name)) === undefined;
    const privately = edits.filter((edit) => !isPublic(edit));
    file?.update(edits.filter(isPublic));
    context.update(
      privately.map((edit) => ({
        name: this.privateName(edit.name),
        change: (value) => edit.change(value || (file?.get(edit.name) ?? '')),
      })),
    );
  }
}

/** A test of whether a number is in a sequence such as "1-5 9". */
export function membershipTest(value: string): (number: number) => boolean {
  const runs = merged(parseRuns(value));
  return (number) => {
    for (let low = 0, high = runs.length; low < high;) {
      const middle = (low + high) >>> 1;
      const [first, last] = runs[middle] as Run;
      if (number < first) high = middle;
      else if (number > last) low = middle + 1;
      else return true;
    }
    return false;
  };
}

function parseRuns(value: string): Run[] {
  const runs = Array.from(value.matchAll(/(\d+)(?:-(\d+))?/g), ([, first, last]): Run => [
    Number(first),
    Number(last ?? first),
  ]);
  return runs.filter(([first, last]) => first <= last).sort((a, b) => a[0] - b[0]);
}

function without(runs: Run[], numbers: number[]): Run[] {
  const kept: Run[] = [];
  let index = 0;
  for (const [first, last] of merged(runs)) {
    let start = first;
    for (; (numbers[index] ?? Infinity) <= last; index++) {
      const number = numbers[index] as number;
      if (number > start) kept.push([start, number - 1]);
      start = Math.max(start, number + 1);
    }
    if (start <= last) kept.push([start, last]);
  }
  return kept;
}

function merged(runs: Run[]): Run[] {
  const result: Run[] = [];
  for (const [first, last] of runs) {
    const previous = result.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else result.push([first, last]);
  }
  return result;
}

function formatNumbers(numbers: Uint32Array): string {
  return formatRuns(merged(Array.from(numbers, (number) => [number, number])));
}

function formatRuns(runs: Run[]): string {
  return runs.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join(' ');
}
