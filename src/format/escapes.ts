import { remembered } from '../system/memo';
import type { Command } from './command';
import { ShellWriter } from './shell';

/** A value is text, whatever it holds. Only a piece marked as `syntax` is read by the shell. */
export type Piece = string | { syntax: string };

/** What `%x` stands for, keyed by x. `%{name}` calls the entry `{` with the name. */
export type Escapes = Partial<Record<string, (name: string) => Piece | Piece[]>>;

/** Plain text, or an escape if it has a `letter`. */
interface Token {
  text: string;
  letter: string | undefined;
  name: string;
}

const TOKEN = /%\{([^}]*)\}|%([^])|[^%]+|%/g;

/** Expands a path template. Unknown escapes stay as they are. */
export function expandPath(template: string, escapes: Escapes): string {
  return expand(template, escapes)
    .map((piece) => (typeof piece === 'string' ? piece : piece.syntax))
    .join('');
}

/** Expands a command template, so that each value reaches the command as text however it is quoted. */
export function expandCommand(template: string, escapes: Escapes): Command {
  const writer = new ShellWriter();
  for (const piece of expand(template, escapes)) {
    if (typeof piece === 'string') writer.value(piece);
    else writer.syntax(piece.syntax);
  }
  return writer.command();
}

/** Whether the template has any of the escapes named by `letters`. */
export function usesEscape(template: string, letters: string): boolean {
  return parse(template).some(({ letter }) => letter !== undefined && letters.includes(letter));
}

/** The escapes of a template. One such as `%{name}` has the letter `{`, and a lone `%` has none. */
export function escapesIn(template: string): { text: string; letter: string; name: string }[] {
  return parse(template).flatMap((token) =>
    token.text.startsWith('%') ? { ...token, letter: token.letter ?? '' } : [],
  );
}

/** Several values as separate words. */
export function words(values: Piece[][]): Piece[] {
  return values.flatMap((value, index) => (index === 0 ? value : [{ syntax: ' ' }, ...value]));
}

function expand(template: string, escapes: Escapes): Piece[] {
  const pieces: Piece[] = [];
  for (const { text, letter = '', name } of parse(template)) {
    const value = escapes[letter]?.(name) ?? { syntax: letter === '%' ? '%' : text };
    if (Array.isArray(value)) value.forEach((piece) => pieces.push(piece));
    else pieces.push(value);
  }
  return pieces;
}

/** A run expands the same few templates for every part. */
const parse = remembered((template): readonly Token[] =>
  Array.from(template.matchAll(TOKEN), ([text, name, letter]) => ({
    text,
    letter: name === undefined ? letter : '{',
    name: name ?? '',
  })),
);
