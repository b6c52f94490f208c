import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser, Page } from 'puppeteer-core';
import { EVERY_PART } from '../message/body-text';
import type { OpenMessage } from '../message/open-message';
import { PageWriter, pageOf } from '../render/page/page';
import { Failure, InternalError } from '../system/errors';
import { findProgram, statOf } from '../system/files/files';
import { inTemporaryRoot } from '../system/files/temporary';
import { puppeteer } from '../system/libraries';
import { arrivalOf } from './filed-message';
import type { MessageWriter, WriterHost } from './writer';

const BROWSERS = [
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'chrome',
  'microsoft-edge',
  'microsoft-edge-stable',
];
const MAC_BROWSERS = ['Google Chrome', 'Chromium', 'Microsoft Edge'].map(
  (name) => `/Applications/${name}.app/Contents/MacOS/${name}`,
);
/** No name can be resolved, so the browser's own services reach nothing either. */
const OFFLINE = [
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND',
  '--disable-component-update',
  '--disable-gpu',
];
const LETTER_COUNTRIES = /_(US|CA|MX|PH|CL|CO)\b/;
/** In CSS pixels, of which an inch has 96. */
const MARGIN = 48;
const PAPER_WIDTHS = { a4: 793, letter: 816 };
const PATIENCE = 120_000;
/** Ours, which the browser runs although the page's own scripts are off. It shrinks a body that is wider than the sheet. */
const FIT_TO_SHEET = `for (const section of document.querySelectorAll('section'))
  for (let round = 0, zoom = 1; round < 4 && section.scrollWidth > section.clientWidth + 1; round++)
    section.style.zoom = zoom *= 0.99 * section.clientWidth / section.scrollWidth;`;
const PRINTING_TIME = /(?<=\/(?:CreationDate|ModDate) \(D:)\d{14}/g;

/** Each message as a PDF of its page. One browser prints them all. */
export class PdfWriter implements MessageWriter {
  private page: Page | undefined;
  private readonly paper: keyof typeof PAPER_WIDTHS;

  private constructor(
    private readonly host: WriterHost,
    private readonly browser: Browser,
    private readonly cleanUp: () => void,
  ) {
    const { LC_ALL, LC_PAPER, LANG } = process.env;
    this.paper = LETTER_COUNTRIES.test(LC_ALL || LC_PAPER || LANG || '') ? 'letter' : 'a4';
  }

  static async start(host: WriterHost): Promise<PdfWriter> {
    const executablePath = findBrowser();
    const userDataDir = inTemporaryRoot((root) => mkdtempSync(join(root, 'mh-browser-')));
    let browser: Browser | undefined;
    const remove = (): void => {
      browser?.process()?.kill('SIGKILL');
      rmSync(userDataDir, { recursive: true, force: true, maxRetries: 5 });
    };
    const cancel = host.files.onExit(remove);
    const cleanUp = (): void => [cancel, remove].forEach((step) => step());
    // Chromium refuses to start as root with its sandbox.
    const args = process.getuid?.() === 0 ? [...OFFLINE, '--no-sandbox'] : OFFLINE;
    const signals = { handleSIGINT: false, handleSIGTERM: false, handleSIGHUP: false };
    try {
      browser = await puppeteer().launch({
        executablePath,
        userDataDir,
        args,
        pipe: true,
        protocolTimeout: PATIENCE,
        ...signals,
      });
      return new PdfWriter(host, browser, cleanUp);
    } catch (error) {
      cleanUp();
      if (error instanceof InternalError) throw error;
      throw new Failure(
        `unable to start ${executablePath} for -pdf: ${firstLineOf(error)}; -html needs no browser`,
      );
    }
  }

  async write(open: OpenMessage): Promise<void> {
    const html = [...pageOf(open, new PageWriter(EVERY_PART, this.host.options.prefer, true))].join('');
    const printed = Buffer.from(await this.print(html));
    // With the message's own time in it, a second run makes the same bytes, which -unique can skip.
    const time = new Date(1000 * arrivalOf(open)).toISOString().replace(/\D/g, '').slice(0, 14);
    printed.write(printed.toString('latin1', 0, 16_384).replace(PRINTING_TIME, time), 'latin1');
    await this.host.store(open, 'application/pdf', '.pdf', () => [printed]);
  }

  async close(): Promise<void> {
    await this.browser.close().catch(() => undefined);
    this.cleanUp();
  }

  private async print(html: string): Promise<Uint8Array> {
    try {
      const page = (this.page ??= await this.newPage());
      await page.setContent(html, { timeout: PATIENCE });
      await page.evaluate(FIT_TO_SHEET);
      const margin = { top: MARGIN, right: MARGIN, bottom: MARGIN, left: MARGIN };
      return await page.pdf({
        format: this.paper,
        margin,
        printBackground: true,
        waitForFonts: false,
        tagged: false,
        timeout: PATIENCE,
      });
    } catch (error) {
      // The next message gets a fresh page.
      void this.page?.close().catch(() => undefined);
      this.page = undefined;
      throw new Failure(`the browser was unable to print it: ${firstLineOf(error)}`);
    }
  }

  private async newPage(): Promise<Page> {
    const page = await this.browser.newPage();
    await page.setJavaScriptEnabled(false);
    await page.setRequestInterception(true);
    page.on(
      'request',
      (request) =>
        void (request.url().startsWith('data:') ? request.continue() : request.abort()).catch(
          () => undefined,
        ),
    );
    await page.emulateMediaType('print');
    await page.setViewport({ width: PAPER_WIDTHS[this.paper] - 2 * MARGIN, height: 1000 });
    return page;
  }
}

function findBrowser(): string {
  const given = process.env.MH_PDF_BROWSER;
  const candidates = given ? [given] : [...BROWSERS, ...MAC_BROWSERS];
  const path = candidates
    .map((name) => (name.includes('/') ? statOf(name) && name : findProgram(name)))
    .find(Boolean);
  if (path) return path;
  const lack = given
    ? `MH_PDF_BROWSER names ${given}, which is not there`
    : 'install one, as with "apt-get install chromium", or name it in MH_PDF_BROWSER';
  throw new Failure(
    `-pdf prints through Chromium, Chrome or Edge; ${lack}. -html makes the same pages without a browser`,
  );
}

function firstLineOf(error: unknown): string {
  return String((error as Error).message).split('\n', 1)[0] ?? '';
}
