import { PLATFORM } from '../system/platform/platform';
import { quotedForWindows } from '../system/platform/windows-arguments';
import { type Command, POSIX_SHELL } from './command';

/** The character that opened the innermost quotation or substitution. */
type Context = "'" | '"' | '`' | '(';

const SAFE = /^[\w@%+=:,./-]*$/;
const SEPARATORS = ';&|(`\n';
const PRINTS_ITS_ARGUMENTS = /^\s*(printf|echo)\s/;

/**
 * Builds a shell command from trusted syntax and untrusted values. An unsafe value travels in the
 * environment and the script only names its variable, so even a misjudged quotation cannot run it.
 */
export class ShellWriter {
  private script: string = '';
  private display: string = '';
  private readonly variables: Record<string, string> = {};
  private variableCount: number = 0;
  private readonly contexts: Context[] = [];
  private isEscaped: boolean = false;
  private atWordStart: boolean = true;
  /** The syntax of the simple command being written. */
  private simpleCommand: string = '';
  private previous: string = '';

  syntax(text: string): void {
    this.script += text;
    this.display += text;
    for (const character of text) this.follow(character);
  }

  value(raw: string): void {
    const text = this.withoutOption(raw.replaceAll('\0', ''));
    if (text === '') return;
    // A backslash or dollar sign just before the value would give its first character a meaning.
    if (this.isEscaped) this.syntax('\\');
    else if (this.previous === '$' && this.contexts.at(-1) !== "'") this.syntax('""');
    this.atWordStart = false;
    this.previous = '';
    if (SAFE.test(text) && !(this.simpleCommand.trim() === '' && text.includes('='))) {
      this.script += text;
      this.display += text;
      return;
    }
    const name = `MH_VALUE_${++this.variableCount}`;
    this.variables[name] = text;
    const context = this.contexts.at(-1);
    const leave = context === "'" || context === '"' ? context : '';
    this.script += context === '"' ? `\${${name}}` : `${leave}"\${${name}}"${leave}`;
    this.display += `${leave}'${text.replaceAll("'", "'\\''")}'${leave}`;
  }

  command(): Command {
    return { argv: [POSIX_SHELL, '-c', this.script], display: this.display, variables: this.variables };
  }

  /** A word that would be read as an option gets `./` in front, which keeps a file name valid. */
  private withoutOption(text: string): string {
    if (!this.atWordStart || !text.startsWith('-')) return text;
    const takesOptions = !PRINTS_ITS_ARGUMENTS.test(this.simpleCommand) && !/\s--\s/.test(this.simpleCommand);
    return takesOptions ? `./${text}` : text;
  }

  private follow(character: string): void {
    const context = this.contexts.at(-1);
    const isBare = context !== "'" && context !== '"';
    const previous = this.previous;
    this.previous = this.isEscaped ? '' : character;
    this.simpleCommand += character;
    if (this.isEscaped) {
      this.isEscaped = false;
      this.atWordStart = false;
    } else if (character === (context === '(' ? ')' : context)) {
      this.contexts.pop();
    } else if (context === "'") {
      this.atWordStart = false;
    } else if (character === '\\') {
      this.isEscaped = true;
    } else if (character === '`' || (character === '(' && (isBare || previous === '$'))) {
      this.contexts.push(character);
      this.startCommand();
    } else if (isBare && (character === "'" || character === '"')) {
      this.contexts.push(character);
    } else if (isBare && SEPARATORS.includes(character)) {
      this.startCommand();
    } else {
      this.atWordStart = isBare && /\s/.test(character);
    }
  }

  private startCommand(): void {
    this.simpleCommand = '';
    this.atWordStart = true;
  }
}

/** A word as a person would type it to a shell. */
export function quotedForShell(word: string): string {
  if (PLATFORM.hasWindowsShells) return quotedForWindows(word);
  return SAFE.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Our own examples have single quotes, which cmd does not know. */
export function withQuotesOfShell(example: string): string {
  return PLATFORM.hasWindowsShells ? example.replace(/(?<= )'([^'\n]*)'/g, '"$1"') : example;
}
