// `make compare-html`: holds the words that mh shows of real HTML mail to those of Chromium's innerText.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';
import { launchChromium } from '../support/chromium.cjs';
import { writeRealMail } from './corpus.mjs';

const MH = fileURLToPath(new URL('../../dist/mh.js', import.meta.url));
/** What we add on purpose: the list of links, their numbers, and the marks of superscripts and struck-out text. */
const OUR_MARKS = /\n\[1\] .*\n(\[\d+\] .*\n)*$| ?\[\d+\]|~~/g;

const home = mkdtempSync(`${tmpdir()}/mh-html-`);
process.on('exit', () => rmSync(home, { recursive: true, force: true }));
const mh = (...args) =>
  spawnSync(MH, args, {
    cwd: home,
    env: { HOME: home, PATH: process.env.PATH },
    encoding: 'utf8',
    maxBuffer: Infinity,
  }).stdout;
const wordsOf = (text) =>
  new Set(
    text
      .replace(/[\xad\u200b]/g, '')
      .toLowerCase()
      .match(/\p{L}{3,}/gu),
  );

writeRealMail(`${home}/Mail/real`);
mh('store', '+real', 'all', '-type', 'text/html', '-utf8', '-as', 'html/%m%P');
const names = readdirSync(`${home}/html`);
const sources = names.map((name) => readFileSync(`${home}/html/${name}`, 'utf8'));
// innerText leaves out what stands in for a picture, so neither side is given it.
const withoutAlt = (html) => html.replace(/(?<=[\s"'])alt(?=\s*=)/gi, 'x-alt');
mkdirSync(`${home}/Mail/html`);
sources.forEach((html, index) =>
  writeFileSync(
    `${home}/Mail/html/${index + 1}`,
    `Content-Type: text/html; charset=utf-8\n\n${withoutAlt(html)}`,
  ),
);
const ours = mh('show', '+html', 'all', '-form', 'mhl.null', '-width', '0')
  .split(/^\[ Message html:\d+ \]\n\[ part .*\n/m)
  .slice(1);

const browser = await launchChromium();
const page = await browser.newPage();
await page.setJavaScriptEnabled(false);
await page.setRequestInterception(true);
let current;
// The page itself is answered from here, and every other request is refused.
page.on('request', (request) =>
  request.url() === current.address
    ? request.respond({ contentType: 'text/html; charset=utf-8', body: current.html })
    : request.abort('aborted'),
);
const totals = { same: 0, words: 0, missing: 0, added: 0 };
for (const [index, name] of names.entries()) {
  const html = withoutAlt(sources[index]).replace(/http-equiv\s*=\s*["']?refresh/gi, '');
  current = { address: `http://127.0.0.1/${name}`, html };
  await page.goto(current.address, { waitUntil: 'domcontentloaded' });
  const theirs = wordsOf(await page.evaluate('document.body?.innerText ?? ""'));
  const own = wordsOf(ours[index].replace(OUR_MARKS, '').replace(/(?<=\S)\^/g, ''));
  const missing = [...theirs].filter((word) => !own.has(word));
  const added = [...own].filter((word) => !theirs.has(word));
  totals.same += Number(missing.length + added.length === 0);
  totals.words += theirs.size;
  totals.missing += missing.length;
  totals.added += added.length;
  if (missing.length + added.length > 0)
    console.log(
      `${name}: ${missing.length} missing (${missing.slice(0, 4)}), ${added.length} added (${added.slice(0, 4)})`,
    );
}
await browser.close();
console.log(
  `\n${totals.same} of ${names.length} HTML parts have the same words. Of Chromium's ${totals.words}, we lack ${totals.missing} and add ${totals.added}.`,
);
