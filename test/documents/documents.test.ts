import { noise, zip } from '../support/archives';
import {
  PICTURE,
  askFile,
  docx,
  paragraph,
  pdf,
  pdfDrawing,
  textOfFile,
  whole,
  withFiles,
} from '../support/documents';
import { Home, describeWith, found } from '../support/home';
import { attachment, base64, mbox, mixed, part, text } from '../support/mail';
import { compoundFile } from '../support/outlook/compound';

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
  expect(askFile(content, '"the clinometer" -unseen -body:clinometer')).toEqual(found('hello'));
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
          withFiles(['file', home.read(`out/a.${suffix}`, null)]).replace('hello', suffix),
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
  ['is damaged', compoundFile({ Workbook: noise(1, 300) })],
  ['is damaged', String.raw`{\rtf1 cut sho`],
  ['is in a format that cannot be read', noise(1, 300)],
  ['is in a format that cannot be read', compoundFile({ VisioDocument: noise(1, 300) })],
  ['is in a format that cannot be read', zip({ 'Index/Document.iwa': noise(1, 300) })],
  ['is only scanned', Buffer.concat([Buffer.from('II*\0'), Buffer.alloc(50)])],
  ['has an ActiveX control, whose text cannot be read', docx('', { 'word/activeX/activeX1.bin': 'x' })],
  [
    'has formulas without their results',
    zip({
      'xl/workbook.xml': '<workbook/>',
      'xl/worksheets/a.xml': '<worksheet><c><f>A2</f><v/></c></worksheet>',
    }),
  ],
  ['has only pictures', docx('', { 'word/media/image1.png': PICTURE })],
  ['is encoded, and was searched only as it stands', '%!PS\n(wo) show (rd) show\n'],
  ['is larger than the limit for a document', docx(run('a '.repeat(11_000_000)))],
])('a document that %s is named: %#', (fault, content) => {
  expect(askFile(content, 'word').stderr).toBe(
    `mh list: warning: 1 message or document could not be searched in full, so the answer may be incomplete: file in message ../m.eml ${fault}\n${/scanned|pictures/.test(fault) ? 'mh list: note: -ocr reads pictures and scans\n' : ''}mh list: no message matches\n`,
  );
});

test('a document that unpacks to over 500 MB is given up, though it has little text', () => {
  const markup = Buffer.alloc(501_000_000, `<a b="${'c'.repeat(9991)}"/>`);
  const content = zip({ 'content.xml': Buffer.concat([Buffer.from('<d>'), markup, Buffer.from('</d>')]) });
  expect(askFile(content, 'word').stderr).toMatch(
    /file in message ..\/m.eml is larger than the limit for a document\n/,
  );
});

test('a document that takes too long is given up, and the next is read', () => {
  // The time for the first document is up at once, and that for the second never.
  const clock = `const real = setInterval; let count = 0;
    globalThis.setInterval = (ring, delay) => {
      if (delay !== 350) return real(ring, delay);
      if (++count === 1) for (let tick = 0; tick < 20; tick++) process.nextTick(ring);
      return real(ring, 2 ** 30);
    };`;
  const home = Home.withFile(withFiles(['slow.pdf', pdf('other')]))
    .write('n.eml', withFiles(['b.pdf', pdf('word')]))
    .write('clock.js', clock);
  const { subjects, stderr } = home.subjects('../m.eml ../n.eml -query word', {
    MH_DOCUMENT_SECONDS: '7',
    NODE_OPTIONS: `--require ${home.file('clock.js')}`,
  });
  expect(subjects).toBe('hello');
  expect(stderr).toMatch(/: slow.pdf in message ..\/m.eml takes longer than the limit[^;]*\n$/);
  // An index does not keep that verdict.
  home.output('mh index ../m.eml', {
    MH_DOCUMENT_SECONDS: '7',
    NODE_OPTIONS: `--require ${home.file('clock.js')}`,
  });
  expect(home.subjects('../m.eml -query other')).toEqual(found('hello'));
});

test('a document is opened only if the answer depends on it, and one warning counts the rest', () => {
  const torn = ['torn.pdf', '%PDF-1.4\n\0'];
  const home = new Home().write('out/m', mbox(...Array(7).fill(withFiles(torn))));
  for (const query of ['see', 'subject:hello OR word', '-(word from:nobody)'])
    expect(home.subjects(`m -query '${query}'`).stderr).toBe('');
  expect(home.subjects('m -query -word').stderr).toMatch(
    /^mh list: warning: 7 messages or documents .* m:5 is damaged; and 2 more, which -unsearched lists\n$/,
  );
});

test('-unsearched names each gap, and pictures are otherwise only counted, with the index as without', () => {
  const home = new Home().write(
    'out/m',
    mbox(
      withFiles(['a.png', PICTURE], ['b.7z', noise(1, 99)]),
      withFiles([
        'c.docx',
        docx(paragraph('hose'), { 'word/media/1.png': PICTURE, 'word/media/2.png': PICTURE }),
      ]),
    ),
  );
  const counted = (count) => `mh list: note: ${count} not searched; -ocr reads pictures and scans\n`;
  const warning =
    'mh list: warning: 1 message or document could not be searched in full, so the answer may be incomplete';
  const named = `${warning}: b.7z in message m:1 is in a format that cannot be read\n`;
  for (const step of ['true', 'mh index m']) {
    home.output(step);
    expect(home.subjects('m -query hose').stderr).toBe(named + counted('1 picture, sound or film was'));
    for (const query of ['rake', '"rake from:ann"'])
      expect(home.subjects(`m -query ${query}`).stderr).toBe(
        `${named}${counted('3 pictures, sounds or films were')}mh list: no message matches\n`,
      );
    expect(home.subjects('m -query "rake from:bob"').stderr).toBe('mh list: no message matches\n');
    expect(home.subjects('m -query -rake -unsearched').stderr).toBe(
      [
        'not searched: a.png in message m:1 is a picture, sound or film',
        'not searched: b.7z in message m:1 is in a format that cannot be read',
        'not searched: c.docx in message m:2 has 2 pictures',
      ]
        .map((line) => `mh list: ${line}\n`)
        .join('') + `${warning}\n${counted('3 pictures, sounds or films were')}`,
    );
  }
});

test.each([
  ['RTF from OpenOffice', String.raw`{\rtf1{\b0\*\cs7 new clinometer}}`],
  [
    'a control that Word fills in',
    docx('<w:sdt><w:dataBinding w:xpath="/a[1]/n:item[1]"/></w:sdt>', {
      'customXml/item1.xml': '<a><item>new clinometer</item><b>version</b></a>',
    }),
  ],
  ['a button in Word', docx('<w:p><w:fldSimple w:instr="MACROBUTTON version new clinometer"/></w:p>')],
  [
    'ruby text in RTF',
    String.raw`{\rtf1{\field{\*\fldinst EQ \\* "Font:version" \\o\\ad(\\s\\up 9(new),clinometer)}}}`,
  ],
  ['the Unicode form in RTF', String.raw`{\rtf1{\upr{version}{\*\ud{new clinometer}}}}`],
  ['a drawing', '<svg xmlns="x"><text>n&#101;w clino<tspan>meter</tspan></text></svg>'],
  [
    'HTML in a calendar',
    'BEGIN:VCALENDAR\r\nX-ALT-DESC;FMTTYPE=text/html:<b>n&#101\\;w</b> clino<i>meter\r\nEND:VCALENDAR\r\n',
  ],
  ['a stray zero byte', 'Item,Note\nclinometer,new\nhose,blue\0\n'],
  ['UTF-16 without a mark', Buffer.from('one new clinometer\n', 'utf16le')],
  ['a folded card', 'BEGIN:VCARD\r\nVERSION:3.0\r\nNOTE:new\\nclino\r\n meter\r\nEND:VCARD\r\n'],
  [
    'a card in quoted-printable',
    'BEGIN:VCARD\r\nVERSION:2.1\r\nNOTE;ENCODING=QUOTED-PRINTABLE:new=0D=0Aclino=\r\nmeter\r\nEND:VCARD\r\n',
  ],
  [
    'a calendar',
    'BEGIN:VCALENDAR\r\nBEGIN:VEVENT\r\nSUMMARY:new\r\nCATEGORIES:clino\r\n meter\r\nEND:VEVENT\r\nEND:VCALENDAR\r\n',
  ],
  [
    'a saved page',
    'MIME-Version: 1.0\nContent-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n<p>new clino=\nmeter\n',
  ],
  [
    "Word's XML of 2003",
    `<?xml version="1.0"?><w:wordDocument xmlns:w="w"><w:p><w:t>new clino</w:t><w:t>meter</w:t></w:p></w:wordDocument>`,
  ],
])('%s is read as its program shows it', (_, content) => {
  expect(askFile(content, 'new clinometer -version')).toEqual(found('hello'));
});

test('an external body and a piece of a split message are named', () => {
  const external = part(
    'message/external-body; access-type=local-file; name="/a.txt"',
    'Content-Type: text/plain\n\n',
  );
  const { stderr } = Home.withFile(
    mixed(external, part('message/partial; id=a; number=2', 'bW9yZQ==\n')),
  ).subjects('../m.eml -query word');
  expect(stderr).toMatch(
    /is an external body, which a search does not fetch; part 2 in message ..\/m.eml is one piece of a split message\n/,
  );
});

test('show -documents prints each text under its name, and warns of what is missing', () => {
  const home = Home.withFile(
    mixed(
      text('see\n'),
      attachment('a.pdf', pdf('The hedge')),
      attachment('b.png', PICTURE, 'image/png'),
      attachment('c.pdf', '%PDF-1.4\n\0'),
    ),
  );
  const { stdout, stderr } = home.run('mh show ../m.eml -documents -form mhl.null -noheader');
  expect(stdout).toMatch(
    /^\[ part 1 .*\nsee\n\[ part 2 - application\/pdf - a.pdf +\d+B +\]\nThe hedge\n\[ part 3 .*b.png.*suppressed.*\n\[ part 4 .*c.pdf.*suppressed.*\n$/,
  );
  expect(stderr).toBe('mh show: message ../m.eml part 4: warning: text is missing, since it is damaged\n');
  expect(textOfFile(PICTURE)).toEqual(whole(null));
});

test.each([
  ['list -documents', '-documents adds the text of files to each record, so it needs -json without -stats'],
  ['show -documents -html', '-documents shows text, so it cannot be used with -html'],
])('%s is refused', (line, error) => {
  expect(Home.withFile(withFiles()).run(`mh ${line} ../m.eml`).stderr).toBe(
    `mh ${line.slice(0, 4)}: ${error}\n`,
  );
});

describe('what stands encoded in a file', () => {
  const INNER = `From: a@x\nTo: b@x\nMIME-Version: 1.0\nContent-Transfer-Encoding: base64\n\n${base64('the clinometer\n')}`;
  const INVOICE = base64(pdf('the clinometer'));

  test.each([
    ['a message with a byte-order mark', `\ufeff${INNER}`],
    ['a message in UTF-16', Buffer.from(`\ufeff${INNER}`, 'utf16le')],
    ['a message below a blank line', `\n${INNER}`],
    ['an .emlx', `${INNER.length}\n${INNER}<plist/>`],
    [
      'an electronic invoice',
      `<?xml version="1.0"?><Invoice><File>${INVOICE.replaceAll('\n', '&#13;\n')}</File></Invoice>`,
    ],
    ['a page', `<html><embed src="data:application/pdf;base64,${INVOICE}"></html>`],
    ['JSON', String.raw`{"note": "the\nclinom\u0065ter"}`],
    [
      'a cell of OpenDocument',
      zip({
        'content.xml':
          '<c><table:table-cell office:value="clinometer"><text:p>1</text:p></table:table-cell></c>',
      }),
    ],
  ])('is found in %s', (_, content) => {
    expect(askFile(content, 'clinometer')).toEqual(found('hello'));
  });

  test.each([
    ['is encrypted with PGP', '-----BEGIN PGP MESSAGE-----\n\njA0ECQMC\n-----END PGP MESSAGE-----\n'],
    ['is encoded', base64('the clinometer '.repeat(20))],
    ['is damaged', `{\\rtf1 the ${'\0'.repeat(32)} meter}`],
    [
      'is damaged',
      docx(paragraph('the'), {
        'word/_rels/document.xml.rels':
          '<Relationships><Relationship Type="x/footer" Target="footer1.xml"/></Relationships>',
      }),
    ],
  ])('or the file is named: it %s (%#)', (fault, content) => {
    expect(askFile(content, 'clinometer').stderr).toContain(`file in message ../m.eml ${fault}`);
  });

  test.each([
    ['plain', `${'A greeting. '.repeat(9)}\n-----BEGIN PGP MESSAGE-----\n\njA0ECQMC\n`],
    ['html', '<div>-----BEGIN PGP MESSAGE-----<br><br>jA0ECQMC</div>'],
  ])('a PGP block in text/%s is named, with an index too', (subtype, body) => {
    const home = Home.withFile(`Subject: s\n${text(body, subtype)}`);
    const ask = () => home.subjects('../m.eml -query clinometer').stderr;
    expect([ask(), home.run('mh index ../m.eml').status, ask()]).toEqual([
      expect.stringContaining('is encrypted with PGP'),
      0,
      expect.stringContaining('is encrypted with PGP'),
    ]);
  });

  test('AMP is searched as Gmail shows it', () => {
    const home = Home.withFile(mixed(text('<html><body>clino<b>meter</b>', 'x-amp-html')));
    expect(home.subjects('../m.eml -query clinometer')).toEqual(found('hello'));
  });
});
