// What someone who has never used MH types first.
import { startOfPeriod } from '../../src/query/period';
import { Home, describeWith, found } from '../support/home';
import { PLAIN, carrying, mbox, message, text } from '../support/mail';
import { Terminal } from '../support/terminal';

const withMail = () =>
  new Home().write('out/x.mbox', mbox(carrying('a'), carrying('b'))).write('out/m.eml', PLAIN);

test('a dot is this directory, unless it can be the current message', () => {
  expect(new Home().write('out/x.mbox', mbox(carrying('a'))).subjects('.')).toEqual(found('a'));
  const home = Home.withInbox([carrying('current')])
    .write('Mail/inbox/.mh_sequences', 'cur: 1\n')
    .write('out/a.eml', carrying('a'))
    .write('b.eml', carrying('b'));
  expect([home.subjects('.'), home.subjects('. ../b.eml')]).toEqual([found('current'), found('a b')]);
});

test.each([
  [
    'list x.mbox invoice',
    'mh list: there is no file invoice; to find mail with that word, write -query invoice',
  ],
  ['list y.mbox', 'mh list: y.mbox: No such file or directory'],
  ['list m.eml 2', 'mh list: m.eml: it is one message, so it takes no message numbers'],
  [
    'list x.mbox cur',
    'mh list: x.mbox: cur names none of its messages; they are numbered from 1, as in 5, 5-8 or last',
  ],
  ['store x.mbox -part 7', 'mh store: warning: no message has a part 7; "mh list" shows the parts'],
  ['list x.mbox 2 >2', 'mh list: warning: 2 is taken to name a message; for the file, write ./2'],
  ['search x.mbox', 'mh: unknown command "search"\nTo find mail: mh list -summary PATH -query WORDS'],
])('mh %s is explained', (line, words) => {
  expect(withMail().run(`mh ${line}`).stderr).toBe(`${words}\n`);
});

test('a switch may have hyphens in it, and quotes in the profile', () => {
  const home = Home.withInbox(
    [carrying('a', "To: O'Brien <o@x>")],
    `mhstore: -as '%{subject} is %{name}' -directory="my files" -to o'brien`,
  );
  expect(home.run('mh store -attachments --dry-run --min-size 1').stderr).toBe(
    'would store message 1 part 2 as file my files/a is a.pdf\n',
  );
});

test('-summary -json takes all messages, and leaves the current one', () => {
  const home = Home.withInbox([carrying('a'), carrying('b')]).write('Mail/inbox/.mh_sequences', 'cur: 1\n');
  expect([home.subjects('-summary'), home.read('Mail/inbox/.mh_sequences')]).toEqual([
    found('a b'),
    'cur: 1\n',
  ]);
});

test('a month before 31 March is the end of February', () => {
  expect(startOfPeriod('1m', '-after', Date.UTC(2026, 2, 31))).toBe(Date.UTC(2026, 1, 28) / 1000);
});

test("completion knows the query's fields and their values", () => {
  const words = (query) =>
    new Home()
      .output(`mh __complete zsh mh list -query '${query}'`)
      .replace(/\t.*/g, '')
      .trim()
      .split('\n')
      .slice(1);
  expect([words('tax su'), words('is:s')]).toEqual([
    ['tax subject:'],
    ['is:starred', 'is:snoozed', 'is:seen'],
  ]);
});

describeWith('tmux', 'less')('on a terminal', () => {
  test('a slip gets a suggestion, and a list a hint and its totals', async () => {
    const terminal = new Terminal(withMail());
    expect(
      await terminal
        .run(
          'mh store x.mbox -atachments; mh list -maildir; mh list x.mbox; mh list -summary x.mbox -subject b',
        )
        .see('status='),
    ).toMatch(
      /Did you mean -attachments\?[^]*a switch of "mh store"[^]*-stats an overview[^]*read 2 messages; 1 matched in 1 folder/,
    );
  });

  test('a long listing is paged from its first row', async () => {
    const terminal = new Terminal(new Home().write('out/x.mbox', mbox(...Array(100).fill(PLAIN))));
    expect(await terminal.run('mh list -summary x.mbox').see(/^ +39 .*\n:/m)).toMatch(/^ +1 2026/m);
    expect(await terminal.type('q').status()).toBe(0);
  });

  test('a long overview is paged from its totals', async () => {
    const years = Array.from({ length: 50 }, (_, index) => `Date: 1 May ${1970 + index} 10:00 +0000\n\nx\n`);
    const terminal = new Terminal(new Home().write('out/x.mbox', mbox(...years)));
    expect(await terminal.run('mh list -stats x.mbox').see(/^:/m)).toMatch(/^50 messages/);
    expect(await terminal.type('q').status()).toBe(0);
  });

  test('a conversion gives its totals, and not a line for each message', async () => {
    expect(await new Terminal(withMail()).run('mh store -maildir x.mbox').see('status=')).toMatch(
      /^mh store: read 2 messages in 1 folder: 2 stored/,
    );
  });

  test('files of one message are one list', async () => {
    const terminal = new Terminal(withMail().write('out/n.eml', PLAIN));
    expect(await terminal.run('mh list -summary *.eml').see('status=')).toMatch(
      /^m.eml \S+ Ann +hello\nn.eml \S+ Ann +hello\n/,
    );
  });

  test('long lines break between words, and a header cannot turn text round', async () => {
    const home = Home.withFile(`To: a\u202eb@x\n${message(text(`> ${'wheelbarrow '.repeat(9)}end\n`))}`);
    const screen = await new Terminal(home).run('mh show ../m.eml').see('status=');
    expect(screen).toContain('a<U+202E>b@x');
    expect(screen).toContain('wheelbarrow\n> wheelbarrow end\n');
  });
});
