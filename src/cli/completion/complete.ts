import { writeAll } from '../../system/files/descriptors';
import { withSlashes } from '../../system/platform/paths';
import { PLATFORM } from '../../system/platform/platform';
import { withoutShellSyntax } from '../../system/platform/windows-arguments';
import { STDOUT } from '../../terminal/terminal';
import { harmlessLine } from '../../text/harmless';
import { type Completion, candidatesFor } from './candidates';
import type { Candidate } from './mail-words';

/** PowerShell reads any other word as more than text, as in @a, a,b or -a.b. */
const PLAIN_FOR_POWERSHELL = /^(--?\w+|[\w+][\w+:./-]*)$/;
/** PowerShell takes curly quotes for straight ones. */
const SINGLE_QUOTES = /['\u2018-\u201b]/g;

/** `mh __complete SHELL`, which the completion scripts call. */
export async function complete([shell, ...args]: string[]): Promise<void> {
  const lines = await (shell === 'powershell'
    ? answerPowerShell()
    : answerPosixShell(shell === 'bash', args));
  writeAll(STDOUT, Buffer.from(lines.map((line) => `${line}\n`).join('')));
}

/**
 * zsh and fish pass the words typed so far. bash passes the line up to the cursor, and readline's idea of the last word.
 * The first line of the answer is `files`, `directories` or `words`. Each further one has a word, a tab and its description.
 */
async function answerPosixShell(isBash: boolean, args: string[]): Promise<string[]> {
  const { words, quote } = isBash ? splitLine(args[0] ?? '') : { words: args, quote: '' };
  const completion = await fittingCandidates(words);
  if (typeof completion === 'string') return [completion];
  const textOf = (word: string): string =>
    isBash ? forReadline(word, words.at(-1) ?? '', args[1] ?? '', quote) : word;
  return ['words', ...completion.map(([word, about]) => `${textOf(word)}\t${about}`)];
}

/** The words are the lines of $MH_WORDS. Each line of the answer is JSON in ASCII, which no code page can spoil. */
async function answerPowerShell(): Promise<string[]> {
  const completion = await fittingCandidates((process.env.MH_WORDS ?? '').split('\n').map(withSlashes));
  if (typeof completion === 'string') return [];
  return completion.map(([word, about]) =>
    JSON.stringify({ word, about: about || word, text: forPowerShell(word) }).replace(
      /[^ -~]/g,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
    ),
  );
}

/** The candidates that start with the last word, each once and with a description of one line. */
async function fittingCandidates(words: string[]): Promise<Completion> {
  const completion = await candidatesFor(words).catch((): Candidate[] => []);
  if (typeof completion === 'string') return completion;
  const fitting = new Map<string, string>();
  for (const [word, description = ''] of completion) {
    // A word with a control character can be neither sent on one line nor safely listed.
    const isPrintable = harmlessLine(word) === word && !word.includes('\t');
    if (isPrintable && word.startsWith(words.at(-1) ?? '') && !fitting.has(word))
      fitting.set(word, harmlessLine(description.replace(/\s+/g, ' ').slice(0, 100)));
  }
  return [...fitting];
}

function forPowerShell(word: string): string {
  if (PLAIN_FOR_POWERSHELL.test(word)) return word;
  // On Windows the word goes on through cmd. A template's own %{...} does no harm there.
  const text = PLATFORM.hasWindowsShells ? withoutShellSyntax(word).replaceAll('?u0025{', '%{') : word;
  return `'${text.replace(SINGLE_QUOTES, '$&$&')}'`;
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
