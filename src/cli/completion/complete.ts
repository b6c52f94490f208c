import { harmlessLine } from '../../format/harmless';
import { writeAll } from '../../system/files/descriptors';
import { STDOUT } from '../../terminal/terminal';
import { candidatesFor } from './candidates';
import type { Candidate } from './mail-words';

/**
 * `mh __complete`, which the completion scripts call. zsh and fish pass the words typed so far; bash
 * passes the line up to the cursor, and readline's idea of the last word. The first line of the answer
 * is `files`, `directories` or `words`; then come the words, each with a tab and its description.
 */
export async function complete([shell, ...args]: string[]): Promise<void> {
  const bash = shell === 'bash' ? splitLine(args[0] ?? '') : undefined;
  const words = bash?.words ?? args;
  const word = words.at(-1) ?? '';
  const completion = await candidatesFor(words).catch((): Candidate[] => []);
  const lines = [typeof completion === 'string' ? completion : 'words'];
  const seen = new Set<string>();
  for (const [candidate, description = ''] of typeof completion === 'string' ? [] : completion) {
    // A word with a control character can be neither sent on one line nor safely listed.
    if (
      !candidate.startsWith(word) ||
      seen.has(candidate) ||
      harmlessLine(candidate) !== candidate ||
      candidate.includes('\t')
    )
      continue;
    seen.add(candidate);
    const text = bash ? forReadline(candidate, word, args[1] ?? '', bash.quote) : candidate;
    lines.push(`${text}\t${harmlessLine(description.replace(/\s+/g, ' ').slice(0, 100))}`);
  }
  writeAll(STDOUT, Buffer.from(`${lines.join('\n')}\n`));
}

/** Splits a command line as the shell would, without expanding anything. `quote` is one left open. */
function splitLine(line: string): { words: string[]; quote: string } {
  const words = [''];
  let quote = '';
  for (const [token = '', single, double] of line
    .trimStart()
    .matchAll(/'([^']*)'?|"((?:\\.|[^\\"])*)"?|\\.?|\s+|[^\s'"\\]+/gs)) {
    const inner = single ?? double;
    quote = inner !== undefined && token.length === inner.length + 1 ? token.charAt(0) : '';
    if (/^\s/.test(token)) words.push('');
    else
      words[words.length - 1] += single ?? double?.replace(/\\(["\\$`])/g, '$1') ?? token.replace(/^\\/, '');
  }
  return { words, quote };
}

/** Readline replaces only what follows a `:`, `=` or open quote, and inserts the text as it stands. */
function forReadline(candidate: string, word: string, replaced: string, quote: string): string {
  const tail = quote ? replaced : (splitLine(replaced).words.at(-1) ?? '');
  const text = candidate.slice(Math.max(0, word.length - tail.length));
  if (quote === "'") return text.replaceAll("'", "'\\''");
  return quote
    ? text.replace(/["\\$`]/g, '\\$&').replaceAll('!', '"\\!"')
    : text.replace(/[^\w@%+=:,./\x80-\uffff-]/g, '\\$&');
}
