import { zip } from '../support/archives';
import { askFile, docx, paragraph, textOfFile, whole, withFiles } from '../support/documents';
import { Home, describeWith, found } from '../support/home';
import { mbox } from '../support/mail';
import { numbers } from '../support/numbers';
import { compoundFile } from '../support/outlook/compound';

const SPACES = {
  office: 'office',
  text: 'text',
  style: 'style',
  table: 'table',
  draw: 'drawing',
  number: 'datastyle',
  presentation: 'presentation',
  fo: 'xsl-fo-compatible',
  svg: 'svg-compatible',
};
const flat = (kind, styles, body) =>
  `<?xml version="1.0"?><office:document ${Object.entries(SPACES)
    .map(([prefix, name]) => `xmlns:${prefix}="urn:oasis:names:tc:opendocument:xmlns:${name}:1.0"`)
    .join(
      ' ',
    )} office:version="1.2" office:mimetype="application/vnd.oasis.opendocument.${kind}">${styles}<office:body><office:${kind}>${body}</office:${kind}></office:body></office:document>`;
const p = (words) => `<text:p>${words}</text:p>`;
const box = (words) =>
  `<draw:frame text:anchor-type="char" svg:x="1cm" svg:y="5cm" svg:width="9cm" svg:height="2cm"><draw:text-box>${p(words)}</draw:text-box></draw:frame>`;
const masters = (name) =>
  `<office:master-styles><style:master-page style:name="${name}" style:page-layout-name="l"><style:header>${p('letterhead')}</style:header></style:master-page></office:master-styles>`;

/** An mbox with a message for each format into which LibreOffice has converted a flat document. */
function converted(name, content, suffixes) {
  const home = new Home().write(`out/${name}`, content);
  for (const suffix of suffixes) home.run(`soffice --headless --convert-to ${suffix} ${name}`);
  const messages = suffixes.map((suffix) =>
    withFiles(['file', home.read(`out/a.${suffix}`, null)]).replace('hello', suffix),
  );
  return home.write('out/m', mbox(...messages));
}

describeWith('soffice')('what LibreOffice writes', () => {
  test('a text has its header, notes, comments and boxes, and its sentences run past them', () => {
    const styles = `<office:automatic-styles><style:page-layout style:name="l"/><style:style style:name="c" style:family="text"><style:text-properties fo:letter-spacing="-0.005cm"/></style:style></office:automatic-styles>${masters('Standard')}`;
    const changes = `<text:tracked-changes><text:changed-region text:id="d"><text:deletion><office:change-info xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:creator>Ann</dc:creator><dc:date>2025-06-15T10:00:00</dc:date></office:change-info>${p('struck')}</text:deletion></text:changed-region></text:tracked-changes>`;
    const note = `<text:note text:note-class="footnote"><text:note-citation>1</text:note-citation><text:note-body>${p('footnoted')}</text:note-body></text:note>`;
    const body = p(
      `the deposit${note} in<office:annotation>${p('disputed')}</office:annotation> March${box('boxed')} <text:span text:style-name="c">condensed</text:span> Neben\u00adkosten <text:change text:change-id="d"/> Жук`,
    );
    const suffixes = ['doc', 'docx', 'odt', 'rtf', 'fodt'];
    const home = converted('a.fodt', flat('text', styles, changes + body), suffixes);
    for (const word of [
      '"deposit in march"',
      'letterhead',
      'footnoted',
      'disputed',
      'boxed',
      'condensed',
      'nebenkosten',
      'жук',
      '-struck',
    ])
      expect([word, home.subjects(`m -query='${word}'`)]).toEqual([word, found(suffixes.join(' '))]);
  }, 180_000);

  test('cells are as its own CSV shows them, with the name, header and comments of their sheet', () => {
    const formats = [
      '<number:number-style style:name="N0"><number:number number:decimal-places="2" number:min-integer-digits="1" number:grouping="true"/></number:number-style>',
      '<number:date-style style:name="N1"><number:day/><number:text> </number:text><number:month number:textual="true" number:style="long"/><number:text> </number:text><number:year number:style="long"/></number:date-style>',
      '<number:percentage-style style:name="N2"><number:number number:decimal-places="0" number:min-integer-digits="1"/><number:text>%</number:text></number:percentage-style>',
    ].map(
      (format, index) =>
        `${format}<style:style style:name="s${index}" style:family="table-cell" style:data-style-name="N${index}"/>`,
    );
    const values = [
      '"float" office:value="1234.5"',
      '"date" office:date-value="2025-06-15"',
      '"percentage" office:value="0.25"',
      '"float" office:value="19.99"',
    ];
    const cells = values.map(
      (value, index) => `<table:table-cell table:style-name="s${index}" office:value-type=${value}/>`,
    );
    // So much text takes several records in an .xls.
    const long = Array.from(
      { length: 900 },
      (_, index) =>
        `<table:table-row><table:table-cell office:value-type="string">${p(`${index % 2 ? 'жук' : 'bug'} number ${index}`)}</table:table-cell></table:table-row>`,
    );
    const first = `<table:table-row>${cells.join('')}<table:table-cell><office:annotation>${p('disputed')}</office:annotation></table:table-cell></table:table-row>`;
    const styles = `<office:automatic-styles>${formats.join('')}<style:page-layout style:name="l"/></office:automatic-styles>${masters('Default')}`;
    const home = converted(
      'a.fods',
      flat('spreadsheet', styles, `<table:table table:name="Arrears">${first}${long.join('')}</table:table>`),
      ['xls', 'xlsx', 'ods'],
    );
    home.run("soffice --headless --convert-to 'csv:Text - txt - csv (StarCalc):9,,76' a.fods");
    const rows = home
      .read('out/a.csv')
      .trim()
      .split('\n')
      .map((row) => row.trim());
    expect(rows[0]).toBe('1,234.50\t15 June 2025\t25%\t19.99');
    for (const suffix of ['xls', 'xlsx'])
      expect(textOfFile(home.read(`out/a.${suffix}`, null)).text).toContain(`${rows.slice(1).join('\n')}\n`);
    expect(home.subjects(`m -query '"${rows[0]}" arrears letterhead disputed'`)).toEqual(
      found('xls xlsx ods'),
    );
    expect(home.subjects("m -query '1234.5 2025-06-15 -45823'").subjects).toMatch(/^xls xlsx/);
  }, 180_000);

  test('an empty cell keeps its column', () => {
    const cell = (value) =>
      `<table:table-cell${value > 0 ? ` office:value-type="float" office:value="${value}"` : ''}>${value && p(value)}</table:table-cell>`;
    const rows = [
      ['a', 'b', 'c', 'd', 'e'],
      ['', 1, 2, '', 'x'],
      ['y', '', '', '', 3],
    ].map((row) => `<table:table-row>${row.map(cell).join('')}</table:table-row>`);
    const sheet = flat('spreadsheet', '', `<table:table table:name="S">${rows.join('')}</table:table>`);
    const home = converted('a.fods', sheet, ['xls', 'xlsx']);
    home.run("soffice --headless --convert-to 'csv:Text - txt - csv (StarCalc):9,,76' a.fods");
    expect(home.read('out/a.csv')).toContain('\n\t1\t2\t\tx\n');
    for (const suffix of ['xls', 'xlsx'])
      expect(textOfFile(home.read(`out/a.${suffix}`, null)).text).toContain(home.read('out/a.csv'));
  }, 180_000);

  test('slides have their notes, and not the prompts of their master', () => {
    const notes = `<presentation:notes>${box('whispered').replace('<draw:frame', '<draw:frame presentation:class="notes"')}</presentation:notes>`;
    const home = converted(
      'a.fodp',
      flat(
        'presentation',
        '',
        `<draw:page>${box('Zürich')}${notes}</draw:page><draw:page>${box('Жук')}</draw:page>`,
      ),
      ['ppt', 'pptx', 'odp'],
    );
    expect(home.subjects("m -query 'zurich жук whispered -outline'").subjects).toBe('ppt pptx odp');
  }, 180_000);
});

const sheet = (cells, { after = '', book = '' } = {}) =>
  zip({
    'xl/workbook.xml': `<workbook>${book}</workbook>`,
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
    'xl/worksheets/a.xml': `<worksheet><sheetData><row>${cells}</row></sheetData>${after}</worksheet>`,
  });

test.each([
  ['17 digits (18.3.1.96)', sheet('<c><v>19.989999999999998</v></c>'), '19.99'],
  [
    'days from 1904 (18.17.4.1)',
    sheet('<c s="1"><v>1</v></c>', { book: '<workbookPr date1904="1"/>' }),
    '1/2/1904',
  ],
  [
    'a truth and an escape (22.9.2.19)',
    sheet('<c t="b"><v>1</v></c><c t="inlineStr"><is><t>a_x0042_</t></is></c>'),
    'TRUE\taB',
  ],
  [
    'a page header (18.3.1.38)',
    sheet('', { after: '<oddHeader>&amp;C&amp;"Arial,Bold"&amp;12R&amp;&amp;D</oddHeader>' }),
    'R&D\n',
  ],
  [
    'a drop-down field (17.16.9)',
    docx(
      '<w:p><w:ddList><w:result w:val="1"/><w:listEntry w:val="Monthly"/><w:listEntry w:val="Quarterly"/></w:ddList></w:p>',
    ),
    'Quarterly\n',
  ],
  [
    'imported text (17.17.2.1)',
    docx(paragraph('One'), { 'word/page.html': '<html><p>Two' }),
    'One\n\n[ page.html ]\nTwo\n',
  ],
  [
    'an embedded workbook',
    docx(paragraph('One'), { 'word/embeddings/a.xlsx': sheet('<c><v>7</v></c>') }),
    'One\n\n[ a.xlsx ]\n7',
  ],
])('%s', (_, content, text) => {
  expect(textOfFile(content)).toEqual(whole(`${text.trimEnd()}\n`));
});

test('an .xlsb has the records of [MS-XLSB] 2.3.2', () => {
  const record = (type, ...pieces) => {
    const body = Buffer.concat(pieces);
    return Buffer.concat([
      Buffer.from(type < 128 ? [type] : [128 | (type & 127), type >> 7]),
      Buffer.of(body.length),
      body,
    ]);
  };
  const string = (words) => Buffer.concat([numbers('4', words.length), Buffer.from(words, 'utf16le')]);
  const content = zip({
    'xl/workbook.bin': record(156, numbers('44', 0, 1), string('rId1'), string('Stock')),
    'xl/_rels/workbook.bin.rels':
      '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>',
    'xl/styles.bin': Buffer.concat([
      record(44, numbers('2', 164), string('0.000')),
      record(617),
      record(47, numbers('22', 0, 164)),
      record(618),
    ]),
    'xl/sharedStrings.bin': record(19, Buffer.of(0), string('clinometer')),
    // 2.5.122: the integer 1999, in hundredths.
    'xl/worksheets/sheet1.bin': Buffer.concat([
      record(0, numbers('4', 0)),
      record(7, numbers('444', 0, 0, 0)),
      record(2, numbers('444', 1, 0, (1999 << 2) | 3)),
    ]),
  });
  expect(textOfFile(content)).toEqual(whole('Stock\nclinometer\t19.990\n'));
});

test('the values that a chart of an .xls has cached are no rows of its sheet ([MS-XLS] 2.1.7.20.1)', () => {
  const record = (type, body) => Buffer.concat([numbers('22', type, body.length), body]);
  const begin = (kind) => record(0x809, numbers('22', 0x600, kind));
  const end = record(0x0a, Buffer.alloc(0));
  const cell = (value) => record(0x27e, numbers('2224', 0, 0, 0, (value << 2) | 2));
  const content = Buffer.concat([begin(0x10), cell(17), begin(0x20), cell(37585), end, end]);
  expect(textOfFile(compoundFile({ Workbook: content })).text).toBe('17\n');
});

test('a damaged member costs only its own text', () => {
  const { subjects } = askFile(
    docx('<w:p><w:t>cut</w:x>', { 'word/footnotes.xml': `<w:footnotes>${paragraph('noted')}</w:footnotes>` }),
    'cut noted',
  );
  expect(subjects).toBe('hello');
});

test('a sheet of Excel 3 has the records that the documentation of OpenOffice gives', () => {
  const record = (type, ...pieces) =>
    Buffer.concat([numbers('22', type, Buffer.concat(pieces).length), ...pieces]);
  const content = Buffer.concat([
    record(0x209, numbers('222', 0, 0x10, 0)),
    record(0x1e, Buffer.from('\x07General')),
    record(0x1e, Buffer.from('\x050.000')),
    record(0x243, Buffer.of(0, 1)),
    record(0x204, numbers('2222', 0, 0, 0, 4), Buffer.from('K\xf6ln', 'latin1')),
    record(0x27e, numbers('2224', 0, 1, 0, (7 << 2) | 2)),
    record(0x0a),
  ]);
  expect(textOfFile(content)).toEqual(whole('Köln\t7.000\n'));
});

test('the plain text of PowerPoint 95 is read, with a warning', () => {
  const streams = { Header: '95', 'PowerPoint Document': 'old', Text_Content: 'Hedge\r\rRake' };
  const content = compoundFile(
    Object.fromEntries(Object.entries(streams).map(([name, text]) => [name, Buffer.from(text)])),
  );
  expect(textOfFile(content)).toEqual({
    text: 'Hedge\nRake\n',
    stderr: expect.stringContaining('old format of PowerPoint'),
  });
});
