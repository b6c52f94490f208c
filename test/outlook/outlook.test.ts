import { mutated, noise, zip } from '../support/archives';
import { Home, describeWith, found, lines } from '../support/home';
import { attachment, mbox, message, mixed, text } from '../support/mail';
import { numbers } from '../support/numbers';
import { compoundFile } from '../support/outlook/compound';
import { SENT, ansi, attached, file, note } from '../support/outlook/items';
import { msg } from '../support/outlook/msg';
import { pst } from '../support/outlook/pst';
import { rtf } from '../support/outlook/rtf';
import { winmail } from '../support/outlook/winmail';

const LARGE = noise(1, 30_000);

const NESTED = note('outer', { 0x1000: 'Hello' }, [
  file('Größe 報告.bin', LARGE),
  attached(note('Re: a/b', { 0x1000: 'Inner' }, [file('b.txt', 'B\r\n')])),
]);
const holding = (content, name = 'x') => new Home().write(name, content);
const shown = (content, args = '') =>
  holding(content)
    .output(`mh show ../x -noheader -form mhl.null ${args}`)
    .replace(/^\[ part .*\n/gm, '');

describe.each([
  ['.msg', msg],
  ['winmail.dat', winmail],
  ['Unicode .pst', (item) => pst({ Inbox: [item] })],
  ['ANSI .pst', (item) => pst({ Inbox: [item] }, { variant: 'ansi' })],
])('%s', (_, write) => {
  test('files come out byte for byte, and an attached item as a message with its own', () => {
    const home = holding(write(NESTED));
    home.output('mh store -attachments -noverbose ../x');
    expect(Object.keys(home.files())).toEqual(['Größe 報告.bin', 'Re: a_b.eml', 'b.txt']);
    expect([home.read('out/Größe 報告.bin', null).equals(LARGE), home.read('out/b.txt')]).toEqual([
      true,
      'B\r\n',
    ]);
    expect(home.subjects('Re*')).toEqual(found('Re: a/b'));
  });

  test.each([
    ['its code page', { 0x3ffd: 1251, 0x1000: ansi('\xd1\xf7\xb8\xf2') }, 'Счёт\n'],
    ['its locale', { 0x3ff1: 0x411, 0x1000: ansi('\x93\xfa\x96\x7b') }, '日本\n'],
    ["HTML's code page", { 0x3fde: 20866, 0x1013: Buffer.from('<p>\xe4\xc1', 'latin1') }, 'Да\n'],
    [
      'real RTF',
      {
        0x1009: rtf(
          "{\\rtf1\\ansi{\\fonttbl{\\f0 Arial;}{\\f1\\fcharset204 Arial;}}{\\*\\generator x}caf\\'e9 {\\f1\\'c4\\'e0}\\par\\u8364?\\{{\\v no}{\\field{\\*\\fldinst HYPERLINK \"http://a.example/\"}{\\fldrslt here}}}",
        ),
      },
      'café Да\n€{here <http://a.example/>\n',
    ],
    [
      'HTML in RTF',
      {
        0x1009: rtf(
          '{\\rtf1\\ansi\\fromhtml1{\\*\\htmltag1 <ul><li>}\\htmlrtf \\bullet\\htmlrtf0 one{\\*\\htmltag1 &amp;}}',
        ),
      },
      '* one&\n',
    ],
  ])('the body is read by %s', (__, properties, expected) => {
    expect(shown(write(note('x', properties)))).toBe(expected);
  });

  test('many attachments keep their order, among many properties', () => {
    const names = Array.from({ length: 30 }, (_, index) => `${(index * 7) % 30}.txt`);
    const filler = Object.fromEntries(
      names.flatMap((_, index) => [
        [0x100 + index, index],
        [0x6000 + index, index],
      ]),
    );
    const home = holding(
      write(
        note(
          'x',
          { ...filler, 0x1000: 'Hello' },
          names.map((name) => file(name, name)),
        ),
      ),
    );
    expect(home.output('mh store -attachments -noverbose -outfile - ../x')).toBe(names.join(''));
    expect(JSON.parse(home.output('mh list -json -body ../x'))).toMatchObject({
      subject: 'x',
      text: 'Hello\n',
    });
  });

  test.each([
    [{ 0xe07: 1 }, 'mail', ['seen']],
    [{ 0xe07: 8, 0x1090: 2 }, 'mail', ['flagged', 'draft']],
    [{ 0x1081: 103, 0x1090: 1, 0xe17: 8 }, 'mail', ['answered', 'deleted']],
    [{ 0x1081: 104, 0x1a: 'IPM.Schedule.Meeting.Request' }, 'mail', []],
    [{ 0xe07: 9, 0x1a: 'IPM.Contact' }, 'contact', ['seen']],
    [{ 0x1a: 'IPM.Appointment' }, 'event', []],
    [{ 0x1a: 'IPM.Task' }, 'task', []],
    [{ 0x1a: 'IPM.TaskRequest' }, 'mail', []],
    [{ 0x1a: 'IPM.StickyNote' }, 'note', []],
  ])('the properties %j make it a %s with the flags %j', (properties, kind, flags) => {
    expect(JSON.parse(holding(write(note('x', properties))).run('mh list -json ../x').stdout)).toMatchObject({
      kind,
      flags,
    });
  });

  test('MacBinary is unwrapped', () => {
    const header = Buffer.alloc(128).fill(1, 1, 2).fill(4, 86, 87);
    const wrapped = file('a.txt', Buffer.concat([header, Buffer.from('dataRESOURCES')]), {
      0x3702: Buffer.from('2a864886f714030b01', 'hex'),
    });
    expect(
      holding(write(note('x', {}, [wrapped]))).output('mh store -attachments -noverbose -outfile - ../x'),
    ).toBe('data');
  });

  describeWith('python3')('-eml', () => {
    test('is the same on every run, and Python finds no defect in it', () => {
      const home = holding(
        write({
          ...NESTED,
          properties: {
            ...NESTED.properties,
            0x37: 'Grüße '.repeat(20).trim(),
            0xc1a: 'Ünal, "Jo"',
            0xc1f: 'jo@example.org',
          },
        }),
      );
      home.output('for n in 1 2; do mh store -eml -noverbose -outfile $n ../x; done; cmp 1 2');
      home.write(
        'read.py',
        lines(
          'import email, email.policy',
          'm = email.message_from_binary_file(open("1", "rb"), policy=email.policy.default)',
          'print([d for p in m.walk() for d in [*p.defects, *(d for v in p.values() for d in v.defects)]], len(m["subject"]), m["from"].addresses[0].display_name, [p.get_filename() for p in m.iter_attachments()])',
        ),
      );
      expect(home.output('python3 ../read.py')).toBe(`[] 119 Ünal, "Jo" ['Größe 報告.bin', 'Re: a_b.eml']\n`);
    });
  });

  test('no mutation ends in a crash or a hang', () => {
    const bytes = write(
      note('x', { 0x1009: rtf('{\\rtf1 text}') }, [file('a', noise(1, 600)), attached(note('y'))]),
    );
    const home = new Home();
    const first = 1000 * Number(process.env.MH_TEST_SEED ?? 1);
    for (let seed = first; seed < first + 400 * Number(process.env.MH_TEST_SCALE ?? 1); seed++)
      home.write(`fuzz/${seed}.msg`, mutated(bytes, seed));
    const { stderr, status } = home.run('mh store -attachments -eml -dryrun ../fuzz');
    expect(status).toBe(1);
    // An offset that leads outside a buffer is damage, and any other slip of a reader's is an internal error.
    expect(stderr.split('\n').filter((line) => /internal error|undefined|NaN/.test(line))).toEqual([]);
    expect(stderr).toMatch(/damaged/);
  });
});

describe('a .msg', () => {
  const envelope = (item) => JSON.parse(holding(msg(item)).output('mh list -json ../x'));

  test('gets its header from the properties, with SMTP addresses where they are known', () => {
    const recipients = [
      { 0xc15: 1, 0x3001: 'Bob', 0x3003: '/O=EX/CN=BOB', 0x39fe: 'bob@example.org' },
      { 0xc15: 2, 0x3001: 'Eve', 0x3003: '/O=EX/CN=EVE' },
    ];
    expect(
      envelope({
        ...note('Hi', { 0x42: 'Ann', 0x65: '/O=EX/CN=ANN', 0x5d02: 'ann@example.org', 0x1035: '<1@x>' }),
        recipients,
      }),
    ).toMatchObject({
      from: [{ name: 'Ann', address: 'ann@example.org' }],
      to: [{ name: 'Bob', address: 'bob@example.org' }],
      cc: [{ name: 'Eve', group: [] }],
      date: '2026-03-02T10:00:00+00:00',
      subject: 'Hi',
      messageId: '<1@x>',
    });
  });

  test('keeps its transport header, but not what that says of the body', () => {
    const header =
      'Microsoft Mail Internet Headers Version 2.0\r\nFrom: "Jörg M" <j@example.org>\r\nContent-Type: image/png\r\n\r\nTo: no';
    expect(envelope(note('Hi', { 0x7d: header }))).toMatchObject({
      from: [{ name: 'Jörg M', address: 'j@example.org' }],
      to: [],
      subject: 'Hi',
      parts: [{ type: 'text/plain' }],
    });
  });

  test('shows a meeting as an invitation, and a contact by its fields', () => {
    const named = [
      [0x62002, 0x820d, SENT],
      [0x62002, 0x820e, new Date(+SENT + 3600e3)],
      [0x62002, 0x8208, 'Room 1, left'],
    ];
    const meeting = {
      ...note('Review', { 0x1a: 'IPM.Schedule.Meeting.Request', 0x42: 'Ann' }),
      named,
      recipients: [{ 0x3001: 'Bob', 0x3003: 'bob@example.org' }],
    };
    expect(shown(msg(meeting))).toBe(
      lines(
        'Invitation',
        'What:      Review',
        'When:      Mon, 02 Mar 2026 10:00 to 11:00 +0000',
        'Where:     Room 1, left',
        'Organizer: Ann',
        'Who:       Bob <bob@example.org>',
      ),
    );
    expect(shown(msg(note('Ann', { 0x1a: 'IPM.Contact', 0x3001: 'Ann', 0x3a1c: '555' })))).toBe(
      'Name:          Ann\nMobile:        555\n',
    );
  });

  test('gives a pasted object as a compound file, and names a link as absent', () => {
    const object = { properties: { 0x3705: 6, 0x3001: 'Sheet' }, object: { Workbook: LARGE } };
    const home = holding(
      msg(
        note('x', {}, [
          object,
          { properties: { 0x3705: 2, 0x3707: 'far.doc', 0x370d: '\\\\host\\far.doc' } },
        ]),
      ),
    );
    expect(home.run('mh store -attachments -noverbose ../x').stderr).toBe(
      'mh store: message ../x part 3: far.doc is absent: it is only a link, to \\\\host\\far.doc\n',
    );
    expect(home.read('out/Sheet.xls', 'hex')).toMatch(/^d0cf11e0a1b11ae1/);
  });

  test('that is attached is saved as it is and opened too, unlike a document', () => {
    const document = compoundFile({ WordDocument: LARGE });
    const home = holding(
      mixed(
        attachment('fwd.msg', msg(note('x', {}, [file('a', 'A')])), 'application/octet-stream'),
        attachment('d', document),
      ),
    );
    home.output('mh store -attachments -noverbose ../x');
    expect(Object.keys(home.files())).toEqual(['a', 'd', 'fwd.msg']);
    expect(home.run('mh list d').stderr).toBe(
      'mh list: d: this is not mail: it seems to be a Microsoft Office file\n',
    );
  });

  test.each([
    ['__attach_version1.0_#00000001', 'it is damaged: it counts 2 attachments, but has only 1'],
    [
      '__substg1.0_1000001F',
      'some of its header or text cannot be read: it is damaged: a stream is missing, or shorter than it should be',
    ],
  ])('that has lost %s says so', (name, cause) => {
    const bytes = msg(note('x', { 0x1000: 'Hello' }, [file('a', 'A'), file('b', 'B')]));
    bytes[bytes.indexOf(Buffer.from(name, 'utf16le')) + 4] ^= 1;
    expect(holding(bytes).subjects('../x')).toEqual({
      subjects: 'x',
      stderr: `mh list: message ../x: ${cause}\n`,
      status: 1,
    });
  });

  test('whose RTF has a wrong checksum is shown, with a warning', () => {
    const packed = rtf('{\\rtf1 Quiz}');
    packed[packed.indexOf('z', 16)] ^= 1 << 5;
    expect(holding(msg(note('x', { 0x1009: packed }))).run('mh show ../x')).toMatchObject({
      stdout: expect.stringContaining('QuiZ'),
      stderr:
        'mh show: message ../x: warning: the checksum of its RTF body is wrong, so its text may be garbled\n',
    });
  });

  test('with a loop of sectors, or RTF that claims 4 GB, is refused', () => {
    const looped = msg(note('x'));
    const directory = looped.readUInt32LE(48);
    looped.writeUInt32LE(directory, (looped.readUInt32LE(76) + 1) * 512 + 4 * directory);
    expect(holding(looped).run('mh list ../x').stderr).toBe(
      'mh list: ../x: it is damaged: its sectors form a loop\n',
    );
    const endless = Buffer.concat([numbers('44', 99, 4e9), rtf('{\\rtf1').subarray(8, -2)]);
    expect(holding(msg(note('x', { 0x1009: endless }))).subjects('../x')).toEqual({
      subjects: 'x',
      stderr: 'mh list: message ../x: its RTF body cannot be read: it is cut short\n',
      status: 1,
    });
  });
});

describe('a .pst', () => {
  const folders = {
    Inbox: [note('a'), note('b', {}, [file('big', LARGE), file('small', 'S')])],
    'Inbox/Bills': [note('c')],
    Sent: [note('d')],
  };

  test('is a tree of folders, whose labels can be given back, also inside an archive', () => {
    const home = holding(pst(folders), 'out/x.pst').write('out/t.zip', zip({ 'x.pst': pst(folders) }));
    expect(
      ['x.pst', 'x.pst/Inbox', 'x.pst/Inbox:2', 'x.pst/Inbox/Bills:1', 't.zip/x.pst/Sent:1'].map((path) =>
        home.subjects(path),
      ),
    ).toEqual(['a b c d', 'a b c', 'b', 'c', 'd'].map(found));
  });

  test('names a damaged attachment, and gives the rest', () => {
    const bytes = pst(folders);
    bytes[bytes.indexOf(LARGE.subarray(9000, 9020))] ^= 1;
    const home = holding(bytes, 'x.pst');
    const { stderr, status } = home.run('mh store -attachments -noverbose ../x.pst');
    expect([stderr.split('\n')[0], status, home.files()]).toEqual([
      'mh store: message ../x.pst/Inbox:2: its attachment big cannot be read: it is damaged: the checksum of a block is wrong',
      1,
      { small: 'S' },
    ]);
  });

  test.each(['A short text', 'A long text. '.repeat(2000)])(
    'keeps the files of an item whose text is damaged (%#)',
    (body) => {
      const bytes = pst({ Inbox: [note('a', { 0x1000: body }, [file('small', 'S')])] });
      bytes[bytes.indexOf(Buffer.from(body.slice(0, 12), 'utf16le'))] ^= 1;
      const home = holding(bytes, 'x.pst');
      expect(home.run("mh store -attachments -noverbose -as '%{subject} %{name}' ../x.pst")).toMatchObject({
        stderr: expect.stringMatching(/^mh store: message ..\/x.pst\/Inbox:1: .*checksum.*\n$/),
        status: 1,
      });
      expect(home.files()).toEqual({ 'a small': 'S' });
    },
  );

  test('of an unknown variant is refused by name', () => {
    expect(holding(pst(folders).fill(99, 10, 11)).run('mh list ../x').stderr).toBe(
      'mh list: ../x: it is a .pst or .ost of version 99, which cannot be read\n',
    );
  });
});

describe('a winmail.dat', () => {
  const data = winmail(note('x', { 0x1000: 'The real text', 0x1013: '<p>The real text' }));
  const raw = mixed(text(''), attachment('winmail.dat', data, 'application/ms-tnef'));

  test('is read unasked and once, except in piped output from an MH folder', () => {
    expect(shown(raw)).toBe('The real text\n');
    expect(Home.withInbox([raw]).output('mh show 1')).not.toContain('real');
  });

  test('with a wrong checksum gets a warning', () => {
    expect(holding(Buffer.from(data).fill(0, data.length - 2)).run('mh list ../x')).toMatchObject({
      stderr: '',
      status: 0,
    });
    expect(holding(Buffer.from(data).fill(0, data.length - 2)).run('mh list -deep ../x')).toMatchObject({
      stderr:
        'mh list: message ../x: warning: a checksum in its TNEF data is wrong, so what it holds may be damaged\n',
      status: 0,
    });
  });
});

test('-eml gives MIME its own bytes', () => {
  const messages = [message('\nFrom here\n'), mixed(attachment('a', 'A'))];
  const home = holding(mbox(...messages));
  home.output('mh store -eml -noverbose ../x');
  expect(home.files()).toEqual({ '1.eml': messages[0], '2.eml': messages[1] });
});

test("a .pst item's attachment that its table does not list is stored too", () => {
  const files = [file('listed.pdf', 'A'), { ...file('unlisted.pdf', 'B'), isUnlisted: true }];
  const home = new Home().write('x.pst', pst({ Inbox: [note('s', {}, files)] }));
  home.output('mh store -attachments -noverbose ../x.pst');
  expect(home.files()).toEqual({ 'listed.pdf': 'A', 'unlisted.pdf': 'B' });
});

test("a page of a .pst's index is not trusted against its checksum", () => {
  const bytes = pst({ Inbox: [note('s')] });
  // [MS-PST] 2.2.2.5: the header has the offset of the top page of nodes at 224. Its entries end by 488.
  bytes[bytes.readUInt32LE(224) + 487] ^= 1;
  expect(new Home().write('x.pst', bytes).run('mh list ../x.pst')).toMatchObject({
    stderr: expect.stringContaining('a page of its index is not one'),
    status: 1,
  });
});

test("winmail.dat's own code page decides how its 8-bit text is read", () => {
  const item = { properties: { 0x0037: ansi('Dzi\xea\xb3') }, codePage: 1250 };
  expect(new Home().write('out/winmail.dat', winmail(item)).subjects('./winmail.dat')).toEqual(
    found('Dzięł'),
  );
});
