// With the kernel and without it, list and show have the same text, the same warnings and the same status.
import { Verdict } from '../../src/pipeline/jobs/batch';
import { Home, lines } from '../support/home';
import { outcomesOf } from '../support/kernel';
import { attachment, encoded, latin1, mbox, multipart, part, text } from '../support/mail';
import { SCALE, SEED, oddMail } from '../support/odd-mail';

const COUNT = 3000;
/** Mutated real mail is odder than generated mail, so the kernel settles less of it. */
const LEAST_SETTLED = process.env.MH_TEST_MAIL ? 0.2 : 0.3;
const ROUNDS = Array.from({ length: SCALE }, (_, round) => SEED * 100_000 + round);
const COMMANDS = [
  'list all',
  'list m.mbox',
  'list -summary',
  'list -summary m.mbox -query=-leek',
  'list -summary -after 2030 -from lee',
  'show all',
  'show m.mbox -width 64',
];
const cell = () => '(engine)';
const PARTS = { name: 'parts', bytesPerKilo: 1000, descriptionOf: cell };
const SUMMARY = { name: 'summary', senderOf: cell, subjectOf: cell };

const LETTER = { name: 'letter', width: 80, headingOf: () => '[ Message m:', fieldOf: cell, bodyOf: cell };
const textOf = (mail, layout) => Buffer.from(outcomesOf(mail, undefined, layout).results.get(0)).toString();

test.each(ROUNDS)(
  'odd mail of seed %i is printed alike with and without the kernel',
  (seed) => {
    const mail = oddMail(COUNT, seed).map(latin1);
    const home = Home.withInbox(mail).write(
      'out/m.mbox',
      latin1(mbox(...mail.map((raw) => raw.toString('latin1')))),
    );
    for (const args of COMMANDS) {
      const [without, withKernel] = ['1', ''].map((setting) =>
        home
          .run(`mh ${args} -jobs 1 2>&1; echo $?`, { MH_NO_KERNEL: setting, TZ: 'America/St_Johns' })
          .stdout.split('\n'),
      );
      const first = without.findIndex((line, index) => line !== withKernel[index]);
      expect([args, withKernel.slice(first - 2, first + 2)]).toEqual([
        args,
        without.slice(first - 2, first + 2),
      ]);
      expect([withKernel.length, without.length > COUNT / 10]).toEqual([without.length, true]);
    }
    // A kernel that left all to the engine would pass too.
    for (const layout of [PARTS, SUMMARY, LETTER]) {
      const done = outcomesOf(mail, undefined, layout).verdicts.filter((verdict) => verdict === Verdict.Done);
      expect(done.length / COUNT).toBeGreaterThan(layout === LETTER ? 0.1 : LEAST_SETTLED);
    }
  },
  300_000,
);

const HEAD = [
  'X-GM-THRID: 1',
  'X-Gmail-Labels: Inbox,=?UTF-8?Q?Gr=C3=BC=C3=9Fe?=',
  'Date: Mon, 2 Mar 2026 10:00:00 +0100 (CET)',
  'From: =?UTF-8?B?Sm9zw6k=?= <jose@example.org>',
  'Subject: =?iso-8859-1?q?caf=E9?=',
  ' and  台北',
  '',
].join('\n');
const BOTH = multipart(
  'alternative',
  part('text/plain; charset="UTF-8"', 'Gr=C3=BC=C3=9Fe\n', 'Content-Transfer-Encoding: quoted-printable'),
  encoded('text/html; charset=utf-8', '<p>Grüße</p>\r\n'),
);

// The sizes are those that nmh's mhlist gives, but for CRLF, where it counts the header's blank line too.
test.each([
  ['plain', text('hello\n'), ['text/plain                   6'], ' '],
  ['CRLF', text('hello\n'), ['text/plain                   7'], ' '],
  [
    'alternative',
    BOTH,
    [/multipart\/alternative/, 'text/html                   15', 'text/plain                   8'],
    ' ',
  ],
  [
    'file',
    multipart('mixed', text('a'), attachment('a.pdf', 'x'.repeat(12_345))),
    [/mixed/, /plain/, 'application/pdf            12K'],
    '@',
  ],
])('ordinary mail stays in the kernel: %s', (name, entity, rows, mark) => {
  const raw = name === 'CRLF' ? (HEAD + entity).replaceAll('\n', '\r\n') : HEAD + entity;
  const textBy = (layout) => textOf([raw], layout);
  expect(textBy(SUMMARY)).toBe(`   1 2026-03-02 José                   ${mark} café and 台北\n`);
  expect(
    textBy(PARTS)
      .split('\n')
      .slice(0, -1)
      .map((row) => row.slice(11)),
  ).toEqual(rows.map((row) => (typeof row === 'string' ? row : expect.stringMatching(row))));
});

test('an odd field goes to the engine, and the rest of its message stays in the kernel', () => {
  const date = 'Date: 2 Mar 26 10:00 EST\n';
  const mail = [`${date}From: "a@b" <c@d>\nSubject: s\n\n`, `${date}From: a@b\nSubject: \x07\n\n`];
  expect(textOf(mail, SUMMARY)).toBe(
    lines('   1 2026-03-02 (engine)   s', '   2 2026-03-02 a@b                      (engine)'),
  );
});

// This is what nmh's mhshow prints.
test('a plain letter stays in the kernel', () => {
  const raw = `Received: by x\nX-Long: ${'a'.repeat(75)}\n  b\nFrom: "Ann Lee" <a@b>\nDate: 2 Mar 2026 10:00:00 -0800\n\n${'word\n'.repeat(201)}`;
  expect(textOf([raw], LETTER)).toBe(
    lines(
      '[ Message m:1 ]',
      'Date:    02 Mar 2026 10:00:00 -0800',
      'From:    Ann Lee <a@b>',
      '',
      `X-Long:  ${'a'.repeat(70)}`,
      '     ***aaaaa',
      '\t b',
      '',
      '[ part  - text/plain -   1.1KB  ]',
      ...Array(201).fill('word'),
    ),
  );
});

test('a message that is too large for the kernel keeps its place', () => {
  const sized = (size) => `Subject: ${size}\nDate: 2 Mar 2026 10:00:00 +0000\n\n${'x\n'.repeat(size)}`;
  const sizes = [...Array(12).fill(1), 600_000, 1_100_000, 1];
  const home = Home.withInbox(sizes.map(sized)).write('out/m', mbox(...sizes.map(sized)));
  for (const source of ['+inbox', './m'])
    expect(home.output(`mh list -summary ${source}`).match(/\d+$/gm).map(Number)).toEqual(sizes);
});
