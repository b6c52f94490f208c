import { type FormatFunction, action, comparison, flagOf, numberOf, stringOf } from './function';
import type { Machine } from './machine';

/** The size of nmh's output buffer, which `charleft` counts down from. Ours has no limit. */
const NOMINAL_BUFFER = 8192;
const COLOURS = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];

export const BASIC_FUNCTIONS: Record<string, FormatFunction> = {
  msg: numberOf('none', ({ input }) => input.message ?? 0),
  cur: numberOf('none', ({ input }) => Number(input.isCurrent ?? false)),
  unseen: numberOf('none', ({ input }) => Number(input.isUnseen ?? false)),
  size: numberOf('none', ({ input }) => input.size ?? 0),
  width: numberOf('none', ({ input }) => input.width ?? 0),
  charleft: numberOf('none', ({ output }) => Math.max(0, NOMINAL_BUFFER - output.length)),
  strlen: numberOf('none', ({ str }) => Buffer.byteLength(str)),
  timenow: numberOf('none', () => Math.floor(Date.now() / 1000)),

  eq: comparison('number', ({ num }, argument) => num === Number(argument)),
  ne: comparison('number', ({ num }, argument) => num !== Number(argument)),
  gt: comparison('number', ({ num }, argument) => num > Number(argument)),
  zero: comparison('expression', ({ num }) => num === 0),
  nonzero: comparison('expression', ({ num }) => num !== 0),
  null: flagOf('expression', ({ str }) => str === ''),
  nonnull: flagOf('expression', ({ str }) => str !== ''),
  match: flagOf('literal', ({ str }, text) => str.toLowerCase().includes(text.toLowerCase())),
  amatch: flagOf('literal', ({ str }, text) => str.toLowerCase().startsWith(text.toLowerCase())),

  num: numberOf('number', (_, argument) => Number(argument)),
  plus: arithmetic((num, argument) => argument + num),
  minus: arithmetic((num, argument) => argument - num),
  multiply: arithmetic((num, argument) => num * argument),
  divide: arithmetic((num, argument) => argument && num / argument),
  modulo: arithmetic((num, argument) => argument && num % argument),
  compval: numberOf('component', (machine, name) => parseInt(machine.component(name), 10) || 0),

  lit: stringOf('literal', (_, text) => text),
  comp: stringOf('component', (machine, name) => machine.component(name)),
  getenv: stringOf('literal', (_, name) => (Object.hasOwn(process.env, name) && process.env[name]) || ''),
  profile: stringOf('literal', ({ services }, name) => services.profile(name) ?? ''),
  decode: stringOf('expression', ({ services, str }) => services.decode(str)),
  unquote: stringOf('expression', ({ str }) => str.replace(/\\([^])|"/g, '$1')),
  trimr: stringOf('expression', ({ str }) => str.trim()),
  trim: action('expression', (machine) => (machine.str = machine.str.trim())),
  void: action('expression', () => undefined),
  kilo: stringOf('expression', ({ num }) => scaled(num, 1000, '')),
  kibi: stringOf('expression', ({ num }) => scaled(num, 1024, 'i')),
  ordinal: stringOf('expression', ({ num }) => ordinalSuffix(Math.abs(num))),

  putstr: action('expression', (machine) => machine.putString()),
  putstrf: action('expression', (machine, _, field) => machine.putString(field)),
  putnum: action('expression', (machine) => machine.putNumber()),
  putnumf: action('expression', (machine, _, field) => machine.putNumber(field)),
  putlit: action('expression', putLiteral),
  zputlit: action('expression', putLiteral),

  bold: stringOf('none', () => attribute('1')),
  underline: stringOf('none', () => attribute('4')),
  standout: stringOf('none', () => attribute('7')),
  resetterm: stringOf('none', () => attribute('0')),
  hascolor: flagOf(
    'none',
    ({ services }) => attribute('0') !== '' && services.isTerminal && !process.env.NO_COLOR,
  ),
  fgcolor: stringOf('literal', (_, name) => colour(30, name)),
  bgcolor: stringOf('literal', (_, name) => colour(40, name)),
};

function arithmetic(operate: (num: number, argument: number) => number): FormatFunction {
  return numberOf('number', ({ num }, argument) => Math.trunc(operate(num, Number(argument))) || 0);
}

/** Rounds up to a tenth. Like nmh, it keeps the smaller unit for an exact 1000K. */
function scaled(value: number, factor: number, infix: string): string {
  if (value < factor) return String(value);
  let tenths = Math.ceil((value * 10) / factor);
  let unit = 0;
  for (; tenths > factor * 10 && unit < 3; unit++) tenths = Math.ceil(tenths / factor);
  return `${tenths / 10}${'KMGT'.charAt(unit)}${infix}`;
}

function ordinalSuffix(value: number): string {
  const isTeen = Math.floor(value / 10) % 10 === 1;
  return (isTeen ? undefined : ['th', 'st', 'nd', 'rd'][value % 10]) ?? 'th';
}

/** The form's own escape sequences pass; anything that may have come from a component is guarded. */
function putLiteral(machine: Machine): void {
  machine.output += machine.isTrusted ? machine.str : machine.services.guard(machine.str);
}

function attribute(code: string): string {
  const { TERM } = process.env;
  return TERM && TERM !== 'dumb' ? `\x1b[${code}m` : '';
}

function colour(base: number, name: string): string {
  const index = COLOURS.indexOf(name.trim().toLowerCase());
  return index < 0 ? '' : attribute(String(base + index));
}
