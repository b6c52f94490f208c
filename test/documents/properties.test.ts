import fc from 'fast-check';
import { zip } from '../support/archives';
import { docx, paragraph, pdf } from '../support/documents';
import { Home } from '../support/home';
import { attachment, forwarded, mbox, multipart, part, text } from '../support/mail';

/** `word` gives a word that stands nowhere else. */
const FILES = [
  (word) => pdf(word()),
  (word) =>
    docx(paragraph(word()), {
      'word/header1.xml': `<w:hdr>${paragraph(word())}</w:hdr>`,
      [`word/embeddings/${word()}.pdf`]: pdf(word()),
    }),
  (word) => zip({ [`${word()}/a.txt`]: word(), 'b.zip': zip({ 'c.html': `<html><p>${word()}` }) }),
  (word) => `{\\rtf1{\\footer ${word()}}${word()}}`,
  (word) => `BEGIN:VCARD\r\nFN:${word()}\r\nEND:VCARD\r\n`,
  (word) =>
    `BEGIN:VCALENDAR\r\nBEGIN:VEVENT\r\nSUMMARY:${word()}\r\nLOCATION:${word()}\r\nEND:VEVENT\r\nEND:VCALENDAR\r\n`,
];
const header = (word) =>
  ['From', 'To', 'Cc', 'Reply-To', 'Sender'].map((name) => `${name}: ${word()} <a@example.org>\n`).join('');
const { entity } = fc.letrec((tie) => ({
  entity: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(
      (word) => text(`${word()}\n`),
      (word) => part('text/plain', `${word()}\n`, `Content-Description: ${word()}`),
      (word) =>
        text(
          `<p>${word()}<img alt=${word()} src=x><a href="https://example.org/${word()}">${word()}</a>\n`,
          'html',
        ),
      (word) => text(`<bold>${word()}</bold>\n`, 'enriched'),
      ...FILES.map((file) => (word) => attachment(word(), file(word), 'application/octet-stream')),
    ),
    fc
      .tuple(
        fc.constantFrom('mixed', 'alternative', 'related'),
        fc.array(tie('entity'), { minLength: 2, maxLength: 3 }),
      )
      .map(
        ([subtype, parts]) =>
          (word) =>
            multipart(subtype, ...parts.map((each) => each(word))),
      ),
    tie('entity').map((inner) => (word) => forwarded(`${header(word)}Subject: ${word()}\n${inner(word)}`)),
  ),
}));

test('any word that show, -html or -documents prints from a message finds that message', () => {
  const [seed, scale] = [process.env.MH_TEST_SEED, process.env.MH_TEST_SCALE].map((value) =>
    Number(value ?? 1),
  );
  let count = 0;
  const messages = fc.sample(entity, { seed, numRuns: 25 * scale }).map((body, index) => {
    const word = () => `w${index}x${count++}z`;
    return `${header(word)}Subject: ${index}\n${body(word)}`;
  });
  const home = new Home().write('out/m', mbox(...messages));
  const printed = home.output(
    'for switches in "" "-prefer text/html" -html -documents; do mh show m $switches; done; mh list -json -documents -deep m',
  );
  const words = [...new Set(printed.match(/\bw\d+x\d+z\b/g))];
  expect(words.length).toBeGreaterThan(count / 2);
  for (const step of ['true', 'mh index m']) {
    home.output(step);
    for (const index of messages.keys()) {
      const query = words.filter((word) => word.startsWith(`w${index}x`)).join(' ');
      expect([query, home.subjects(`m -query '${query}'`).subjects]).toEqual([query, String(index)]);
    }
  }
});
