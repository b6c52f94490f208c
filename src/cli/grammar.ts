import { Failure } from '../system/errors';
import { pathArgument, pathOperands } from './path-arguments';
import type { Switch, SwitchTable } from './switches';

/** The arguments that are not switches, as they were written. */
export interface Words {
  /** With its `+` or `@`. */
  folder: string | undefined;
  others: string[];
}

/** One way to write a switch in full. */
export interface Spelling {
  word: string;
  name: string;
  isNegation: boolean;
  definition: Switch;
}

export interface Parsed<Options> {
  options: Options;
  operands: Words;
  /** Set if `-help` or `-version` was met, which ends the parsing. */
  request?: 'help' | 'version';
}

/** A mistake on the command line. The `hint` is for terminals, since scripts may expect nmh's exact words. */
export class UsageError extends Failure {
  constructor(
    message: string,
    readonly details: string[] = [],
    readonly hint: string = 'Use -help to list the switches.',
  ) {
    super(message);
  }
}

export class UnknownSwitch extends UsageError {
  constructor(
    written: string,
    readonly word: string,
  ) {
    super(`${written} unknown`);
  }
}

const MAX_COUNT = 256;
const PATH_ARGUMENTS: Switch['argument'][] = ['file', 'directory', 'formfile', 'template'];
const REQUESTS: Spelling[] = [
  {
    word: 'version',
    name: 'version',
    isNegation: false,
    definition: { initial: false, help: 'print the version' },
  },
  { word: 'help', name: 'help', isNegation: false, definition: { initial: false, help: 'print this help' } },
];

export function spellingsOf(table: Record<string, Switch>): Spelling[] {
  const spellings = Object.entries(table).flatMap(([name, definition]) => {
    const plain: Spelling = { word: name, name, isNegation: false, definition };
    return definition.argument && !definition.isClearable
      ? plain
      : [plain, { ...plain, word: `no${name}`, isNegation: true }];
  });
  return [...spellings, ...REQUESTS];
}

export function takesArgument({ definition, isNegation }: Spelling): boolean {
  return definition.argument !== undefined && !isNegation;
}

/** Parses arguments the MH way: in order, any unique abbreviation, and the last switch wins. */
export function parseArguments<Options>(table: SwitchTable<Options>, args: string[]): Parsed<Options> {
  const definitions = table as Record<string, Switch>;
  const spellings = spellingsOf(definitions);
  const values = Object.fromEntries(
    Object.entries(definitions).map(([name, { initial }]) => [name, initial]),
  );
  const parsed: Parsed<Options> = {
    options: values as Options,
    operands: { folder: undefined, others: [] },
  };
  for (let index = 0; index < args.length; index++) {
    const argument = args[index] ?? '';
    if (argument === '--') {
      for (const rest of args.slice(index + 1)) addOperand(parsed.operands, rest);
      break;
    }
    if (!argument.startsWith('-') || argument === '-') {
      addOperand(parsed.operands, argument);
      continue;
    }
    const [, written = '', attached] = /^([^=]*)(?:=(.*))?$/s.exec(argument) ?? [];
    const spelling = findSpelling(spellings, written);
    const { name, definition } = spelling;
    if (REQUESTS.includes(spelling)) return { ...parsed, request: name as Parsed<Options>['request'] };
    if (takesArgument(spelling)) {
      const value = checked(spelling, attached ?? nextArgument(args[++index], spelling, spellings));
      const isPath = PATH_ARGUMENTS.includes(definition.argument);
      if (Array.isArray(definition.initial))
        values[name] = [...(values[name] as string[]), ...(isPath ? pathOperands(value) : [value])];
      else values[name] = isPath ? pathArgument(value) : value;
    } else {
      if (attached !== undefined) throw new UsageError(`-${spelling.word} takes no argument`);
      const emptied = Array.isArray(definition.initial) ? [] : '';
      values[name] = definition.isClearable ? emptied : !spelling.isNegation;
    }
  }
  return parsed;
}

/** The switch that `written`, with its dashes, stands for. */
export function findSpelling(spellings: Spelling[], written: string): Spelling {
  const bare = written.replace(/^--?/, '').replace(/(?<=\w)-(?=\w)/g, '');
  if (bare === '') throw new UsageError(`${written} unknown`);
  // -Version is mmh's spelling.
  let word = bare;
  if (bare === 'h') word = 'help';
  else if ('Version'.startsWith(bare)) word = 'version';
  const exact = spellings.find((each) => each.word === word);
  const all = exact ? [exact] : spellings.filter((each) => each.word.startsWith(word));
  const oldest = Math.min(...all.map(ageOf));
  const matches = all.filter((each) => ageOf(each) === oldest);
  if (matches.length === 1 && matches[0]) return matches[0];
  if (matches.length === 0) throw new UnknownSwitch(written, word);
  const describe = (each: Spelling): string =>
    `  -${each.word}${takesArgument(each) ? ` ${each.definition.argument}` : ''}`;
  throw new UsageError(`${written} ambiguous.  It matches`, matches.map(describe));
}

function ageOf({ definition }: Spelling): number {
  return definition.since ?? 0;
}

function nextArgument(
  value: string | undefined,
  { word, definition }: Spelling,
  spellings: Spelling[],
): string {
  // A query may start with a minus, as long as it is no switch.
  const isNegation =
    definition.argument === 'query' &&
    !spellings.some((each) => each.word.startsWith(value?.replace(/^--?|=.*/gs, '') ?? ''));
  const isStandardStream = value === '-' && definition.argument === 'file';
  if (value === undefined || (value.startsWith('-') && !isStandardStream && !isNegation))
    throw new UsageError(`missing argument to -${word}`);
  return value;
}

function checked({ word, definition: { choices, argument } }: Spelling, value: string): string {
  if (value === '') throw new UsageError(`missing argument to -${word}`);
  if ((argument === 'columns' || argument === 'lines') && !/^\d{1,6}$/.test(value))
    throw new UsageError(`-${word} takes a number, and not "${value}"`);
  if (argument === 'count' && !(/^\d+$/.test(value) && Number(value) >= 1 && Number(value) <= MAX_COUNT))
    throw new UsageError(`-${word} takes a number from 1 to ${MAX_COUNT}, and not "${value}"`);
  if (!choices) return value;
  const matches = choices.filter((choice) => choice.startsWith(value.toLowerCase()));
  if (matches.length === 1 && matches[0]) return matches[0];
  throw new UsageError(
    `invalid argument, ${value}, to ${word}`,
    [],
    `It takes one of: ${choices.join(', ')}.`,
  );
}

function addOperand(operands: Words, argument: string): void {
  if (/^[+@]/.test(argument)) {
    if (operands.folder !== undefined) throw new UsageError('only one folder at a time!');
    operands.folder = pathArgument(argument);
  } else {
    for (const word of pathOperands(argument)) operands.others.push(word);
  }
}
