import { rmSync } from 'node:fs';
import { zip } from '../../support/archives';
import * as backups from '../../support/backups';
import { Home, ROOT, lines } from '../../support/home';
import { mbox } from '../../support/mail';

const { DELIVERED, gmailId, gybFile, imapFolder, letter, protonId, protonMetadata } = backups;

const tree = (files) =>
  Object.entries(files).reduce((home, [name, content]) => home.write(`out/d/${name}`, content), new Home());
const rowsOf = (text) =>
  text
    .split('\n')
    .slice(0, -1)
    .map((row) => JSON.parse(row));
function filing(home, command = 'mh list -json d/') {
  const { stdout, stderr, status } = home.run(command);
  const rows = rowsOf(stdout).map(({ subject, mailboxes, flags }) =>
    `${subject} [${mailboxes}] ${flags}`.trim(),
  );
  return { rows: rows.sort(), stderr, status };
}
const clean = (rows) => ({ rows, stderr: '', status: 0 });

const FROM_GMAIL = ['bill [Work/Tax]', 'old [] seen', 'plan [Inbox] seen,flagged'];
const FROM_OTHERS = ['bill [Work/Tax]', 'old [Archive] seen', 'plan [Inbox] seen,answered,flagged'];
const SIDE_FILE = /\.(json|xml|csv|sqlite|meta|imap)$/;

describe.each([
  ['proton', FROM_OTHERS],
  ['vaultXml', FROM_GMAIL],
  ['vaultCsv', FROM_GMAIL],
  ['gotYourBack', FROM_GMAIL],
  ['oldGotYourBack', FROM_GMAIL],
  ['gmvault', FROM_GMAIL],
  ['zimbra', FROM_OTHERS],
  ['imapBackup', FROM_OTHERS],
])('%s', (name, account) => {
  const files = backups[name]();
  const [mail, side] = [false, true].map((isSide) =>
    Object.keys(files).filter((path) => SIDE_FILE.test(path) === isSide),
  );

  test('is filed alike on the disk and in any archive, whatever the order of its members', () => {
    const home = tree(files).write('out/d.zip', zip(files));
    const commands = [
      'mh list -json d/',
      'tiny list -json -sort date d/',
      'mh list -json d.zip',
      'cat d.zip | mh list -json -',
    ];
    for (const [index, order] of [
      [...side, ...mail],
      [...mail, ...side],
    ].entries()) {
      home.write('order', lines(...order)).output(`tar -C d -czf ${index}.tgz -T ~/order`);
      commands.push(
        `mh list -json ${index}.tgz`,
        `cat ${index}.tgz | mh list -json -`,
        `cat ${index}.tgz | tiny list -json -`,
      );
    }
    for (const command of commands)
      expect([command, filing(home, command)]).toEqual([command, clean(account)]);
  });

  test('gives the same for a label, and in the library', () => {
    const home = tree(files);
    const labels = rowsOf(home.output('mh list -json d/')).map(({ label }) => `'${label}'`);
    const program = `(async () => { for await (const each of require('${ROOT}').readMail('d')) console.log(JSON.stringify(each)); })()`;
    expect([filing(home, `mh list -json ${labels.join(' ')}`), filing(home, `node -e "${program}"`)]).toEqual(
      [clean(account), clean(account)],
    );
  });

  test('is moved with its times of delivery', () => {
    const paths = rowsOf(tree(files).output('mh store -maildir -json d/ -directory m')).map(({ path }) =>
      path.replace(/\.[\da-f]{32}.*/, ''),
    );
    expect(paths.sort()).toEqual(
      ['.Archive/', '.Work.Tax/', ''].map((folder) => `~/out/m/${folder}cur/${DELIVERED}`),
    );
  });

  test('is still read, with a warning, if its side files are cut short, and an index notices that', () => {
    const home = tree(files);
    const stats = (switches) => home.run(`mh list -stats -json d/ ${switches}`);
    home.output('mh index d/');
    const before = stats('');
    // An overview does not count flags.
    const hasOnlyFlags = name === 'imapBackup';
    expect(before).toEqual(stats('-noindex'));
    for (const path of side) home.write(`out/d/${path}`, Buffer.from(files[path]).subarray(0, 20));
    const { rows, stderr, status } = filing(home);
    expect([rows.length, stderr, status]).toEqual([3, expect.stringMatching(/warning: .*damaged/), 0]);
    expect([stats(''), stats('').stdout === before.stdout]).toEqual([stats('-noindex'), hasOnlyFlags]);
  });
});

test("Gmail's operators work on labels from a side file", () => {
  const home = tree(backups.gotYourBack());
  expect(
    ['is:important', 'category:updates', 'in:archive'].map((query) => home.subjects(`d/ -query ${query}`)),
  ).toEqual(['plan', 'bill', 'bill old'].map((subjects) => ({ subjects, stderr: '', status: 0 })));
});

test.each([
  ['proton', `mail_20260304_120000/${protonId('plan')}.metadata.json`],
  ['proton', 'mail_20260304_120000/labels.json'],
  ['vaultXml', 'case-metadata.xml'],
  ['gmvault', `db/2026-03/${gmailId('plan')}.meta`],
  ['imapBackup', 'ann_example.org/INBOX.imap'],
])('%s without %s is read, with a warning', (name, path) => {
  const home = tree(backups[name]());
  rmSync(home.file(`out/d/${path}`));
  const { rows, stderr, status } = filing(home);
  expect([rows.length, stderr, status]).toEqual([
    3,
    expect.stringMatching(/^[^\n]*: warning: .*is missing[^\n]*\n$/),
    0,
  ]);
});

test.each([
  ['proton', `mail_20260304_120000/${protonId('plan')}.eml`, 'its message "plan" is missing from the export'],
  ['gotYourBack', gybFile('plan'), 'msg-db.sqlite lists this message, but its file is missing'],
  [
    'gmvault',
    `db/2026-03/${gmailId('plan')}.eml.gz`,
    'the message that it describes is missing from the backup',
  ],
  ['zimbra', 'Inbox!1/0000000902-plan.eml', 'the message that it describes is missing from the export'],
  ['imapBackup', 'ann_example.org/INBOX.mbox', 'it lists 1 message, but INBOX.mbox is missing'],
])('%s without %s is an error, in an archive too', (name, path, cause) => {
  const home = tree(backups[name]());
  rmSync(home.file(`out/d/${path}`));
  for (const command of [
    'mh list -json d/',
    'tar cz d | mh list -json -',
    ...(name === 'proton' ? ['mh list -json d/*/'] : []),
  ]) {
    const { rows, stderr, status } = filing(home, command);
    expect([rows.length, stderr.replace(/^mh list: .*?: /, ''), status]).toEqual([2, `${cause}\n`, 1]);
  }
});

const text = (change) => (content) => change(String(content));
test.each([
  [
    'vaultXml',
    'case-metadata.xml',
    text((xml) => xml.replace('<Document>', "<Document><ExternalFile FileName='x'/></Document>$&")),
    1,
    'Vault lists 4 messages, but the export has only 3',
  ],
  [
    'vaultCsv',
    'case-metadata.csv',
    text((csv) => `${csv}x@example.org,bo@example.org,^SENT,\r\n`),
    1,
    'Vault lists 4 messages, but the export has only 3',
  ],
  [
    'vaultCsv',
    'case-metadata.csv',
    text((csv) => csv.replace(/,"[^\n]*\n$/, '')),
    0,
    'its last row is cut short',
  ],
  ['imapBackup', 'ann_example.org/INBOX.mbox', () => '', 1, 'it lacks 1 message that its .imap lists'],
  [
    'imapBackup',
    'ann_example.org/INBOX.mbox',
    text((box) => box.replace(/[^\n]+\n+$/, '')),
    0,
    'its last message is shorter',
  ],
  [
    'imapBackup',
    'ann_example.org/INBOX.imap',
    () => '{"version":3,"uid_validity":7}',
    0,
    'it lists no messages',
  ],
  ['proton', 'mail_20260304_120000/labels.json', () => '{}', 0, 'it is no list of labels'],
  ['proton', 'mail_20260304_120000/labels.json', () => '[]', 0, 'it lacks a label, whose mail is in "Label '],
])('%s with a changed %s says what is wrong (%#)', (name, path, change, status, cause) => {
  const files = backups[name]();
  expect(filing(tree({ ...files, [path]: change(files[path]) }))).toMatchObject({
    status,
    stderr: expect.stringContaining(cause),
  });
});

test("Zimbra's export without bodies gets a warning", () => {
  const home = tree({
    'Inbox/message-1.eml': 'Subject: a\r\n\r\n',
    'Inbox/message-1.eml.meta': '{"Path":"/Inbox/","size":900}',
  });
  expect(filing(home).stderr).toMatch(/message-1.eml: warning: it has only a header/);
});

test('a month that Pipermail has both plain and compressed gets a warning', () => {
  const home = tree({ '2026-March.txt': mbox(letter('a')) });
  expect(filing(home, 'gzip -k d/*.txt; mh list -json d/').stderr).toMatch(/2026-March.txt is read too/);
});

test('a backup stays in the folders that release 1.2.0 has filed it in', () => {
  const home = tree(backups.gotYourBack());
  home.output(`mkdir -p m/.2026.3.3/cur; cp d/2026/3/3/* m/.2026.3.3/cur`);
  const { stderr } = home.run('mh store -maildir -noverbose d/ -directory m');
  expect([home.output('find m -type f | wc -l'), stderr]).toEqual([
    '3\n',
    expect.stringContaining('has filed 3 messages there'),
  ]);
});

test('only the first few missing side files are named', () => {
  const home = tree(
    Object.fromEntries(
      Array.from({ length: 15 }, (_, index) => [
        `db/2026-03/18250000000000000${10 + index}.eml`,
        letter('a'),
      ]),
    ),
  );
  const warnings = filing(home).stderr.trim().split('\n');
  expect([warnings.length, warnings.at(-1)]).toEqual([
    11,
    'mh list: d/: warning: 5 more of its side files are missing or damaged',
  ]);
});

test("Proton's message in pieces is put together, and one that is encrypted is named", () => {
  const headers = letter('loose').split('\n\n')[0];
  const Attachments = [{ ID: 'a_1', Name: 'in.eml', MIMEType: 'text/plain' }];
  const home = tree({
    'labels.json': '{"Version":1,"Payload":null}',
    ...protonMetadata('loose', { Headers: headers, MIMEType: 'text/html', Attachments }),
    [`${protonId('loose')}/body.txt`]: '<p>The <b>pota</b>toes</p>',
    [`${protonId('loose')}/a_1_in.eml`]: letter('attached'),
    ...protonMetadata('sealed', {}),
    [`${protonId('sealed')}/body.pgp`]: '-----BEGIN PGP MESSAGE-----\n',
  });
  expect(filing(home, 'mh list -json d/ -query "potatoes filename:in.eml"')).toEqual({
    rows: ['loose [Inbox] seen'],
    stderr: `mh list: d/${protonId('sealed')}.metadata.json: its message "sealed" is encrypted, since Proton's tool had no key for it\n`,
    status: 1,
  });
});

test.each([
  [`db/2026-03/${gmailId('old')}.eml.crypt.gz`, 'gmvault has encrypted it'],
  ['Inbox/0000000302-torn.eml.err', 'the server had only the start of the message'],
])('%s is an error', (path, cause) => {
  expect(filing(tree({ [path]: '', 'a.eml': letter('a') }), 'mh list -json -recurse d/')).toEqual({
    rows: ['a [d]'],
    stderr: expect.stringContaining(`d/${path}: ${cause}`),
    status: 1,
  });
});

test("imap-backup's flags go by place, and what its two files disagree on is said", () => {
  const files = imapFolder('a%3a;b', { one: ['Seen'], two: ['Flagged'] });
  const [box, list] = Object.keys(files);
  const { messages } = JSON.parse(files[list]);
  const listing = (...some) =>
    tree({ ...files, [list]: JSON.stringify({ uid_validity: 7, messages: some }) });
  expect(filing(listing(messages[1]))).toEqual({
    rows: ['one [a:b]', 'two [a:b] flagged'],
    stderr: `mh list: d/${box}: warning: its .imap has no flags for 1 message\n`,
    status: 0,
  });
  expect(filing(listing(...messages, { offset: 999, length: 9, flags: [] }))).toMatchObject({
    stderr: `mh list: d/${box}: it lacks 1 message that its .imap lists\n`,
    status: 1,
  });
});

test('a side file that comes too late in a tar, with no sign of it before, is named', () => {
  const home = tree({ 'a.mbox': mbox(letter('a')), 'a.imap': '{"uid_validity":7,"messages":[]}' });
  expect(filing(home, 'tar -C d -c a.mbox a.imap | mh list -json -').stderr).toMatch(
    /a\.imap: warning: it came after its mail/,
  );
});

test("MH's sequences and Dovecot's keywords count even where they come last in a pipe", () => {
  const files = {
    'f/1': letter('a'),
    'm/cur/1.h:2,Pb': letter('b'),
    'f/.mh_sequences': 'flagged: 1\n',
    'm/dovecot-keywords': '0 Old\n1 Lawyer\n',
  };
  const stdout = tree(files).output(
    `tar -C d -c ${Object.keys(files).join(' ')} | mh store -mbox -outfile - -noverbose -`,
  );
  expect(stdout.match(/^X-.*/gm)).toEqual(['X-Status: F', 'X-Keywords: $Forwarded Lawyer']);
});

test('a group of Google is the mailbox, whatever labels its topics have', () => {
  const home = tree({
    'Takeout/Grupos/googlegroups.com/x/choir@googlegroups.com/temas.mbox': mbox(
      letter('a'),
      `X-Gmail-Labels: El tema se ha fijado\n${letter('b')}`,
    ),
  });
  expect(filing(home)).toEqual(clean(['a [choir]', 'b [choir]']));
});

test("Pipermail's months are one mailbox, and its files are absent in any language", () => {
  const url = (name) => `https://example.org/pipermail/garden/attachments/20260302/5d1c07aa/${name}`;
  const post = (name, ...notes) =>
    `From dev at example.org  Mon Mar  2 10:00:00 2026\n${letter(name)}${notes.join('')}\n`;
  const home = tree({
    'garden/2026-March.txt': post(
      'a',
      `-------------- next part --------------\nAn HTML attachment was scrubbed...\nURL: <${url('attachment.html')}>\n`,
      `-------------- nächster Teil --------------\nEin Dateianhang mit Binärdaten wurde abgetrennt...\nDateiname   : Beete.pdf\nDateityp    : application/pdf\nDateigröße  : 48 bytes\nBeschreibung: nicht verfügbar\nURL         : <${url('attachment.pdf')}>\n`,
    ),
    'garden/2026-April.txt': post(
      'b',
      `> An HTML attachment was scrubbed...\n> URL: <${url('attachment.html')}>\n`,
    ),
  });
  expect(filing(home)).toEqual(clean(['a [garden]', 'b [garden]']));
  const { stderr, status } = home.run('mh store -attachments d/');
  expect([stderr.match(/\S+ is absent.*/g), status]).toEqual([
    [
      `attachment.html is absent: the list's archive keeps it apart, at ${url('attachment.html')}`,
      `Beete.pdf is absent: the list's archive keeps it apart, at ${url('attachment.pdf')}`,
    ],
    1,
  ]);
  expect(home.output('mh list -summary d/').match(/@ \w$/gm)).toEqual(['@ a']);
});

test('a piece of a Takeout without mail is an error only if no other has any', () => {
  const home = new Home()
    .write('out/takeout-001.zip', zip({ 'Takeout/a.html': '<p>' }))
    .write('out/takeout-002.zip', zip({ 'Takeout/Mail/a.mbox': mbox(letter('a')) }));
  expect(['takeout-*.zip', 'takeout-001.zip'].map((paths) => home.subjects(paths))).toEqual([
    { subjects: 'a', stderr: 'mh list: note: takeout-001.zip has no mail\n', status: 0 },
    { subjects: '', stderr: 'mh list: takeout-001.zip: no mail was found in it\n', status: 1 },
  ]);
});

describe('pffexport', () => {
  const item = 'x.export/Top of Personal Folders/R\\x26D/Message00001';
  const inner = `${item}/Attachments/Attachment00002/Message00001`;
  const FILES = {
    [`${item}/OutlookHeaders.txt`]:
      'Message:\nClient submit time:\t\t\tMar 02, 2026 10:00:00.000000000 UTC\nFlags:\t\t\t\t\t0x00000009 (Read, Unsent)\nSubject:\t\t\t\tGrüße\nSender name:\t\t\t\tAnn\nSender email address:\t\t\tann@example.org\n\n',
    [`${item}/Recipients.txt`]:
      'Display name:\t\tBo\nEmail address:\t\tbo@example.org\nAddress type:\t\tSMTP\nRecipient type:\t\tCC\n\n',
    [`${item}/Message.rtf`]: '{\\rtf1 The potatoes}',
    [`${item}/Attachments/1_a.eml`]: letter('file'),
    [`${inner}/OutlookHeaders.txt`]: Buffer.from('Message:\r\nSubject:\t\t\t\tinner\r\n\r\n', 'utf16le'),
    [`${inner}/Message.txt`]: 'The tulips',
  };

  test('names a file that is missing, and missing properties', () => {
    const {
      [`${item}/Attachments/1_a.eml`]: file,
      [`${item}/OutlookHeaders.txt`]: properties,
      ...others
    } = FILES;
    expect([
      tree({ ...others, [`${item}/OutlookHeaders.txt`]: properties }).run('mh store -attachments d/').stderr,
      tree({ ...others, [`${item}/Attachments/1_a.eml`]: file }).run('mh list d/').stderr,
    ]).toEqual([
      expect.stringContaining('attachment 1'),
      expect.stringContaining('OutlookHeaders.txt: warning: it is missing'),
    ]);
  });

  test('gives one message with its text, files and attached items, from a pipe too', () => {
    for (const command of ['mh list -json -body d/', 'tar cz d | mh list -json -body -'])
      expect(
        rowsOf(tree(FILES).output(`${command} -query 'potatoes tulips inner filename:a.eml'`)),
      ).toMatchObject([
        {
          subject: 'Grüße',
          mailboxes: ['R&D'],
          flags: ['seen', 'draft'],
          date: '2026-03-02T10:00:00+00:00',
          from: [{ address: 'ann@example.org' }],
          cc: [{ name: 'Bo' }],
        },
      ]);
  });
});
