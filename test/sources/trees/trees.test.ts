import { symlinkSync, writeFileSync } from 'node:fs';
import { zip } from '../../support/archives';
import { Home, describeWith, found, lines } from '../../support/home';
import { carrying, mbox, message, multipart, part, text } from '../../support/mail';
import { Terminal } from '../../support/terminal';

const [A, B, C] = ['a', 'b', 'c'].map((name) => carrying(name));
const withFiles = (files, home = new Home()) =>
  Object.entries(files).reduce((each, [name, content]) => each.write(`out/${name}`, content), home);

test.each([
  [
    'a Thunderbird profile',
    {
      't/prefs.js': '// x',
      't/Mail/Inbox': mbox(A),
      't/Mail/Inbox.msf': '//',
      't/Mail/Inbox.sbd/2025': mbox(B, C),
      't/Mail/Trash': '',
    },
  ],
  [
    "Evolution's cache",
    {
      't/folders/In/cur/0c/ab': A,
      't/folders/In/cur/3e/cd': B,
      't/folders/In/subfolders/Bills/cur/0c/ef': C,
    },
  ],
  [
    "Apple Mail's exports",
    { 't/A.mbox/mbox': mbox(A, B), 't/A.mbox/table_of_contents': '\0\x0d', 't/A.mbox/B.mbox/mbox': mbox(C) },
  ],
  ['nested Maildirs', { 't/x/cur/1.a': A, 't/x/new/2.a': B, 't/x/tmp/3.a': C, 't/x/y/cur/4.a': C }],
  ['mboxes named by their year', { 't/2024': mbox(A, B), 't/2025': mbox(C) }],
  [
    'a mixture',
    {
      't/a': A,
      't/b.txt': `\ufeff${B}`,
      't/c.zip': zip({ 'c.eml': C, '__MACOSX/._c.eml': '\0\x05' }),
      't/note': 'From here on\nTo: do\n',
      't/x.yml': 'date: 1\nsubject: x\n',
    },
  ],
])('%s is read whole, also from a zip', (_, files) => {
  expect(withFiles(files).subjects('t')).toEqual(found('a b c'));
  const kept = Object.fromEntries(Object.entries(files).filter(([name]) => !name.includes('/tmp/')));
  expect(new Home().write('t.zip', zip(kept)).subjects('../t.zip')).toEqual(found('a b c'));
});

test('a directory that is one mailbox says what else there is', () => {
  const home = withFiles({
    'M/cur/1.a': A,
    'M/.Sent/cur/1.a': B,
    'M/old.mbox': mbox(C),
    'M/dovecot.index': '\0',
  });
  expect(home.subjects('M')).toEqual({
    subjects: 'a',
    stderr:
      'mh list: M: 2 more files of mail in 2 folders lie below or beside its messages; -recurse reads all\n',
    status: 0,
  });
  expect(home.subjects('M -recurse')).toEqual(found('a c b'));
});

test('-recurse reads below an MH folder, and only that becomes current', () => {
  const home = Home.withInbox([A])
    .write('Mail/work/1', A)
    .write('Mail/work/2025/1', B)
    .write('Mail/work/2025/,2', A)
    .write('Mail/work/x/y/7', C);
  home.output('mh store +work -recurse -attachments -noverbose -directory %m');
  expect(Object.keys(home.files())).toEqual(['1/a.pdf', '2025-1/b.pdf', 'y-7/c.pdf']);
  expect([home.read('Mail/context'), home.read('Mail/work/.mh_sequences')]).toEqual([
    'Current-Folder: work\n',
    'cur: 1\n',
  ]);
  expect(Object.keys(home.files('Mail/work/x'))).toEqual(['y/7']);
});

test('what stands where only mail belongs is named, and loops and FIFOs do no harm', () => {
  const home = withFiles({ 't/M/cur/1.a': '%PDF-1', 't/M/cur/2.a': A, 't/In': '\0\0', 't/In.msf': '//' });
  home.output('ln -s .. t/M/up; mkfifo t/pipe t/M/cur/3.a');
  expect(home.subjects('t')).toEqual({
    subjects: 'a',
    stderr: lines(
      'mh list: t/In: this is not mail: it seems to be binary data',
      'mh list: t/M/cur/1.a: this is not mail: it seems to be a PDF document',
      'mh list: t/M/cur/3.a: this is not mail: it is a broken link, a FIFO or a device',
    ),
    status: 1,
  });
});

test('a name that is not UTF-8 is read, and its label leads back to it', () => {
  const home = withFiles({ 'd/plain.eml': B });
  writeFileSync(Buffer.from(`${home.out}/d/Gr\xfc\xdfe.eml`, 'latin1'), A);
  expect(home.run('mh store -attachments d 1').stderr).toBe(
    'storing message d/Grüße.eml part 2 as file a.pdf\n',
  );
  expect(home.subjects('d/Grüße.eml d/G*')).toEqual(found('a a'));
});

test('a bare word is a path unless it names messages or a sequence', () => {
  const home = withFiles(
    { Inbox: mbox(B, C), 1: B, work: B, last: B },
    Home.withInbox([A]).write('Mail/inbox/.mh_sequences', 'work: 1\n'),
  );
  expect(['Inbox', 'Inbox:2', '1', 'work', 'last'].map((word) => home.subjects(word).subjects)).toEqual([
    'b c',
    'c',
    'a',
    'a',
    'a',
  ]);
});

test('no two messages share a %m', () => {
  const home = new Home()
    .write('x/In.mbox', mbox(A))
    .write('y/In.mbox', mbox(B))
    .write('x/m.eml', A)
    .write('y/m.eml', B)
    .write('In-1', C);
  home.output('mh store -attachments -noverbose -directory %m ../x/In.mbox ../y/In.mbox ../?/m.eml ../In-1');
  expect(Object.keys(home.files())).toEqual([
    'In-1/a.pdf',
    'In-1~2/c.pdf',
    'In~2-1/b.pdf',
    'm.eml/a.pdf',
    'm.eml~2/b.pdf',
  ]);
});

test('what a run writes into the tree is not read again, and mail there is not written over', () => {
  const inner = part('message/rfc822; name=b.eml', B);
  const home = withFiles({ 'a/x.mbox': mbox(message(multipart('mixed', inner))), 'z/b.pdf': mbox(C) });
  home.output('mh store -attachments -noverbose -clobber always -directory z ./');
  expect(Object.keys(home.files('out/z'))).toEqual(['b-1.pdf', 'b.eml', 'b.pdf', 'c.pdf']);
});

describe("Apple Mail's store", () => {
  const stub = (name, encoding) =>
    part(
      `application/pdf; name=${name}`,
      '',
      `Content-Transfer-Encoding: ${encoding}`,
      'X-Apple-Content-Length: 9',
    );
  const raw = message(
    multipart(
      'alternative',
      text('words'),
      multipart(
        'mixed',
        stub('a.pdf', 'base64'),
        stub('b.pdf', 'quoted-printable'),
        stub('gone.pdf', 'base64'),
      ),
    ),
  );
  const data = 'V/In.mbox/ID/Data';
  const files = {
    [`${data}/Messages/7.partial.emlx`]: `${raw.length}\n${raw}<?xml?>`,
    [`${data}/Attachments/7/2.1/other name`]: A,
    [`${data}/Attachments/7/2.2/b.pdf`]: 'B =\r\n\n',
  };

  test.each([
    ['../V', 'true'],
    [`../${data}/Messages/7.partial.emlx`, 'true'],
    ['../v.tar', 'tar cf ../v.tar -C .. V/In.mbox/ID/Data/Messages V/In.mbox/ID/Data/Attachments'],
    ['../v.zip', 'true'],
  ])('gives the files of a partial message from %s, and names the one that is absent', (path, prepare) => {
    const home = Object.entries(files).reduce(
      (each, [name, content]) => each.write(name, content),
      new Home().write('v.zip', zip(files)),
    );
    expect(home.run(`${prepare}; mh store -attachments -noverbose ${path}`)).toEqual({
      stdout: '',
      stderr: expect.stringMatching(
        /^[^\n]*7.partial.emlx part 1.3: gone.pdf is absent: Apple Mail has not downloaded it[^\n]*\n$/,
      ),
      status: 1,
    });
    expect(home.files()).toEqual({ 'a.pdf': A, 'b.pdf': 'B =\r\n\n' });
  });
});

test("Thunderbird's stub is marked in all three commands, and the path it names is not opened", () => {
  const home = new Home().write('secret', 'S');
  symlinkSync(home.file('secret'), home.file('link'));
  const stub = part(
    'application/pdf; name=x.pdf',
    'You deleted an attachment',
    `X-Mozilla-External-Attachment-URL: file://${home.path}/secret`,
  );
  home.write('m.eml', message(multipart('mixed', stub)));
  const reason = 'it was detached in Thunderbird, to file://~/secret';
  expect(home.run('mh store ~/m.eml')).toEqual({
    stdout: '',
    stderr: `mh store: message ~/m.eml part 1: x.pdf is absent: ${reason}\n`,
    status: 1,
  });
  expect(home.files()).toEqual({});
  expect(home.output('mh list -attachments ~/m.eml')).toMatch(/ x\.pdf \(absent\)\n$/);
  expect(home.output('mh show ~/m.eml')).toContain(`\nThis file is absent: ${reason}.\n`);
  expect(JSON.parse(home.output('mh list -json ~/m.eml')).parts[0].parts[0].absent).toBe(reason);
});

describeWith('tmux')('on a terminal', () => {
  test('a run over many messages ends with one line', async () => {
    const terminal = new Terminal(
      withFiles({ 't/a': mbox(A, B), 't/b/c': mbox(C), 't/b/x.eml': '', 't/photo': '\xff' }),
    );
    await terminal
      .run('mh store -attachments t')
      .see(
        'mh store: stored 3 files, 3 bytes, from 3 messages in 2 folders; 1 could not be read; passed over 1 file that is not mail',
      );
    expect(await terminal.status()).toBe(1);
  });
});
