import { Home, NMH, describeWith, lines } from '../../support/home';
import { carrying, mbox } from '../../support/mail';
import { Terminal } from '../../support/terminal';

const DATE = 'Date: Sun, 15 Jun 2025 23:30:00 -0500';
const PLAIN = `From: =?utf-8?q?B=C3=BCro?= <o@example.de>\nSubject: ${'long\n '.repeat(30)}end\n${DATE}\n\nsome  body\n`;
const home = () =>
  Home.withInbox([carrying('a', DATE), PLAIN]).write('out/x.mbox', mbox(carrying('a', DATE), PLAIN));
const ROWS = lines(
  '   1 2025-06-16 Ann                    @ a',
  `   2 2025-06-16 Büro                     ${'long '.repeat(30)}end`,
);

test('a summary has a line for each message, and leaves the current one alone', () => {
  const own = home();
  expect([own.output('mh list -summary'), own.output('mh list -summary x.mbox')]).toEqual([ROWS, ROWS]);
  expect(Object.keys(own.files('Mail/inbox'))).toEqual(['1', '2']);
});

test("each mailbox's label stands above its rows, and part switches narrow them", () => {
  expect(home().output("mh list -summary x.mbox ./x.mbox -name '*.pdf' -width 18")).toBe(
    lines('x.mbox:', '   1 2025-06-16 An', './x.mbox:', '   1 2025-06-16 An'),
  );
});

describeWith(`${NMH}/scan`)('beside scan', () => {
  test.each([
    '%4(msg)%<(cur)+%| %>%02(mon{date})/%02(mday{date}) %17(decode(friendly{from}))|%(size)',
    '%<{cc}cc%|none%> %(msg)',
  ])('-format %s', (format) => {
    const own = home().write('Mail/inbox/.mh_sequences', 'cur: 1\n').write('Mail/f', `${format}\n`);
    const expected = own.output(`${NMH}/scan -format '${format}'`);
    expect([own.output(`mh list -summary -format '${format}'`), own.output('mh list -form f')]).toEqual([
      expected,
      expected,
    ]);
  });
});

describeWith('tmux')('on a terminal', () => {
  test('a summary fits the width, and a plain list says what each message and file is', async () => {
    const terminal = new Terminal(home());
    expect((await terminal.run('mh list -summary x.mbox').see(/status=0/)).split('\n')[1]).toHaveLength(100);
    await terminal.run('mh list x.mbox 1').see(/^ {3}1 2025-06-16 {2}Ann {2}a\n[^]* 1 a\.pdf\n/m);
  });
});
