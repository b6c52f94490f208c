import { Home, found } from '../support/home';
import { mbox, message, multipart, text } from '../support/mail';
import { note } from '../support/outlook/items';
import { msg } from '../support/outlook/msg';

const holding = (...headers) =>
  new Home().write(
    'out/m',
    mbox(...headers.map((header, index) => `Subject: ${index + 1}\n${header}\n\ntext\n`)),
  );

/** The one answer that it gives with and without an index. */
function answer(home, switches) {
  home.output('mh index m');
  const plain = home.subjects(`m -noindex ${switches}`);
  expect(home.subjects(`m ${switches}`)).toEqual(plain);
  return plain;
}

test("an address in Outlook's single quotes is an address", () => {
  const home = holding(
    `To: "'jo@example.com'":;`,
    "To: 'jo@example.com'",
    `To: "Jo" <'jo@example.com'>`,
    "To: o'jo@example.com",
  );
  expect(answer(home, '-query to:jo@example.com')).toEqual(found('1 2 3'));
  expect(JSON.parse(home.output('mh list -json m:1')).to).toEqual([{ name: '', address: 'jo@example.com' }]);
});

test.each(['-from ann', '-query from:ann', '-query with:ann'])(
  '%s takes a Sender only in place of a From',
  (switches) => {
    expect(
      answer(holding('Sender: ann@example.org', 'From: bob@example.org\nSender: ann@example.org'), switches),
    ).toEqual(found('1'));
  },
);

test.each(['-query from:alee@example.org', '-query with:ann.lee@example.org', '-from lee_ann@example.org'])(
  '%s points out a name that fits',
  (switches) => {
    expect(
      answer(holding('From: "Lee, Ann":;', 'From: Ann Long:;', 'From: Ann Lee <other@example.net>'), switches)
        .stderr,
    ).toBe(
      `mh list: warning: 1 name without an address may be the person asked for: message m:1 has "Lee, Ann" without an address. If a name is that person's, ask for it too, as in with:(ADDRESS OR "NAME")\nmh list: no message matches\n`,
    );
  },
);

test.each(['ann.lee', '"Ann Lee"'])('a name of one word fits %s', (person) => {
  expect(answer(holding('From: Lee:;', 'From: Long:;'), `-query 'with:${person}'`).stderr).toMatch(
    /: 1 name without .* m:1 has "Lee" without/,
  );
});

test.each([
  ['is the sender', {}, [{ name: 'Ann', address: 'ann@example.org' }]],
  ['is the sender by name', { 0x3ff8: 'Ann' }, [{ name: 'Ann', address: 'ann@example.org' }]],
  ['is someone else', { 0x3ff8: 'Bob' }, [{ name: 'Ann', group: [] }]],
  ['has received it', { 0x5d07: 'ann@example.org' }, [{ name: 'Ann', group: [] }]],
])('the creator of an Outlook item %s', (_, more, from) => {
  const item = msg(
    note('s', { 0x0c1a: 'Ann', 0x0c1f: '/O=ACME/CN=ANN', 0x5d0a: 'ann@example.org', ...more }),
  );
  expect(JSON.parse(new Home().write('out/a.msg', item).output('mh list -json a.msg')).from).toEqual(from);
});

test('-stats counts a message once for each recipient and each domain', () => {
  const home = holding(
    'From: a@one.org\nTo: b@two.org\nCc: B@two.org, c@two.org',
    'From: b@two.org\nBcc: c@two.org',
  );
  const { recipients, domains } = JSON.parse(home.output('mh list -stats -json m'));
  expect(recipients).toMatchObject([
    { address: 'c@two.org', messages: 2 },
    { address: 'b@two.org', messages: 1 },
  ]);
  expect(domains).toMatchObject([
    { domain: 'two.org', messages: 2 },
    { domain: 'one.org', messages: 1 },
  ]);
});

test.each(['-query "tulips gardener"', '-search tulips', '-query body:tulips'])(
  '%s reads both sides of an alternative',
  (switches) => {
    const sides = message(
      multipart('alternative', text('Thanks, gardener.\n'), text('<p>Your <b>tu</b>lips\n', 'html')),
    );
    expect(answer(new Home().write('out/m', mbox(sides)), switches)).toEqual(found('hello'));
  },
);

test.each([
  ['Jo [mailto:jo@example.com]', 'to:jo@example.com'],
  ['Jo [SMTP:jo@example.com]', 'to:jo@example.com'],
  ['Jo (jo@example.com)', 'to:jo@example.com'],
  ['"Al <al@example.com>, jo@example.com', 'to:jo@example.com'],
  ['Sales <a@example.com> (Ferdinand Zeppelin)', 'to:zeppelin'],
  ['Sales (Ferdinand Zeppelin) <a@example.com>', 'zeppelin'],
])('To: %s is found by %s, with an index too', (field, query) => {
  const home = Home.withFile(`To: ${field}\nSubject: s\n\n.\n`);
  const ask = () => home.subjects(`../m.eml -query ${query}`).subjects;
  expect([ask(), home.run('mh index ../m.eml').status, ask()]).toEqual(['s', 0, 's']);
});
