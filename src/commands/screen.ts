import type { Writable } from 'node:stream';
import { procCommand, programOf } from '../format/command';
import type { Profile } from '../mh/profile';
import { Abandoned } from '../system/errors';
import { findProgram } from '../system/files/files';
import { basename } from '../system/platform/paths';
import { PLATFORM } from '../system/platform/platform';
import { paletteFor } from '../terminal/colour';
import { encodeForLocale } from '../terminal/locale';
import { flush, print, withholdReports } from '../terminal/output';
import { type Ending, requireSuccess, start } from '../terminal/programs';
import { holdProgress } from '../terminal/progress';
import { canAsk } from '../terminal/prompt';
import { breathe, intercept, shouldBreathe } from '../terminal/signals';
import { STDOUT, isTerminal, terminalSize } from '../terminal/terminal';
import { harmless, harmlessLine } from '../text/harmless';
import type { Palette } from '../text/palette';
import type { ShowOptions } from './options';

/** Stands in place of a command for our own pager. */
const CONSOLE_PAGER = 'built-in';
const COLOUR_PAGERS = /^(less|most|bat|batcat|moar|moor|ov|cat|built-in)$/;
const BUFFER_SIZE = 16384;
const NOT_FOUND = 127;

interface Pager {
  input: Writable;
  ended: Promise<Ending>;
  hasEnded: boolean;
}

/** Where `mh show` and a long listing write: standard output, or on a terminal a pager that starts when first needed. */
export class Screen {
  readonly isTerminal: boolean = isTerminal(STDOUT);
  readonly columns: number;
  readonly hasGivenWidth: boolean;
  readonly hidesQuotes: boolean;
  readonly palette: Palette;
  /** Undefined if the user wants none, or there is no terminal. */
  readonly pagerCommand: string | undefined;
  /** The height of a page, if `-length` gives it. */
  private readonly length: number | undefined;
  private pager: Pager | undefined;
  private pending: string = '';

  constructor(
    profile: Profile,
    {
      width,
      length,
      moreproc,
      quotes,
    }: Partial<Pick<ShowOptions, 'width' | 'length' | 'moreproc' | 'quotes'>>,
  ) {
    this.columns = width === undefined ? terminalSize().columns : Number(width) || Infinity;
    this.hasGivenWidth = width !== undefined;
    this.hidesQuotes = quotes === false;
    this.length = Number(length) || undefined;
    this.pagerCommand = (this.isTerminal && (moreproc ?? pagerOf(profile))) || undefined;
    const program = basename(programOf(this.pagerCommand ?? 'cat'), '.exe');
    this.palette = paletteFor({
      showsColour: this.isTerminal && COLOUR_PAGERS.test(program) && !/[|>]/.test(this.pagerCommand ?? ''),
    });
    if (this.isTerminal) holdProgress();
  }

  /** Disarms a sender's text if it is bound for the terminal. */
  readonly guard = (text: string): string => (this.isTerminal ? harmless(text) : text);

  /** Disarms a name or label for the terminal, and keeps it on one line. */
  readonly guardLine = (text: string = ''): string => (this.isTerminal ? harmlessLine(text) : text);

  write(text: string): void {
    if (this.pagerCommand) this.pending += text;
    else print(text);
  }

  /** Whether `keepUp` has anything to do. */
  get isBehind(): boolean {
    return this.pending.length >= BUFFER_SIZE || shouldBreathe();
  }

  /** Called between pieces of output. Waits for a slow pager, and throws once the user has quit it. */
  async keepUp(): Promise<void> {
    if (this.pending.length >= BUFFER_SIZE) await this.feedPager();
    else if (shouldBreathe()) await breathe();
  }

  /** Sends what has been written to the pager at once, for output that may come slowly. */
  async sendNow(): Promise<void> {
    if (this.pending !== '') await this.feedPager();
  }

  /** The standard output for a program whose output belongs in line with ours. */
  async outputForChild(): Promise<Writable | number> {
    return this.pagerCommand ? (await this.feedPager()).input : STDOUT;
  }

  get wasQuit(): boolean {
    return this.pager?.hasEnded ?? false;
  }

  /** Frees the terminal for a question or an interactive viewer. A screenful is not worth a pager. */
  async release(): Promise<void> {
    if (this.pager || this.pending.split('\n').length >= (this.length ?? terminalSize().rows))
      return this.finishPage();
    print(this.pending);
    this.pending = '';
    flush();
  }

  /** Pages what has been written, and waits until the user has read it. */
  async finishPage(beforeWaiting?: () => void): Promise<void> {
    try {
      if (this.pending !== '') await this.feedPager();
    } finally {
      beforeWaiting?.();
      await this.endPager();
    }
  }

  private async endPager(): Promise<void> {
    const { pager, pagerCommand = '' } = this;
    this.pager = undefined;
    pager?.input.end();
    const ending = await pager?.ended;
    if (ending?.status === NOT_FOUND) requireSuccess(procCommand(pagerCommand), ending);
  }

  private async feedPager(): Promise<Pager> {
    this.pager ??= await this.startPager();
    const { pager } = this;
    const bytes = encodeForLocale(this.pending);
    this.pending = '';
    const written = new Promise<boolean>((resolve) => pager.input.write(bytes, (error) => resolve(!error)));
    if (pager.hasEnded || !(await written)) throw new Abandoned();
    return pager;
  }

  private async startPager(): Promise<Pager> {
    const { input, ended } =
      this.pagerCommand === CONSOLE_PAGER
        ? (await import('../terminal/console')).startConsolePager(this.length)
        : this.startPagerProgram();
    // The keyboard is the pager's now, and less uses INTR to cancel a search.
    const restore = [withholdReports(), intercept('SIGINT', () => undefined)];
    input.on('error', () => undefined);
    const pager: Pager = { input, ended, hasEnded: false };
    const onEnd = (): void => {
      pager.hasEnded = true;
      for (const undo of restore) undo();
    };
    ended.then(onEnd, onEnd);
    return pager;
  }

  private startPagerProgram(): Omit<Pager, 'hasEnded'> {
    // less passes colour only with -R.
    const height = this.length && { LINES: `${this.length}`, LESS_LINES: `${this.length}` };
    const variables = { LESS: `-R ${process.env.LESS ?? ''}`.trim(), ...height };
    const command = { ...procCommand(this.pagerCommand ?? ''), variables };
    const { child, ended } = start(command, { stdio: ['pipe', 'inherit', 'inherit'] });
    return { input: child.stdin as Writable, ended };
  }
}

function pagerOf(profile: Profile): string | undefined {
  if (profile.isBlank('moreproc')) return undefined;
  const {
    pagerVariable,
    pagerEntries: [first, second],
  } = profile.dialect;
  const chosen =
    (pagerVariable && process.env[pagerVariable]) ||
    (profile.get(first) ?? profile.get(second)) ||
    process.env.PAGER;
  if (chosen) return chosen;
  if (findProgram('less')) return 'less -FX';
  if (PLATFORM.hasWindowsConsole) return canAsk() ? CONSOLE_PAGER : undefined;
  return findProgram('more') && 'more';
}
