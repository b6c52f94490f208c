import { mediaType } from '../../src/mime/part';
import { CHUNK_SIZE } from '../../src/system/tuning';
import { contentOf, leaves, parse } from '../support/engine';
import { Home } from '../support/home';
import { base64, part, uuencode } from '../support/mail';

const LINE = 'QUJD'.repeat(19);
const ABC = 'ABC'.repeat(19);
const CUT = 'its content is cut short';

test.each([
  ['base64', 'QQ', 'A'],
  ['base64', 'QQ==\nQg==QUJD\n', 'ABABC'],
  ['base64', 'Q\nUJ\r\n\nDQUJD====\n', 'ABCABC'],
  ['base64', 'QU!JD QU*JD\n', 'ABCABC'],
  ['base64', 'QQ==\n\n-- \nThe list\nhttp://example.org/list\n', 'A'],
  ['base64', 'QQ==\n\nThanks\n', 'A'],
  ['base64', `${`${LINE}\n`.repeat(9)}${'_'.repeat(76)}\nGardeners\n`, ABC.repeat(9)],
  ['base64', `${LINE}\nQUJD\nSent from my phone\n`, `${ABC}ABC`],
  ['base64', 'This is not encoded at all.\n', 'This is not encoded at all.\n'],
  ['"Base-64"; (really)', 'QQ==', 'A'],
  ['quoted printable', 'a=3d=3Db = c=\nd= \t\r\ne  \n=4', 'a==b = cde\n=4'],
  ['Quoted-Printable', 'a=20\r\nb=', 'a \r\nb'],
  ['8 bit', '=41', '=41'],
  ['x-uue', uuencode('a', 'A\0\0').replaceAll('`', ' ').replace(/ +$/gm, ''), 'A\0\0'],
])('%s %j is decoded silently', (encoding, body, content) => {
  const root = parse(part('application/x', body, `Content-Transfer-Encoding: ${encoding}`));
  expect([contentOf(root).toString(), root.damage]).toEqual([content, undefined]);
});

const multipart = (body, parameters = '; boundary=b', ...fields) =>
  part(`multipart/mixed${parameters}`, body, ...fields);

test.each([
  [multipart(`--b\nContent-Transfer-Encoding: base64\n\n${LINE}\nQU`), CUT],
  [multipart(`--b\nContent-Transfer-Encoding: base64\n\n${LINE}\n${LINE}\n`), CUT],
  [multipart('--b\n\nstops in mid-li'), CUT],
  [multipart('--b\n\nonly the delimiter is missing\n'), undefined],
  [part('a/b', uuencode('a', ABC).slice(0, 74), 'Content-Transfer-Encoding: uuencode'), CUT],
  [
    part('a/b', `${LINE}\nthis is junk\n${LINE}\n`, 'Content-Transfer-Encoding: base64'),
    'its base64 is interrupted by other text',
  ],
  [
    part('a/b', 'x', 'Content-Transfer-Encoding: rot13'),
    'its transfer encoding "rot13" is unknown, so it is left as it is',
  ],
])('%j is flagged: %s', (raw, damage) => {
  const [leaf] = leaves(parse(raw));
  contentOf(leaf);
  expect(leaf.damage).toBe(damage);
});

test('a forwarded multipart that is merely unclosed is not cut short', () => {
  const root = parse(
    multipart(
      '--b\nContent-Type: message/rfc822\n\nContent-Type: multipart/mixed; boundary=c\n\n--c\n\ntext\n--b--\n',
    ),
    { deep: true },
  );
  expect(leaves(root).map((leaf) => [contentOf(leaf).toString(), leaf.damage])).toEqual([
    ['text', undefined],
  ]);
});

const TWO = '--b\nContent-Type: a/b\n\nA\n--b\n\nB\n--b--\n';

test.each([
  ['padded delimiters', multipart(TWO.replace(/^--.*/gm, '$& \t'))],
  ['a preamble and an epilogue', multipart(`before\n${TWO}after\n--b\n\nC`)],
  [
    'an unquoted boundary with odd characters',
    multipart(TWO.replaceAll('--b', '--=_a(1)/b'), '; boundary==_a(1)/b'),
  ],
  ['no boundary parameter', multipart(TWO, '')],
  ['the wrong boundary parameter', multipart(TWO, '; boundary=other')],
  ['a boundary parameter on an unfolded line', multipart(TWO, ';\nboundary=b')],
  ['a last delimiter without its dashes', multipart(TWO.replace('--b--', '--b'))],
  [
    'an inner multipart left open',
    multipart(
      '--b\nContent-Type: multipart/mixed; boundary=bb\n\n--bb\nContent-Type: a/b\n\nA\n--b\n\nB\n--b--\n',
    ),
  ],
  [
    'the same boundary twice',
    multipart(
      '--b\nContent-Type: multipart/mixed; boundary=b\n\n--b\nContent-Type: a/b\n\nA\n--b--\n--b\n\nB\n--b--\n',
    ),
  ],
  ['no blank line after a header', multipart('--b\nContent-Type: a/b\nA\n--b\nB\n--b--\n')],
  ['a stray line in the header', `Subject: a\nb c\n${multipart(TWO)}`],
  [
    'a false claim of quoted-printable',
    multipart(TWO, undefined, 'Content-Transfer-Encoding: quoted-printable'),
  ],
  ['real base64', multipart(base64(TWO), undefined, 'Content-Transfer-Encoding: base64')],
])('a multipart survives %s', (_, raw) => {
  for (const form of [raw, raw.replaceAll('\n', '\r\n')]) {
    expect(leaves(parse(form)).map((leaf) => `${mediaType(leaf)} ${contentOf(leaf)}`)).toEqual([
      'a/b A',
      'text/plain B',
    ]);
  }
});

test.each([
  [multipart('just text\n'), ['just text\n']],
  [multipart('--b\n--b\nContent-Type: a/b\n--b\n\nx\n--b--\n'), ['', '', 'x']],
  [multipart('--b\nNote: no header here\n--b--\n'), ['Note: no header here']],
  [
    multipart('--b\nContent-Type: text/plain\nHello\nNote: this\n\nBye\n--b--\n'),
    ['Hello\nNote: this\n\nBye'],
  ],
  [multipart('--b\nContent-Transfer-Encoding: base64\nQQ==\n--b--\n'), ['A']],
  [multipart('--b\n\n--bb\n x--b\n--b--\n'), ['--bb\n x--b']],
])('no text of %j is lost', (raw, contents) => {
  expect(leaves(parse(raw)).map((leaf) => contentOf(leaf).toString())).toEqual(contents);
});

test('a delimiter is found wherever the chunks of the scan end', () => {
  for (let size = CHUNK_SIZE - 12; size < CHUNK_SIZE + 8; size++) {
    expect(
      leaves(parse(multipart(`--b\r\n\r\n${'x'.repeat(size)}\r\n--b\r\n\r\ny\r\n--b--`))).map(
        (leaf) => leaf.end - leaf.start,
      ),
    ).toEqual([size, 1]);
  }
});

test.each([0, 1, 20])(
  'base64 with blank lines keeps a last line that looks like a word, after %d full lines',
  (count) => {
    const content = Buffer.concat([Buffer.alloc(57 * count, 7), Buffer.from('Abcd', 'base64')]);
    const body = content.toString('base64').replace(/.{1,76}/g, '$&\n\n');
    expect(contentOf(parse(`Content-Transfer-Encoding: base64\n\n${body}`))).toEqual(content);
  },
);

test.each(['>From', 'From'])("an mbox's %s line inside a header belongs to no field", (start) => {
  const header = `X-Gmail-Labels: Inbox,Unread\n${start} a@x.org  Thu Aug 22 12:36:23 2002\nSubject: s\n`;
  const record = JSON.parse(Home.withFile(`${header}\n.\n`).output('mh list -json ../m.eml'));
  expect(record).toMatchObject({ mailboxes: ['Inbox'], flags: [], subject: 's' });
});
