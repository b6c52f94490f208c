import { Failure } from '../../system/errors';
import { type Format, compileFormat } from '../mh-format/compile';

const FLAGS = [
  ...['uppercase', 'clearscreen', 'bell', 'center', 'leftadjust', 'rtrim', 'compress', 'wrap', 'split'],
  ...['newline', 'decode', 'addrfield', 'datefield', 'format'],
] as const;
const NUMBERS = ['width', 'length', 'offset', 'overflowoffset', 'compwidth'] as const;
const MAX_NUMBER = 100_000;

/** The variables of mhl(1). */
export interface Variables extends Partial<Record<(typeof NUMBERS)[number], number>> {
  flags: Set<string>;
  overflowtext?: string;
  component?: string;
  formatfield?: Format;
  formatargs: Format[];
}

/** A line of a form that prints something: the named component, or else its clear text. */
export interface FormItem extends Variables {
  name?: string;
  /** The name in lower case. */
  key: string;
  clearText?: string;
}

export interface Form {
  items: FormItem[];
  global: Variables;
  ignores: Set<string>;
  /** The fields that have an item of their own. */
  keys: Set<string>;
}

const ADDRESS_FIELD = /^(resent-)?(from|sender|reply-to|to|cc|bcc)$/i;
const DATE_FIELD = /^(resent-)?date$/i;
const SETTING = /\s*([^\s,=]*)\s*(?:=\s*(?:"((?:\\.|[^\\"])*)"|([^,]*)))?\s*(?:,|$)/dy;

/** Parses an mhl(1) format file. */
export function parseForm(text: string, file: string): Form {
  const form: Form = {
    items: [],
    global: { flags: new Set(['wrap', 'newline', 'label']), formatargs: [] },
    ignores: new Set(),
    keys: new Set(),
  };
  for (const [line, number] of logicalLines(text)) {
    const name = /^([^\s:=,"]+):/.exec(line)?.[1];
    const ignored = /^\s*ignores\s*=(.*)/i.exec(line)?.[1];
    if (line.startsWith(':')) {
      form.items.push({ ...inherit(form.global, ''), key: '', clearText: line.slice(1) });
    } else if (ignored !== undefined) {
      for (const each of ignored.split(',')) form.ignores.add(each.trim().toLowerCase());
    } else if (name === undefined) {
      assignAll(form.global, line, 0, { file, line: number });
    } else {
      const item: FormItem = { ...inherit(form.global, name), name, key: name.toLowerCase() };
      if (item.key !== 'body' && item.key !== 'messagename') form.keys.add(item.key);
      assignAll(item, line, name.length + 1, { file, line: number });
      form.items.push(item);
    }
  }
  return form;
}

/** Lines with their numbers: comments and blank lines dropped, lines that end in `\` joined. */
function* logicalLines(text: string): Generator<[string, number]> {
  let number = 1;
  for (const line of text.split(/(?<!\\)\n/)) {
    if (line.trim() !== '' && !line.startsWith(';')) yield [line.replaceAll('\\\n', ''), number];
    number += line.split('\n').length;
  }
}

/** A component starts from the global settings made above it. Widths and overflow are looked up later. */
function inherit(global: Variables, name: string): Variables {
  const flags = new Set(global.flags);
  let kind: 'addrfield' | 'datefield' | undefined;
  if (ADDRESS_FIELD.test(name)) kind = 'addrfield';
  else if (DATE_FIELD.test(name)) kind = 'datefield';
  flags.delete('addrfield');
  flags.delete('datefield');
  if (kind) flags.add(kind);
  const formatfield = kind && global.flags.has(kind) ? global.formatfield : undefined;
  return { flags, offset: global.offset, compwidth: global.compwidth, formatfield, formatargs: [] };
}

function assignAll(
  variables: Variables,
  line: string,
  start: number,
  origin: { file: string; line: number },
): void {
  for (let position = start; position < line.length;) {
    const fail = (problem: string): never => {
      throw new Failure(`${origin.file}, line ${origin.line}, column ${position + 1}: ${problem}`);
    };
    SETTING.lastIndex = position;
    const match = SETTING.exec(line) ?? fail(`a comma is missing in "${line.slice(position)}"`);
    const [whole, name = '', quoted, bare] = match;
    if (bare?.startsWith('"')) fail(`the value of ${name} has no closing quote`);
    const column = (match.indices?.[quoted === undefined ? 3 : 2]?.[0] ?? 0) + 1;
    const compile = (source: string): Format => compileFormat(source, { ...origin, column });
    const problem = name && assign(variables, name.toLowerCase(), quoted ?? bare?.trim(), compile);
    if (problem) fail(problem);
    position += whole.length;
  }
}

/** Returns what is wrong with the setting, if anything. */
function assign(
  variables: Variables,
  name: string,
  value: string | undefined,
  compile: (source: string) => Format,
): string | undefined {
  const number = NUMBERS.find((each) => each === name);
  const flag = FLAGS.find((each) => name === each || name === `no${each}`);
  if (number) {
    if (!/^\d+$/.test(value ?? '') || Number(value) > MAX_NUMBER)
      return `${name} needs a number up to ${MAX_NUMBER}`;
    variables[number] = Number(value);
  } else if (flag) {
    if (name === flag) variables.flags.add(flag);
    else variables.flags.delete(flag);
    if (name === 'datefield') variables.flags.delete('addrfield');
  } else if (name === 'nocomponent') {
    variables.flags.delete('label');
  } else if (!['component', 'overflowtext', 'formatfield', 'formatarg'].includes(name)) {
    return `unknown variable "${name}"`;
  } else if (value === undefined) {
    return `${name} needs a value, as in ${name}="text"`;
  } else if (name === 'component' || name === 'overflowtext') {
    variables[name] = value.replace(/\\(.)/g, '$1');
    if (name === 'component') variables.flags.add('label');
  } else if (name === 'formatfield') {
    variables.formatfield = compile(value);
  } else {
    variables.formatargs.push(compile(value));
  }
  return undefined;
}
