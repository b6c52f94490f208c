import { readdirSync, renameSync, statSync } from 'node:fs';
import { doveadm } from '../support/dovecot';
import { Home, NMH, describeWith, lines, until, testWithGnu } from '../support/home';
import { latin1, mbox, multipart, part, text } from '../support/mail';
import { file, note } from '../support/outlook/items';
import { pst } from '../support/outlook/pst';

const mail = (subject, labels, body = '\nFrom here\n>From there\n') =>
  `X-Gmail-Labels: ${labels}\nFrom: ann@example.org\nSubject: ${subject}\n${body}`;
const TAKEOUT = mbox(
  mail('a', 'Inbox,Opened,Starred'),
  mail('b', 'Unread,Verträge/2025,Inbox/R&D v1.2'),
  mail('c', 'Archived,Opened'),
  mail('c', 'Archived,Opened'),
);
const takeout = () => new Home().write('t.mbox', TAKEOUT);
const records = (home, path) =>
  home
    .output(`mh list -json -body -recurse ${path}`)
    .trim()
    .split('\n')
    .map((row) => JSON.parse(row))
    .map(({ subject, flags, mailboxes, text }) => `${mailboxes} ${subject} ${flags} ${text}`)
    .sort();
const FILED = [
  'Archive c seen',
  'Archive c seen',
  'Inbox a seen,flagged',
  'Inbox/R&D v1.2 b ',
  'Verträge/2025 b ',
].map((row) => `${row} From here\n>From there\n`);

describe.each(['maildir', 'mbox'])('-%s', (form) => {
  test('folders, flags and text are kept, also when our own output is converted again', () => {
    const home = takeout();
    home.output(
      `mh store -${form} ../t.mbox -directory 1 -noverbose; mh store -mbox -recurse 1/ -directory 2 -noverbose; mh store -maildir 2/ -directory 3 -noverbose`,
    );
    for (const directory of ['1/', '2/', '3/']) expect(records(home, directory)).toEqual(FILED);
    expect(
      home
        .output('mh store -mbox -recurse 1/ -outfile - -noverbose')
        .match(/^From \S+ Mon Mar {2}2 10:00:00 2026$/gm),
    ).toHaveLength(4);
  });

  test('a label never leaves the directory, and two never merge', () => {
    const labels = [
      '../up',
      '/root',
      '..',
      '.',
      'a.b',
      'a/b',
      'a\u2024b',
      'a_b',
      'a\\b',
      'a//b',
      '~a',
      '.a',
      'a',
      'a.mbox/b',
      'cur',
      'x'.repeat(300),
      `${'x'.repeat(300)}y`,
      'é'.repeat(200),
    ];
    const home = new Home().write('t.mbox', mbox(...labels.map((label, index) => mail(index, label))));
    const paths = home
      .output(`mh store -${form} ../t.mbox -directory d -json`)
      .trim()
      .split('\n')
      .map((row) => JSON.parse(row).path.replace(/\/cur\/[^/]*$/, ''));
    expect([
      new Set(paths).size,
      paths.every((path) => path.startsWith('~/out/d/')),
      readdirSync(home.out),
    ]).toEqual([labels.length, true, ['d']]);
  });

  test('many mailboxes do not use up descriptors', () => {
    const home = new Home().write(
      't.mbox',
      mbox(...Array.from({ length: 600 }, (_, index) => mail(index, `L${index % 300}`))),
    );
    home.output(`ulimit -n 100; mh store -${form} ../t.mbox -directory d -noverbose`);
    expect(records(home, 'd/')).toHaveLength(600);
  });

  test('a dry run says the same and writes nothing', () => {
    const home = takeout();
    const planned = home.output(`mh store -${form} ../t.mbox -json -dryrun`);
    expect(readdirSync(home.out)).toEqual([]);
    expect(home.output(`mh store -${form} ../t.mbox -json`)).toBe(planned);
  });

  test('files keep their bytes, whatever their line ends', () => {
    const files = multipart(
      'mixed',
      text('words\n'),
      part('text/csv; name=a.csv', 'a\nFrom b\n'),
      part('application/x; name=b.bin', '\xff\n\0', 'Content-Transfer-Encoding: binary'),
    );
    const home = new Home()
      .write('m.eml', latin1(`Subject: s\n${files}`.replaceAll('\n', '\r\n')))
      .write('o.pst', pst({ Inbox: [note('o', {}, [file('c.eml', 'Subject: c\r\n\r\nFrom c\r\n')])] }));
    home.output(
      `mh store -${form} ../m.eml ../o.pst -directory d -noverbose; mh store -attachments d/ -directory f -noverbose`,
    );
    expect(home.files('out/f', 'latin1')).toEqual({
      'a.csv': 'a\r\nFrom b\r\n',
      'b.bin': '\xff\r\n\0',
      'c.eml': 'Subject: c\r\n\r\nFrom c\r\n',
    });
  });
});

test('a Maildir links a message into its labels, and a second run adds only what is new', () => {
  const home = takeout();
  home.output('mh store -maildir ../t.mbox -noverbose');
  const [b] = readdirSync(home.file('out/.Vertr&AOQ-ge.2025/cur'));
  expect(statSync(home.file(`out/.Vertr&AOQ-ge.2025/cur/${b}`))).toMatchObject({
    nlink: 2,
    mtimeMs: Date.UTC(2026, 2, 2, 10),
  });
  const [a] = readdirSync(home.file('out/cur'));
  renameSync(home.file(`out/cur/${a}`), home.file('out/new/1700000000.other.host'));
  home.write('t.mbox', TAKEOUT + mbox(mail('d', 'Inbox')));
  expect(home.run('mh store -maildir ../t.mbox').stderr.match(/^\w+/gm).join(' ')).toBe(
    'skipping skipping skipping skipping skipping storing',
  );
});

test('an mbox is mboxrd, and never takes the place of one that is there', () => {
  const home = takeout().write('out/Inbox.mbox', 'mine');
  expect(home.run('mh store -mbox ../t.mbox 1 -noverbose')).toEqual({
    stdout: '',
    stderr:
      'mh store: warning: Inbox.mbox is there already and stays as it is, so its mail goes to Inbox-1.mbox\n',
    status: 0,
  });
  expect(home.files()).toEqual({
    'Inbox.mbox': 'mine',
    'Inbox-1.mbox': lines(
      'From filed@mh.invalid Mon Mar  2 10:00:00 2026',
      'Status: RO',
      'X-Status: F',
      mail('a', 'Inbox,Opened,Starred', '\n>From here\n>>From there\n'),
    ),
  });
});

test('an mbox that is written through a link is not said to have another name', () => {
  const home = takeout().write('out/real', 'mine');
  home.output('ln -s real link && mh store -mbox ../t.mbox 1 -noverbose -outfile link -clobber always');
  expect(home.read('out/real')).toMatch(/^From MAILER-DAEMON /);
});

test('a Maildir that cannot be made is named', () => {
  const { stderr, status } = takeout()
    .write('out/file', '')
    .run('mh store -maildir ../t.mbox 1 -directory file');
  expect(stderr).toMatch(/: unable to create the directory .*\/file\/cur: Not a directory\n$/);
  expect(status).toBe(1);
});

test('unread mail has no O, with which Thunderbird 153 shows it as read', () => {
  const home = new Home().write('t.mbox', mbox(mail('a', 'Inbox,Unread')));
  expect(home.output('mh store -mbox -outfile - -noverbose ../t.mbox')).toMatch(/^Status:\n/m);
});

test.each([
  ['-maildir', '.Bills'],
  ['-mbox', 'Bills'],
])('under %s, a label does not lead through a link', (form, name) => {
  const home = new Home().write('t.mbox', mbox(mail('a', 'Bills'), mail('b', 'Bills/2025')));
  const { stderr } = home.run(`mkdir ../away; ln -s ../away ${name}; mh store ${form} ../t.mbox`);
  expect([stderr.includes('will not follow the symbolic link'), home.files('away')]).toEqual([true, {}]);
});

test('a killed run leaves no mbox', async () => {
  const home = new Home().write('t.mbox', TAKEOUT.repeat(500));
  home.output('mkfifo ../pipe');
  const feeder = home.start('exec > ../pipe; cat ../t.mbox; exec sleep 50');
  const run = home.start('exec mh store -mbox -noverbose - < ../pipe');
  await until(() => readdirSync(home.out).length > 0);
  run.child.kill('SIGTERM');
  feeder.child.kill();
  await Promise.all([run, feeder]);
  expect(Object.keys(home.files()).filter((name) => name.startsWith('.mh-'))).toEqual([]);
});

test.each([
  ['-maildir -attachments', '-maildir writes whole mailboxes, so it cannot be used with -attachments'],
  ['-maildir -outfile x', 'a Maildir is a directory; name it with -directory, and not with -outfile'],
  ['-json -csv', '-json and -csv both need standard output'],
  [
    '-eml -outfile x',
    'message ../t.mbox:2: warning: -eml -outfile joins messages with nothing between them, which is no mailbox; -mbox writes one',
  ],
  [
    '-eml -as %m.pdf',
    'warning: -as gives the suffix .pdf to 1.eml too; write %{suffix} in its place, so that each file keeps its own',
  ],
])('%s is explained', (switches, words) => {
  expect(takeout().run(`mh store ../t.mbox -noverbose ${switches}`).stderr).toBe(`mh store: ${words}\n`);
});

describeWith(
  'doveadm',
  'python3',
  'mutt',
  `${NMH}/inc`,
)('real readers', () => {
  test.each([
    [
      'maildir',
      'maildir:~/out',
      ['Archive \\Seen', 'Archive \\Seen', 'INBOX \\Flagged \\Seen', 'INBOX.R&D v1\u20242', 'Verträge.2025'],
    ],
    [
      'mbox',
      'mbox:~/out:INBOX=~/out/Inbox.mbox:UTF-8',
      [
        'Archive.mbox \\Seen',
        'Archive.mbox \\Seen',
        'INBOX \\Flagged \\Seen',
        'INBOX/R&D v1.2.mbox',
        'Verträge/2025.mbox',
      ],
    ],
  ])('Dovecot sees the folders, flags and times of -%s', (form, location, rows) => {
    const home = takeout();
    home.output(`mh store -${form} ../t.mbox -noverbose`);
    const found = home
      .run(`${doveadm(home, location)} -f tab fetch 'date.received mailbox flags' all`)
      .stdout.trim()
      .split('\n')
      .slice(1);
    const comparable = found.map((row) => row.replaceAll('\t', ' ').replace('\\Recent', '').trim()).sort();
    expect(comparable).toEqual(
      expect.arrayContaining(
        rows.filter((row) => !row.startsWith('INBOX/')).map((row) => `2026-03-02 10:00:00 ${row}`),
      ),
    );
  });

  testWithGnu('Python, mutt and inc read the one mbox', () => {
    const home = Home.withInbox([]).write('t.mbox', TAKEOUT);
    home.output('mh store -mbox ../t.mbox -outfile all -noverbose');
    expect(
      home.output(
        `python3 -c "import mailbox; print(*(m['subject'] + m.get_flags() for m in mailbox.mbox('all')))"`,
      ),
    ).toBe('aROF b cRO cRO\n');
    expect(
      home
        .output(`${NMH}/inc -file ./all -notruncate -format '%{subject}'`)
        .replace(/Incorporating.*\n\n|.* not zero'd\n/g, ''),
    ).toBe(lines(...'abcc'));
    home.run(
      `TERM=xterm script -qec "mutt -n -F /dev/null -R -f all -e 'set folder=$HOME confirmcreate=no; push \\"<tag-pattern>~F|~U<enter><tag-prefix><copy-message><kill-line>picked<enter><exit>\\"'" /dev/null </dev/null`,
    );
    expect(home.subjects('./picked').subjects).toBe('a b');
  });
});
