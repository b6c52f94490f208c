import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { totalSize } from '../../mime/bytes/source';
import { createCharsetDecoder } from '../../mime/charsets/charsets';
import { Failure, attempt, causeOf } from '../../system/errors';
import { feed } from '../../system/processes/processes';
import { breathe, shouldBreathe } from '../../system/processes/signals';
import { print, printBytes } from '../../system/terminal/output';
import { STDOUT, harmless, isTerminal } from '../../system/terminal/terminal';
import type { StoreOptions } from '../options';
import type { Clobber } from './clobber';
import type { Destination, FileDestination } from './destinations';
import { OutputFile } from './output-file';

/** What became of some content. */
export interface Stored {
  /** Such as "as file 3.1.txt". */
  where: string;
  /** Present if we wrote a file. */
  file?: { path: string; size: number };
  isCommand?: boolean;
}

/** Hears of content once it is safely where it belongs. */
export type Announce = (stored: Stored) => void;

type Of<Kind> = Extract<Destination, { kind: Kind }>;

/** Carries content to its destination, or in a dry run only says where it would go. */
export class Writer {
  /** The `-outfile`, which takes every part and is announced when the last is in. */
  private outfile:
    { file: OutputFile | undefined; parts: { size: number; announce: Announce }[] } | undefined;

  constructor(
    private readonly options: StoreOptions,
    private readonly clobber: Clobber,
  ) {}

  write(destination: Destination, content: Iterable<Buffer>, announce: Announce): Promise<void> {
    switch (destination.kind) {
      case 'file':
        return this.toFile(destination, content, announce);
      case 'outfile':
        return this.toOutfile(destination, content, announce);
      case 'folder':
        return this.toFolder(destination, content, announce);
      case 'command':
        return this.toCommand(destination, content, announce);
      case 'stdout':
        return this.toStdout(content, announce);
    }
  }

  async finish(): Promise<void> {
    const { file, parts = [] } = this.outfile ?? {};
    if (!file) return;
    try {
      if (await file.commit()) for (const { size, announce } of parts) announce(asFile(file, size));
    } finally {
      file.dispose();
    }
  }

  private async toFile(
    destination: FileDestination,
    content: Iterable<Buffer>,
    announce: Announce,
  ): Promise<void> {
    const file = await OutputFile.plan(destination, this.clobber);
    if (!file) return;
    try {
      const size = await this.fill(file, content);
      if (await file.commit()) announce(asFile(file, size));
    } finally {
      file.dispose();
    }
  }

  private async toOutfile(
    { path }: Of<'outfile'>,
    content: Iterable<Buffer>,
    announce: Announce,
  ): Promise<void> {
    if (!this.outfile) {
      this.outfile = { file: undefined, parts: [] };
      this.outfile.file = await OutputFile.plan(
        { kind: 'file', path: resolve(path), shown: path, isSenders: false },
        this.clobber,
      );
    }
    const { file, parts } = this.outfile;
    try {
      if (file) parts.push({ size: await this.fill(file, content), announce });
    } catch (error) {
      file?.dispose();
      this.outfile.file = undefined;
      throw error;
    }
  }

  private async fill(file: OutputFile, content: Iterable<Buffer>): Promise<number> {
    if (!this.options.dryrun) return file.write(content);
    this.clobber.remember(file.path);
    return totalSize(content);
  }

  private async toFolder(
    { folder }: Of<'folder'>,
    content: Iterable<Buffer>,
    announce: Announce,
  ): Promise<void> {
    const { number, size } = this.options.dryrun
      ? { number: folder.takeNumber(), size: totalSize(content) }
      : await folder.add(content).catch((error: unknown) => {
          throw new Failure(`unable to add a message to ${folder.path}: ${causeOf(error)}`);
        });
    announce({
      where: `to folder ${folder.name} as message ${number}`,
      file: { path: `${folder.path}/${number}`, size },
    });
  }

  private async toCommand(
    { command, directory }: Of<'command'>,
    content: Iterable<Buffer>,
    announce: Announce,
  ): Promise<void> {
    announce({ where: `using command (cd ${directory}; ${command.display})`, isCommand: true });
    if (this.options.dryrun) return;
    attempt(`create the directory ${directory}`, () => mkdirSync(directory, { recursive: true }));
    // Under -json, standard output holds nothing but JSON.
    await feed(command, content, { cwd: directory, output: this.options.json ? 2 : 1 });
  }

  private async toStdout(content: Iterable<Buffer>, announce: Announce): Promise<void> {
    if (this.options.json) throw new Failure('content cannot go to standard output together with -json');
    const decoder = isTerminal(STDOUT) ? createCharsetDecoder(undefined) : undefined;
    for (const chunk of this.options.dryrun ? [] : content) {
      if (decoder) print(harmless(decoder.write(chunk).replaceAll('\r\n', '\n')));
      else printBytes(chunk);
      if (shouldBreathe()) await breathe();
    }
    print(harmless(decoder?.end() ?? ''));
    announce({ where: 'to stdout' });
  }
}

function asFile(file: OutputFile, size: number): Stored {
  return { where: `as file ${file.shown}`, file: { path: file.path, size } };
}
