// -html and -browser: where the page goes.
import { closeSync, lstatSync, mkdirSync, openSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { procCommand } from '../../format/command';
import { expandCommand, usesEscape } from '../../format/escapes';
import { harmless } from '../../format/harmless';
import { PAGE_END, pageStart } from '../../render/page/frame';
import { Failure } from '../../system/errors';
import { writeAll } from '../../system/files/descriptors';
import { findProgram, statOf } from '../../system/files/files';
import { inTemporaryRoot } from '../../system/files/temporary';
import { crypto } from '../../system/libraries';
import { print, printBytes, report } from '../../terminal/output';
import { launchDetached, run } from '../../terminal/programs';
import { breathe, shouldBreathe } from '../../terminal/signals';
import { STDOUT, isTerminal } from '../../terminal/terminal';

/** A browser reads the page after we have ended, so it is left for a later run to clear. */
const PAGE_LIFETIME = 3_600_000;
const PAGE_NAME = /^page-.*\.html$/;
const BUFFER_SIZE = 65_536;
/** How long to wait for a graphical browser's launcher to fail, before taking it to be running. */
const PATIENCE = 1000;
const TEXT_BROWSER = /(^|\/)(lynx|w3m|e?links2?|cha|www-browser|sensible-browser)(\s|$)/;

/** The page of a run: on standard output, or in a private file for the browser. */
export class PageOutput {
  private file: { fd: number; path: string } | undefined;
  private hasStarted: boolean = false;
  private pending: string = '';

  constructor(private readonly isForBrowser: boolean) {}

  async add(title: string, pieces: Iterable<string>): Promise<void> {
    if (!this.hasStarted) this.pending = pageStart(title);
    this.hasStarted = true;
    for (const piece of pieces) {
      this.pending += piece;
      if (this.pending.length >= BUFFER_SIZE) this.flush();
      if (shouldBreathe()) await breathe();
    }
  }

  async finish(): Promise<void> {
    if (!this.hasStarted) return;
    this.pending += PAGE_END;
    this.flush();
    if (!this.file) return;
    closeSync(this.file.fd);
    await openInBrowser(this.file.path);
  }

  /** The page says that it is UTF-8, whatever the locale. */
  private flush(): void {
    const bytes = Buffer.from(
      !this.isForBrowser && isTerminal(STDOUT) ? harmless(this.pending) : this.pending,
    );
    this.pending = '';
    if (!this.isForBrowser) return printBytes(bytes);
    const { fd } = (this.file ??= createPageFile());
    inTemporaryRoot(() => writeAll(fd, bytes));
  }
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
