import { CHUNK_SIZE } from '../../src/system/tuning';
import { Home, lines } from '../support/home';
import { PLAIN, attachment, mbox, message, mixed, text, tnef } from '../support/mail';

const numbered = (number) => mixed(attachment('a.pdf', `${number}`));
const stored = (home, args) => home.output(`mh store -noverbose -outfile - ${args}`);

test.each([
  ['../m.mbox', '1234'],
  ['../m.mbox 2-3', '23'],
  ['-file ../m.mbox last', '4'],
  ['-file - 2:2 <../m.mbox', '23'],
  ['../Maildir', '123'],
  ['../Maildir 2', '2'],
  ['../emls/', '12'],
  ['../emls/10.EML ../m.mbox ../emls/9.eml', '212341'],
])('%s is read in order, and nothing is changed', (args, expected) => {
  const home = new Home()
    .write('m.mbox', mbox(...[1, 2, 3, 4].map(numbered)))
    .write('Maildir/cur/999.a:2,S', numbered(1))
    .write('Maildir/new/1000.a', numbered(2))
    .write('Maildir/cur/1001.a:2,', numbered(3))
    .write('Maildir/tmp/1002.a', numbered(4))
    .write('emls/9.eml', numbered(1))
    .write('emls/10.EML', numbered(2))
    .write('emls/notes.txt', 'no mail');
  const before = home.files('.');
  expect(stored(home, args)).toBe(expected);
  expect(home.files('.')).toEqual(before);
});

test.each([
  ['Thunderbird', 'From - Mon Mar 02 10:00:00 2026'],
  ['new Thunderbird', 'From '],
  ['Gmail', 'From 1790000000000000000@xxx Mon Mar 02 10:00:00 +0000 2026'],
])("%s's mbox is split, and >From is undone", (_, separator) => {
  const body = '>From a\n>>From b\n\nFrom here on\nNote: text\n';
  const one = `${separator}\n${message(`\n${body}`)}\n`;
  const expected = 'From a\n>From b\n\nFrom here on\nNote: text\n'.repeat(2);
  expect(stored(new Home().write('Inbox', one + one), '../Inbox')).toBe(expected);
  expect(stored(new Home().write('Inbox', (one + one).replaceAll('\n', '\r\n')), '../Inbox')).toBe(
    expected.replaceAll('\n', '\r\n'),
  );
});

test('a From line is found wherever the chunks of the search end', () => {
  const sizes = Array.from({ length: 24 }, (_, index) => CHUNK_SIZE - 110 + index);
  const home = new Home().write(
    'm.mbox',
    mbox(...sizes.map((size) => message(`\n${'x'.repeat(size - 1)}\n`))),
  );
  expect(
    home
      .output('mh list -json ../m.mbox')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).parts[0].size),
  ).toEqual(sizes);
});

test('>From is undone in a message too large for memory', () => {
  const body = 'From x\n'.repeat(400_000);
  expect(
    stored(new Home().write('m.mbox', mbox(message(`\n${body}`), PLAIN)), '../m.mbox') === `${body}body\n`,
  ).toBe(true);
});

test('%m gives each message a directory, even across mailboxes or beside its own file', () => {
  const home = new Home()
    .write('a.mbox', mbox(numbered(1)))
    .write('b.mbox', mbox(numbered(2)))
    .write('out/c.eml', numbered(3));
  home.output('mh store -attachments -noverbose -directory %m ../a.mbox ../b.mbox c.eml');
  expect(home.files()).toEqual({
    'a-1/a.pdf': '1',
    'b-1/a.pdf': '2',
    'c.eml.d/a.pdf': '3',
    'c.eml': numbered(3),
  });
});

const RAW = mixed(text('Grüße', 'plain; charset=iso-8859-1'), attachment('ä.pdf', 'A'));

test.each([
  ['a byte-order mark', `\ufeff${RAW}`],
  ['CRLF', RAW.replaceAll('\n', '\r\n')],
  ['CR', RAW.replaceAll('\n', '\r')],
  ['blank lines on top', `\n \r\n${RAW}`],
  ['a title', `Saved on Monday\n\n${RAW}`],
  ['a From line', `\nFrom ann@example.org Mon Mar  2 10:00:00 2026\n${RAW}`],
  ['UTF-16', Buffer.from(`\ufeff${RAW}`, 'utf16le')],
  ['UTF-16BE without a mark', Buffer.from(RAW, 'utf16le').swap16()],
  ["Apple Mail's frame", `${Buffer.byteLength(RAW)}  \n${RAW}<?xml?>\n`],
])('a file saved with %s reads the same', (_, saved) => {
  expect(Home.withFile(saved).output('mh show ~/m.eml')).toBe(
    lines(
      'From:    Ann <ann@example.org>',
      'Subject: hello',
      '',
      '',
      '[ part 1 - text/plain -   7B  ]',
      'Grüße',
      '[ part 2 - application/pdf - ä.pdf  1B (suppressed) ]',
    ),
  );
});

test('a winmail.dat on its own is unpacked', () => {
  expect(
    stored(
      new Home().write('winmail.dat', tnef({ short: 'A', content: 'inside' })),
      '-attachments ../winmail.dat',
    ),
  ).toBe('inside');
});

test.each([
  ['%PDF-1.7\n', 'it seems to be a PDF document'],
  ['Dear diary,\n', 'it seems to be text without a mail header'],
  ['\x01\0\x02', 'it seems to be binary data'],
  ['', 'it is empty'],
])('%j is not mail, and the next file is still read', (content, verdict) => {
  const { stdout, stderr, status } = Home.withFile(content)
    .write('ok.eml', PLAIN)
    .run('mh store -noverbose -outfile - ../m.eml ../ok.eml');
  expect({ stdout, status }).toEqual({ stdout: 'body\n', status: 1 });
  expect(stderr).toContain(`../m.eml: this is not mail: ${verdict}`);
});

test.each([
  ['none.eml', 'none.eml: No such file or directory'],
  ['../m.mbox 7', "../m.mbox: message 7 doesn't exist"],
  ['../tmp', '../tmp: no mail was found in it'],
  ['-file ../m.eml 1', 'cannot specify msg and file at same time!'],
  ['Inbox', 'Inbox: this is not mail: it is empty'],
  ['Outbox', 'there is no file Outbox'],
  ['', 'name the mail to be read: a file such as export.zip or ./message.eml, or a directory such as .'],
])('"%s" is explained', (args, complaint) => {
  expect(
    Home.withFile(PLAIN).write('m.mbox', mbox(PLAIN)).write('out/Inbox', '').run(`mhlist ${args}`),
  ).toEqual({
    stdout: '',
    stderr: `mhlist: ${complaint}\n`,
    status: 1,
  });
});
