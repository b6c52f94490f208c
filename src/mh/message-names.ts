import { Failure } from '../system/errors';

/** What the names of messages are resolved against. */
export interface Catalogue {
  /** The messages that exist, in ascending order. */
  numbers: Uint32Array;
  current?: number;
  /** The existing members of a sequence, or undefined if there is no such sequence. */
  sequence?(name: string): Uint32Array | undefined;
  negation?: string;
  aliases?: ReadonlyMap<string, string>;
}

export const RESERVED_NAMES: string[] = ['all', 'cur', 'first', 'last', 'next', 'prev'];

/** A name that means nothing, as opposed to one that selects nothing. */
class BadMessageList extends Failure {
  constructor(argument: string) {
    super(`bad message list ${argument}`);
  }
}

/** The messages that the names select, in ascending order. mh-sequence(5) has the grammar. */
export function resolveMessages(names: string[], catalogue: Catalogue): Uint32Array {
  const selections = names.map((name) => fromSequence(name, catalogue) ?? fromRange(name, catalogue));
  if (selections.length === 1 && selections[0]) return selections[0];
  return Uint32Array.from(new Set(selections.flatMap((selection) => [...selection]))).sort();
}

/** Resolves message names in several mailboxes. A name is an error only if it selects nothing in any of them. */
export function resolveInEach<Box extends Catalogue>(
  names: string[],
  mailboxes: Box[],
): { mailbox: Box; numbers: Uint32Array }[] {
  const usable = mailboxes.map((): string[] => []);
  for (const name of names) {
    const errors = mailboxes.flatMap((mailbox, index) => {
      try {
        resolveMessages([name], mailbox);
        usable[index]?.push(name);
        return [];
      } catch (error) {
        return [error as Error];
      }
    });
    if (errors.length === mailboxes.length) throw errors[0] ?? new Failure('no mail was found in it');
  }
  return mailboxes
    .map((mailbox, index) => ({ mailbox, numbers: resolveMessages(usable[index] ?? [], mailbox) }))
    .filter(({ numbers }) => numbers.length > 0);
}

/** Whether a word has the form of a message or a range, such as 5, cur-last or last:3, in any folder. */
export function namesMessages(word: string, aliases: ReadonlyMap<string, string>): boolean {
  const ends = word.replace(/[:=][+-]?\d+$/, '').split('-');
  return (
    ends.length <= 2 &&
    ends.every((end) => /^\d+$/.test(end) || RESERVED_NAMES.includes(aliases.get(end) ?? end))
  );
}

function fromRange(argument: string, catalogue: Catalogue): Uint32Array {
  const { numbers } = catalogue;
  if (unalias(argument, catalogue) === 'all') return numbers;
  const [, first, rest = ''] = /^(\d+|[a-z]+|\.)(.*)$/is.exec(argument) ?? [];
  const start = numberOf(first ?? '', argument, catalogue);
  if (rest === '') {
    if (numbers[lowerBound(numbers, start)] === start) return Uint32Array.of(start);
    throw new Failure(/^\d/.test(argument) ? `message ${start} doesn't exist` : `no ${argument} message`);
  }
  let selected: Uint32Array;
  if (rest.startsWith('-')) {
    const end = numberOf(rest.slice(1), argument, catalogue);
    if (end < start) throw new BadMessageList(argument);
    selected = numbers.subarray(lowerBound(numbers, start), lowerBound(numbers, end + 1));
  } else if (/^[:=]/.test(rest)) {
    const backwards = ['prev', 'last'].includes(unalias(first ?? '', catalogue));
    const count = countOf(rest, argument, backwards);
    const pool =
      count < 0
        ? numbers.subarray(0, lowerBound(numbers, start + 1))
        : numbers.subarray(lowerBound(numbers, start));
    selected = take(pool, count, rest);
    if (pool.length > 0 && selected.length === 0) throw new Failure('no such message');
  } else {
    throw new Failure(
      `illegal argument delimiter: \`${rest.charAt(0)}' (0x${rest.charCodeAt(0).toString(16)})`,
    );
  }
  if (selected.length === 0) throw new Failure(`no messages in range ${argument}`);
  return selected;
}

function numberOf(word: string, argument: string, catalogue: Catalogue): number {
  const { numbers, current = 0 } = catalogue;
  if (/^0+$/.test(word)) throw new Failure('no messages match specification');
  if (/^\d+$/.test(word)) return Number(word);
  const named = new Map<string, number | undefined>([
    ['first', numbers[0]],
    ['last', numbers.at(-1)],
    ['cur', current || undefined],
    ['prev', numbers[lowerBound(numbers, current) - 1]],
    ['next', numbers[lowerBound(numbers, current + 1)]],
  ]);
  const name = unalias(word, catalogue);
  if (!named.has(name)) throw new BadMessageList(argument);
  const number = named.get(name);
  if (number === undefined) throw new Failure(`no ${name} message`);
  return number;
}

/** Returns undefined if the argument names no sequence. */
function fromSequence(argument: string, catalogue: Catalogue): Uint32Array | undefined {
  const [, name = '', rest = ''] = /^([^:=]*)(.*)$/s.exec(argument) ?? [];
  if (RESERVED_NAMES.includes(unalias(name, catalogue))) return undefined;
  const members = catalogue.sequence?.(name) ?? negated(name, catalogue);
  if (!members) return undefined;
  if (members.length === 0) throw new Failure(`sequence ${name} empty`);
  if (rest === '') return members;
  const { current = 0 } = catalogue;
  const place = new Map<string, number>([
    ['first', 0],
    ['last', members.length - 1],
    ['prev', lowerBound(members, current) - 1],
    ['next', lowerBound(members, current + 1)],
  ]).get(unalias(rest.slice(1), catalogue));
  const selected =
    place === undefined
      ? take(members, countOf(rest, argument, false), rest)
      : members.subarray(Math.max(place, 0), place + 1);
  if (selected.length === 0) throw new Failure(`no ${argument} message`);
  return selected;
}

function negated(name: string, catalogue: Catalogue): Uint32Array | undefined {
  const { negation, numbers } = catalogue;
  const members =
    negation && name.startsWith(negation) ? catalogue.sequence?.(name.slice(negation.length)) : undefined;
  const excluded = new Set(members);
  return members && numbers.filter((number) => !excluded.has(number));
}

/** The n of `:n` or `=n`, negative when it counts backwards. */
function countOf(suffix: string, argument: string, backwards: boolean): number {
  const [, sign, digits] = /^[:=]([+-]?)(0*[1-9]\d*)$/.exec(suffix) ?? [];
  if (!digits) throw new BadMessageList(argument);
  return Number(digits) * ((sign ? sign === '-' : backwards) ? -1 : 1);
}

/** Up to `count` from either end of `pool`, or with `=` just the one that far in. */
function take(pool: Uint32Array, count: number, suffix: string): Uint32Array {
  const run = count < 0 ? pool.slice(count) : pool.slice(0, count);
  if (suffix.startsWith(':')) return run;
  if (run.length < Math.abs(count)) return new Uint32Array();
  return count < 0 ? run.slice(0, 1) : run.slice(-1);
}

function unalias(name: string, { aliases }: Catalogue): string {
  return aliases?.get(name) ?? name;
}

/** The index of the first number that is not below `wanted`. */
function lowerBound(numbers: Uint32Array, wanted: number): number {
  let low = 0;
  for (let high = numbers.length; low < high;) {
    const middle = (low + high) >>> 1;
    if ((numbers[middle] as number) < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}
