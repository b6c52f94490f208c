import type { Command } from '../system/processes';
import { ShellWriter } from './shell';

/** A value is text, whatever it holds. Only a piece marked as `syntax` is read by the shell. */
export type Piece = string | { syntax: string };

/** What `%x` stands for, keyed by x. `%{name}` calls the entry `{` with the name. */
export type Escapes = Partial<Record<string, (name: string) => Piece | Piece[]>>;

const ESCAPE = /%(?:\{([^}]*)\}|([^]))/g;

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
  return [...template.matchAll(ESCAPE)].some(
    ([, , letter]) => letter !== undefined && letters.includes(letter),
  );
}

/** Several values as separate words. */
export function words(values: Piece[][]): Piece[] {
  return values.flatMap((value, index) => (index === 0 ? value : [{ syntax: ' ' }, ...value]));
}

function expand(template: string, escapes: Escapes): Piece[] {
  const pieces: Piece[] = [];
  let position = 0;
  for (const { 0: whole, 1: name = '', 2: letter = '{', index } of template.matchAll(ESCAPE)) {
    const value = escapes[letter]?.(name) ?? { syntax: letter === '%' ? '%' : whole };
    pieces.push({ syntax: template.slice(position, index) });
    for (const piece of Array.isArray(value) ? value : [value]) pieces.push(piece);
    position = index + whole.length;
  }
  pieces.push({ syntax: template.slice(position) });
  return pieces;
}
