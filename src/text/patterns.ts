// Comparing what a user types with what a sender wrote.
import { Failure } from '../system/errors';

/** An escaped character, a class such as [a-z] or [!0-9], or any one character. */
const GLOB_TOKEN = /\\([^])|\[([!^]?)(\][^\]]*|[^\]]+)\]|\*+|[^]/gu;
const HAS_BRACES = /\{[^{}]*,[^{}]*\}/;

/** Text with the differences of letter case, Unicode form and white space taken out. */
export function foldCase(text: string): string {
  const spaced = text.replace(/\s\s+|[^\S ]/g, ' ');
  if (/^[\0-\x7f]*$/.test(spaced)) return spaced.toLowerCase();
  // By way of upper case, a sharp s becomes "ss". Turkish has a dotted capital I, and Greek a final sigma.
  return spaced
    .normalize('NFC')
    .toUpperCase()
    .toLowerCase()
    .replaceAll('i\u0307', 'i')
    .replaceAll('\u03c2', '\u03c3')
    .normalize('NFC');
}

/** A test for whole names: `*`, `?`, `[...]` and `{a,b}` are special. picomatch is not used, since parentheses are special there too. */
export function compileGlob(glob: string): (name: string) => boolean {
  const literal = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
  const special: Partial<Record<string, string>> = {
    '?': '.',
    ...(HAS_BRACES.test(glob) && { '{': '(?:', '}': ')' }),
  };
  let depth = 0;
  const folded = foldCase(glob);
  const source = folded.replace(
    GLOB_TOKEN,
    (token, escaped?: string, negation?: string, members?: string) => {
      if (members !== undefined) return `[${negation && '^'}${literal(members)}]`;
      if (token === '{') depth++;
      if (token === '}') depth--;
      if (token === ',' && depth > 0 && special['{']) return '|';
      return token.startsWith('*') ? '.*' : (special[token] ?? literal(escaped ?? token));
    },
  );
  try {
    const pattern = new RegExp(`^(?:${source})$`, 'su');
    // A name such as "[draft] a.pdf" is found when it is typed as it is, too.
    return (name) => {
      const text = foldCase(name);
      return pattern.test(text) || text === folded;
    };
  } catch {
    throw new Failure(
      `the pattern "${glob}" has a range that runs backwards, or a brace without its partner`,
    );
  }
}

/** Stands where a word may end or go on, as before raised text. A search tries it both ways. */
export const OPTIONAL_BREAK = '\ufdd2';
