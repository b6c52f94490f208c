// Prints pages through one browser, which runs none of their scripts and fetches nothing.
import { mkdtempSync, rmSync } from 'node:fs';
import type { Browser, Page } from 'puppeteer-core';
import { Failure, HopelessFailure, InternalError } from '../../system/errors';
import { findProgram } from '../../system/files/files';
import { inTemporaryRoot } from '../../system/files/temporary';
import type { FileHost } from '../../system/files/whole-file';
import { puppeteer } from '../../system/libraries';
import { join } from '../../system/platform/paths';
import { PLATFORM } from '../../system/platform/platform';
import { fitToSheet } from './fit-to-sheet';
import { missingGlyphs } from './missing-glyphs';
import { MARGIN, PIXELS_PER_POINT, type Paper, printStyle } from './paper';

const BROWSERS = [
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'chrome',
  'microsoft-edge',
  'microsoft-edge-stable',
];
/** No name can be resolved, so the browser's own services reach nothing either. */
const OFFLINE = [
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND',
  '--disable-component-update',
  '--disable-gpu',
];
const PATIENCE = 120_000;
/** The browser makes a socket below its temporary directory, and the path of a socket is short. */
const MAX_SOCKET_DIRECTORY = 55;

export interface Printed {
  bytes: Uint8Array;
  /** The characters that no font has. */
  missing: string[];
}

interface Running {
  browser: Browser;
  page?: Page;
  /** Ends it at once, and removes its directory. */
  cleanUp(): void;
}

export class Printer {
  private running: Running | undefined;
  private readonly executablePath: string = findBrowser();

  constructor(
    readonly paper: Paper,
    private readonly files: FileHost,
  ) {}

  async start(): Promise<Running> {
    const { executablePath } = this;
    const userDataDir = inTemporaryRoot((root) => mkdtempSync(join(root, 'mh-browser-')));
    const ending = new AbortController();
    const remove = (): void => {
      // This ends all its processes, even while it is starting. Any that lived on would make the directory anew.
      ending.abort();
      rmSync(userDataDir, { recursive: true, force: true, maxRetries: 5 });
    };
    const cancel = this.files.onExit(remove);
    const cleanUp = (): void => [cancel, remove].forEach((step) => step());
    // Chromium refuses to start as root with its sandbox.
    const args = PLATFORM.userId === 0 ? [...OFFLINE, '--no-sandbox'] : OFFLINE;
    const signals = { handleSIGINT: false, handleSIGTERM: false, handleSIGHUP: false, signal: ending.signal };
    // Its own temporary files go with its directory.
    const env = { ...process.env, TMPDIR: userDataDir.length < MAX_SOCKET_DIRECTORY ? userDataDir : '/tmp' };
    try {
      const browser = await puppeteer().launch({
        executablePath,
        userDataDir,
        args,
        env,
        pipe: true,
        protocolTimeout: PATIENCE,
        ...signals,
      });
      return (this.running = { browser, cleanUp });
    } catch (error) {
      cleanUp();
      if (error instanceof InternalError) throw error;
      throw new HopelessFailure(
        `unable to start ${executablePath} for -pdf: ${firstLineOf(error)}; -html needs no browser`,
      );
    }
  }

  /** If the browser fails, another is started and tries once more. */
  async print(html: string): Promise<Printed> {
    for (let attempt = 1; ; attempt++) {
      const running = this.running ?? (await this.start());
      try {
        return await this.printIn(running, html);
      } catch (error) {
        running.cleanUp();
        this.running = undefined;
        const isTooSlow = /time(d )?out/i.test(firstLineOf(error));
        if (attempt > 1 || isTooSlow)
          throw new Failure(`the browser was unable to print it: ${firstLineOf(error)}`);
      }
    }
  }

  async close(): Promise<void> {
    await this.running?.browser.close().catch(() => undefined);
    this.running?.cleanUp();
    this.running = undefined;
  }

  private async printIn(running: Running, html: string): Promise<Printed> {
    running.page ??= await this.newPage(running.browser);
    const page = running.page;
    await page.setContent(html.replace('</head>', `<style>${printStyle(this.paper)}</style></head>`), {
      timeout: PATIENCE,
    });
    await page.evaluate(fitToSheet);
    const pixels = MARGIN * PIXELS_PER_POINT;
    const missing = await page.evaluate(missingGlyphs);
    const bytes = await page.pdf({
      format: this.paper.name,
      margin: { top: pixels, right: pixels, bottom: pixels, left: pixels },
      printBackground: true,
      waitForFonts: false,
      tagged: false,
      timeout: PATIENCE,
    });
    return { bytes, missing };
  }

  private async newPage(browser: Browser): Promise<Page> {
    const page = await browser.newPage();
    await page.setJavaScriptEnabled(false);
    await page.setRequestInterception(true);
    page.on(
      'request',
      (request) =>
        void (request.url().startsWith('data:') ? request.continue() : request.abort()).catch(
          () => undefined,
        ),
    );
    // A PDF is the record of what was seen, so a sender's rules for printing do not apply.
    await page.emulateMediaType('screen');
    const inPixels = (points: number): number => Math.floor((points - 2 * MARGIN) * PIXELS_PER_POINT);
    await page.setViewport({ width: inPixels(this.paper.width), height: inPixels(this.paper.height) });
    return page;
  }
}

function findBrowser(): string {
  const given = process.env.MH_PDF_BROWSER;
  const candidates = given ? [given] : [...BROWSERS, ...PLATFORM.installedBrowsers()];
  const path = candidates.map((name) => findProgram(name)).find(Boolean);
  if (path) return path;
  const lack = given
    ? `MH_PDF_BROWSER names ${given}, which is not there`
    : `install one${PLATFORM.hasLinuxTools ? ', as with "apt-get install chromium"' : ''}, or name it in MH_PDF_BROWSER`;
  throw new Failure(
    `-pdf prints through Chromium, Chrome or Edge; ${lack}. -html makes the same pages without a browser`,
  );
}

function firstLineOf(error: unknown): string {
  return String((error as Error).message).split('\n', 1)[0] ?? '';
}
