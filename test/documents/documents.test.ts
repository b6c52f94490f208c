import { noise, zip } from '../support/archives';
import { docx, pdf, pdfDrawing } from '../support/documents';
import { Home, describeWith, found } from '../support/home';
import { attachment, mbox, mixed, text } from '../support/mail';
import { compoundFile } from '../support/outlook/compound';

const carrying = (...files) =>
  mixed(
    text('see the file\n'),
    ...files.map(([name, content]) => attachment(name, content, 'application/octet-stream')),
  );
const ask = (content, query) =>
  Home.withFile(carrying(['file', content])).subjects(`../m.eml -query '${query}'`);
const run = (words) => `<w:r><w:t>${words}</w:t></w:r>`;

test.each([
  ['text', 'the clinometer\n'],
  ['UTF-16', Buffer.from('\ufeffthe clinometer\n', 'utf16le')],
  ['HTML', '<html><p title=unseen>the <b>clino</b>meter'],
  ['RTF', String.raw`{\rtf1{\info unseen}the {\b clino}meter}`],
  ['PDF', pdf('the clino-', 'meter')],
  [
    'Word',
    docx(
      `<w:p>${run('the')}</w:p><w:p>${run('clino')}<w:del>${run(' unseen ')}</w:del>${run('meter')}</w:p>`,
    ),
  ],
  [
    'Excel',
    zip({
      'xl/workbook.xml': '<workbook/>',
      'xl/sharedStrings.xml':
        '<sst><si><t>the</t></si><si><r><t>clino</t></r><r><t>meter</t></r><rPh><t>unseen</t></rPh></si></sst>',
    }),
  ],
  [
    'PowerPoint',
    zip({
      'ppt/presentation.xml': '<p/>',
      'ppt/slides/slide1.xml': '<s><a:p><a:t>the</a:t><a:br/><a:t>clinometer</a:t></a:p></s>',
    }),
  ],
  [
    'OpenDocument',
    zip({ 'content.xml': '<d><text:p>the<text:s/>clino<text:span>meter</text:span></text:p></d>' }),
  ],
])('%s is searched, whatever it is called', (_, content) => {
  expect(ask(content, '"the clinometer" -unseen -body:clinometer')).toEqual(found('hello'));
});

describeWith('soffice', 'pdftotext')('what real programs write and read', () => {
  test('the words of a document are found in each format that LibreOffice writes', () => {
    const home = new Home()
      .write('out/a.txt', '\ufeffThe réunion\nis in Köln\n')
      .write('out/a.csv', 'Total,4711\n')
      .write('out/b.pdf', pdf('plain words'));
    home.run(
      'for to in doc docx odt pdf rtf; do soffice --headless --convert-to $to a.txt; done; for to in xlsx ods; do soffice --headless --convert-to $to a.csv; done',
    );
    const suffixes = ['doc', 'docx', 'odt', 'pdf', 'rtf', 'xlsx', 'ods'];
    home.write(
      'out/m',
      mbox(
        ...suffixes.map((suffix) =>
          carrying(['file', home.read(`out/a.${suffix}`, null)]).replace('hello', suffix),
        ),
      ),
    );
    expect(home.subjects(`m -query '"reunion is in koln" OR (total 4711)'`)).toEqual(
      found(suffixes.join(' ')),
    );
    expect(home.output('pdftotext b.pdf -').trim()).toBe('plain words');
  }, 180_000);
});

test.each([
  ['is damaged', Buffer.concat([Buffer.from('%PDF-1.4\n'), noise(1, 300)])],
  ['is damaged', docx(`<w:p>${run('a'.repeat(500))}</w:p>`).subarray(0, 120)],
  ['is only scanned', pdfDrawing('q 9 0 0 9 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /G ID x EI Q')],
  ['is locked with a password', compoundFile({ EncryptedPackage: noise(1, 300) })],
  [
    'is locked with a password',
    zip({ 'content.xml': noise(1, 300), 'META-INF/manifest.xml': '<manifest:encryption-data/>' }),
  ],
  ['is in an old format of Excel', compoundFile({ Workbook: noise(1, 300) })],
  ['is larger than the limit for a document', docx(run('a '.repeat(11_000_000)))],
])('a document that %s is named: %#', (fault, content) => {
  expect(ask(content, 'word').stderr).toBe(
    `mh list: warning: 1 message or document could not be searched in full, so the answer may be incomplete: file in message ../m.eml ${fault}\nmh list: no message matches\n`,
  );
});

test('a document that unpacks to over 500 MB is given up, though it has little text', () => {
  const markup = Buffer.alloc(501_000_000, `<a b="${'c'.repeat(9991)}"/>`);
  const content = zip({ 'content.xml': Buffer.concat([Buffer.from('<d>'), markup, Buffer.from('</d>')]) });
  expect(ask(content, 'word').stderr).toMatch(
    /file in message ..\/m.eml is larger than the limit for a document\n/,
  );
});

test('a document that takes too long is given up, and the next is read', () => {
  // The time for the first document is up at once, and that for the second never.
  const clock = `const real = setTimeout; let count = 0;
    globalThis.setTimeout = (ring, delay) =>
      delay !== 7000 ? real(ring, delay) : ++count === 1 ? process.nextTick(ring) : real(ring, 2 ** 30);`;
  const home = Home.withFile(carrying(['slow.pdf', pdf('other')]))
    .write('n.eml', carrying(['b.pdf', pdf('word')]))
    .write('clock.js', clock);
  const { subjects, stderr } = home.subjects('../m.eml ../n.eml -query word', {
    MH_DOCUMENT_SECONDS: '7',
    NODE_OPTIONS: `--require ${home.file('clock.js')}`,
  });
  expect(subjects).toBe('hello');
  expect(stderr).toMatch(/: slow.pdf in message ..\/m.eml takes longer than the limit[^;]*\n$/);
});

test('a document is opened only if the answer depends on it, and one warning counts the rest', () => {
  const torn = ['torn.pdf', '%PDF-1.4\n\0'];
  const home = new Home().write('out/m', mbox(...Array(7).fill(carrying(torn))));
  for (const query of ['see', 'subject:hello OR word', '-(word from:nobody)'])
    expect(home.subjects(`m -query '${query}'`).stderr).toBe('');
  expect(home.subjects('m -query -word').stderr).toMatch(
    /^mh list: warning: 7 messages or documents .* m:5 is damaged; and 2 more\n$/,
  );
});
