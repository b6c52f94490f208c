import { askFile, pdf, pdfDrawing, pdfStream, textOfFile, whole } from '../support/documents';
import { Home, describeWith, found } from '../support/home';

const TENANT = 'BT /F1 12 Tf 72 700 Td (Tenant) Tj ET';
const IMAGE = 'BI /W 1 /H 1 /BPC 8 /CS /G ID x EI Q';
const annotated = (annotation, { catalog = '', others = [] } = {}) =>
  pdfDrawing(TENANT, {
    page: '/Annots[6 0 R]',
    catalog,
    others: [`<</Type/Annot${annotation}/F 4/Rect[200 695 400 715]>>`, ...others],
  });
const looks = (words) =>
  pdfStream(
    `BT /F1 12 Tf 2 5 Td (${words}) Tj ET`,
    '/Subtype/Form/BBox[0 0 200 20]/Resources<</Font<</F1 5 0 R>>>>',
  );
const embedded = [
  '<</Type/Filespec/F(lease.pdf)/EF<</F 8 0 R>>>>',
  pdfStream(pdf('Okonkwo').toString('latin1')),
];

test.each([
  [
    'a field (12.7.3.1)',
    annotated('/Subtype/Widget/FT/Tx/T(a)/V(Okonkwo)', { catalog: '/AcroForm<</Fields[6 0 R]>>' }),
  ],
  [
    'a field whose parent has the value',
    annotated('/Subtype/Widget/Parent 7 0 R', {
      catalog: '/AcroForm<</Fields[7 0 R]>>',
      others: ['<</FT/Tx/T(a)/V(Okonkwo)/Kids[6 0 R]>>'],
    }),
  ],
  ['a comment (12.5.6.4)', annotated('/Subtype/Text/Contents(Ask Okonkwo)')],
  ['a stamp (12.5.6.12)', annotated('/Subtype/Stamp/AP<</N 7 0 R>>', { others: [looks('Okonkwo')] })],
  ['a file on a page (12.5.6.15)', annotated('/Subtype/FileAttachment/FS 7 0 R', { others: embedded })],
  [
    'a portfolio (12.3.5)',
    annotated('/Subtype/Link', {
      catalog: '/Names<</EmbeddedFiles<</Names[(a) 7 0 R]>>>>',
      others: embedded,
    }),
  ],
  [
    'a bookmark (12.3.3)',
    pdfDrawing(TENANT, {
      catalog: '/Outlines 6 0 R',
      others: ['<</First 7 0 R/Last 7 0 R>>', '<</Title(Okonkwo)/Parent 6 0 R/Next 7 0 R>>'],
    }),
  ],
])('%s is searched', (_, content) => {
  expect(askFile(content, 'tenant okonkwo -other')).toEqual(found('hello'));
});

describeWith('pdftotext')('as pdftotext reads it', () => {
  test.each(['[(M)-111(\xa8)444(uller)] TJ', '(it\xb4s) Tj'])(
    'an accent joins only a letter under it: %s',
    (shown) => {
      const content = pdfDrawing(`BT /F1 12 Tf 72 700 Td ${shown} ET`);
      const theirs = new Home().write('out/a.pdf', content).output('pdftotext a.pdf -').trim().normalize();
      expect(textOfFile(content)).toEqual(whole(`${theirs}\n`));
    },
  );
});

const damaged = (at) => {
  const bytes = pdf('Total for the clinometer');
  bytes[bytes.indexOf('stream\n') + at] ^= 0x55;
  return bytes;
};

test.each([
  ['is damaged', damaged(7)],
  ['is damaged', damaged(40)],
  ['is damaged', pdf('Total').subarray(0, 190)],
  ['has 1 page with only pictures', pdfDrawing(`q 612 0 0 792 0 0 cm ${IMAGE} ${TENANT}`)],
])('a PDF that %s is named: %#', (fault, content) => {
  expect(askFile(content, 'word').stderr).toContain(`file in message ../m.eml ${fault}\n`);
});

test('a picture beside the text is counted, and a logo is not', () => {
  const beside = (size) =>
    askFile(pdfDrawing(`q ${size} 0 0 ${size} 0 0 cm ${IMAGE} ${TENANT}`), '-word').stderr;
  expect([beside(300), beside(30)]).toEqual([expect.stringMatching(/^mh list: note: 1 picture,/), '']);
});

test("a footnote's raised number is no part of its word, and any other digit is", () => {
  const content = pdfDrawing('BT /F1 12 Tf 72 700 Td (room12 deposit) Tj /F1 8 Tf 4 Ts (1) Tj ET');
  expect(askFile(content, 'deposit -room')).toEqual(found('hello'));
});

test.each([
  '[(I)-400(N)-400(V)-400(O)-400(I)-400(C)-400(E)-1200(D)-400(U)-400(E)] TJ',
  '[(I)-400(N)-400(VOICE DUE)] TJ',
])('letters that are set apart are one word: %s', (shown) => {
  expect(askFile(pdfDrawing(`BT /F1 12 Tf 72 700 Td ${shown} ET`), '"invoice due"')).toEqual(found('hello'));
});

test('a choice is found by the words that it shows (12.7.4.4)', () => {
  const field = '/Subtype/Widget/FT/Ch/Ff 131072/T(a)/V(q)/Opt[[(m)(Monthly)][(q)(Quarterly)]]';
  expect(askFile(annotated(field, { catalog: '/AcroForm<</Fields[6 0 R]>>' }), 'quarterly -monthly')).toEqual(
    found('hello'),
  );
});

describeWith('soffice')('as LibreOffice writes it', () => {
  test('the letters of an Arabic ligature are in their order', () => {
    const home = new Home().write('out/a.txt', '\ufeffالسلام الأول\n');
    home.run('soffice --headless --convert-to pdf a.txt');
    expect(askFile(home.read('out/a.pdf', null), 'السلام الأول')).toEqual(found('hello'));
  }, 180_000);
});

describe('a page that has lost some of its content is named', () => {
  const withForm = (form) =>
    pdfDrawing(`${TENANT} /X Do`, { others: [form] })
      .toString('latin1')
      .replace(
        '/Resources<</Font<</F1 5 0 R>>>>',
        '/Resources<</XObject<</X 6 0 R>>>>'.slice(0, -2) + '/Font<</F1 5 0 R>>>>',
      );
  const sound = withForm(looks('Okonkwo'));

  // pdftotext gives an error for the first two, and lacks the word in all three.
  test.each([
    ['its form has lost its number', sound.replace('6 0 obj', '       ')],
    ['its content has lost its number', sound.replace('4 0 obj', '\0'.repeat(7))],
    ['its commands have zeros in them', sound.replace('2 5 Td (Okonkwo)', '\0'.repeat(16))],
  ])('%s', (_, damaged) => {
    expect(askFile(Buffer.from(sound, 'latin1'), 'okonkwo')).toEqual(found('hello'));
    expect(askFile(Buffer.from(damaged, 'latin1'), 'okonkwo').stderr).toMatch(
      /file in message \S+ is damaged/,
    );
  });
});
