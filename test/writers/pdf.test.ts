// How the browser is found, started and driven. A stand-in notes what it is asked; pages.test.ts has the real one.
import { existsSync } from 'node:fs';
import { Home } from '../support/home';
import { readMbox } from '../support/pipeline';

const mockBrowser = {};
jest.mock('../../src/system/libraries', () => ({
  ...jest.requireActual('../../src/system/libraries'),
  puppeteer: () => ({ launch: (options) => mockBrowser.launch(options) }),
}));
const { PdfWriter } = jest.requireActual('../../src/writers/pdf');

let home, calls, stored, cleanups;
beforeEach(() => {
  [home, calls, stored, cleanups] = [new Home(), [], [], new Set()];
  Object.assign(process.env, {
    PATH: home.file('bin'),
    MH_PDF_BROWSER: '',
    LC_ALL: '',
    LC_PAPER: '',
    LANG: '',
  });
  const noting = (name, result) => jest.fn(async (...args) => calls.push([name, ...args]) && result?.());
  const page = Object.fromEntries(
    [
      'setJavaScriptEnabled',
      'setRequestInterception',
      'on',
      'emulateMediaType',
      'setViewport',
      'setContent',
      'evaluate',
      'close',
    ].map((name) => [name, noting(name)]),
  );
  page.pdf = noting('pdf', () =>
    Buffer.from('/CreationDate (D:20300101000000+00) /ModDate (D:20300101000000+00) (D:20300101000000)'),
  );
  const browser = {
    newPage: noting('newPage', () => page),
    close: noting('quit'),
    process: () => ({ kill: noting('kill') }),
  };
  Object.assign(mockBrowser, { page, launch: noting('launch', () => browser) });
});

const argumentOf = (name) => calls.find(([each]) => each === name)[1];
const start = () =>
  PdfWriter.start({
    options: { prefer: [] },
    files: { onExit: (cleanup) => cleanups.add(cleanup) && (() => cleanups.delete(cleanup)) },
    store: (_, type, suffix, content) => stored.push([type, suffix, [...content()].join('')]),
  });

/** Prints so many messages, and gives the error of each. */
async function print(count) {
  const writer = await start();
  const errors = [];
  await readMbox(Array(count).fill('Subject: hello\n\nwords\n'), {}, {}, (open) =>
    writer.write(open).catch(({ message }) => errors.push(message)),
  );
  await writer.close();
  return errors;
}

test.each([
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'chrome',
  'microsoft-edge',
  'microsoft-edge-stable',
])('%s is found', async (name) => {
  home.script(name, '');
  await print(1);
  expect(argumentOf('launch').executablePath).toBe(home.file(`bin/${name}`));
});

test('MH_PDF_BROWSER comes first, and must be there', async () => {
  process.env.MH_PDF_BROWSER = home.script('chromium', '').file('mine');
  await expect(start()).rejects.toThrow(
    `Edge; MH_PDF_BROWSER names ${home.file('mine')}, which is not there. -html makes`,
  );
  home.write('mine', '');
  await print(1);
  expect(argumentOf('launch').executablePath).toBe(home.file('mine'));
});

test('the browser is offline, leaves signals to us, and leaves nothing behind', async () => {
  home.script('chromium', '');
  await print(2);
  const { args, userDataDir, ...rest } = argumentOf('launch');
  expect(args).toEqual([
    '--no-proxy-server',
    '--host-resolver-rules=MAP * ~NOTFOUND',
    '--disable-component-update',
    '--disable-gpu',
    ...(process.getuid() === 0 ? ['--no-sandbox'] : []),
  ]);
  expect(rest).toMatchObject({ pipe: true, handleSIGINT: false, handleSIGTERM: false, handleSIGHUP: false });
  expect([userDataDir, existsSync(userDataDir), cleanups.size, calls.slice(-2)]).toEqual([
    expect.stringMatching(/\/mh-browser-\w+$/),
    false,
    0,
    [['quit'], ['kill', 'SIGKILL']],
  ]);
  expect(
    ['setJavaScriptEnabled', 'setRequestInterception', 'emulateMediaType', 'on'].map(argumentOf),
  ).toEqual([false, true, 'print', 'request']);
  const decide = calls.find(([name]) => name === 'on')[2];
  const verdicts = [];
  for (const url of ['data:image/png,', 'http://127.0.0.1/data:'])
    decide({
      url: () => url,
      continue: async () => verdicts.push('load'),
      abort: async () => verdicts.push('refuse'),
    });
  expect([verdicts, calls.filter(([name]) => name === 'newPage').length]).toEqual([['load', 'refuse'], 1]);
});

test.each([
  [{}, 'a4', 697],
  [{ LANG: 'en_US.UTF-8' }, 'letter', 720],
  [{ LANG: 'en_US', LC_PAPER: 'de_DE' }, 'a4', 697],
  [{ LC_ALL: 'es_MX', LC_PAPER: 'de_DE' }, 'letter', 720],
])('under %j the paper is %s, with half an inch of margin', async (locale, format, width) => {
  Object.assign(process.env, locale);
  home.script('chromium', '');
  await print(1);
  const margin = { top: 48, right: 48, bottom: 48, left: 48 };
  expect([argumentOf('setViewport').width, argumentOf('pdf')]).toEqual([
    width,
    { format, margin, printBackground: true, waitForFonts: false, tagged: false, timeout: 120_000 },
  ]);
  expect(stored).toEqual([
    [
      'application/pdf',
      '.pdf',
      '/CreationDate (D:20260302100000+00) /ModDate (D:20260302100000+00) (D:20300101000000)',
    ],
  ]);
});

test('a page that fails is replaced, and a browser that does not start is named', async () => {
  home.script('chromium', '');
  mockBrowser.page.pdf.mockRejectedValueOnce(new Error('crashed\nat length'));
  expect(await print(2)).toEqual(['the browser was unable to print it: crashed']);
  expect([calls.map(([name]) => name).filter((name) => /newPage|close/.test(name)), stored.length]).toEqual([
    ['newPage', 'close', 'newPage'],
    1,
  ]);
  mockBrowser.launch.mockRejectedValueOnce(new Error('no display\nat length'));
  await expect(start()).rejects.toThrow(
    /^unable to start \S*chromium for -pdf: no display; -html needs no browser$/,
  );
  expect(cleanups.size).toBe(0);
});
