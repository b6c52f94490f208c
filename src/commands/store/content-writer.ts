import { totalSize } from '../../mime/bytes/source';
import { createCharsetDecoder } from '../../mime/charsets/charsets';
import { Failure, attempt, causeOf, errorCode } from '../../system/errors';
import { makeDirectories } from '../../system/files/files';
import { isAbsolute, relative } from '../../system/platform/paths';
import { print, printBytes, reportOneOfMany } from '../../terminal/output';
import { feed } from '../../terminal/programs';
import { FILE_HOST, breathe, shouldBreathe } from '../../terminal/signals';
import { STDERR, STDOUT, isTerminal } from '../../terminal/terminal';
import { harmless } from '../../text/harmless';
import type { Outcome } from '../../writers/writer';
import type { PageRange } from '../../writers/writer';
import type { StoreOptions } from '../options';
import type { Destination, FileDestination } from './destinations';
import { type Duplicates, haveSameBytes } from './duplicates';
import { OtherRuns } from './other-runs';
import { type FileSetting, OutputFile } from './output-file';

/** What became of some content. */
export interface Stored {
  /** Such as "as file 3.1.txt". */
  where: string;
  /** Present if we wrote a file, or skipped one, which then has no path. */
  file?: { path: string | null; size: number };
  /** The file that holds the same bytes already. */
  duplicateOf?: string;
  isCommand?: boolean;
  sha256?: string;
  pages?: PageRange;
}

/** Hears of content once it is safely where it belongs. */
export type Announce = (stored: Stored) => void;

/** The errors with which file systems refuse a name for its characters. */
const REFUSED_NAME = ['EINVAL', 'EILSEQ', 'ENOENT', 'EPERM', 'EIO', 'EPROTO', 'ENOTSUP', 'ENAMETOOLONG'];

type Of<Kind> = Extract<Destination, { kind: Kind }>;

/** Carries content to its destination, or in a dry run only says where it would go. */
export class ContentWriter {
  /** The `-outfile`, which takes every part and is announced when the last is in. */
  private outfile:
    { file: OutputFile | undefined; parts: { size: number; announce: Announce }[] } | undefined;

  private mayHintAtUnique: boolean = isTerminal(STDERR);
  /** By the directory that is shared with them. */
  private readonly otherRuns: Map<string, OtherRuns> = new Map();

  constructor(
    private readonly options: StoreOptions,
    private readonly setting: FileSetting,
    private readonly duplicates: Duplicates,
  ) {}

  /** `content` may be asked for more than once. */
  async write(destination: Destination, content: () => Iterable<Buffer>, announce: Announce): Promise<void> {
    if (!this.options.unique) return this.deliver(destination, content, announce);
    const shared = destination.kind === 'file' && !this.options.dryrun ? destination.searched : undefined;
    if (shared === undefined) return this.deliverIfNew(destination, content, announce);
    const others = await this.takeTurnIn(shared);
    let added: { path: string; size: number } | undefined;
    try {
      await this.deliverIfNew(destination, content, (stored) => {
        if (stored.file?.path) added = { path: stored.file.path, size: stored.file.size };
        announce(stored);
      });
    } finally {
      others.endTurn(added);
    }
  }

  /** Waits until no other run under `-unique` is storing in the directory, and keeps them waiting until the turn ends. */
  async takeTurnIn(directory: string): Promise<OtherRuns> {
    let others = this.otherRuns.get(directory);
    if (!others) {
      attempt(`create the directory ${directory}`, () => this.setting.unsynced.makeDirectory(directory));
      others = new OtherRuns(directory, (path, size) => this.duplicates.add(path, size));
      this.otherRuns.set(directory, others);
    }
    await others.takeTurn();
    return others;
  }

  private deliverIfNew(
    destination: Destination,
    content: () => Iterable<Buffer>,
    announce: Announce,
  ): Promise<void> {
    const isFile = destination.kind === 'file';
    if (isFile && destination.searched) this.duplicates.search(destination.searched);
    const verdict = this.duplicates.judge(content, isFile && !this.options.dryrun);
    if (verdict.original !== undefined) {
      const { size, original } = verdict;
      // The file now stands for this part too, so no later part may replace it.
      this.setting.clobber.remember(original);
      if (isFile && !this.options.dryrun && isAbsolute(original)) this.setting.unsynced.addFound(original);
      const nearby = isAbsolute(original) ? relative('.', original) : original;
      announce({
        where: `the same as ${nearby.startsWith('..') ? original : nearby}`,
        file: { path: null, size },
        duplicateOf: original,
      });
      return Promise.resolve();
    }
    // The -outfile is announced only at the end, but must not get the same bytes twice before that.
    if (destination.kind === 'outfile') verdict.keep(destination.file.path);
    return this.deliver(
      destination,
      () => verdict.content(),
      (stored) => {
        verdict.keep(stored.file?.path ?? 'an earlier part');
        announce(stored);
      },
    );
  }

  private deliver(
    destination: Destination,
    content: () => Iterable<Buffer>,
    announce: Announce,
  ): Promise<void> {
    switch (destination.kind) {
      case 'file':
        return this.toFile(destination, content(), announce).catch((error: unknown) =>
          this.retry(destination, content, announce, error),
        );
      case 'outfile':
        return this.toOutfile(destination, content(), announce);
      case 'folder':
        return this.toFolder(destination, content(), announce);
      case 'command':
        return this.toCommand(destination, content(), announce);
      case 'stdout':
        return this.toStdout(content(), announce);
    }
  }

  async finish(): Promise<void> {
    const { file, parts = [] } = this.outfile ?? {};
    if (!file) return;
    try {
      const outcome = await file.commit();
      if (outcome !== 'failed') for (const { size, announce } of parts) announce(asFile(file, size, outcome));
    } finally {
      file.dispose();
    }
  }

  private async toFile(
    destination: FileDestination,
    content: Iterable<Buffer>,
    announce: Announce,
  ): Promise<void> {
    const file = await OutputFile.plan(destination, this.setting);
    if (!file) return;
    try {
      const size = await file.write(content);
      const outcome = await file.commit();
      if (outcome === 'failed') return;
      announce(asFile(file, size, outcome));
      if (
        this.mayHintAtUnique &&
        outcome === 'stored' &&
        file.path !== destination.path &&
        !this.options.unique &&
        haveSameBytes(file.path, destination.path)
      ) {
        this.mayHintAtUnique = false;
        reportOneOfMany(
          `${file.shown} is the same as ${destination.shown}; -unique skips what is already there`,
          'the file is there already; -unique skips such files',
        );
      }
    } finally {
      file.dispose();
    }
  }

  /** A file whose name the file system refuses is stored under a portable one, and is not lost. */
  private async retry(
    refused: FileDestination,
    content: () => Iterable<Buffer>,
    announce: Announce,
    error: unknown,
  ): Promise<void> {
    const portable = REFUSED_NAME.includes(errorCode((error as Error).cause) ?? '')
      ? refused.portable?.()
      : undefined;
    if (!portable || portable.path === refused.path) throw error;
    await this.toFile(portable, content(), announce);
    reportOneOfMany(
      `the file system refused the name ${refused.shown}, so it became ${portable.shown}`,
      'the file system refused the name',
    );
  }

  private async toOutfile(
    destination: Of<'outfile'>,
    content: Iterable<Buffer>,
    announce: Announce,
  ): Promise<void> {
    if (!this.outfile) {
      this.outfile = { file: undefined, parts: [] };
      this.outfile.file = await OutputFile.plan(destination.file, this.setting);
    }
    const { file, parts } = this.outfile;
    try {
      if (file) parts.push({ size: await file.write(content), announce });
    } catch (error) {
      file?.dispose();
      this.outfile.file = undefined;
      throw error;
    }
  }

  private async toFolder(
    { folder }: Of<'folder'>,
    content: Iterable<Buffer>,
    announce: Announce,
  ): Promise<void> {
    const { number, size } = this.options.dryrun
      ? { number: folder.takeNumber(), size: totalSize(content) }
      : await folder.add(content, FILE_HOST).catch((error: unknown) => {
          throw new Failure(`unable to add a message to ${folder.path}: ${causeOf(error)}`, { cause: error });
        });
    if (!this.options.dryrun) this.setting.unsynced.addDirectory(folder.path);
    announce({
      where: `to folder ${folder.name} as message ${number}`,
      file: { path: `${folder.path}/${number}`, size },
    });
  }

  private async toCommand(
    { command, directory, shown }: Of<'command'>,
    content: Iterable<Buffer>,
    announce: Announce,
  ): Promise<void> {
    announce({ where: `using command (cd ${shown}; ${command.display})`, isCommand: true });
    if (this.options.dryrun) return;
    attempt(`create the directory ${directory}`, () => makeDirectories(directory));
    // Under -json, standard output holds nothing but JSON.
    await feed(command, content, { cwd: directory, output: this.options.json || this.options.csv ? 2 : 1 });
  }

  private async toStdout(content: Iterable<Buffer>, announce: Announce): Promise<void> {
    const { json, csv } = this.options;
    if (json || csv)
      throw new Failure(`content cannot go to standard output together with -${json ? 'json' : 'csv'}`);
    if (this.options.dryrun) return announce({ where: 'to stdout' });
    const decoder = isTerminal(STDOUT) ? createCharsetDecoder(undefined, this.options.charset) : undefined;
    for (const chunk of content) {
      if (decoder) print(harmless(decoder.write(chunk).replaceAll('\r\n', '\n')));
      else printBytes(chunk);
      if (shouldBreathe()) await breathe();
    }
    print(harmless(decoder?.end() ?? ''));
    announce({ where: 'to stdout' });
  }
}

function asFile({ shown, path }: OutputFile, size: number, outcome: Outcome): Stored {
  return outcome === 'known'
    ? { where: `which is ${shown} already`, file: { path, size }, duplicateOf: path }
    : { where: `as file ${shown}`, file: { path, size } };
}
