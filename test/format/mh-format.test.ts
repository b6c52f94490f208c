import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { compileFormat } from '../../src/format/mh-format/compile';
import { decodeWords } from '../../src/mime/header/encoded-words';
import { Failure } from '../../src/system/errors';
import { holds } from '../support/engine';
import { Home, NMH, describeWith } from '../support/home';

const PROFILE = { path: 'Mail', 'alternate-mailboxes': 'ann*@*.org' };
const services = { profile: (name) => PROFILE[name], decode: decodeWords, guard: (text) => text };
const run = (format, text) =>
  compileFormat(format, { file: 'f' })(services, {
    component: (name) => (name === 'text' ? text : undefined),
  });

const all = (names) =>
  names
    .split(' ')
    .map((name) => `%(${name}{text})`)
    .join('|');
const DATE = 'Mon, 2 Mar 2026 10:00:01 +0100';

/** The format, its {text}, and what both we and fmttest make of it. */
const CASES = [
  ['a\\tb%%\\\nc%; comment\nd', '', 'a\tb%cd'],
  ['%{text}|%6{text}|%-6{text}|%06{text}|%(putlit{text})|', ' a \t b', 'a b|a b   |   a b|a b000| a \t b|'],
  ['%5{text}|%-5{text}|%(void{text})%(strlen)', '日本語', '日本 | 日本|9'],
  ['%2(num 123)|%-4(num 1)|%05(num -12)|%4(putnum(num 3))|%4(putnumf)', '', '?3|1   |-0012|3|   3'],
  [
    '%(void(num 7))%(minus 10) %(multiply 4) %(plus 1) %(modulo 8) %(divide 2) %(divide 0)',
    '',
    '3 12 13 5 2 0',
  ],
  ['%(void(compval{text}))%<(gt 50)a%?(eq 42)b%<(ne 1)c%>%|d%>%(ordinal)', '42x', 'bcnd'],
  ['%<{none}a%?(null{text})b%?(match LL)c%>%<(amatch he)d%>%<(zero)e%|f%>', 'hello', 'cdf'],
  [
    '%(kilo(num 999)) %(kilo(num 1001)) %(kilo(num 1000000)) %(kilo(num 2500000)) %(kibi(num 19999))',
    '',
    '999 1.1K 1000K 2.5M 19.6Ki',
  ],
  [
    '%(unquote(decode{text}))|%(trimr(lit a  ))|%(profile path)',
    '"a\\"b" =?utf-8?q?=C3=A4?=',
    'a"b ä|a|Mail',
  ],
  [
    all('sec min hour wday day weekday sday mday mon month lmonth year zone tzone szone clock nodate'),
    DATE,
    '1|0|10|1|Mon|Monday|1|2|3|Mar|March|2026|60|+0100|1|1772442001|0',
  ],
  [
    `%(pretty{text})%(date2gmt{text})|${all('tws yday')}`,
    DATE,
    'Mon, 02 Mar 2026 10:00:01 +0100|Mon, 02 Mar 2026 09:00:01 +0000|60',
  ],
  [all('tws sday zone dst'), '2 Jul 99 23:00 EDT', '02 Jul 1999 23:00:00 -0400|0|-300|1'],
  [all('tws szone'), 'Mon Mar  2 10:00:01 2026', 'Mon, 02 Mar 2026 10:00:01|-1'],
  [all('nodate clock'), 'junk', '1|-1'],
  [
    all('proper friendly addr pers note mbox host nohost type'),
    'Joe (a) Q <j@x> (b), k@y',
    'Joe Q (a) (b) <j@x>|Joe Q|j@x|Joe Q|(a) (b)|j|x|0|1',
  ],
  [all('proper friendly nohost type'), 'joe (Joe Q)', 'joe (Joe Q)|Joe Q|1|0'],
  [all('proper path'), '<@a,@b:u@h>', 'u <@a,@b:u@h>|@a,@b:'],
  [all('addr host type'), 'h!u', 'h!u|h|-1'],
  [all('ingrp gname addr'), 'Club: a@x, b@x;', '1|Club: |a@x'],
  [all('friendly type ingrp'), 'nobody:;', 'nobody:|2|0'],
  [all('mymbox getmymbox getmyaddr'), 'b@x, A <anna@example.org>', '1|A <anna@example.org>|anna@example.org'],
  [
    '%(lit)%(formataddr{text})%(concataddr(lit c@dddddddddd))%(void(num 22))%(putaddr To: )',
    'a@b, B <b@c>',
    'To: a@b, B <b@c>,\n    c@dddddddddd',
  ],
];

test.each(CASES)('%j of %j', (format, text, expected) => {
  expect(run(format, text)).toBe(expected);
});

describeWith(`${NMH}/fmttest`)("nmh's fmttest", () => {
  test.each(CASES)('agrees on %j', (format, text, expected) => {
    const home = Home.withInbox([], 'Alternate-Mailboxes: ann*@*.org');
    const { stdout } = spawnSync(`${NMH}/fmttest`, ['-raw', '-width', '300', '-format', format, text], {
      env: home.env,
      encoding: 'utf8',
    });
    expect(stdout.replace(/\n$/, '')).toBe(expected);
  });
});

test.each([
  ['a%>', 'line 1, column 2: %> without %<'],
  ['\n%(mon)', 'line 2, column 6: {component} expected'],
  ['%(void{a}', 'line 1, column 10: ) expected, to close (void'],
  ['%<{a}%|%|%>', 'line 1, column 8: %> expected, since %| was the last branch'],
  ['%x', 'line 1, column 2: ( or { expected'],
])('%j is a syntax error', (format, complaint) => {
  expect(() => run(format, '')).toThrow(`f, ${complaint}`);
});

test('any text either runs or is refused with its place', () => {
  const pieces = fc.constantFrom(
    ...'%(){}<>?|;\\\n -09',
    '%(',
    '%<',
    '%>',
    '{text}',
    '%{text}',
    '(void',
    'putaddr',
    'kilo',
    'tws',
    'divide',
    '%(date2local{text})',
    '%(friendly{text})',
  );
  holds(
    fc.property(
      fc.array(pieces, { maxLength: 12 }),
      fc.oneof(fc.string(), fc.constant(DATE)),
      (format, text) => {
        try {
          return typeof run(format.join(''), text) === 'string';
        } catch (error) {
          return error instanceof Failure && /^f, line \d+, column \d+: /.test(error.message);
        }
      },
    ),
    2000,
  );
});
