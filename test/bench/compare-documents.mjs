// `make compare-documents DIR=...`: the share of the words of pdftotext and LibreOffice that a search finds in real documents.
// The words of each are kept beside it, in a file that ends in .words.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { extname, join, parse } from 'node:path';
import { decodeXML } from 'entities';

const FLAT_FORMATS = { fodt: /\.(docx?|rtf|odt)$/, fods: /\.(xls[xb]?|ods)$/, fodp: /\.(pptx?|odp)$/ };
/** What LibreOffice makes up or does not show: templates, page numbers, deleted text and the like. */
const NOT_OF_THE_DOCUMENT =
  /<(office:(?:meta|binary-data|scripts|settings|styles|automatic-styles)|text:(?:tracked-changes|page-number|page-count|note-citation|date|time|file-name|sheet-name)|table:(?:tracked-changes|content-validations)|svg:(?:title|desc)|dc:date|\w+:\w+-initials|math)\b(?:[^>]*[^/>])?>[^]*?<\/\1>/g;
/** The copy of another workbook's cells, which Excel never shows. */
const LINKED_SHEET = /<table:table [^>]*>\s*<table:table-source[^]*?<\/table:table>/g;
const MASTER_PAGES = /<office:master-styles>[^]*?<\/office:master-styles>/;
const ENDS_A_WORD = /<\/?text:(p|h|s|tab|line-break)\b[^>]*>/g;
/** Of the words that are not in the printed text, this many for each document are searched for. The rest count as missed. */
const MAX_SEARCHES = 40;

const directory = process.env.DIR;
const scratch = mkdtempSync(join(tmpdir(), 'mh-documents-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
const names = readdirSync(directory).filter((name) => name.endsWith('.pdf') || flatFormatOf(name));
for (const format of Object.keys(FLAT_FORMATS)) convert(format);
for (const name of names.filter((each) => each.endsWith('.pdf') && !existsSync(wordsPath(each))))
  writeFileSync(
    wordsPath(name),
    spawnSync('pdftotext', [join(directory, name), '-'], { maxBuffer: 1e9 }).stdout,
  );

const { readMail } = await import('../../dist/library.js');
const rows = new Map();
for (const name of names) {
  const theirs = wordsIn(readFileSync(wordsPath(name), 'utf8'));
  if (theirs.size === 0) continue;
  const { missed, isNamed } = await missedIn(name, theirs);
  if (missed.length > 0)
    console.error(
      `${name}${isNamed ? ' (named)' : ''}: ${missed.length} of ${theirs.size}: ${missed.slice(0, 8).join(' ')}`,
    );
  for (const key of [extname(name), 'all']) {
    const row = rows.get(key) ?? { documents: 0, named: 0, words: 0, missed: 0, silently: 0 };
    row.documents++;
    row.named += Number(isNamed);
    row.words += theirs.size;
    row.missed += missed.length;
    row.silently += isNamed ? 0 : missed.length;
    rows.set(key, row);
  }
}
const shareOf = ({ words, missed }) => `${(100 - (100 * missed) / words).toFixed(2)}%`;
console.table(
  Object.fromEntries([...rows].sort().map(([key, row]) => [key, { ...row, found: shareOf(row) }])),
);

async function missedIn(name, theirs) {
  const message = join(scratch, 'message.eml');
  const body = readFileSync(join(directory, name)).toString('base64').replace(/.{76}/g, '$&\n');
  const type = `Content-Type: application/octet-stream; name=file${extname(name)}`;
  writeFileSync(message, `From: a@b\n${type}\nContent-Transfer-Encoding: base64\n\n${body}\n`);
  let isNamed = false;
  let text = '';
  for await (const { files } of readMail(message, { onProblem: () => (isNamed = true) }))
    for (const file of files) text += await file.text();
  const ours = wordsIn(text);
  const missed = [];
  for (const [index, word] of [...theirs].filter((each) => !ours.has(each)).entries()) {
    let isFound = false;
    if (index < MAX_SEARCHES)
      for await (const match of readMail(message, { containing: `"${word}"`, onProblem() {} }))
        isFound = Boolean(match);
    if (!isFound) missed.push(word);
  }
  return { missed, isNamed };
}

/** The different words of two or more letters or digits. In Chinese, Japanese and Thai each character counts as one. */
function wordsIn(text) {
  const folded = text
    .normalize('NFKD')
    .replace(/[\p{M}\p{Cf}]/gu, '')
    .normalize('NFC')
    .toLowerCase();
  const unspaced = '\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Thai}';
  return new Set(folded.match(new RegExp(`[${unspaced}]|[[\\p{L}\\p{N}]--[${unspaced}]]{2,}`, 'gv')));
}

function convert(format) {
  const due = names.filter((name) => flatFormatOf(name) === format && !existsSync(wordsPath(name)));
  // LibreOffice stops at some documents, so those that it has not reached are tried again.
  while (due.length > 0) {
    const paths = due.slice(0, 20).map((name) => join(directory, name));
    const options = [`-env:UserInstallation=file://${scratch}/profile`, '--headless', '--convert-to', format];
    spawnSync('timeout', ['120', 'soffice', ...options, '--outdir', scratch, ...paths]);
    const flatPath = (name) => join(scratch, `${parse(name).name}.${format}`);
    const done = Math.max(1, due.findLastIndex((name) => existsSync(flatPath(name))) + 1);
    for (const name of due.splice(0, done)) {
      const xml = existsSync(flatPath(name)) ? readFileSync(flatPath(name), 'utf8') : '';
      writeFileSync(wordsPath(name), textOf(format === 'fodt' ? xml : xml.replace(MASTER_PAGES, '')));
      rmSync(flatPath(name), { force: true });
    }
  }
}

function textOf(xml) {
  const shown =
    xml
      .replace(LINKED_SHEET, '')
      .replace(NOT_OF_THE_DOCUMENT, ' ')
      .match(/<text:[ph][ >][^]*?<\/text:[ph]>/g) ?? [];
  return decodeXML(
    shown
      .join('')
      .replace(ENDS_A_WORD, ' ')
      .replace(/<[^>]*>/g, ''),
  );
}

function flatFormatOf(name) {
  return Object.keys(FLAT_FORMATS).find((format) => FLAT_FORMATS[format].test(name));
}

function wordsPath(name) {
  return join(directory, `${name}.words`);
}
