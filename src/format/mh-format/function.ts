import type { Field, Machine } from './machine';

/**
 * What stands between a function's name and its `)`: nothing, a number, literal text, a `{component}`,
 * or an expression that is run first to set the registers.
 */
export type ArgumentKind = 'none' | 'number' | 'literal' | 'component' | 'expression';

/** `argument` is the number or text as written, or the component's lower-case name. */
export type Body<T> = (machine: Machine, argument: string, field: Field) => T;

/**
 * A string goes to `str` and a number to `num`, and both print when outermost. A `flag` is a silent
 * number. A `comparison` is a flag that leaves `num` alone in a condition, so that tests can be chained.
 */
export type FormatFunction = { argument: ArgumentKind } & (
  | { result: 'string'; body: Body<string> }
  | { result: 'number'; body: Body<number> }
  | { result: 'flag' | 'comparison'; body: Body<boolean> }
  | { result: 'none'; body: Body<unknown> }
);

export function stringOf(argument: ArgumentKind, body: Body<string>): FormatFunction {
  return { argument, result: 'string', body };
}

export function numberOf(argument: ArgumentKind, body: Body<number>): FormatFunction {
  return { argument, result: 'number', body };
}

export function flagOf(argument: ArgumentKind, body: Body<boolean>): FormatFunction {
  return { argument, result: 'flag', body };
}

export function comparison(argument: ArgumentKind, body: Body<boolean>): FormatFunction {
  return { argument, result: 'comparison', body };
}

export function action(argument: ArgumentKind, body: Body<unknown>): FormatFunction {
  return { argument, result: 'none', body };
}
