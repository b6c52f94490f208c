import { Failure } from '../../system/errors';
import { ADDRESS_FUNCTIONS } from './address-functions';
import { BASIC_FUNCTIONS } from './basic-functions';
import { DATE_FUNCTIONS } from './date-functions';
import { type FormatFunction, stringOf } from './function';
import { type Field, type FormatInput, type FormatServices, Machine } from './machine';

export type Format = (services: FormatServices, input: FormatInput) => string;

/** Where a format's text begins, for error messages. */
export interface Origin {
  file: string;
  line?: number;
  column?: number;
}

type Step = (machine: Machine) => void;

/** A component or function call. `run` sets the registers and returns its truth. */
interface Call {
  result: FormatFunction['result'];
  run(machine: Machine, inCondition: boolean): boolean;
}

const FUNCTIONS = new Map<string, FormatFunction>(
  Object.entries({ ...BASIC_FUNCTIONS, ...DATE_FUNCTIONS, ...ADDRESS_FUNCTIONS }),
);
const COMPONENT = stringOf('component', (machine, name) => machine.component(name));
const BACKSLASHES: Partial<Record<string, string>> = {
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  '\n': '',
};
const NO_FIELD: Field = { width: 0, fill: ' ' };
const MAX_NESTING = 200;
const MAX_WIDTH = 10_000;

/** Compiles mh-format(5) text. A syntax error names the file, the line and the column. */
export function compileFormat(source: string, origin: Origin): Format {
  const program = new Compiler(source, origin).program();
  return (services, input) => {
    const machine = new Machine(services, input);
    program(machine);
    return machine.output;
  };
}

/** Recursive descent, from text straight to closures. */
class Compiler {
  private position: number = 0;
  private depth: number = 0;

  constructor(
    private readonly source: string,
    private readonly origin: Origin,
  ) {}

  program(): Step {
    const step = this.sequence();
    if (this.position < this.source.length) this.fail(`${this.take(/%./y)} without %<`, -2);
    return step;
  }

  /** Text and escapes, up to the end or the next `%?`, `%|` or `%>`. */
  private sequence(): Step {
    const steps: Step[] = [];
    while (this.position < this.source.length && !this.sees(/%[?|>]/y)) {
      if (this.take(/%;/y)) this.skipComment();
      else if (this.take(/%</y)) steps.push(this.nested(() => this.conditional()));
      else if (this.take(/%(?!%)/y)) steps.push(this.escape());
      else {
        const text = this.take(/%%/y) ? '%' : unescape(this.take(/(?:\\[^]?|[^%\\]){1,999}/y));
        steps.push((machine) => (machine.output += text));
      }
    }
    return (machine) => {
      for (const step of steps) step(machine);
    };
  }

  private skipComment(): void {
    while (this.take(/\\\n|\\(?!n)[^]?|[^\\\n]+/y));
    this.take(/\n|\\n/y);
  }

  private conditional(): Step {
    const start = this.position - 2;
    const branches: { test: Call; body: Step }[] = [];
    do {
      this.skipBlanks();
      branches.push({ test: this.call(NO_FIELD), body: this.sequence() });
    } while (this.take(/%\?/y));
    const otherwise = this.take(/%\|/y) ? this.sequence() : undefined;
    if (this.position >= this.source.length) this.fail('this %< has no %>', start - this.position);
    if (!this.take(/%>/y)) this.fail('%> expected, since %| was the last branch');
    return (machine) => (branches.find(({ test }) => test.run(machine, true))?.body ?? otherwise)?.(machine);
  }

  private escape(): Step {
    const digits = this.take(/-?\d*/y);
    const field: Field = { width: parseInt(digits, 10) || 0, fill: /^-?0/.test(digits) ? '0' : ' ' };
    if (Math.abs(field.width) > MAX_WIDTH) this.fail(`a width is at most ${MAX_WIDTH}`, -digits.length);
    const given = field.width === 0 ? undefined : field;
    if (this.sees(/\{/y)) {
      // Whatever mh-format(5) says, nmh prints a component without changing str.
      const name = this.componentName();
      return (machine) => machine.putString(given, machine.component(name));
    }
    const call = this.call(field);
    return (machine) => {
      call.run(machine, false);
      if (call.result === 'string') machine.putString(given);
      if (call.result === 'number') machine.putNumber(given);
    };
  }

  private call(field: Field): Call {
    if (this.sees(/\{/y)) return link(COMPONENT, this.componentName(), field);
    if (!this.take(/\(/y)) this.fail('( or { expected');
    const name = this.take(/[a-z0-9]*/iy);
    const definition = FUNCTIONS.get(name) ?? this.fail(`unknown function "${name}"`, -name.length);
    this.skipBlanks();
    const call =
      definition.argument === 'expression'
        ? link(
            definition,
            '',
            field,
            this.nested(() => this.expression()),
          )
        : link(definition, this.argument(definition), field);
    this.skipBlanks();
    if (!this.take(/\)/y)) this.fail(`) expected, to close (${name}`);
    return call;
  }

  private argument({ argument }: FormatFunction): string {
    if (argument === 'component') return this.componentName();
    if (argument === 'literal') return unescape(this.take(/[^)]*/y));
    return argument === 'number' ? this.take(/[-+]?\d{1,15}/y) : '';
  }

  private expression(): Step | undefined {
    if (this.take(/%</y)) return this.conditional();
    if (!this.sees(/[({]/y)) return undefined;
    const call = this.call(NO_FIELD);
    return (machine) => call.run(machine, false);
  }

  private componentName(): string {
    if (!this.take(/\{/y)) this.fail('{component} expected');
    const name = this.take(/[^\s{}()%]*/y);
    if (!name || !this.take(/\}/y)) this.fail(name ? '} expected' : 'component name expected');
    return name.toLowerCase();
  }

  private nested<T>(compile: () => T): T {
    if (++this.depth > MAX_NESTING) this.fail(`nested more than ${MAX_NESTING} deep`);
    const result = compile();
    this.depth--;
    return result;
  }

  private skipBlanks(): void {
    while (this.take(/\s+|\\\n/y));
  }

  private sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.position;
    return pattern.test(this.source);
  }

  private take(pattern: RegExp): string {
    pattern.lastIndex = this.position;
    const text = pattern.exec(this.source)?.[0] ?? '';
    this.position += text.length;
    return text;
  }

  private fail(problem: string, shift: number = 0): never {
    const at = this.position + shift;
    const lines = this.source.slice(0, at).split('\n');
    const { file, line = 1, column = 1 } = this.origin;
    const place = (lines.at(-1)?.length ?? 0) + (lines.length === 1 ? column : 1);
    const near = /^.{0,20}/.exec(this.source.slice(at))?.[0];
    const where = near ? `at "${near}"` : 'at the end of the line';
    throw new Failure(`${file}, line ${line + lines.length - 1}, column ${place}: ${problem}, ${where}`);
  }
}

function unescape(text: string): string {
  return text.replace(/\\([^])/g, (_, character: string) => BACKSLASHES[character] ?? character);
}

function link(definition: FormatFunction, argument: string, field: Field, expression?: Step): Call {
  const run = (machine: Machine, inCondition: boolean): boolean => {
    const { str } = machine;
    expression?.(machine);
    machine.strBeforeArgument = str;
    if (definition.result === 'number') {
      machine.num = definition.body(machine, argument, field);
      return machine.num !== 0;
    }
    if (definition.result === 'string') {
      machine.str = definition.body(machine, argument, field);
      machine.isTrusted = definition.argument === 'none' || definition.argument === 'literal';
      if (inCondition) machine.num = Number(machine.str !== '');
      return machine.str !== '';
    }
    const truth = Boolean(definition.body(machine, argument, field));
    if (definition.result === 'none') return machine.num !== 0;
    if (definition.result === 'flag' || !inCondition) machine.num = Number(truth);
    return truth;
  };
  return { result: definition.result, run };
}
