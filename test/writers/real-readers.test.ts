// Other programs take what we write, for generated labels and flags.
import fc from 'fast-check';
import { doveadm } from '../support/dovecot';
import { Home, NMH, describeWith, lines } from '../support/home';

const PIECES = [
  ...'ab/. ~&-%*?\\"\'#;:_é台😀\u2024\u0301',
  'INBOX',
  'cur',
  '..',
  '.mbox',
  '.sbd',
  '.msf',
  'subscriptions',
  'x'.repeat(120),
];
const IMAP_FLAGS = {
  F: '\\Flagged',
  R: '\\Answered',
  S: '\\Seen',
  D: '\\Draft',
  T: '\\Deleted',
  a: 'Lawyer',
};
const label = fc
  .array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 5 })
  .map((pieces) => pieces.join('').trim())
  .filter(Boolean);
const sample = fc.sample(fc.tuple(label, fc.subarray(Object.keys(IMAP_FLAGS))), {
  numRuns: 150 * Number(process.env.MH_TEST_SCALE ?? 1),
  seed: Number(process.env.MH_TEST_SEED ?? 1),
});

/** A Zimbra export can give a message any folder and flags, and a Maildir any flags and tags. */
function moved(switches) {
  const home = Home.withInbox([]).write('Maildir/dovecot-keywords', '0 Lawyer\n');
  for (const [number, [name, letters]] of sample.entries()) {
    // A Maildir has a message's own bytes, and mutt takes the D of such a field for a flag even there.
    const words = switches.startsWith('-maildir') ? '' : 'X-Status: DONE\nStatus: APPROVED\n';
    const raw = `From: a@x\nSubject: ${number}\n${words}\nFrom here\n`;
    const path = `z/Folder/${String(number).padStart(10, '0')}-s.eml`;
    home
      .write(path, raw)
      .write(
        `${path}.meta`,
        JSON.stringify({ Path: '/', TagNames: name.replace(/[\\:]/g, '\\$&'), unread: 1 }),
      );
    home.write(
      `Maildir/cur/${1700000000 + number}.h:2,${letters.sort().join('')}`,
      raw.replace('Subject: ', 'Subject: m'),
    );
  }
  expect(home.run(`mh store ${switches} -noverbose`).status).toBe(0);
  return home;
}

const fetched = (home, location, fields) =>
  home
    .output(`${doveadm(home, location)} -f tab fetch '${fields}' all`)
    .split('\n')
    .slice(1, -1)
    .map((row) => row.split('\t'));
const flagsOf = (letters, known) =>
  letters
    .filter((each) => known.includes(each))
    .map((each) => IMAP_FLAGS[each])
    .sort()
    .join(' ');
const withoutRecent = (flags) =>
  flags
    .split(' ')
    .filter((flag) => flag && flag !== '\\Recent')
    .sort()
    .join(' ');

describeWith(
  'doveadm',
  'mutt',
  `${NMH}/inc`,
)('generated mail', () => {
  test('Dovecot opens each folder of a Maildir, and has each subscribed', () => {
    const home = moved('-maildir ../z');
    const rows = fetched(home, 'maildir:~/out', 'hdr.subject mailbox');
    expect(rows.map(([subject]) => Number(subject)).sort((a, b) => a - b)).toEqual([...sample.keys()]);
    const subscribed = home.output(`${doveadm(home, 'maildir:~/out')} -f tab mailbox list -s`).split('\n');
    expect(subscribed).toEqual(expect.arrayContaining(rows.map(([, mailbox]) => mailbox)));
  });

  test.each([
    ['-maildir ../Maildir', 'maildir:~/out', 'FRSDTa'],
    ['-mbox ../Maildir -outfile inbox', 'mbox:~/out:INBOX=~/out/inbox', 'FRSDT'],
  ])('Dovecot sees the flags of %s', (switches, location, known) => {
    const rows = fetched(moved(switches), location, 'hdr.subject flags');
    expect(Object.fromEntries(rows.map(([subject, flags]) => [subject, withoutRecent(flags)]))).toEqual(
      Object.fromEntries(sample.map(([, letters], number) => [`m${number}`, flagsOf(letters, known)])),
    );
  });

  test.each([
    ['-maildir ../Maildir', '.'],
    ['-mbox ../Maildir -outfile inbox', 'inbox'],
  ])('mutt sees the flags of %s', (switches, mailbox) => {
    const home = moved(switches);
    home.run(
      `TERM=xterm script -qec "mutt -n -F /dev/null -R -f ${mailbox} -e 'set folder=$HOME confirmcreate=no; push \\"<tag-pattern>~F ~Q !~R !~D<enter><tag-prefix><copy-message><kill-line>../picked<enter><exit>\\"'" /dev/null </dev/null`,
    );
    const wanted = [...sample.keys()].filter((number) => /^D?FRa?$/.test(sample[number][1].join('')));
    expect([wanted.length > 0, home.subjects('../picked').subjects.split(' ').sort()]).toEqual([
      true,
      wanted.map((number) => `m${number}`).sort(),
    ]);
  });

  test.each([
    ['-maildir ../Maildir', '.'],
    ['-mbox ../Maildir -outfile inbox', './inbox'],
  ])("nmh's inc takes all of %s", (switches, mailbox) => {
    const { stdout } = moved(switches).run(`${NMH}/inc -file ${mailbox} -notruncate -format '%{subject}'`);
    expect(stdout.match(/^m\d+$/gm).sort()).toEqual([...sample.keys()].map((number) => `m${number}`).sort());
  });
});

test.each(['-maildir', '-mbox', '-thunderbird'])(
  '%s keeps the mail of all labels, and its flags and tags on the way back',
  (form) => {
    const home = moved(`${form} ../z ../Maildir -directory d`);
    home.run('mh store -maildir -recurse d/ -directory back');
    const names = Object.keys(home.files('out/back')).filter((name) => name.includes(':2,'));
    const lettersOf = (name) => name.split(':2,').at(-1);
    // Thunderbird has no mark for a draft.
    const expected = sample.map(([, letters]) =>
      letters.join('').replace(form === '-thunderbird' ? 'D' : '', ''),
    );
    expect(names.map(lettersOf).sort()).toEqual([...expected, ...sample.map(() => '')].sort());
  },
);

// The bits are those of nsMsgMessageFlags.idl, and the names that it passes over those of nsShouldIgnoreFile.
test("-thunderbird writes Thunderbird's tree and marks", () => {
  const raw = 'Subject: a\nX-Mozilla-Keys: old\n\n.\n';
  const home = new Home()
    .write('m/.A.B/cur/1700000000.h:2,FPRSTa', raw)
    .write('m/.A.B/dovecot-keywords', '0 $label1\n')
    .write('n/x.msf.mbox', `From a@x Tue Nov 14 22:13:20 2023\n${raw}`);
  home.run('mh store -thunderbird ../m ../n');
  const entry = (status, status2, keys) =>
    lines(
      'From filed@mh.invalid Tue Nov 14 22:13:20 2023',
      `X-Mozilla-Status: ${status}`,
      `X-Mozilla-Status2: ${status2}`,
      `X-Mozilla-Keys: ${keys.padEnd(80)}`,
      'Subject: a',
      '',
      '.',
      '',
    );
  expect(Object.entries(home.files())).toEqual([
    ['A', ''],
    ['A.sbd/B', entry('1007', '00200000', '$label1')],
    [expect.stringMatching(/^_x_msf~[\da-f]{8}$/), entry('0000', '00000000', '')],
  ]);
});

test("a sender's status that would pass for flags is kept under another name", () => {
  const home = Home.withFile('Subject: a\nStatus: CLOSED\nX-Status: Approved by legal\nStatus: 5.1.1\n\n.\n');
  expect(home.output('mh store -mbox -outfile - -noverbose ../m.eml').match(/^.*Status:.*/gm)).toEqual([
    'Status:',
    'X-Original-Status: CLOSED',
    'X-Original-X-Status: Approved by legal',
    'Status: 5.1.1',
  ]);
});

test('the tag for which a folder has no letter left is named', () => {
  const labels = Array.from({ length: 27 }, (_, index) => `IMAP_t${index}`);
  expect(
    Home.withFile(`X-Gmail-Labels: Inbox,${labels}\nSubject: a\n\n.\n`).run(
      'mh store -maildir -noverbose ../m.eml',
    ).stderr,
  ).toBe(
    'mh store: message ../m.eml: warning: its tag t26 is lost, since a folder of a Maildir holds only 26\n',
  );
});
