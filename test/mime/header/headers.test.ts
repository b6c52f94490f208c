import { decodeText } from '../../../src/mime/charsets/charsets';
import { decodeWords } from '../../../src/mime/header/encoded-words';
import { parseStructured } from '../../../src/mime/header/parameters';
import { fileNameOf } from '../../../src/mime/part';
import { leaves, parse } from '../../support/engine';
import { latin1, mixed, part, text } from '../../support/mail';

test.each([
  ['filename="a;b.pdf"; size=1', 'a;b.pdf'],
  ['filename=a b (1).pdf', 'a b (1).pdf'],
  ['filename=a;b.pdf', 'a;b.pdf'],
  ['filename = "a.pdf" size=1', 'a.pdf'],
  [';; FILENAME=a.pdf size=1;', 'a.pdf'],
  ['(comment) filename="a\n b.pdf" (another)', 'a b.pdf'],
  ['filename="a.pdf', 'a.pdf'],
  ['filename="a.pdf; size=1', 'a.pdf'],
  ['filename="a.pdf; x="y"', 'a.pdf'],
  ['filename=a.pdf"', 'a.pdf'],
  ["filename='a.pdf'", 'a.pdf'],
  ['filename="the "best" one.pdf"', 'the "best" one.pdf'],
  ['filename="a\\"b\\\\c\\d.pdf"', 'a"b\\c\\d.pdf'],
  ["filename=plain.pdf; filename*=iso-8859-1'de'%E4.pdf", 'ä.pdf'],
  ['filename*="utf-8\'\'%C3%A4.pdf"', 'ä.pdf'],
  ['filename*=utf-8\'\'"%C3%A4 b.pdf"', 'ä b.pdf'],
  ['filename*=%C3%A4.pdf', 'ä.pdf'],
  ['filename*2="%41.pdf"; filename*1*=3%A4; filename*0*=utf-8\'\'%C', 'ä%41.pdf'],
  ["filename*0*=utf-8''%C3; filename*1*=utf-8''%A4.pdf", 'ä.pdf'],
  ['filename==?utf-8?Q?a_b?= =?utf-8?Q?=C3=A4.pdf?=', 'a bä.pdf'],
  ['filename*0="=?utf-8?q?=C"; filename*1="3=A4.pdf?="', 'ä.pdf'],
  ['filename="\xc3\xa4.pdf"', 'ä.pdf'],
  ['filename="\x80\xe4.pdf"', '€ä.pdf'],
  ['filename="\xd0\xa0 \xd0\xa0"', 'Р Р'],
  ['filename=\xc3\xa0.\xc3\xa0', 'à.à'],
  ['filename="\x1b$B$"\x1b(B.pdf"', 'あ.pdf'],
])('%j names %j', (parameters, name) => {
  expect(parseStructured(`attachment; ${parameters}`).parameters.get('filename')).toBe(name);
});

test('a field that is encoded whole is still read', () => {
  const { value, parameters } = parseStructured(' =?utf-8?q?attachment=3B_filename=3D=22=C3=A4.pdf=22?=');
  expect([value, parameters.get('filename')]).toEqual(['attachment', 'ä.pdf']);
});

test('raw bytes in a name are read in the charset of the text before it', () => {
  const root = parse(
    latin1(mixed(text('x', 'plain; charset=koi8-r'), part('image/png; name="\xe4\xc1.png"', 'x'))),
  );
  expect(fileNameOf(leaves(root)[1])).toBe('Да.png');
});

test.each([
  ['a =?utf-8?q?b?= \t=?latin1?q?=E4?= c', 'a bä c'],
  ['=?utf-8?b?ww==?= =?UTF-8?b?pA==?=', 'ä'],
  ['=?utf-8?b?w6TDt?= =?utf-8?b?sO8?=', 'äöü'],
  ['=?utf-8?b?YQ?= =?utf-8?b?Yg?=', 'ab'],
  ['=?utf-8?q?=C?= =?utf-8?q?3=A4?=', 'ä'],
  ['=?utf-8*de?q?is it? =C3=A4??=', 'is it? ä?'],
  ['=?utf-8?q?a?=20 b', 'a20 b'],
  ['=?x-unknown?q?caf=E9?=', 'café'],
  ['=?iso-2022-jp?b?GyRCJCIbKEI=?= =?iso-2022-jp?b?GyRCJCQbKEI=?=', 'あい'],
  ['1 =? 2 ?= 3', '1 =? 2 ?= 3'],
])('%j decodes to %j', (raw, decoded) => {
  expect(decodeWords(raw)).toBe(decoded);
});

test.each([
  ['iso-8859-1', '\x93a\x94', '“a”'],
  ['ISO_8859-2', '\xb1', 'ą'],
  ['"win-1251"', '\xc4\xe0', 'Да'],
  ['us-ascii', '\xc3\xa4', 'ä'],
  ['iso-8859-1', '\xc3\xa4', 'ä'],
  ['utf-8', '\xc3\xa4 \xe4', 'ä ä'],
  ['gb2312', '\x81\x40\xc4\xe3', '丂你'],
  ['gbk', 'a\xe9', 'a\ufffd'],
  ['euc-jp', '\xa4\xa2\xad\xa1', 'あ①'],
  ['gb2312', '\xe4\xbd\xa0\xe5\xa5\xbd', '你好'],
  ['ks_c_5601-1987', '\x8c\x63', '똠'],
  ['x-sjis', '\x87\x40', '①'],
  ['big5', '\xa4\xa4', '中'],
  ['iso-2022-kr', '\x1b$)Ca\x0e0!\x0f', 'a가'],
  ['hz-gb-2312', 'a~{Dc~}', 'a你'],
  ['utf-7', '+APY-', 'ö'],
  ['ibm850', '\x94', 'ö'],
  ['x-mac-roman', '\x8a', 'ä'],
  ['tis-620', '\xa1', 'ก'],
  ['utf-16', '\xfe\xff\0a', 'a'],
  [undefined, '\xff\xfea\0', 'a'],
  ['hex', 'caf\xe9', 'café'],
  ['no-such-charset', 'caf\xe9', 'café'],
])('%s text %j reads as %s', (label, bytes, expected) => {
  expect(decodeText(latin1(bytes), label)).toBe(expected);
});
