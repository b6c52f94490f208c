// Mail in which a word is written in any of the ways that may, or may not, leave it readable.
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { base64, uuencode } from './mail';

const IN_TEXT = ['\xad', '\u200b', '\u0301', ' \n', ' \n> ', '\n', ' ', '\0'];
const IN_HTML = [
  ...IN_TEXT,
  '<b>',
  '</b>',
  '<!-- x -->',
  '<span hidden>x</span>',
  '<style>a{}</style>',
  '&shy;',
  '&shy',
  '&zwnj;',
  '<wbr>',
  '<sup>',
  '</a>',
  '\t',
  '<i\ntitle=">">',
];
const IN_HEADER = ['"', '""', '\\', '(x)', '\xad', '\n ', '?= =?utf-8?q?'];
const WRAPPINGS = {
  html: [
    (text) => text,
    (text) => `<a href="http://x/${text}">link</a>`,
    (text) => `<img alt="${text}">`,
    (text) => `<table><tr><td>${text}<td>b</table>`,
    (text) => `<html>${text}`,
  ],
  plain: [(text) => text, (text) => `<html>${text}`, (text) => `a\n${uuencode('a.txt', text)}`],
};
const hex = (byte) => byte.toString(16).padStart(2, '0').toUpperCase();

const spelt = (word, insertions, forms = []) =>
  fc
    .tuple(
      ...[...word].flatMap((letter) => [
        fc.oneof(
          { weight: 8, arbitrary: fc.constant(letter) },
          fc.constantFrom(
            letter.toUpperCase(),
            `${letter}\u0301`.normalize(),
            String.fromCharCode(letter.charCodeAt(0) + 0xfee0),
            ...forms.map((form) => form(letter)),
          ),
        ),
        fc.oneof({ weight: 6, arbitrary: fc.constant('') }, fc.constantFrom(...insertions)),
      ]),
    )
    .map((pieces) => pieces.join(''));

const ENCODINGS = {
  '8bit': (bytes) => bytes.toString('latin1'),
  base64,
  'quoted-printable': (bytes) =>
    [...bytes]
      .map((byte, at) =>
        at % 3 === 0 || byte < 33 || byte > 126 || byte === 61
          ? `=${hex(byte)}=\n`
          : String.fromCharCode(byte),
      )
      .join(''),
};

export function disguisedMail(word) {
  const body = fc
    .constantFrom('html', 'html', 'plain', 'plain; format=flowed; delsp=yes', 'enriched')
    .chain((type) =>
      fc.tuple(
        fc.constant(type),
        spelt(word, type === 'plain; format=flowed; delsp=yes' ? IN_TEXT : IN_HTML, [
          (letter) => `&#${letter.charCodeAt(0)};`,
          (letter) => `&${letter}acute;`,
          (letter) => `&${letter}acute`,
          (letter) => `&#${letter.charCodeAt(0)}`,
          (letter) => `&${letter}fr;`,
        ]),
        fc.constantFrom(...(WRAPPINGS[type] ?? [(text) => text])),
        fc.constantFrom('utf-8', 'utf-8', 'iso-8859-1', 'utf-16le', 'utf-7', 'shift_jis'),
        fc.constantFrom(...Object.keys(ENCODINGS)),
      ),
    )
    .map(
      ([type, text, wrap, charset, encoding]) =>
        `Content-Type: text/${type}; charset=${charset}\nContent-Transfer-Encoding: ${encoding}\n\n${ENCODINGS[encoding](iconv.encode(wrap(`a ${text} b\n`), charset))}`,
    );
  const field = fc
    .tuple(
      fc.oneof(fc.constant('other'), spelt(word, IN_HEADER)),
      fc.constantFrom(
        (text) => text,
        (text) => `"${text}"`,
        (text) => `a\n${text} b`,
        (text) => `=?utf-8?q?${text}?=`,
        (text) => `=?utf-8?b?${Buffer.from(text).toString('base64')}?=`,
      ),
    )
    .map(([text, wrap]) => Buffer.from(wrap(text)).toString('latin1'));
  const structure = fc.constantFrom(
    (entity) => entity,
    (entity) => `Content-Type: multipart/mixed; boundary=b\n\n--b\n\nhi\n--b\n${entity}\n--b--\n`,
    (entity) => `Content-Type: message/rfc822\n\nSubject: s\n${entity}`,
  );
  return fc
    .tuple(field, field, fc.oneof(body, body, fc.constant('\nnothing\n')), structure)
    .map(([name, subject, entity, wrap]) =>
      Buffer.from(`From: ${name} <a@example.org>\nSubject: ${subject}\n${wrap(entity)}`, 'latin1'),
    );
}
