// Mail that is ordinary in most ways and odd in a few, which is where the kernel and the engine could part.
// MH_TEST_MAIL may name a directory of real messages, which are then changed in the same ways.
import { readFileSync, readdirSync } from 'node:fs';
import { base64, tnef, uuencode } from './mail';

export const SEED = Number(process.env.MH_TEST_SEED ?? 1);
export const SCALE = Number(process.env.MH_TEST_SCALE ?? 1);

/** Text in UTF-8, with one character for each byte. */
const utf8 = (text) => Buffer.from(text).toString('latin1');
const split = (text) => text.split('|');

const WORDS = [
  ...split('potato|Tomato|leek|PEA|beans|42|7|iv|c|a|de la|the|begin|From|Subject:|--|x=y|a&b|1.5'),
  ...split(
    'café|Größe|ДОМ|台北|한국어|ﬁn|x²|™|œuf|po\xadtato|e\u0301t\u00e9|ｐｅａ|😀|\u202e|\xa0|\u3000|\ufeff|ǅ|İ|ς|ﷺ',
  ).map(utf8),
];
const LEGACY = split(
  'caf\xe9|\x93q\x94|\xe4\xee\xec \xf1\xf2\xee\xe8\xf2|\xb9\xab\xcb\xbe|\x81|\xff\xfe|\xa3\xe1|\x1b$B0KEl\x1b(B|~{<:~}|+AOk-',
);
const MARKUP = split(
  '<b>|</b>|<p>|<br>|<!-- x -->|<span hidden>x</span>|<style>p:after{content:"onion"}</style>|<a href="http://x/ra\ndish?a&copy=1">|</a>|' +
    '<img alt="kale">|<input value=chard>|<ol><li>|<ol type=a start=99><li>|<ul style="list-style:upper-roman"><li>|<li>|<base href="http://é.example/">|' +
    '<font face=Wingdings>JPEA</font>|<sup>|</sup>|<rt>|</rt>|<pre>|&eacute;|&eacute|&#112;|&#x9c|&shy;|&nbsp;|&nbsp|&amp;|&lt;|&ffilig;|&notit;|' +
    '<meta charset=koi8-r>|<img src="data:image/png;base64,AAAA">|<html>',
);
const LINES = [
  '-----BEGIN PGP MESSAGE-----',
  uuencode('a.txt', 'hidden turnip'),
  'From bob Mon Mar  2 10:00:00 2026\nSubject: more\nTo: a@b\n',
  '\nFrxm bob Mon Mar  2 10:00:00 2026\nSubject: more\nTo: a@b\n',
  'This body part will be downloaded on demand.',
  'X-Mozilla-Altered: AttachmentDeleted',
  '-------- next --------\nName: a.pdf\nURL: <http://x/attachments/20260302/5d1c07aa/a.pdf>',
  '\0'.repeat(20),
  '> quoted ',
];
const CHARSETS = split(
  'utf-8|UTF-8|"us-ascii"|iso-8859-1|"Windows-1252"|iso-8859-2|koi8-r|gb2312|shift_jis|utf-7|utf-16|iso-2022-jp|hz|x-odd|""',
);
const PARAMETERS = split(
  '; format=flowed; delsp=yes|; name=a.txt|; name="a b.eml"|; name=""|; name*=utf-8\'\'%C3%A9.p7m|; name="=?utf-8?q?winmail.dat?="|;| (note)|' +
    '; x="a\\"b"| charset=koi8-r|;\n\tx = y|; smime-type=enveloped-data|; name=\'a\'|; name=rtf-body.rtf|; charset=utf-16|; boundary*0=b',
);
const FIELDS = split(
  'Content-Disposition: inline|Content-Disposition: attachment|Content-Disposition: inline; filename="a.pdf"|Content-Disposition: ;filename=x|' +
    'Content-Description: a note that is longer than its column is wide|Content-Description:|Content-Description: =?utf-8?q?=C3=A9?=\n more|' +
    'X-Apple-Content-Length: 9|X-Mozilla-IMAP-Part: 2|X-Status: D|X-Mozilla-Status: 0009|X-Mozilla-Status: 0001|X-Mozilla-Status2: 00200000|' +
    'Content-Type: image/png|Content-Transfer-Encoding: x-uuencode|Note: text|no field|From: second@example.org|Sender: List <list@example.org>|' +
    'Received: by x; 1 Jan 2020 00:00:00 +0000|Subject : spaced|Cc: Ann Lee|Keywords: parsnip| folded',
);
const FILES = [
  ['application/pdf', '%PDF-1.4 with enough bytes to be convincing base64'],
  ['image/png', '\x89PNG\r\n\x1a\n'.repeat(9)],
  ['application/octet-stream', ''],
  ['application/octet-stream', 'Subject: inner\nFrom: a@b\n\nswede and more of the same'],
  ['application/ms-tnef', tnef().toString('latin1').padEnd(40)],
  ['application/pgp-signature', '-----BEGIN PGP SIGNATURE-----'],
  ['application/pgp-encrypted', 'Version: 1'],
  ['application/pkcs7-mime', '\x30\x82\x01\x01\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x03'.padEnd(50)],
  ['application/rtf', '{\\rtf1 rutabaga and enough bytes after it}'],
  ['application/applefile', 'x'.repeat(50)],
  ['message/delivery-status', 'Status: 5.0.0 celery'],
  ['message/partial; id=1; number=1', 'x'],
  ['text/enriched', 'gar<bold>lic</bold>'],
  ['text/x-moz-deleted', 'x'],
];
const DATES = split(
  'Mon, 2 Mar 2026 23:30:00 -0130|29 Feb 2024 00:00:00 +1400 (x)|29 Feb 2100 00:00:00 +0000|31 Dec 1999 23:59:60 GMT|1 Jan 1970 00:00:00 +0000|' +
    '1 Mar 2000 00:00:00 UT|2 Mar 26 10:00 EST|02 mar 2026 10:00:00 +0000|2 Mar 2026 10:00:00 +2400|2 Mar 2026 10:00:00 +00001|2026-03-02|never|',
);
const SPLINTERS = split(
  '\n|\r|\r\n|\n\n| |\t|=|?|"|\\|(|)|;|:|<|>|@|,|-|--|\n--|\0|\x80|\xc3|\xa0|&|#|=?|?=|=\n|*|\'|/|0|a',
);

/** Seeded choices. */
export class Dice {
  constructor(private state) {}

  below(limit) {
    this.state = (Math.imul(this.state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  pick(choices) {
    return choices[this.below(choices.length)];
  }

  oneIn(count) {
    return this.below(count) === 0;
  }

  some(most, make) {
    return Array.from({ length: this.below(most + 1) }, make);
  }
}

/** Each message has one character for each byte. */
export function oddMail(count, seed) {
  const dice = new Dice(seed);
  const directory = process.env.MH_TEST_MAIL;
  const real = directory ? readdirSync(directory).map((name) => `${directory}/${name}`) : [];
  return Array.from({ length: count }, () => {
    const isReal = real.length > 0 && dice.oneIn(2);
    const whole = isReal ? readFileSync(dice.pick(real), 'latin1') : headOf(dice) + entityOf(dice, 0);
    const message = dice.oneIn(4) ? whole.replaceAll('\n', '\r\n') : whole;
    return isReal || dice.oneIn(3) ? changed(message, dice) : message;
  });
}

/** Changes fall near the places that matter more often than chance would have it. */
function changed(message, dice) {
  let text = message;
  for (let count = 1 + dice.below(3); count > 0; count--) {
    const places = [...text.matchAll(/^(content-|from:|date:|subject:|--)|=\?|\n\r?\n/gim)];
    const near = places.length > 0 && !dice.oneIn(4) ? dice.pick(places).index + dice.below(60) : undefined;
    const at = near ?? dice.below(text.length);
    const rest = dice.oneIn(30) ? '' : text.slice(at + dice.pick([0, 0, 1, 1, 3]));
    text = text.slice(0, at) + (dice.oneIn(4) ? '' : dice.pick(SPLINTERS)) + rest;
  }
  return text;
}

function headOf(dice) {
  const date = dice.oneIn(4)
    ? dice.pick(DATES)
    : new Date(dice.below(2 ** 31) * 2000)
        .toUTCString()
        .replace('GMT', dice.pick(['+0000', '-0800', '+0545']));
  const fields = [
    `From: ${personOf(dice)}`,
    `To: ${dice.some(2, () => personOf(dice)).join(',\n ')}`,
    `Date: ${date}`,
    `Subject: ${phraseOf(dice)}`,
  ];
  return `Message-ID: <1@example.org>\n${fields.map((field) => (dice.oneIn(15) ? '' : `${field}\n`)).join('')}`;
}

function personOf(dice) {
  const address = dice.oneIn(10)
    ? dice.pick(['ann', 'IMCEAEX-+41nn@x.org', 'ann at x.org', '', 'a@b'])
    : 'ann.lee@example.org';
  const name = dice.oneIn(2)
    ? dice.pick(['Ann Lee', "O'Neil", 'A Name That Is Wider Than Its Column'])
    : phraseOf(dice);
  return dice.pick([
    `${name} <${address}>`,
    `"${name}" <${address}>`,
    address,
    `<${address}>`,
    `${address} (${name})`,
    name,
  ]);
}

function phraseOf(dice) {
  const wordOf = () => {
    const word = dice.pick(dice.oneIn(8) ? LEGACY : WORDS);
    const label = dice.oneIn(3) ? dice.pick(CHARSETS).replaceAll('"', '') : 'utf-8';
    const quoted = word.replace(/[^a-z]/gi, (byte) => (byte === ' ' ? '_' : `=${hexOf(byte)}`));
    const cut = dice.below(word.length);
    const inBase64 = (text) => `=?${label}?B?${btoa(text)}?=`;
    return dice.pick([
      word,
      word,
      word,
      `=?${label}?q?${quoted}?=`,
      `${inBase64(word.slice(0, cut))} ${inBase64(word.slice(cut))}`,
    ]);
  };
  return dice.some(3, () => wordOf() + dice.pick([' ', ' ', ' ', '', '  ', '\t', '\n '])).join('') + wordOf();
}

function entityOf(dice, depth) {
  const fields = dice.oneIn(4) ? `${dice.pick(FIELDS)}\n` : '';
  const parameter = dice.oneIn(6) ? dice.pick(PARAMETERS) : '';
  if (depth < 3 && dice.oneIn(3)) return fields + multipartOf(dice, depth);
  if (depth < 3 && dice.oneIn(25))
    return `Content-Type: message/rfc822\n\n${headOf(dice)}${entityOf(dice, depth + 1)}`;
  if (dice.oneIn(10)) return `${fields}\n${textOf(dice, false)}`;
  const isHtml = dice.oneIn(2);
  const charset = dice.oneIn(5) ? '' : `; charset=${dice.oneIn(2) ? dice.pick(CHARSETS) : 'utf-8'}`;
  const [type, content] = dice.oneIn(5)
    ? dice.pick(FILES)
    : [`text/${isHtml ? 'HTML' : 'plain'}${charset}`, textOf(dice, isHtml)];
  const [label, body] = encodedOf(dice, content);
  return `${fields}Content-Type: ${type}${parameter}\nContent-Transfer-Encoding: ${label}\n\n${body}`;
}

function multipartOf(dice, depth) {
  const subtype = dice.oneIn(8)
    ? dice.pick(['digest', 'encrypted', 'related'])
    : dice.pick(['mixed', 'alternative', 'signed']);
  const boundary = dice.oneIn(8) ? dice.pick(['b', 'b--', ' b ']) : `=_${depth}`;
  const parts = Array.from(
    { length: 1 + dice.below(3) },
    () => `--${boundary}\n${entityOf(dice, depth + 1)}\n`,
  );
  const end = dice.oneIn(8)
    ? dice.pick(['', `--${boundary}\n`, `--${boundary} -- \n${textOf(dice, false)}`])
    : `--${boundary}--\n`;
  const encoding = dice.oneIn(20)
    ? `Content-Transfer-Encoding: ${dice.pick(['base64', 'quoted-printable'])}\n`
    : '';
  return `${encoding}Content-Type: multipart/${subtype};\n boundary="${boundary}"\n\n${parts.join('')}${end}`;
}

function textOf(dice, isHtml) {
  const isLegacy = dice.oneIn(5);
  const pieceOf = () => {
    if (dice.oneIn(60)) return `\n${dice.pick(LINES)}\n`;
    if (dice.oneIn(isHtml ? 3 : 30)) return dice.pick(MARKUP);
    const word = dice.pick(isLegacy ? [...LEGACY, ...WORDS.slice(0, 15)] : WORDS);
    return word + dice.pick([' ', ' ', '', '\n', ' \n']);
  };
  return dice.some(dice.oneIn(40) ? 3000 : 25, pieceOf).join('');
}

function encodedOf(dice, content) {
  const kind = dice.below(3);
  if (kind === 0) return [dice.pick(['7bit', '8Bit', 'binary', '', '8bit', '8-bit', 'odd']), content];
  if (kind === 1) {
    const footer = dice.oneIn(5)
      ? dice.pick(['\n-- \nlist\n', '____\nAAAA\n', '\nThe end\n', '\n\n', '====\n'])
      : '';
    return ['BASE64', base64(Buffer.from(content, 'latin1')) + footer];
  }
  const quoted = content
    .replace(/[=\x80-\xff]/g, (byte) => `=${hexOf(byte)}`)
    .replace(/.{9}/g, (run) => (dice.oneIn(4) ? `${run}=\n` : run));
  return ['quoted-printable', quoted + dice.pick(['', '\n', '=', ' ', '= \n'])];
}

function hexOf(byte) {
  return byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0');
}
