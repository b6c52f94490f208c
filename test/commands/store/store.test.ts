import { Home, lines } from '../../support/home';
import {
  PLAIN,
  REPORT,
  attachment,
  encoded,
  forwarded,
  message,
  mixed,
  part,
  text,
} from '../../support/mail';

test('each part gets its default name, and one alternative is stored', () => {
  const home = Home.withInbox([REPORT]);
  expect(home.run('mh store 1')).toEqual({
    stdout: '',
    stderr: lines(
      'storing message 1 part 1.1 as file 1.1.1.txt',
      'storing message 1 part 2 as file 1.2.pdf',
      'storing message 1 part 3 as file 1.3.png',
    ),
    status: 0,
  });
  expect(home.files()).toEqual({ '1.1.1.txt': '<p>rich words</p>\n', '1.2.pdf': 'PDF', '1.3.png': 'PNG' });
});

test.each([
  ['-part 1.1 -part 1.2', { '1.1.1.txt': '<p>rich words</p>\n', '1.1.2.txt': 'plain words\n' }],
  ['-type text -prefer text/plain', { '1.1.1.txt': 'plain words\n' }],
  ['-auto -part 2 -part 3', { 'report.pdf': 'PDF', '1.3.png': 'PNG' }],
  ['-part 2 -part 3 -outfile both', { both: 'PDFPNG' }],
  ['-part 2 -directory a/%m', { 'a/1/1.2.pdf': 'PDF' }],
  ['-part 9', {}],
])('%s stores the right files', (switches, files) => {
  const home = Home.withInbox([REPORT]);
  expect(home.output(`mh store 1 -noverbose ${switches}`)).toBe('');
  expect(home.files()).toEqual(files);
});

test.each([
  ['a/../../x.pdf', 'x.pdf'],
  ['C:\\Temp\\y.pdf', 'y.pdf'],
  ['=?utf-8?q?caf=C3=A9.pdf?=', 'café.pdf'],
  ['-rf', 'rf'],
  ...['.profile', '|cmd', '!cmd', '100%.pdf'].map((name) => [name, '1.1.pdf']),
])('-auto stores "%s" as %s', (name, stored) => {
  const home = Home.withInbox([mixed(attachment(name, 'A'))]);
  home.output('mh store 1 -auto -noverbose');
  expect(home.files()).toEqual({ [stored]: 'A' });
});

test.each([
  ['mhstore-store-image: a/b/%m-%p%P-%t-%s-%%-%a', 'out', { 'a/b/1-3.3-image-png-%-%a': 'PNG' }],
  ['mhstore-store-image: no\nmhstore-store-IMAGE/PNG: yes', 'out', { yes: 'PNG' }],
  ['mhstore-store-image: | tr A-Z a-z > %m%P.%s', 'out', { '1.3.png': 'png' }],
  ['mhstore-store-image: +saved/new', 'Mail/saved', { 'new/1': 'PNG' }],
  ['mhstore-store-image: @sub', 'Mail/inbox/sub', { 1: 'PNG' }],
  ['nmh-storage: parts', 'Mail/inbox/parts', { '1.3.png': 'PNG' }],
])('the profile entry "%s" is followed', (entry, directory, files) => {
  const home = Home.withInbox([REPORT], entry);
  home.output('mh store 1 -part 3 -noverbose');
  expect(home.files(directory)).toEqual(files);
});

test('"-" is standard output, and standard input can be the message', () => {
  const home = Home.withInbox([REPORT], 'mhstore-store-image: -');
  expect(home.run('mh store -file - -type image <~/Mail/inbox/1')).toEqual({
    stdout: 'PNG',
    stderr: 'storing message (standard input) part 3 to stdout\n',
    status: 0,
  });
  expect(home.files('tmp')).toEqual({});
});

test('a failed command names the part, and the rest is stored', () => {
  const home = Home.withInbox([REPORT], 'mhstore-store-application: |exit 3');
  expect(home.run('mhstore 1 -part 2 -part 3 -noverbose')).toEqual({
    stdout: '',
    stderr: 'mhstore: message 1 part 2 in +inbox: command "exit 3" exited with status 3\n',
    status: 1,
  });
  expect(home.files()).toEqual({ '1.3.png': 'PNG' });
});

test('a tar part gets its suffix and is never unpacked', () => {
  const home = Home.withInbox([
    message(encoded('application/octet-stream; type=tar; conversions=compress', 'T')),
  ]);
  home.output('mh store 1 -auto -noverbose');
  expect(home.files()).toEqual({ '1.tar.Z': 'T' });
});

test('a message goes to the current folder with Msg-Protect, and a new folder gets Folder-Protect', () => {
  const home = Home.withInbox(
    [mixed(forwarded(PLAIN), text('x'))],
    'Msg-Protect: 640',
    'Folder-Protect: 750',
    'mhstore-store-text: +new',
  );
  expect(home.run('mh store 1').stderr).toBe(
    lines(
      'storing message 1 part 1 to folder inbox as message 2',
      'storing message 1 part 2 to folder new as message 1',
    ),
  );
  expect([home.read('Mail/inbox/2'), home.mode('Mail/inbox/2'), home.mode('Mail/new')]).toEqual([
    PLAIN,
    0o640,
    0o750,
  ]);
});

test('encoded text gets Unix line ends, except in UTF-16 and under -attachments', () => {
  const home = Home.withInbox([
    mixed(
      encoded('text/plain; name=a.txt', 'a\r\nb\rc'),
      encoded('text/plain; charset=utf-16le', '\r\n'),
      part('text/plain', 'no break', 'Content-Transfer-Encoding: quoted-printable'),
    ),
  ]);
  home.output('mh store 1 -noverbose; mh store 1 -noverbose -attachments');
  expect(home.files()).toEqual({
    '1.1.txt': 'a\nb\rc',
    '1.2.txt': '\r\n',
    '1.3.txt': 'no break\n',
    'a.txt': 'a\r\nb\rc',
  });
});

test('-dryrun names the same files, and changes nothing', () => {
  const home = Home.withInbox([mixed(attachment('a.pdf', 'A'), attachment('a.pdf', 'B'))]);
  const before = home.files('.');
  expect(home.run('mh store 1 -attachments -directory new -dryrun').stderr).toBe(
    lines(
      'would store message 1 part 1 as file new/a.pdf',
      'would store message 1 part 2 as file new/a-1.pdf',
    ),
  );
  expect(home.files('.')).toEqual(before);
  expect(home.output('ls')).toBe('');
});

test('-json describes each file', () => {
  expect(JSON.parse(Home.withInbox([REPORT]).output('mh store 1 -part 2 -json'))).toEqual({
    source: '~/Mail/inbox/1',
    folder: 'inbox',
    message: 1,
    part: '2',
    type: 'application/pdf',
    filename: 'report.pdf',
    path: '~/out/1.2.pdf',
    label: '~/Mail/inbox/1',
    to: [],
    // As sha256sum gives it.
    sha256: '1d393b0081b632c54654eb08c345ff76b92ae4efe0768b4c0f64b9ebbe920492',
    size: 3,
    duplicateOf: null,
    from: [{ name: 'Ann', address: 'ann@example.org' }],
    date: null,
    subject: 'hello',
    messageId: null,
  });
});
