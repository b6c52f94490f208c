// A fast path changes only the time: each fast path gives the answer of the careful one.
import fc from 'fast-check';
import { decodeHTML } from 'entities';
import { parseDate, parseLoosely } from '../../src/dates/parse-date';
import { memoryRange } from '../../src/mime/bytes/source';
import { readAddresses, readAnyAddresses } from '../../src/mime/header/addresses';
import { fieldValues, parseHeader, readHeader } from '../../src/mime/header/header';
import { parseStructured } from '../../src/mime/header/parameters';
import { streamText, textChunks } from '../../src/mime/part-content';
import { HtmlReader } from '../../src/render/html/events';
import { safeName } from '../../src/system/files/file-names';
import { characterWidth, textWidth } from '../../src/text/columns';
import { noise, zip } from '../support/archives';
import { contentOf, holds, parse, soup } from '../support/engine';
import { Home } from '../support/home';
import { attachment, latin1, mixed, part } from '../support/mail';

const row = (...choices) =>
  fc
    .tuple(...choices.map((each) => (Array.isArray(each) ? fc.constantFrom(...each) : each)))
    .map((each) => each.join(''));
const few = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((each) => each.join(''));
const agree = (inputs, fast, careful, runs = 1000) =>
  holds(
    fc.property(inputs, (input) => void expect(fast(input)).toEqual(careful(input))),
    runs,
  );

test('a regular header', () => {
  const headers = row(
    ['A: b\n', 'To :\r\n', '_x:\n'],
    few('B-c: d\n', ' e\n', '\tf\r\n', 'g\n', '--b\n', '--b:\n', 'h=i\n', 'Content-Type: j\n', '\r\r\n'),
    ['\n', '\r\n', ''],
    few('k\n', 'L: m\n'),
  );
  const isDelimiter = (line) => line.startsWith('--b');
  agree(
    headers,
    (text) => readHeader(memoryRange(latin1(text)), 0, isDelimiter),
    (text) => parseHeader(text, true, isDelimiter),
  );
});

test('a standard date', () => {
  const dates = row(
    ['', ' Mon, ', 'Xyz, ', 'sun,  '],
    ['1 ', '09 ', '28 ', '31 '],
    ['Feb ', 'Dec ', 'may ', 'Foo '],
    ['1999 ', '2026 ', '1000 '],
    ['00:00:00 ', '23:59:60 ', '25:61:00 '],
    ['+0000', '-0330', '+1245 (X)', 'GMT', 'UT ', '+0100 pm'],
  );
  agree(dates, parseDate, parseLoosely);
  agree(
    row(
      ['Mon ', 'Xyz '],
      ['Mar ', 'Feb  '],
      ['2 ', '02 ', '30 '],
      ['10:00:00 ', '25:00:00 '],
      ['+0000 ', '-0330 '],
      ['2026', '1999\n'],
    ),
    parseDate,
    parseLoosely,
  );
});

test('the usual fields are found where a search finds them', () => {
  const text = soup(
    '\nFrom:',
    '\nfrom :',
    '\nFROMx:',
    '\nDate:',
    '\nContent-Type:',
    '\n from:',
    '\nCc:',
    'a',
    ' ',
  ).map((fields) => `\nX:${fields}`);
  const values = (fields) =>
    ['from', 'date', 'content-type'].map((name) => fieldValues({ text: fields }, name));
  agree(text, values, (fields) => values(`\nY:${'y'.repeat(5000)}${fields}`));
});

test('one plain address', () => {
  const name = few(
    'Ann',
    ' ',
    'Lee',
    '.',
    "'",
    ',',
    '=?utf-8?q?J=C3=B6?=',
    '-',
    '/',
    '!',
    '&',
    '*',
    '(',
    ')',
  );
  const address = row(['ann', 'a.b+c', '=?a', '.', 'x%y/z', 'a#1'], ['@'], ['example.org', 'h', '-.']);
  const fields = fc.oneof(
    row([' '], name, [' <', '<'], address, ['>', '> ']),
    row(['"'], name, ['" <'], address, ['>']),
    address,
    row(address, [' ('], name, [')']),
  );
  agree(fields, readAddresses, readAnyAddresses, 5000);
});

test('tidy and remembered parameters', () => {
  const rest = few(
    '; charset=utf-8',
    ';name="a b"',
    '; name=a.txt',
    '; boundary="=_;x"',
    '; x-y=1',
    ';\n z="(q)"',
    '; name=""',
  );
  const fields = fc.tuple(fc.constantFrom('text/plain', 'inline', 'image/png'), rest);
  // A blank before the first semicolon keeps a field from being tidy, and a tab from being remembered.
  agree(
    fields,
    ([value, tail]) => parseStructured(` ${value}${tail}`),
    ([value, tail]) => parseStructured(`\t${value} ${tail}`),
  );
});

test('text in plain ASCII', () => {
  const parts = fc.tuple(
    fc.constantFrom(
      'plain',
      'html',
      'plain; charset=utf-7',
      'plain; charset=hz',
      'plain; charset=utf-16',
      'plain; charset=koi8-r',
    ),
    few('a', '+AOQ-', '~{0!~}', '\x1b$B$"', '\r\n', '<meta charset=utf-7>', '\xe4'),
  );
  const read =
    (how) =>
    ([type, body]) =>
      [...how(parse(latin1(part(`text/${type}`, body))))].join('');
  agree(parts, read(textChunks), read(streamText));
});

test('base64 in regular lines', () => {
  const line = fc.oneof(
    { weight: 12, arbitrary: fc.constant('QUJD'.repeat(9)) },
    fc.constantFrom(
      ...['-', '_', '=', ' ', '*', '\0', '\xff'].map(
        (odd) => `${'QUJD'.repeat(4)}${odd}UJD${'QUJD'.repeat(4)}`,
      ),
      '',
    ),
  );
  const bodies = fc
    .tuple(fc.array(line, { minLength: 6, maxLength: 20 }), fc.constantFrom('\n', '\r\n'))
    .map(([all, end]) => all.join(end));
  // Chunks of less than four lines never take the fast path.
  const decode = (size) => (body) => {
    const root = parse(latin1(part('image/png', body, 'Content-Transfer-Encoding: base64')));
    return [contentOf(root, size).toString('hex'), root.damage];
  };
  agree(bodies, decode(undefined), decode(100));
});

test('quoted-printable in words of four bytes', () => {
  const bodies = soup('a', 'bcd', '=3D', '=C3=A9', '=\n', '\n', '\xe9', '<', '>', '\x0b');
  // RFC 2045, 6.7.
  const expected = (body) =>
    body.replace(/=\n|=(..)/g, (_, hex) => (hex ? String.fromCharCode(parseInt(hex, 16)) : ''));
  agree(
    bodies,
    (body) =>
      contentOf(
        parse(latin1(part('image/png', body, 'Content-Transfer-Encoding: quoted-printable'))),
      ).toString('latin1'),
    expected,
  );
});

test('the common character references', () => {
  const read = (html) => {
    let all = '';
    const reader = new HtmlReader({ text: (text) => (all += text) });
    reader.write(html);
    reader.end();
    return all;
  };
  agree(
    few('&amp;', '&lt;', '&gt;', '&nbsp;', '&quot;', '&', 'amp;', '&eacute;', '&#65;', '&LT', ' '),
    read,
    decodeHTML,
  );
});

test('narrow text', () => {
  const characters = Array.from({ length: 0x2200 }, (_, code) => String.fromCharCode(code));
  expect(characters.filter((each) => textWidth(each) !== characterWidth(each))).toEqual([]);
});

test('a plain file name', () => {
  // The path in front is taken off, and keeps the name from counting as plain.
  agree(few('a', '_', '.', '-', '7', 'x'.repeat(120)), safeName, (name) => safeName(`/${name}`));
});

test("a zip's small members and its directory", () => {
  const sizes = fc.sample(fc.integer({ min: 0, max: 300_000 }), { seed: 1, numRuns: 12 });
  const members = sizes.map((size, index) => [
    `${index + 10}.eml`,
    { content: mixed(attachment('a', noise(index, size))), method: 8 * (index % 2) },
  ]);
  const home = new Home().write('x.zip', zip(Object.fromEntries(members)));
  // From a pipe, a zip is read from the front and as a stream.
  const stored = (path) =>
    home.output(`cat ../x.zip | mh store -attachments -noverbose -outfile - ${path} | cksum`);
  expect(stored('../x.zip')).toBe(stored('-'));
  expect(stored('-')).toMatch(` ${sizes.reduce((a, b) => a + b)}\n`);
});
