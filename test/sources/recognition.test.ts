import { gzipSync } from 'node:zlib';
import { noise, zip } from '../support/archives';
import { Home, describeWith, found, testWithGnu } from '../support/home';
import { attachment, carrying, latin1, mbox, message, mixed } from '../support/mail';

const [A, B, C] = ['a', 'b', 'c'].map((name) => carrying(name));
const beside = (name, content) => new Home().write('out/d/0.mbox', mbox(A)).write(`out/d/${name}`, content);
const zeroed = (content) => Buffer.from(content).fill(0, 0, 512);

test.each([
  ['x.pst', '', 'this is not mail: it is empty'],
  ['x.zip', '<!DOCTYPE html>Sign in', 'this is not mail: it seems to be an HTML page'],
  [
    'x.zip',
    'HTTP/1.1 403\nDate: today\nContent-Type: text/html\n\n',
    'this is not mail: it seems to be text without a mail header',
  ],
  ['x.log.gz', 'Error: not found\n', 'this is not mail: it seems to be text without a mail header'],
  ['x.mbox', '{"error": "quota"}\n', 'this is not mail: it seems to be text without a mail header'],
  ['x.mbox', `\x01\x02\x03\n${B}`, 'this is not mail: it seems to be binary data'],
  ['x.msg', Buffer.alloc(9000), 'it is damaged: it starts with a run of zero bytes'],
  [
    'x',
    zeroed(message(`X-Long: ${'x'.repeat(600)}\nMessage-ID: <1@x>\n\n`)),
    'it is damaged: it starts with a run of zero bytes',
  ],
  [
    'x.z02',
    noise(1, 99),
    'it cannot be read: it seems to be one piece of a split zip; join the pieces with "zip -s 0 NAME.zip --out whole.zip"',
  ],
  [
    'x.tgz.002',
    noise(1, 99),
    'it cannot be read: it seems to be one piece of a file that was split; join the pieces with cat',
  ],
  [
    'x',
    latin1('\xcf\xad\x12\xfe\xc5'),
    'it cannot be read: it seems to be a store of Outlook Express; turn it into .eml files with undbx',
  ],
  [
    'x.nsf',
    noise(1, 99),
    'it cannot be read: it seems to be a store of Lotus Notes; export its mail from Notes as .eml files',
  ],
  ['x', latin1("7z\xbc\xaf'\x1c"), 'it cannot be read: it seems to be a 7z archive; unpack it with "7z x"'],
  ['x.rar', '', 'it cannot be read: it seems to be a rar archive; unpack it with "unrar x"'],
])('%s (case %#) is named, in a tree as on the command line', (name, content, cause) => {
  const home = beside(name, content);
  for (const paths of ['d', 'd/*'])
    expect(home.subjects(paths)).toEqual({
      subjects: 'a',
      stderr: `mh list: d/${name}: ${cause}\n`,
      status: 1,
    });
});

test.each([
  ['Trash', ''],
  ['x.log.gz', gzipSync('Error: not found\n')],
  ['x.docx', zip({ 'word/document.xml': '<w/>' })],
  ['disk.iso', Buffer.alloc(40_000)],
  ['index', `\0\x01\x02\x03\x04\x05\x06\x07\x08\x01\n${mbox(B)}`],
  ['In.mozmsgs/1.wdseml', B],
])('%s is passed over', (name, content) => {
  expect(beside(name, content).subjects('d')).toEqual(found('a'));
});

test('binary data in an MH folder is no message', () => {
  expect(Home.withInbox(['\x01\0\x02\n', A]).subjects('all')).toEqual({
    subjects: 'a',
    stderr: 'mh list: message 1 in +inbox: this is not mail: it seems to be binary data\n',
    status: 1,
  });
});

describe('content decides', () => {
  const withoutFirstLine = (text) => text.slice(text.indexOf('\n') + 1);

  test.each(['g.eml', '2024/10', 'new/Inbox', 'In.mbox', 'In'])(
    'an mbox called %s is split, even without its first line',
    (name) => {
      for (const content of [mbox(B, C), withoutFirstLine(mbox(B, C))]) {
        const home = beside(name, content);
        expect(home.subjects('-recurse d').subjects.split(' ').sort()).toEqual(['a', 'b', 'c']);
        expect(home.subjects(`d/${name}:2`)).toEqual(found('c'));
      }
    },
  );

  test('a message that quotes a mailbox in one of its parts stays whole', () => {
    const home = Home.withFile(mixed(`Content-Type: application/mbox\n\n${mbox(B, C)}`));
    expect(home.subjects('../m.eml')).toEqual(found('hello'));
    expect(home.subjects('- <../m.eml')).toEqual(found('hello'));
  });

  test('a message of a Maildir or an MH folder stays one, with a warning', () => {
    const warning =
      'warning: it seems to hold further messages, but is read as one; to have it split, give it on standard input';
    const home = Home.withInbox([mbox(A, B)]).write(
      'out/M/cur/1700000000.a:2,',
      mbox(message('\nText\n'), B),
    );
    expect(home.subjects('1')).toEqual({
      subjects: 'a',
      stderr: `mh list: message 1 in +inbox: ${warning}\n`,
      status: 0,
    });
    expect(home.subjects('M')).toEqual({
      subjects: 'hello',
      stderr: `mh list: message M/cur/1700000000.a:2,: ${warning}\n`,
      status: 0,
    });
    expect(home.subjects('- <M/cur/1700000000.a:2,')).toEqual(found('hello b'));
  });

  test('what follows a damaged start is read', () => {
    const long = mixed(attachment('n', noise(1, 9000)));
    for (const [name, content] of [
      ['In', zeroed(mbox(long, B))],
      ['In', mbox(long, B).slice(700)],
      ['t.zip', zeroed(zip({ 'a.eml': long, 'b.eml': B }))],
    ]) {
      const { subjects, stderr, status } = beside(name, content).subjects('d');
      expect([subjects, stderr.split('\n')[0], status]).toEqual([
        'a b',
        `mh list: d/${name}: its start is damaged or missing, so only what follows that is read`,
        1,
      ]);
    }
  });
});

test('folder names in modified UTF-7 are decoded in every layout', () => {
  // The first name is the example of RFC 3501, 5.1.3.
  const home = beside('INBOX.sbd/&U,BTFw-', mbox(B))
    .write('out/d/Entw&APw-rfe/cur/1.a', C)
    .write('out/d/AT&Tel-x.mbox', mbox(A));
  home.output("mh store -attachments -noverbose d -directory 'o/%{folder}'");
  expect(Object.keys(home.files('out/o'))).toEqual([
    '0/a.pdf',
    'AT&Tel-x/a.pdf',
    'Entwürfe/c.pdf',
    'INBOX/台北/b.pdf',
  ]);
});

test('mail that is marked as deleted is read, and counted in one warning', () => {
  const home = beside('In', mbox(carrying('b', 'X-Mozilla-Status: 0009'))).write('out/d/M/cur/1.a:2,ST', C);
  expect(home.subjects('d')).toEqual({
    subjects: 'a b c',
    stderr:
      'mh list: warning: 2 messages that are marked as deleted, but still in the mailbox, were read too\n',
    status: 0,
  });
});

testWithGnu('a file that changes while it is read is named', () => {
  const home = new Home().write('out/x.mbox', mbox(...Array(3000).fill(A)));
  expect(
    home.run(
      'mh list -json x.mbox | { read -r line; printf X | dd of=x.mbox bs=1 seek=9 conv=notrunc status=none; cat >/dev/null; }',
    ).stderr,
  ).toBe('mh list: x.mbox: it changed while it was being read, so messages may be missing or wrong\n');
});

test('-unique does not take the mail that is being read for a stored copy', () => {
  const home = new Home().write('out/M/cur/1.a', A);
  for (let run = 0; run < 2; run++) home.output("mh store -eml -unique -noverbose -as 'o/%{subject}.eml' M");
  expect(home.files('out/o')).toEqual({ 'a.eml': A });
});

describeWith('zip')('a split zip', () => {
  test('has each of its pieces named', () => {
    const home = new Home().write('out/x.mbox', mbox(mixed(attachment('n', noise(1, 150_000)))));
    home.output('mkdir d; zip -q -s 64k d/t.zip x.mbox');
    const named = home.subjects('d').stderr.match(/(?<=^mh list: )\S+(?=: .*piece of a split zip)/gm);
    expect(named).toEqual(['d/t.z01', 'd/t.z02', 'd/t.zip']);
  });
});
