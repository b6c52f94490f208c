// How the browser is found, started and driven. A stand-in notes what it is asked; pdf.test.ts has the real one.
import { existsSync } from 'node:fs';
import { paperOfLocale } from '../../src/writers/pdf/paper';
import { Home } from '../support/home';

const mockBrowser = {};
jest.mock('../../src/system/libraries', () => ({
  ...jest.requireActual('../../src/system/libraries'),
  puppeteer: () => ({ launch: (options) => mockBrowser.launch(options) }),
}));
const { Printer } = jest.requireActual('../../src/writers/pdf/browser');

let home, calls, cleanups;
beforeEach(() => {
  [home, calls, cleanups] = [new Home(), [], new Set()];
  Object.assign(process.env, {
    PATH: home.file('bin'),
    MH_PDF_BROWSER: '',
    LC_ALL: '',
    LC_PAPER: '',
    LANG: '',
  });
  const noting = (name, result) => jest.fn(async (...args) => calls.push([name, ...args]) && result?.());
  const methods =
    'setJavaScriptEnabled setRequestInterception on emulateMediaType setViewport setContent evaluate pdf';
  const page = Object.fromEntries(methods.split(' ').map((name) => [name, noting(name)]));
  const browser = { newPage: noting('newPage', () => page), close: noting('quit') };
  Object.assign(mockBrowser, { page, launch: noting('launch', () => browser) });
});

const argumentOf = (name) => calls.find(([each]) => each === name)[1];
const countOf = (name) => calls.filter(([each]) => each === name).length;

/** Prints so many pages, and gives the error of each. */
async function print(count) {
  const printer = new Printer(paperOfLocale(), {
    onExit: (cleanup) => cleanups.add(cleanup) && (() => cleanups.delete(cleanup)),
  });
  const errors = [];
  for (let page = 0; page < count; page++)
    await printer.print('<p>words').catch(({ message }) => errors.push(message));
  await printer.close();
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
  await expect(print(1)).rejects.toThrow(
    `Edge; MH_PDF_BROWSER names ${home.file('mine')}, which is not there. -html makes`,
  );
  home.write('mine', '');
  await print(1);
  expect(argumentOf('launch').executablePath).toBe(home.file('mine'));
});

test('the browser is offline, leaves signals to us, and leaves nothing behind', async () => {
  home.script('chromium', '');
  await print(2);
  const { args, userDataDir, signal, ...rest } = argumentOf('launch');
  expect(args).toEqual([
    '--no-proxy-server',
    '--host-resolver-rules=MAP * ~NOTFOUND',
    '--disable-component-update',
    '--disable-gpu',
    ...(process.getuid() === 0 ? ['--no-sandbox'] : []),
  ]);
  expect(rest).toMatchObject({ pipe: true, handleSIGINT: false, handleSIGTERM: false, handleSIGHUP: false });
  expect([existsSync(userDataDir), cleanups.size, calls.at(-1), signal.aborted]).toEqual([
    false,
    0,
    ['quit'],
    true,
  ]);
  expect(['setJavaScriptEnabled', 'setRequestInterception', 'on'].map(argumentOf)).toEqual([
    false,
    true,
    'request',
  ]);
  const decide = calls.find(([name]) => name === 'on')[2];
  const verdicts = [];
  for (const url of ['data:image/png,', 'http://127.0.0.1/data:'])
    decide({
      url: () => url,
      continue: async () => verdicts.push('load'),
      abort: async () => verdicts.push('refuse'),
    });
  expect([verdicts, countOf('newPage')]).toEqual([['load', 'refuse'], 1]);
});

test.each([
  [{}, 'a4', 697],
  [{ LANG: 'en_US.UTF-8' }, 'letter', 720],
  [{ LANG: 'es_VE.UTF-8' }, 'letter', 720],
  [{ LANG: 'en_US', LC_PAPER: 'de_DE' }, 'a4', 697],
  [{ LC_ALL: 'es_MX', LC_PAPER: 'de_DE' }, 'letter', 720],
])('under %j the paper is %s, with half an inch of margin', async (locale, format, width) => {
  Object.assign(process.env, locale);
  home.script('chromium', '');
  await print(1);
  const margin = { top: 48, right: 48, bottom: 48, left: 48 };
  expect([argumentOf('setViewport').width, argumentOf('pdf')]).toMatchObject([width, { format, margin }]);
});

test('a browser that fails is replaced, and a page that fails twice is named', async () => {
  home.script('chromium', '');
  mockBrowser.page.pdf.mockRejectedValueOnce(new Error('crashed'));
  expect([await print(2), countOf('launch')]).toEqual([[], 2]);
  mockBrowser.page.pdf
    .mockRejectedValueOnce(new Error('crashed'))
    .mockRejectedValueOnce(new Error('crashed\nat length'));
  expect(await print(2)).toEqual(['the browser was unable to print it: crashed']);
  mockBrowser.launch.mockRejectedValueOnce(new Error('no display\nat length'));
  expect([await print(1), cleanups.size]).toEqual([
    [expect.stringMatching(/^unable to start \S*chromium for -pdf: no display; -html needs no browser$/)],
    0,
  ]);
});
