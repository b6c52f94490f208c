// -html and -browser: where the page goes.
import { closeSync, lstatSync, openSync, readdirSync, rmSync } from 'node:fs';
import type { OpenMessage } from '../../message/open-message';
import { type Draft, Scratch } from '../../mime/bytes/scratch';
import { chunksOf, concatenated } from '../../mime/bytes/source';
import { PAGE_END, pageStart } from '../../render/page/frame';
import { type Caption, captionOf, listOf, rowOf } from '../../render/page/listing';
import { asBytes } from '../../render/page/page';
import { Failure } from '../../system/errors';
import { writeAll } from '../../system/files/descriptors';
import { makeDirectories, statOf } from '../../system/files/files';
import { inTemporaryRoot } from '../../system/files/temporary';
import { crypto } from '../../system/libraries';
import { join } from '../../system/platform/paths';
import { PLATFORM } from '../../system/platform/platform';
import { counted } from '../../system/words';
import { openInBrowser } from '../../terminal/open-in-browser';
import { printBytes } from '../../terminal/output';
import { FILE_HOST, breathe, shouldBreathe } from '../../terminal/signals';
import { STDOUT, isTerminal } from '../../terminal/terminal';
import { harmless } from '../../text/harmless';

/** A browser reads the page after we have ended, so it is left for a later run to clear. */
const PAGE_LIFETIME = 3_600_000;
const PAGE_NAME = /^page-.*\.html$/;

/** The page of a run: on standard output, or in a private file for the browser. Several messages have a list above them, so they are held until all are known. */
export class PageOutput {
  private readonly scratch: Scratch = new Scratch(FILE_HOST.buffers);
  private readonly articles: Draft = this.scratch.begin();
  private readonly captions: Caption[] = [];

  constructor(private readonly isForBrowser: boolean) {}

  /** `write` is given the message's anchor. */
  async add(open: OpenMessage, write: (id: string) => Iterable<string>): Promise<void> {
    for (const chunk of asBytes(write(anchorOf(this.captions.push(captionOf(open)) - 1)))) {
      this.articles.add(chunk);
      if (shouldBreathe()) await breathe();
    }
  }

  async finish(): Promise<void> {
    if (this.captions.length === 0) return;
    const file = this.isForBrowser ? createPageFile() : undefined;
    const decoder = !file && isTerminal(STDOUT) ? new TextDecoder() : undefined;
    for (const chunk of concatenated([
      asBytes(this.start()),
      chunksOf(this.articles.finish()),
      asBytes([PAGE_END]),
    ])) {
      if (file) inTemporaryRoot(() => writeAll(file.fd, chunk));
      else printBytes(decoder ? Buffer.from(harmless(decoder.decode(chunk, { stream: true }))) : chunk);
    }
    this.scratch.close();
    if (!file) return;
    closeSync(file.fd);
    await openInBrowser(file.path);
  }

  private *start(): Generator<string> {
    const { captions } = this;
    if (captions.length === 1) {
      yield pageStart(captions[0]?.subject || 'Mail');
      return;
    }
    const title = counted(captions.length, 'message');
    yield pageStart(title);
    yield* listOf(
      title,
      captions.map((caption, index) => rowOf(caption, `#${anchorOf(index)}`)),
    );
  }
}

function anchorOf(index: number): string {
  return `mh-message-${index + 1}`;
}

function createPageFile(): { fd: number; path: string } {
  return inTemporaryRoot((root) => {
    const { userId } = PLATFORM;
    const directory = join(root, `mh-pages-${userId ?? 'user'}`);
    makeDirectories(directory, 0o700);
    const stats = lstatSync(directory);
    // On Windows each user has a temporary directory of their own.
    const isPrivate = userId === undefined || (stats.uid === userId && (stats.mode & 0o077) === 0);
    if (!stats.isDirectory() || !isPrivate)
      throw new Failure(`${directory} is not a private directory of yours; remove it, or set TMPDIR`);
    for (const name of readdirSync(directory).filter((each) => PAGE_NAME.test(each))) {
      const path = join(directory, name);
      if (Date.now() - (statOf(path)?.mtimeMs ?? Infinity) > PAGE_LIFETIME) rmSync(path, { force: true });
    }
    const path = join(directory, `page-${crypto().randomBytes(6).toString('hex')}.html`);
    return { fd: openSync(path, 'wx', 0o600), path };
  });
}
