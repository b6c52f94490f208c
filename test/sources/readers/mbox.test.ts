import { gzipSync } from 'node:zlib';
import { Home, found } from '../../support/home';
import { carrying, mbox } from '../../support/mail';

const [A, B, C] = ['a', 'b', 'c'].map((name) => carrying(name));

/** A file is searched where it is, and a compressed one as it streams in. Both must agree. */
function subjectsIn(content) {
  const home = new Home().write('m.mbox', content).write('m.gz', gzipSync(content));
  expect(home.subjects('../m.gz')).toEqual(home.subjects('../m.mbox'));
  return home.subjects('../m.mbox');
}

test.each([
  'From ann Mon Mar  2 10:00 26',
  'From ann at example.org  Mon Mar  2 10:00:00 2026',
  'From "Ann Smith"@example.org Mon, 2 Mar 2026 10:00:00 +0100',
  'From ann@example.org 1772445600',
  'From ann@example.org 2026-03-02',
  'From ???@??? Mon Mar 02 10:00:00 2026',
  'From ann Mon Mar  2 10:00:00 2026 remote from host',
  'From ann Mon Mar  2 10:00:00 2026\n',
  'From nobody',
  `From ${'x'.repeat(9000)}@example.org Mon Mar  2 10:00:00 2026`,
])('separator %# starts a message', (line) => {
  expect(subjectsIn([A, B].map((each) => `${line}\n${each}\n`).join(''))).toEqual(found('a b'));
});

test.each([
  'From Monday\nTo: Friday\n',
  'From 10:00 to 12:00 on 3 May 2026\nPlace: here\n',
  'From the archive\nFrom: bob@example.org\nSubject: old\n',
  'From ann@example.org Mon Mar  2 10:00:00 2026\nis how such a line looks\n',
])('the prose %j splits nothing', (prose) => {
  expect(subjectsIn(`${mbox('Subject: a\n\nText\n')}${prose}\n${mbox(B)}`)).toEqual(found('a b'));
});

describe('Content-Length', () => {
  const body = `Try this:\n\n${mbox(C)}>From here on\n`;
  const outer = (length) =>
    `From ann Mon Mar  2 10:00:00 2026\nSubject: outer\nContent-Length: ${length}\n\n${body}\n`;

  test('is believed at a separator and at the end, and then nothing is unquoted', () => {
    const content = outer(body.length) + mbox(B) + outer(body.length);
    expect(subjectsIn(content)).toEqual(found('outer b outer'));
    expect(
      Home.withFile('').write('m.mbox', content).output('mh store ../m.mbox 1 -noverbose -outfile -'),
    ).toBe(body);
  });

  test.each([3, body.length + 9, 1e9])('is not believed at %d', (length) => {
    expect(subjectsIn(outer(length) + mbox(B))).toEqual(found('outer c b'));
  });
});

test('MMDF is read', () => {
  expect(
    subjectsIn([A, mbox(B), C].map((each) => `\x01\x01\x01\x01\n${each}\x01\x01\x01\x01\n`).join('')),
  ).toEqual(found('a b c'));
});

test.each([
  ['UTF-16', Buffer.from(`\ufeff${mbox(A, B)}`, 'utf16le')],
  ['CR line ends', mbox(A, B).replaceAll('\n', '\r')],
  ['a byte-order mark and blank lines', `\ufeff\r\n${mbox(A, B)}`],
])('a mailbox saved with %s is read', (_, content) => {
  expect(subjectsIn(content)).toEqual(found('a b'));
});

describe('damage', () => {
  const run = (content) => new Home().write('out/m.mbox', content).subjects('m.mbox');
  const GIT_LINE = `From ${'3f'.repeat(20)} Mon Sep 17 00:00:00 2001\n`;

  test("git's own line splits patches, but not a message whose parts are still open", () => {
    const pasted = A.replace('see the file\n', `\n${GIT_LINE}From: dev@example.org\nSubject: patch\n\n`);
    expect(
      subjectsIn(`From - Mon Mar 02 10:00:00 2026\n${pasted}\n${GIT_LINE}${B}\n${GIT_LINE}${C}`),
    ).toEqual(found('a b c'));
  });

  test('a message whose parts are left open is named', () => {
    expect(run(mbox(A.replace('--b0--\n', ''), B)).stderr).toBe(
      'mh list: message m.mbox:1: warning: it ends before the line that should close its parts, so some may be missing\n',
    );
  });

  test('a run of zeros is named, and a message may start right after it', () => {
    const { subjects, stderr, status } = run(mbox(A) + '\0'.repeat(512) + mbox(B));
    expect([subjects, stderr.split('\n')[0], status]).toEqual([
      'a b',
      `mh list: m.mbox: it is damaged: it has a run of zero bytes at byte ${mbox(A).length}, so messages may be missing`,
      1,
    ]);
  });

  test('zeros in a binary part are no damage', () => {
    const binary = `Subject: z\nContent-Type: application/x\nContent-Transfer-Encoding: binary\n\n${'\0'.repeat(512)}\n`;
    expect(run(mbox(binary, B))).toEqual(found('z b'));
  });

  test('a From line with a wrong letter is named', () => {
    expect(run(mbox(A) + mbox(B).replace('From', 'Frnm')).stderr).toBe(
      'mh list: message m.mbox:1: warning: it seems to hold a further message, whose "From " line is damaged\n',
    );
  });

  test('the files that Eudora has taken out are named', () => {
    expect(
      run('From ???@??? Mon Mar 02 10:00:00 2026\nSubject: a\n\nAttachment Converted: "C:\\a.pdf"\n'),
    ).toEqual({
      subjects: 'a',
      stderr:
        'mh list: message m.mbox:1: its file "C:\\a.pdf" is absent: Eudora keeps it outside the mailbox\n',
      status: 1,
    });
  });
});

test("the first message in which UW's server and Dovecot keep their notes is no mail", () => {
  const notes =
    "From: MAILER-DAEMON@x\nSubject: DON'T DELETE THIS MESSAGE -- FOLDER INTERNAL DATA\nX-IMAP: 1772445600 0000000002\n\n.\n";
  const home = new Home().write('x.mbox', mbox(notes, 'Subject: a\nX-IMAP: 1 2\n\n.\n', 'Subject: b\n\n.\n'));
  const subjects = () =>
    home.subjects('../x.mbox -query "subject:b OR subject:a OR subject:folder"').subjects;
  expect([subjects(), home.run('mh index ../x.mbox').status, subjects()]).toEqual(['a b', 0, 'a b']);
});
