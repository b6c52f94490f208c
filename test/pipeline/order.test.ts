import { gzipSync } from 'node:zlib';
import { Home, describeWith, found, lines } from '../support/home';
import { attachment, encoded, mbox, multipart, text } from '../support/mail';
import { file, note } from '../support/outlook/items';
import { msg } from '../support/outlook/msg';
import { Terminal } from '../support/terminal';

const mail = (subject, day, { from = 'ann@example.org', fields = [], body = '\nwords\n' } = {}) =>
  `From: ${from}\nSubject: ${subject}\nDate: ${day} Mar 2025 10:00 +0000\n${fields.map((field) => `${field}\n`).join('')}${body}`;
const reply = (subject, day, parents = [], body = undefined) =>
  mail(subject, day, {
    body,
    fields: [
      `Message-ID: <${day}@x>`,
      ...(parents.length > 0 ? [`References: ${parents.map((each) => `<${each}@x>`).join(' ')}`] : []),
    ],
  });
const twoMailboxes = () =>
  new Home()
    .write(
      'out/my mail/a.mbox',
      mbox(
        mail('Re: pear', 3, { from: 'Zoe <a@x>', body: `\n${'x'.repeat(300_000)}\n` }),
        mail('quince', 1, { from: 'Émil <z@x>', fields: ['Status: RO'] }),
      ),
    )
    .write(
      'out/my mail/b.mbox.gz',
      gzipSync(mbox(mail('Apple', 2, { from: 'fay@x', body: `\n>From ${'y'.repeat(400_000)}\n` }))),
    );

test.each([
  ['-sort date', 'quince Apple Re: pear'],
  ['-sort date -reverse', 'Re: pear Apple quince'],
  ['-sort from', 'quince Apple Re: pear'],
  ['-sort subject', 'Apple Re: pear quince'],
  ['-sort size', 'quince Re: pear Apple'],
  ['-reverse', 'Apple quince Re: pear'],
])('%s orders the whole run', (switches, subjects) => {
  expect(twoMailboxes().subjects(`'my mail/' ${switches}`)).toEqual(found(subjects));
});

test('order changes nothing else in a record, and a pipe is spooled', () => {
  const home = twoMailboxes();
  const records = (switches) =>
    home.output(`tar c 'my mail' | mh list -json -body - ${switches}`).split('\n').sort();
  expect(records('-sort size')).toEqual(records(''));
  expect(home.files('tmp')).toEqual({});
});

test('each row of a summary has its label', () => {
  expect(twoMailboxes().output("mh list -summary 'my mail/' -sort date -before 2025-03-03")).toBe(
    lines(
      'my mail/a.mbox:2\t2025-03-01 Émil                     quince',
      'my mail/b.mbox.gz:1\t2025-03-02 fay@x                    Apple',
    ),
  );
});

test('an MH folder is ordered whole, and what was shown is seen', () => {
  const home = Home.withInbox([mail('b', 2), mail('a', 1), mail('c', 3)], 'Unseen-Sequence: unseen').write(
    'Mail/inbox/.mh_sequences',
    'unseen: 1-3\n',
  );
  expect(home.output('mh show -sort date -before 2025-03-03').match(/(?<=Subject: )./g)).toEqual(['a', 'b']);
  expect(home.read('Mail/inbox/.mh_sequences')).toBe('cur: 2\nunseen: 3\n');
});

const conversation = () =>
  new Home()
    .write(
      'out/d/Inbox.mbox',
      mbox(
        reply('d', 4, [1, 3], '\nthe needle is here\n'),
        reply('other', 6),
        reply('a', 1),
        reply('loop', 7, [8]),
        reply('pool', 8, [7]),
      ),
    )
    .write(
      'out/d/Sent.mbox',
      mbox(
        mail('e', 5, { fields: ['In-Reply-To: Message from Bo <bo@x> of Monday <2@x>'] }),
        reply('b', 2, [1]),
      ),
    );

test('-threads brings the conversation from all mailboxes, across a missing message and through a loop', () => {
  expect(conversation().subjects('d/ -threads -query needle')).toEqual(found('a b e d'));
  expect(conversation().subjects('d/ -threads -reverse')).toEqual(found('pool loop other a b e d'));
});

describeWith('tmux')('on a terminal', () => {
  test('replies are indented, labels quoted, and the match is shown in its place', async () => {
    const terminal = new Terminal(conversation()).run(
      "mv d 'd d'; mh list -summary 'd d' -threads -query needle",
    );
    expect(await terminal.see('status=0')).toMatch(
      /'d d\/Inbox.mbox:3' 2025-03-01 .{24} a\n.* {5}b\n.* {7}e\n.* {5}d\n +the needle is here\n/,
    );
  });
});

describe('-distinct', () => {
  const id = { fields: ['Message-ID: <1@x>'] };
  const withFile = (words, content) =>
    mail('s', 1, { ...id, body: multipart('mixed', words, attachment('a.pdf', content)) });
  const sides = (html) =>
    mail('s', 1, { ...id, body: multipart('alternative', text('words\n'), text(html, 'html')) });
  const kept = (...messages) =>
    new Home()
      .write('out/m', mbox(...messages))
      .run('mh list -summary m -distinct')
      .stdout.match(/^ +\d+/gm)
      .map(Number);

  test('copies may differ in transport, line ends, encoding and format', () => {
    const home = new Home()
      .write(
        'out/m',
        mbox(
          withFile(text('two words\n'), 'A'),
          `Received: by b\n${withFile(encoded('text/plain', 'two\r\nwords'), 'A').replaceAll('\n', '\r\n')}`,
        ),
      )
      .write('out/o.msg', msg(note('s', { 0x1035: '<1@x>', 0x1000: 'two words' }, [file('a.pdf', 'A')])));
    expect(home.subjects('m o.msg -distinct')).toEqual({
      subjects: 's',
      stderr: 'mh list: note: 2 further copies were left out\n',
      status: 0,
    });
  });

  test('one Message-ID with other text, files or HTML is kept', () => {
    expect(
      kept(
        withFile(text('5\n'), 'A'),
        withFile(text('-5\n'), 'A'),
        withFile(text('5\n'), 'B'),
        sides('a'),
        sides('b'),
        sides('a'),
        mail('s', 1, id),
      ),
    ).toEqual([1, 2, 3, 4, 5]);
  });

  test('letters to other people are no copies, and no Bcc is lost', () => {
    const to = (...fields) => mail('s', 1, { fields: [...id.fields, ...fields] });
    const letters = [to('To: a@x'), to('To: b@x'), to('To: b@x', 'Cc: c@x'), to('To: Al <A@x>', 'Bcc: d@x')];
    expect(kept(...letters, to('To: a@x', 'Bcc: e@x'), to('To: Al'), letters[3])).toEqual([1, 2, 3, 4, 5]);
    expect(kept(...['a', 'b', 'a'].map((name) => mail('s', 1, { fields: [`Bcc: ${name}@x`] })))).toEqual([
      1, 2,
    ]);
  });

  test('without a Message-ID, the date and the people count', () => {
    expect(kept(mail('s', 1), mail('s', 2), mail('s', 1, { from: 'bo@x' }), mail('s', 1))).toEqual([1, 2, 3]);
  });
});

test('-stats counts what the selection holds', () => {
  const [a, b] = [
    mail('a', 1, { from: 'Ann <Ann@x>', body: multipart('mixed', text('.\n'), attachment('a.pdf', 'PDF')) }),
    mail('b', 2, { from: 'ann@x' }).replace('2025', '2024'),
  ];
  const home = new Home().write('out/d/Inbox.mbox', mbox(a, b)).write('out/d/Spam.mbox', mbox(b));
  expect(JSON.parse(home.output('mh list -stats -json d/'))).toEqual({
    messages: 3,
    bytes: a.length + 2 * b.length,
    mailboxes: [
      { name: 'Inbox', messages: 2, bytes: a.length + b.length },
      { name: 'Spam', messages: 1, bytes: b.length },
    ],
    years: [
      { year: 2024, messages: 2, bytes: 2 * b.length },
      { year: 2025, messages: 1, bytes: a.length },
    ],
    senders: [{ address: 'ann@x', name: 'Ann', messages: 3, bytes: a.length + 2 * b.length }],
    types: [{ type: 'application/pdf', files: 1, bytes: 3 }],
    recipients: [],
    domains: [{ domain: 'x', messages: 3, bytes: a.length + 2 * b.length }],
  });
  expect(home.output('mh list -stats d/ -query in:spam')).toBe(
    lines(
      `1 message, ${b.length} bytes, with 0 files`,
      ...['Mailboxes/Spam', 'Years/2024', 'Senders/ann@x', 'Domains/x'].flatMap((each) => [
        '',
        each.split('/')[0],
        `        1  ${b.length} bytes  ${each.split('/')[1]}`,
      ]),
    ),
  );
});
