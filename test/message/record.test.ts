import { zip } from '../support/archives';
import { Home, lines } from '../support/home';
import {
  PLAIN,
  attachment,
  carrying,
  forwarded,
  mbox,
  message,
  mixed,
  multipart,
  part,
  text,
} from '../support/mail';
import { note } from '../support/outlook/items';
import { pst } from '../support/outlook/pst';

const records = (home, args) =>
  home
    .run(`mh list -json ${args}`)
    .stdout.split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
const withFields = (...fields) => lines(...fields) + PLAIN;
const recordOf = (raw, args = '') => records(Home.withFile(raw), `../m.eml ${args}`)[0];
const tree = (files) =>
  Object.entries(files).reduce((home, [name, content]) => home.write(`out/${name}`, content), new Home());

test('the record has the other recipients, the size and the references', () => {
  const raw = withFields(
    'Bcc: Al <al@example.org>',
    'Reply-To: desk@example.org',
    "In-Reply-To: Jo's note of Monday <2@x> (really)",
    'References: <1@x>,\n <2\n @x>',
  );
  expect(recordOf(raw)).toMatchObject({
    bcc: [{ name: 'Al', address: 'al@example.org' }],
    replyTo: [{ name: '', address: 'desk@example.org' }],
    inReplyTo: '<2@x>',
    references: ['<1@x>', '<2@x>'],
    size: raw.length,
  });
  expect(recordOf(withFields('In-Reply-To: your note to ann@example.org', 'References: 1@x'))).toMatchObject({
    inReplyTo: null,
    references: ['<1@x>'],
  });
});

test('every label can be given back as a path', () => {
  const home = Home.withInbox([carrying('a')])
    .write('out/-d/b.eml', carrying('b'))
    .write('out/+z.zip', zip({ 'x/In box': mbox(carrying('c'), carrying('d')) }));
  const labels = [...records(home, '1'), ...records(home, './-d ./+z.zip')].map(({ label }) =>
    label.replace('~', home.path),
  );
  expect(labels.map((label) => home.subjects(`'${label}'`).subjects)).toEqual(['a', 'b', 'c', 'd']);
});

test.each([
  ['Lee, Ann <ann@example.org>', 'Lee, Ann', 'ann@example.org'],
  ['ann@example.org (Ann Lee)', 'Ann Lee', 'ann@example.org'],
  ['"Ann \\"Al\\" Lee" <ann@example.org>', 'Ann "Al" Lee', 'ann@example.org'],
  ['Ann Lee <Ann Lee/Sales/Acme@Acme>', 'Ann Lee', 'Ann Lee/Sales/Acme@Acme'],
  ['Ann Lee@Acme', '', 'Ann Lee@Acme'],
])('JSON, summaries, templates and filters read %s alike', (field, name, address) => {
  const home = Home.withFile(`From: ${field}\n${multipart('mixed', attachment('a', 'A'))}`);
  const shown = name ? `${name} <${address}>` : address;
  expect(records(home, `../m.eml -from '${shown}'`)[0].from).toEqual([{ name, address }]);
  expect(home.output('mh list -summary ../m.eml')).toContain(` ${name || address} `);
  home.output("mh store -attachments -noverbose ../m.eml -as '%{sender}+%{from}'");
  expect(Object.keys(home.files())).toEqual([`${name || address}+${address}`.replaceAll('/', '_')]);
});

describe('flags', () => {
  const emlx = (flags) =>
    `${PLAIN.length}\n${PLAIN}<plist><dict><key>flags</key>\n\t<integer>${flags}</integer></dict></plist>`;

  test.each([
    ['M/cur/1.h:2,FRS', PLAIN, ['seen', 'answered', 'flagged']],
    ['M/cur/1.h,S=20;2,DTab', PLAIN, ['draft', 'deleted']],
    ['M/cur/1.h:2,', withFields('Status: RO'), []],
    ['M/new/1.h', PLAIN, []],
    ['x.mbox', mbox(withFields('Status: RO', 'X-Status: AF')), ['seen', 'answered', 'flagged']],
    ['x.mbox', mbox(withFields('Status: O', 'X-Status: DT')), ['draft', 'deleted']],
    ['x.mbox', mbox(withFields('Status: 5.1.1 Rejected')), []],
    ...['CLOSED', 'DRAFT', 'ERROR', 'DATA', 'PAID', 'D'].flatMap((word) => [
      ['x.mbox', mbox(withFields(`Status: ${word}`)), []],
      ['x.mbox', mbox(withFields(`X-Status: ${word}D`)), []],
    ]),
    ['x.mbox', mbox(withFields('Status: CLOSED', 'Status: RO', 'X-Status: $F$$')), ['seen', 'flagged']],
    // What the message had before it was uploaded to Gmail stands below the labels.
    ...['X-Status:', 'Status: O', 'X-Status: D', 'X-Mozilla-Status: 0008'].map((field) => [
      'x.mbox',
      mbox(withFields('X-Gmail-Labels: Inbox,Opened,Starred', field)),
      ['seen', 'flagged'],
    ]),
    ['x.mbox', mbox(withFields('Status:', 'X-Gmail-Labels: Inbox,Opened')), []],
    // This is how mutt saves a message of a Takeout that it has marked as read.
    ['x.mbox', mbox(withFields('X-Gmail-Labels: Inbox,Unread', 'Status: RO', 'Content-Length: 5')), ['seen']],
    ['x.mbox', mbox(withFields('X-Mozilla-Status: 0016', 'Status: RO')), ['answered', 'flagged']],
    [
      'x.mbox',
      mbox(withFields('X-Mozilla-Status: 0001', 'X-Mozilla-Status2: 00200000')),
      ['seen', 'deleted'],
    ],
    ['1.emlx', emlx(8590195717), ['seen', 'answered']],
    ['1.emlx', emlx(2 + 16 + 64), ['flagged', 'draft', 'deleted']],
  ])('%s (%#)', (path, content, flags) => {
    const top = path.split('/')[0];
    expect(records(tree({ [path]: content }), `./${top}`)[0].flags).toEqual(flags);
    expect(records(tree({ 'x.zip': zip({ [path]: content }) }), 'x.zip')[0].flags).toEqual(flags);
  });

  test('of an MH folder come from its sequences, however it is named', () => {
    const home = Home.withInbox([PLAIN, PLAIN, PLAIN]).write(
      'Mail/inbox/.mh_sequences',
      'unseen: 1 3\nnew: 2\nflagged: 3\n',
    );
    const flags = (args) => records(home, args).map((each) => each.flags.join());
    home.write('out/x.zip', zip(home.files('Mail')));
    expect(['all', '~/Mail/inbox', 'x.zip'].map(flags)).toEqual(Array(3).fill(['', 'seen', 'flagged']));
    home.profile('Unseen-Sequence: new');
    expect(flags('all')).toEqual(['seen', '', 'seen,flagged']);
  });
});

describe('mailboxes', () => {
  const box = mbox(PLAIN, PLAIN);

  test.each([
    ['x.default/Mail/Local Folders/Inbox.sbd/Bills', box, 'Inbox/Bills'],
    ['x.default/ImapMail/imap.example.org/INBOX', box, 'Inbox'],
    ['x.default/ImapMail/imap.example.org/Entw&APw-rfe', box, 'Entwürfe'],
    ['V10/0A1B/Work.mbox/Bills.mbox/9F/Data/1/Messages/7.emlx', PLAIN, 'Work/Bills'],
    ['Work.mbox/mbox', box, 'Work'],
    ['home/ann/Maildir/cur/1.h:2,', PLAIN, 'Inbox'],
    ['home/ann/Maildir/.Archive.2025/cur/1.h:2,', PLAIN, 'Archive/2025'],
    ['evolution/mail/7f3a/folders/INBOX/subfolders/Bills/cur/0c/17', PLAIN, 'Inbox/Bills'],
    ['Takeout/E-Mail/Steuer.mbox', box, 'Steuer'],
    ['Mail/Work/Mail/2020.mbox', box, 'Work/Mail/2020'],
    ['backup/old.pst', pst({ Inbox: [], 'Inbox/Bills': [note('x')] }), 'Inbox/Bills'],
  ])('%s is %#', (path, content, name) => {
    const home = tree({ [`d/${path}`]: content, 'x.zip': zip({ [path]: content }) });
    expect(['-recurse d/', 'x.zip'].map((args) => records(home, args)[0].mailboxes)).toEqual([
      [name],
      [name],
    ]);
  });

  test('a mailbox that is named by itself keeps the folders above it, and a loose message has none', () => {
    const home = tree({
      'Inbox.sbd/Bills': box,
      'ann/cur/1.h': PLAIN,
      'ann/.Sent/cur/1.h': PLAIN,
      'Work/cur/1.h': PLAIN,
      'a.eml': PLAIN,
    });
    expect(
      ['Inbox.sbd/Bills', 'ann/', 'ann/.Sent', 'Work/', 'Work/cur/1.h', 'a.eml'].map(
        (path) => records(home, path)[0].mailboxes,
      ),
    ).toEqual([['Inbox/Bills'], ['Inbox'], ['Sent'], ['Work'], ['Work'], []]);
  });

  test.each([
    [
      'Archived,Important,Opened,Category Updates,Starred,Bills/2025,IMAP_$Junk',
      ['Bills/2025'],
      ['seen', 'flagged'],
    ],
    [
      'Inbox,Opened,Unread,"Roe, ""Jo""",Wichtig,Category A',
      ['Inbox', 'Roe, "Jo"', 'Wichtig', 'Category A'],
      [],
    ],
    ['Sent', ['Sent'], ['seen']],
    ["Safata d'entrada,No llegits,Categoria Promocions", ["Safata d'entrada"], []],
    ['Doručené,Důležité', ['Doručené'], ['seen']],
    // Romanian and Hungarian are not known, and have only some words in common with English.
    ['Mesaje primite,Important,Necitite', ['Mesaje primite', 'Necitite'], []],
    ['Spam,Olvasatlan', ['Spam', 'Olvasatlan'], []],
    ['Drafts,Opened', ['Drafts'], ['seen', 'draft']],
    ['Archived,Unread', [], []],
    ['=?UTF-8?Q?Posteingang,Ge=C3=B6ffnet,Wichtig,Kategorie_Neuigkeiten?=', ['Posteingang'], ['seen']],
    [
      'Boîte de réception,Non lus,Important,Catégorie : Promotions,Favoris',
      ['Boîte de réception'],
      ['flagged'],
    ],
  ])("Gmail's labels %s", (labels, mailboxes, flags) => {
    expect(
      records(tree({ 'All.mbox': mbox(withFields(`X-Gmail-Labels: ${labels}`)) }), 'All.mbox')[0],
    ).toMatchObject({ mailboxes, flags });
  });

  test("a Takeout keeps its labels for mail that came from Thunderbird, and Thunderbird's own folders keep theirs", () => {
    const [labels, status] = ['X-Gmail-Labels: Bills,Opened', 'X-Mozilla-Status: 0001'];
    const home = tree({ 'All.mbox': mbox(withFields(labels, status), withFields(status, labels)) });
    expect(records(home, 'All.mbox').map(({ mailboxes }) => mailboxes)).toEqual([['Bills'], ['All']]);
  });

  test.each([
    [
      String.raw`"\\Important" "\\Starred" "Garden \"club\"" Entw&APw-rfe`,
      'INBOX',
      ['Inbox', 'Garden "club"', 'Entwürfe'],
      ['flagged'],
    ],
    // This one is from real mail of 2018.
    ['=?utf-8?b?IlxcU2VudCI=?=', '[Gmail]/Alle Nachrichten', ['Sent'], []],
    [undefined, 'Bills', ['Bills'], []],
    [undefined, '[Gmail]/All Mail', [], []],
  ])("getmail's labels %s, fetched from %s", (labels, source, mailboxes, flags) => {
    const raw = withFields(
      `X-getmail-retrieved-from-mailbox: ${source}`,
      ...(labels ? [`X-GMAIL-LABELS: ${labels}`] : []),
      'X-GMAIL-MSGID: 1825000000000000001',
    );
    const home = tree({ 'x.mbox': mbox(raw), 'gmail/new/1700000000.host': raw });
    expect(records(home, 'x.mbox gmail/')).toMatchObject(Array(2).fill({ mailboxes, flags }));
  });

  test('%{mailbox} is the first, and cannot lead out of the directory', () => {
    const home = new Home().write(
      'x.mbox',
      mbox(carrying('a', 'X-Gmail-Labels: Opened,Bills/2025,Tax'), carrying('b', 'X-Gmail-Labels: /../up')),
    );
    home.output("mh store -attachments -noverbose ../x.mbox -as '%{mailbox}/%{name}'");
    expect(Object.keys(home.files())).toEqual(['Bills/2025/a.pdf', '_/_/up/b.pdf']);
  });
});

describe('-body', () => {
  const long = 'word '.repeat(40).trim();

  test.each([
    ['flowed text is joined', message(part('text/plain; format=flowed', 'one \r\ntwo\r\n')), 'one two\n'],
    ['HTML is rendered and not wrapped', message(text(`<p>${long}</p>`, 'html')), `${long}\n`],
    [
      'one alternative is taken, and no attachment',
      mixed(
        multipart('alternative', text('plain\n'), text('rich', 'html')),
        attachment('a.txt', 'file', 'text/plain'),
      ),
      'plain\n',
    ],
    [
      'forwarded mail follows under its fields',
      mixed(text('see\n'), forwarded(PLAIN)),
      'see\n\nFrom: Ann <ann@example.org>\nSubject: hello\n\nbody\n',
    ],
  ])('%s, whatever is opened', (_, raw, expected) => {
    expect(
      ['', '-deep', '-attachments', '-search o -search e -search l'].map(
        (args) => recordOf(raw, `-body ${args}`).text,
      ),
    ).toEqual(Array(4).fill(expected));
  });

  test('needs -json', () => {
    expect(Home.withFile(PLAIN).run('mh list -body ../m.eml')).toEqual({
      stdout: '',
      stderr: 'mh list: -body adds the text to each record, so it needs -json or -csv\n',
      status: 1,
    });
  });
});

test('a field over the limit is cut between two addresses, with a warning, but is searched whole', () => {
  const addresses = Array.from({ length: 20_000 }, (_, index) => `person${index}@example.org`);
  const { stdout, stderr, status } = Home.withFile(withFields(`To: ${addresses.join(',\n ')}`)).run(
    'mh list -json ../m.eml -to person19999@',
  );
  const shown = JSON.parse(stdout).to.map(({ address }) => address);
  expect([shown.length > 9000, shown.length < 12_000, shown]).toEqual([
    true,
    true,
    addresses.slice(0, shown.length),
  ]);
  expect([stderr, status]).toEqual([
    'mh list: message ../m.eml: warning: its field "to" is longer than the limit of 256 KB, so only its start is shown\n',
    0,
  ]);
});
