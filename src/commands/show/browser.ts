// -html and -browser: where the page goes.
import { closeSync, lstatSync, mkdirSync, openSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { procCommand } from '../../format/command';
import { expandCommand, usesEscape } from '../../format/escapes';
import { harmless } from '../../format/harmless';
import type { OpenMessage } from '../../message/open-message';
import { type Draft, Scratch } from '../../mime/bytes/scratch';
import { chunksOf, concatenated } from '../../mime/bytes/source';
import { PAGE_END, pageStart } from '../../render/page/frame';
import { type Caption, captionOf, listOf, rowOf } from '../../render/page/listing';
import { asBytes } from '../../render/page/page';
import { Failure } from '../../system/errors';
import { writeAll } from '../../system/files/descriptors';
import { findProgram, statOf } from '../../system/files/files';
import { inTemporaryRoot } from '../../system/files/temporary';
import { crypto } from '../../system/libraries';
import { counted } from '../../system/words';
import { print, printBytes, report } from '../../terminal/output';
import { launchDetached, run } from '../../terminal/programs';
import { FILE_HOST, breathe, shouldBreathe } from '../../terminal/signals';
import { STDOUT, isTerminal } from '../../terminal/terminal';

/** A browser reads the page after we have ended, so it is left for a later run to clear. */
const PAGE_LIFETIME = 3_600_000;
const PAGE_NAME = /^page-.*\.html$/;

/** How long to wait for a graphical browser's launcher to fail, before taking it to be running. */
const PATIENCE = 1000;
const TEXT_BROWSER = /(^|\/)(lynx|w3m|e?links2?|cha|www-browser|sensible-browser)(\s|$)/;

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
    const user = process.getuid?.();
    const directory = join(root, `mh-pages-${user}`);
    mkdirSync(directory, { recursive: true, mode: 0o700 });
    const stats = lstatSync(directory);
    if (!stats.isDirectory() || stats.uid !== user || (stats.mode & 0o077) !== 0)
      throw new Failure(`${directory} is not a private directory of yours; remove it, or set TMPDIR`);
    for (const name of readdirSync(directory).filter((each) => PAGE_NAME.test(each))) {
      const path = join(directory, name);
      if (Date.now() - (statOf(path)?.mtimeMs ?? Infinity) > PAGE_LIFETIME) rmSync(path, { force: true });
    }
    const path = join(directory, `page-${crypto().randomBytes(6).toString('hex')}.html`);
    return { fd: openSync(path, 'wx', 0o600), path };
  });
}

async function openInBrowser(path: string): Promise<void> {
  const entry = browserEntry();
  if (entry === undefined) {
    report('there is no browser to open the page with; name one in BROWSER');
    return print(`${path}\n`);
  }
  const command = usesEscape(entry, 's')
    ? expandCommand(entry, { s: () => path })
    : procCommand(entry, [path]);
  try {
    await (TEXT_BROWSER.test(entry) ? run(command, { stdio: 'inherit' }) : launchDetached(command, PATIENCE));
  } catch (error) {
    print(`${path}\n`);
    throw error;
  }
}

/** `$BROWSER` may list several commands, with colons between them. */
function browserEntry(): string | undefined {
  const { BROWSER = '', DISPLAY, WAYLAND_DISPLAY, WSL_DISTRO_NAME } = process.env;
  const openers =
    process.platform === 'darwin'
      ? ['open']
      : [WSL_DISTRO_NAME && 'wslview', (DISPLAY || WAYLAND_DISPLAY) && 'xdg-open'];
  return [...BROWSER.split(/:(?!\/\/)/), ...openers].find((entry) => {
    const [program = ''] = entry?.trim().split(/\s/) ?? [];
    return program.includes('/') ? statOf(program)?.isFile() : program !== '' && findProgram(program);
  });
}
