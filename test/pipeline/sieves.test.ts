import { zip } from '../support/archives';
import { Home, found } from '../support/home';
import { attachment, carrying, mbox, multipart, text } from '../support/mail';
import { file as attachedFile, note } from '../support/outlook/items';
import { msg } from '../support/outlook/msg';
import { winmail } from '../support/outlook/winmail';

const letter = (name, ...fields) =>
  [`Subject: ${name}`, `Message-ID: <${name}@example.org>`, ...fields, '', 'text\n'].join('\n');
const four = () =>
  new Home().write('out/x.zip', zip({ 'In, box.mbox': mbox(...[...'abcd'].map((name) => letter(name))) }));

describe('-only', () => {
  test.each([
    ['labels', 'x.zip/In, box.mbox:4\r\n\r\n./x.zip/In, box.mbox:2\r\n'],
    ['JSON', '{"label":"x.zip/In, box.mbox:2"}\n{"label":"x.zip/In, box.mbox:4"}\n'],
    ['CSV', 'label,note\n"x.zip/In, box.mbox:2","two\nlines"\n,\n"x.zip/In, box.mbox:4",\n'],
    ['CSV with semicolons', '\ufeffok;"label"\r\nx;x.zip/In, box.mbox:2\r\n;x.zip/In, box.mbox:4\r\n'],
    [
      "Excel's Unicode text",
      Buffer.from('\ufeffa\tlabel\r\n\tx.zip/In, box.mbox:2\r\n\tx.zip/In, box.mbox:4\r\n', 'utf16le'),
    ],
  ])('takes %s', (_, list) => {
    const home = four().write('out/list', list);
    for (const line of ['x.zip -only list', '"$PWD/x.zip" -only - <list', '-only list'])
      expect(home.subjects(line)).toEqual(found('b d'));
  });

  test('a label that is not there is an error, though a query and an index rule out those that are', () => {
    const home = four().write(
      'out/list',
      'x.zip/In, box.mbox:1\nx.zip/In, box.mbox:2\nx.zip/In, box.mbox:9\n',
    );
    home.output('mh index x.zip');
    expect(home.subjects('x.zip -only list -query subject:b')).toEqual({
      subjects: 'b',
      stderr: 'mh list: x.zip/In, box.mbox:9: there is no such message in the mail that was read\n',
      status: 1,
    });
  });

  test.each(['-csv', '-json'])('a list from %s is refused where the mailbox has been renumbered', (form) => {
    const home = new Home().write('out/m', mbox(letter('a'), letter('b'), letter('c')));
    home.output(`mh list ${form} m -subject b >list`);
    expect(home.subjects('m -only list')).toEqual(found('b'));
    expect(home.write('out/m', mbox(letter('b'), letter('c'))).subjects('m -only list')).toEqual({
      subjects: '',
      stderr: expect.stringContaining('m:2: it is no longer the message <b@example.org>'),
      status: 1,
    });
  });

  test('takes the numbers of an MH folder, and makes the last one current', () => {
    const home = Home.withInbox([...'abc'].map((name) => letter(name))).write('out/list', '2\n1\n');
    expect(home.subjects('-only - <list')).toEqual(found('a b'));
    expect(home.read('Mail/inbox/.mh_sequences')).toBe('cur: 2\n');
  });

  test.each([
    ['{"label":"a"}\n{"subject":"b"}\n', 'line 2 is not a JSON object with a label'],
    ['label,a\n,b\n', 'row 2 has no label'],
    ['m:1,2025-06-15 09:30:00,ann\n', 'it has rows, but not the row of headings'],
    [zip({ a: 'b' }), 'it is not text; save a spreadsheet as CSV'],
  ])('a faulty list is refused: %#', (list, error) => {
    expect(four().write('out/list', list).subjects('x.zip -only list').stderr).toContain(
      `mh list: -only list: ${error}`,
    );
  });
});

describe('-missingfrom', () => {
  const head =
    'Subject: a\nDate: 2 Mar 2026 10:00 +0000\nFrom: ann@example.org\nTo: bob@example.org, cat@example.org\n';
  const [plain, rich, file] = [text('From here\n'), text('<p>rich\n', 'html'), attachment('a.pdf', 'PDF')];
  const built = (...parts) => head + multipart('mixed', ...parts);
  const sides = multipart('alternative', plain, rich);
  const original = built(sides, file, file);
  const compared = (copy) =>
    new Home()
      .write('out/old', mbox(original))
      .write('out/new/.Sub/cur/1:2,', copy)
      .subjects('old -missingfrom new');

  test.each([
    ['delivery fields', `Received: by new.example.org\nMessage-ID: <added@example.org>\n${original}`],
    ['other line ends', original.replaceAll('\n', '\r\n')],
    ['more content', built(sides, file, file, attachment('b.pdf', 'more'))],
  ])('a copy with %s is there', (_, copy) => {
    expect(compared(copy)).toEqual({
      subjects: '',
      stderr: 'mh list: no message matches: none is missing from new\n',
      status: 1,
    });
  });

  test.each([
    ['one of two equal files', built(sides, file)],
    ['the end of a file', built(sides, file, attachment('a.pdf', 'PD'))],
    ["a file's name", original.replaceAll('a.pdf', 'ATT1.dat')],
    ['its HTML', built(plain, file, file)],
    ['a recipient', original.replace(', cat@example.org', '')],
  ])('a copy that has lost %s is not', (_, copy) => {
    expect(compared(copy)).toEqual(found('a'));
  });

  test('a winmail.dat is in the mbox that was made of it', () => {
    const home = new Home().write('out/winmail.dat', winmail(note('a', {}, [attachedFile('a.pdf', 'PDF')])));
    home.output('mh store -mbox winmail.dat -outfile new -noverbose');
    expect(home.subjects('winmail.dat -missingfrom new').stderr).toContain('none is missing');
  });

  test.each([
    ['.', '-missingfrom . holds x.zip itself, so nothing could be missing'],
    ['nowhere', '-missingfrom nowhere: there is no such file or directory'],
  ])('-missingfrom %s is refused', (path, error) => {
    expect(four().subjects(`x.zip -missingfrom ${path}`).stderr).toBe(`mh list: ${error}\n`);
  });
});

describe('-threads', () => {
  const index = (first, more = 0) => Buffer.alloc(22 + more, first);

  test('from a label it reads all of the export, and JSON names the conversation', () => {
    const home = new Home().write(
      'out/x.zip',
      zip({
        'A.mbox': mbox(letter('q'), letter('other')),
        'B.mbox': mbox(letter('more'), letter('r', 'In-Reply-To: <q@example.org>')),
      }),
    );
    const rows = home
      .output('mh list -json -threads x.zip/B.mbox:2')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(rows.map(({ subject, thread }) => `${subject} ${thread}`)).toEqual([
      'q x.zip/A.mbox:1',
      'r x.zip/A.mbox:1',
    ]);
  });

  test('a label within another path is not read twice', () => {
    expect(four().subjects('-threads "x.zip/In, box.mbox:1" .')).toEqual(found('a b c d'));
  });

  test('from a file of a Maildir it reads all its folders', () => {
    const home = new Home()
      .write('out/M/cur/1:2,', letter('q'))
      .write('out/M/cur/2:2,', letter('other'))
      .write('out/M/.Sent/cur/3:2,', letter('r', 'In-Reply-To: <q@example.org>'));
    expect(home.subjects('-threads M/.Sent/cur/3:2,')).toEqual(found('q r'));
  });

  test.each([
    ['X-GM-THRID', '7', '7', '8'],
    ['Thread-Index', ...[index(1), index(1, 5), index(2)].map((each) => each.toString('base64'))],
  ])('%s joins messages', (name, ...values) => {
    const home = new Home().write(
      'out/m',
      mbox(...values.map((value, at) => letter('abc'[at], `${name}: ${value}`))),
    );
    expect(home.subjects('m -threads -query subject:b')).toEqual(found('a b'));
  });

  test('so does PidTagConversationIndex ([MS-OXOMSG] 2.2.1.3)', () => {
    const home = new Home();
    [index(1), index(1, 5), index(2)].forEach((value, at) =>
      home.write(`out/d/${at}.msg`, msg(note('abc'[at], { 0x71: value }))),
    );
    expect(home.subjects('d -threads -query subject:b')).toEqual(found('a b'));
  });
});

test('a picture that was pasted into the HTML is content that a copy can lack', () => {
  const withPicture = (data) =>
    `Message-ID: <1@x>\nSubject: s\nContent-Type: text/html\n\n<p>See</p><img src="data:image/png;base64,${data}">\n`;
  const home = new Home()
    .write('a.eml', withPicture('QUJDREVG'))
    .write('b.eml', withPicture('QUJD'))
    .write('c.eml', withPicture('QUJDREVG'));
  expect(['b', 'c'].map((name) => home.subjects(`../a.eml -missingfrom ../${name}.eml`).subjects)).toEqual([
    's',
    '',
  ]);
});

test.each(['-csv', '-json'])('-only says that it takes whole messages of a manifest from %s', (form) => {
  const home = Home.withFile(carrying('a'));
  expect(home.run(`mh store -attachments -dryrun ${form} ../m.eml | mh list -summary -only -`).stderr).toBe(
    'mh list: warning: the list for -only has a row for each file, but -only takes their messages with all their files\n',
  );
});
