import fc from 'fast-check';
import PostalMime from 'postal-mime';
import { parseDate } from '../../src/dates/parse-date';
import { parseAddresses } from '../../src/format/mh-format/nmh-addresses';
import { memoryRange } from '../../src/mime/bytes/source';
import { createCharsetDecoder, decodeText } from '../../src/mime/charsets/charsets';
import { decodeWords } from '../../src/mime/header/encoded-words';
import { parseStructured } from '../../src/mime/header/parameters';
import { descendants, fileNameOf } from '../../src/mime/part';
import { textChunks } from '../../src/mime/part-content';
import { TnefItem } from '../../src/outlook/tnef';
import { renderHtml } from '../../src/render/html/html';
import { contentOf, holds, leaves, parse, soup } from '../support/engine';
import {
  REPORT,
  attachment,
  base64,
  forwarded,
  latin1,
  message,
  mixed,
  multipart,
  part,
  text,
  tnef,
  uuencode,
} from '../support/mail';

const hex = (byte) => byte.toString(16).padStart(2, '0').toUpperCase();
const ENCODERS = {
  base64,
  'quoted-printable': (bytes) =>
    Array.from(
      bytes,
      (byte, index) =>
        (byte > 47 && byte < 127 && byte !== 61 ? String.fromCharCode(byte) : `=${hex(byte)}`) +
        (index % 24 === 23 ? '=\n' : ''),
    ).join(''),
  'x-uuencode': (bytes) => uuencode('x', bytes),
};

/** A tree of parts, with the files that are in it. */
const trees = (encodings) =>
  fc.letrec((tie) => ({
    tree: fc.oneof({ maxDepth: 3 }, tie('file'), tie('multipart')),
    file: fc
      .record({
        name: fc.string({ unit: fc.constantFrom(...'aZ9é語;"\'%(😀'), minLength: 1 }),
        bytes: fc.uint8Array({ maxLength: 900, size: 'max' }),
        encoding: fc.constantFrom(...encodings),
      })
      .map(({ name, bytes, encoding }) => {
        const segments = Array.from(
          Buffer.from(name),
          (byte, index) => `;\n filename*${index}*=${index ? '' : "utf-8''"}%${hex(byte)}`,
        );
        const fields = [
          `Content-Transfer-Encoding: ${encoding}`,
          `Content-Disposition: attachment${segments.join('')}`,
        ];
        return {
          raw: part('application/x', ENCODERS[encoding](bytes), ...fields),
          files: [[name, Buffer.from(bytes).toString('hex')]],
        };
      }),
    multipart: fc.array(tie('tree'), { minLength: 1, maxLength: 3 }).map((children) => ({
      raw: multipart('mixed', ...children.map((child) => child.raw)),
      files: children.flatMap((child) => child.files),
    })),
  })).multipart;

const filesOf = (raw) =>
  leaves(parse(raw)).map((leaf) => [fileNameOf(leaf), contentOf(leaf).toString('hex')]);

const mutations = (original) =>
  fc
    .array(
      fc.tuple(
        fc.nat(original.length),
        fc.nat(8),
        fc.oneof(
          soup('\n', '--', '"', '=', ';', '\xff', '\0').map((each) => each.slice(0, 4)),
          fc.string(),
        ),
      ),
      { maxLength: 12 },
    )
    .map((edits) =>
      edits.reduce(
        (bytes, [at, removed, added]) =>
          Buffer.concat([bytes.subarray(0, at), latin1(added), bytes.subarray(at + removed)]),
        Buffer.from(original),
      ),
    );

test('a generated message gives back its files byte for byte, with LF or CRLF', () => {
  holds(
    fc.property(trees(Object.keys(ENCODERS)), ({ raw, files }) => {
      expect(filesOf(message(raw))).toEqual(files);
      expect(filesOf(message(raw).replaceAll('\n', '\r\n'))).toEqual(files);
    }),
  );
});

test('postal-mime agrees on the attachments', async () => {
  await holds(
    fc.asyncProperty(trees(['base64']), async ({ raw }) => {
      const { attachments } = await PostalMime.parse(message(raw));
      expect(filesOf(message(raw))).toEqual(
        attachments.map((each) => [each.filename, Buffer.from(each.content).toString('hex')]),
      );
    }),
    60,
  );
});

test.each([
  [
    'base64',
    soup(
      `${'QUJD'.repeat(19)}\n`.repeat(5),
      `${'DQoN'.repeat(16)}\r\n`.repeat(5),
      'QUJD'.repeat(70),
      'DQ',
      'o',
      '=',
      '\n',
      '\r\n',
      ' ',
      '--',
      'some words ',
    ),
  ],
  ['quoted-printable', soup('=', '=4', '1', '=0D', '\n', '\r', ' ', '\t', 'text', '=\n')],
  ['uuencode', soup('begin 644 a\n', '#86)C\n', '#86', '\n', '\r\n', '`\n', 'end\n')],
])('%s decodes the same wherever the chunks are cut', (encoding, bodies) => {
  holds(
    fc.property(
      bodies,
      fc.integer({ min: 1, max: 700 }),
      fc.constantFrom('exact', 'native'),
      (body, size, form) => {
        const decode = (chunkSize) => {
          const root = parse(part('text/plain', body, `Content-Transfer-Encoding: ${encoding}`));
          return [contentOf(root, chunkSize, form).toString('latin1'), root.damage];
        };
        expect(decode(size)).toEqual(decode(undefined));
      },
    ),
    400,
  );
});

test('bad sequences at the end of a chunk never make a charset decoder throw', () => {
  const chunk = fc.array(fc.constantFrom(0xe9, 0x30, 0x81, 0x1b, 0x24, 0x42, 0x8f, 0x0a), { maxLength: 3 });
  holds(
    fc.property(fc.constantFrom('gbk', 'euc-jp', 'iso-2022-jp', 'sjis'), fc.array(chunk), (label, chunks) => {
      const decoder = createCharsetDecoder(label);
      const decoded = chunks.map((bytes) => decoder.write(Buffer.from(bytes))).join('') + decoder.end();
      expect(decoded.length).toBeLessThanOrEqual(chunks.flat().length);
    }),
    1000,
  );
});

test('text decodes the same wherever the chunks are cut', () => {
  holds(
    fc.property(
      fc.string({ unit: 'grapheme' }),
      fc.constantFrom('utf-8', 'utf-16le'),
      fc.nat(40),
      (original, charset, cut) => {
        const bytes = Buffer.from(`abc${original}`, charset);
        const decoder = createCharsetDecoder(charset);
        expect(
          decoder.write(bytes.subarray(0, cut)) + decoder.write(bytes.subarray(cut)) + decoder.end(),
        ).toBe(`abc${original}`);
      },
    ),
  );
});

const WINMAIL = tnef(
  { short: 'A.TXT', long: 'a long name.txt', content: 'A' },
  { short: 'B.DAT', content: 'B' },
);

test('mutated mail never crashes the engine, and no part leaves its bounds', () => {
  const original = mixed(
    forwarded(REPORT),
    text(uuencode('a', 'A'), 'plain; charset=iso-2022-jp'),
    attachment('winmail.dat', WINMAIL),
  );
  holds(
    fc.property(mutations(original), (raw) => {
      for (const each of descendants(parse(raw, { deep: true }))) {
        expect(each.start).toBeLessThanOrEqual(each.end);
        expect(each.end).toBeLessThanOrEqual(raw.length);
        // No encoding makes a text longer, but the last line of quoted-printable may be given its end.
        expect([...textChunks(each)].join('').length).toBeLessThanOrEqual(
          each.encoding === 'uuencode' ? 63 * raw.length : each.end - each.start + 1,
        );
      }
    }),
  );
});

test('mutated TNEF never yields bytes from outside itself', () => {
  holds(
    fc.property(mutations(WINMAIL), (bytes) => {
      const ranges = new TnefItem(memoryRange(bytes)).files.flatMap((file) => file.get(0x3701)?.range ?? []);
      expect(ranges.filter(({ start, end }) => start < 0 || start > end || end > bytes.length)).toEqual([]);
    }),
  );
});

test('the header parsers and the HTML renderer take anything', () => {
  const junk = soup(
    ...'";=*()<>\\,:@% \n\'[?\xe9\x1b',
    'name',
    '*0',
    '=?utf-8?',
    'b?',
    'q?',
    '?=',
    '10:00',
    'Mar',
    '2026',
    '<table>',
    '<td>',
    '<li>',
    '</table>',
    '<pre>',
    '&#',
  );
  holds(
    fc.property(
      junk,
      fc.oneof(
        fc.string(),
        fc.constantFrom('gbk', 'euc-jp', 'utf-7', 'utf-32', 'hz', 'iso-2022-jp', 'constructor'),
      ),
      (raw, label) => {
        expect(parseStructured(raw).value).not.toMatch(/[;\n]/);
        expect(decodeWords(raw).length).toBeLessThanOrEqual(raw.length);
        expect(decodeText(latin1(raw), label).length).toBeLessThanOrEqual(raw.length);
        expect(parseAddresses(raw).filter((address) => !raw.includes(address.text))).toEqual([]);
        expect(parseDate(raw)?.month ?? 0).toBeLessThan(12);
        expect([...renderHtml([raw], 30)].join('')).toMatch(/^$|\n$/);
      },
    ),
  );
});
