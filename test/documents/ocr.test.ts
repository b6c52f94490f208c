import { PICTURE, docx, pdf, pdfDrawing, withFiles } from '../support/documents';
import { Home, describeWith, found } from '../support/home';
import { mbox } from '../support/mail';

const fake = (body) => `[ "$1" = --list-langs ] && { echo eng; exit; }; cat >/dev/null; ${body}`;

describeWith('tesseract', 'pdftoppm')('the real tesseract', () => {
  test('reads a picture, a scanned page and a picture in a document', () => {
    const home = new Home().write('out/a.pdf', pdf('Invoice for one clinometer'));
    const picture = (flags) => home.run(`pdftoppm -r 150 -gray -H 250 ${flags} a.pdf`, {}, 'latin1').stdout;
    const [png, dots] = [Buffer.from(picture('-png'), 'latin1'), picture('').replace(/^P5\n.*\n255\n/, '')];
    const scan = pdfDrawing(`q 612 0 0 120 0 600 cm BI /W 1275 /H 250 /BPC 8 /CS /G ID ${dots} EI Q`);
    home.write(
      'out/m',
      mbox(...[png, scan, docx('', { 'word/media/a.png': png })].map((each) => withFiles(['file', each]))),
    );
    expect(home.subjects('m -query clinometer').subjects).toBe('');
    expect(home.subjects('m -query clinometer -ocr')).toEqual(found('hello hello hello'));
  }, 180_000);
});

test('an index keeps what was read, also through an update, and only -ocr uses it', () => {
  const home = new Home()
    .write('out/m', mbox(withFiles(['a.png', PICTURE])))
    .script('tesseract', fake('echo run >>~/runs; echo clinometer'));
  home.output('mh index -ocr m && touch m && mh index m');
  expect(home.subjects('m -query clinometer -ocr')).toEqual(found('hello'));
  expect(home.output('mh show m -documents -ocr')).toContain('clinometer');
  expect(home.read('runs')).toBe('run\n');
  expect(home.subjects('m -query clinometer')).toEqual(home.subjects('m -query clinometer -noindex'));
});

test('an index without OCR does not rule a picture out', () => {
  const home = new Home()
    .write('out/m', mbox(withFiles(['a.png', PICTURE])))
    .script('tesseract', fake('echo clinometer'));
  home.output('mh index m');
  expect(home.subjects('m -query clinometer -ocr')).toEqual(found('hello'));
});

test('a picture that tesseract fails on is named, and is tried again though it was indexed', () => {
  const home = new Home()
    .write('out/m', mbox(withFiles(['a.png', PICTURE])))
    .script('tesseract', fake('exit 1'));
  home.output('mh index -ocr m');
  expect(home.subjects('m -query clinometer -ocr').stderr).toContain(
    'a.png in message m has a picture that tesseract could not read\n',
  );
  expect(home.script('tesseract', fake('echo clinometer')).subjects('m -query clinometer -ocr')).toEqual(
    found('hello'),
  );
});

test('without the program or the language, the error says what to install', () => {
  const home = Home.withFile(withFiles());
  home.output('ln -s "$(command -v node)" ../bin/node');
  expect(home.run('PATH=~/bin mh list ../m.eml -ocr -query a').stderr).toMatch(
    /^mh list: -ocr needs the program tesseract; .*apt install tesseract-ocr/,
  );
  expect(
    home.script('tesseract', fake('')).subjects('../m.eml -ocr', { MH_OCR_LANGUAGES: 'eng+deu' }).stderr,
  ).toContain('apt install tesseract-ocr-deu');
});
