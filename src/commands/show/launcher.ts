import { closeSync } from 'node:fs';
import type { Command } from '../../format/command';
import type { Profile } from '../../mh/profile';
import { chunksOf } from '../../mime/bytes/source';
import { type Part, isMultipart, mediaType } from '../../mime/part';
import { decodedChunks, textChunks } from '../../mime/part-content';
import { usualSuffix } from '../../mime/selection/suffixes';
import { Abandoned } from '../../system/errors';
import { encodeForLocale } from '../../terminal/locale';
import { inform } from '../../terminal/output';
import { TemporaryDirectory, anonymousCopy } from '../../terminal/program-files';
import { type Ending, requireSuccess, start } from '../../terminal/programs';
import { ask, canAsk } from '../../terminal/prompt';
import { intercept } from '../../terminal/signals';
import { STDERR, STDOUT, isTerminal } from '../../terminal/terminal';
import { harmless } from '../../text/harmless';
import type { ShowOptions } from '../options';
import type { Screen } from '../screen';
import type { Viewer } from './viewers';

/** The statuses with which a shell reports that its command died of SIGINT, SIGQUIT or SIGPIPE. */
const SIGNAL_STATUSES: Partial<Record<number, NodeJS.Signals>> = {
  130: 'SIGINT',
  131: 'SIGQUIT',
  141: 'SIGPIPE',
};

/** Runs viewers: gives them their content and their share of the terminal, and cleans up after them. */
export class Launcher {
  constructor(
    private readonly profile: Profile,
    private readonly options: ShowOptions,
    private readonly screen: Screen,
  ) {}

  /** Starts the viewer. The inner promise settles when it has ended and its files are gone. */
  async launch(viewer: Viewer, part: Part): Promise<{ ended: Promise<void> }> {
    if (viewer.asksFirst && !(await this.isWanted())) return { ended: Promise.resolve() };
    const directory = viewer.needsFile ? new TemporaryDirectory() : undefined;
    let input: number | undefined;
    try {
      const files = directory ? await this.writeFiles(directory, viewer, part) : [];
      if (viewer.readsContent) input = await anonymousCopy(this.contentOf(part, viewer));
      const command = viewer.command(files);
      const ownsTerminal = this.screen.isTerminal && (viewer.isInteractive || !this.options.concat);
      if (ownsTerminal) await this.screen.release();
      const output = ownsTerminal ? STDOUT : await this.screen.outputForChild();
      if (this.options.verbose && isTerminal(STDERR))
        inform(`showing part ${part.number} using command (${command.display})`);
      const { ended } = start(command, { stdio: [input ?? 'inherit', output, 'inherit'] });
      return { ended: this.supervise(command, ended).finally(() => directory?.remove()) };
    } catch (error) {
      directory?.remove();
      throw error;
    } finally {
      if (input !== undefined) closeSync(input);
    }
  }

  /** Under `-pause`, INTR skips the part and QUIT wraps the run up. */
  private async isWanted(): Promise<boolean> {
    if (!this.options.pause || !this.screen.isTerminal || !canAsk()) return true;
    await this.screen.release();
    let key: 'INTR' | 'QUIT' | undefined;
    const restore = [intercept('SIGINT', () => (key = 'INTR')), intercept('SIGQUIT', () => (key = 'QUIT'))];
    const answer = await ask('Press <return> to show content...', () => key !== undefined).finally(() =>
      restore.forEach((undo) => undo()),
    );
    if (key === 'QUIT') throw new Abandoned();
    return answer !== undefined;
  }

  private async supervise(command: Command, ended: Promise<Ending>): Promise<void> {
    let wrapUp = (): void => undefined;
    const quit = new Promise<Ending>(
      (resolve) => (wrapUp = () => resolve({ status: null, signal: 'SIGQUIT' })),
    );
    // As with system(3), INTR on a terminal is for the viewer, and ends only that.
    const restore = [
      intercept('SIGQUIT', wrapUp),
      ...(this.screen.isTerminal ? [intercept('SIGINT', () => undefined)] : []),
    ];
    const ending = await Promise.race([ended, quit]).finally(() => restore.forEach((undo) => undo()));
    const signal = ending.signal ?? SIGNAL_STATUSES[ending.status ?? 0];
    if (signal === 'SIGINT' && this.screen.isTerminal) return;
    if (signal === 'SIGQUIT' || signal === 'SIGPIPE' || this.screen.wasQuit) throw new Abandoned();
    requireSuccess(command, ending);
  }

  /** A multipart gives one file for each of its parts. No name of the sender's is used. */
  private async writeFiles(directory: TemporaryDirectory, viewer: Viewer, part: Part): Promise<string[]> {
    const files: string[] = [];
    for (const each of isMultipart(part) ? part.children : [part]) {
      const suffix = this.suffixFor(each, viewer);
      files.push(
        await directory.write(
          `mhshow${files.length + 1}${suffix.replaceAll('/', '_')}`,
          this.contentOf(each, viewer),
        ),
      );
    }
    return files;
  }

  /** `mhshow-suffix-text` is meant for plain text, and would stop a browser from rendering HTML. */
  private suffixFor(part: Part, viewer: Viewer): string {
    const usual = usualSuffix(part);
    const isMarkup = part.type === 'text' && !['.txt', '.bin'].includes(usual);
    const forType = isMarkup ? undefined : this.profile.get(`mhshow-suffix-${part.type}`);
    return this.profile.get(`mhshow-suffix-${mediaType(part)}`) ?? forType ?? viewer.suffix ?? usual;
  }

  private *contentOf(part: Part, viewer: Viewer): Generator<Buffer> {
    if (viewer.takesConverted) {
      for (const text of textChunks(part))
        yield encodeForLocale(this.screen.isTerminal ? harmless(text.replaceAll('\r\n', '\n')) : text);
    } else {
      yield* isMultipart(part) ? chunksOf(part) : decodedChunks(part, 'native');
    }
  }
}
