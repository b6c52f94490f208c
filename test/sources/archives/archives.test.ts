import { gzipSync } from 'node:zlib';
import { mutated, noise, packed, zip } from '../../support/archives';
import { Home, describeWith, found, lines, testWithGnu } from '../../support/home';
import { attachment, carrying, mbox, mixed } from '../../support/mail';

const [A, B, C] = ['a', 'b', 'c'].map((name) => carrying(name));
const LARGE = noise(1, 700_000);
const withLarge = mbox(A, mixed(attachment('large.bin', LARGE)));
const holding = (name, content) => new Home().write(`out/${name}`, content);
const CUT = 'it is cut short, as by a download that broke off';

test('a Takeout zip is read like a tree, and its labels can be given back', () => {
  const home = holding(
    't.zip',
    zip({ 'index.html': '<html>', 'Mail/Sent.mbox': mbox(C), 'Mail/Inbox.mbox': mbox(A, B) }),
  );
  expect(home.run('mh store -attachments -directory %m t.zip').stderr).toBe(
    lines(
      'storing message t.zip/Mail/Inbox.mbox:1 part 2 as file Inbox-1/a.pdf',
      'storing message t.zip/Mail/Inbox.mbox:2 part 2 as file Inbox-2/b.pdf',
      'storing message t.zip/Mail/Sent.mbox:1 part 2 as file Sent-1/c.pdf',
    ),
  );
  expect(home.subjects('t.zip/Mail/Inbox.mbox:2')).toEqual(found('b'));
  expect(home.subjects('t.zip/Mail last')).toEqual(found('b c'));
  expect(home.subjects('t.zip 2')).toEqual(found('b'));
  expect(home.subjects('- last <t.zip')).toEqual(found('b c'));
  expect(home.run('mh list t.zip/Mail/Other').stderr).toBe(
    'mh list: t.zip/Mail/Other: there is no mail of that name in the file\n',
  );
});

test("a member's name never becomes a path", () => {
  const home = holding('t.zip', zip({ '../../a.mbox': mbox(A), '/tmp/..': mbox(B) }));
  home.output('mh store -attachments -noverbose -directory %m t.zip');
  expect(Object.keys(home.files('.')).filter((name) => name.endsWith('.pdf'))).toEqual([
    'out/a-1/a.pdf',
    'out/mail-1/b.pdf',
  ]);
});

test.each([
  [{ flags: 1 }, 'a', 'it is protected by a password; unpack it with unzip'],
  [{ method: 14 }, 'a', 'its compression method, LZMA, is unknown; unpack it with 7z'],
  [{ checksum: 1 }, 'a b', 'its checksum is wrong, so what was read from it may be damaged'],
  [{ checksum: 1, size: 3e9 }, 'a', 'its checksum is wrong, so what was read from it may be damaged'],
])('a member with %j is named, and the rest is read', (fault, subjects, cause) => {
  const home = holding('t.zip', zip({ 'a.eml': A, 'b.eml': { content: B, ...fault } }));
  for (const [args, label] of [
    ['t.zip', 't.zip'],
    ['- <t.zip', '(standard input)'],
  ])
    expect(home.subjects(args)).toEqual({
      subjects,
      stderr: `mh list: ${label}/b.eml: ${cause}\n`,
      status: 1,
    });
});

test('a message that says it is over 2 GB is refused unread', () => {
  const home = holding(
    't.zip',
    zip({ 'a.eml': { content: withLarge.slice(withLarge.indexOf('\n') + 1), size: 3e9 } }),
  );
  expect(home.subjects('t.zip').stderr).toBe(
    'mh list: t.zip/a.eml: a message in it unpacks to more than the limit of 2 GB, so it was read no further\n',
  );
});

test('a zip that has lost its end is read from the front', () => {
  const home = holding('t.zip', zip({ 'c.eml': C, 'x.mbox': withLarge }).subarray(0, -300_000));
  const { subjects, stderr, status } = home.subjects('t.zip');
  expect({ subjects, status }).toEqual({ subjects: 'c a hello', status: 1 });
  expect(stderr).toContain(`mh list: t.zip/x.mbox: ${CUT}\n`);
});

test('members that share their bytes are refused', () => {
  const archive = zip({ 'a.eml': { content: A, method: 0 }, 'b.eml': { content: B, method: 0 } });
  archive.writeUInt32LE(archive.length - 50, archive.indexOf('PK\x01\x02') + 20);
  expect(holding('t.zip', archive).subjects('t.zip').stderr).toBe(
    'mh list: t.zip: its members overlap, as in an archive bomb, so it was not read\n',
  );
});

test("the extra field of a gzip's header is passed", () => {
  const plain = gzipSync(mbox(A));
  const extended = Buffer.concat([
    plain.subarray(0, 10).fill(4, 3, 4),
    Buffer.from('\x06\0BC\x02\0ab'),
    plain.subarray(10),
  ]);
  expect(holding('m', extended).subjects('m')).toEqual(found('a'));
});

test('archives may lie four deep', () => {
  const nest = (depth) => (depth === 0 ? mbox(A) : zip({ in: nest(depth - 1) }));
  expect(holding('t.zip', nest(4)).subjects('t.zip')).toEqual(found('a'));
  expect(holding('t.zip', nest(5)).subjects('t.zip').stderr).toBe(
    'mh list: t.zip/in/in/in/in: archives are nested deeper than the limit of 4 levels, so it was not read\n',
  );
});

test('messages larger than the memory for streaming come out whole, and leave no file behind', () => {
  const files = [12e6, 100, 9e6, 20e6, 100].map((size, index) => noise(index, size));
  const home = new Home().write(
    'm.gz',
    gzipSync(mbox(...files.map((file, index) => mixed(attachment(`${index}`, file)))), { level: 1 }),
  );
  home.output('mh store -attachments -noverbose ../m.gz');
  expect(files.map((file, index) => file.equals(home.read(`out/${index}`, null)))).toEqual(
    files.map(() => true),
  );
  expect(home.files('tmp')).toEqual({});
});

describeWith(
  'gzip',
  'xz',
  'zstd',
  'bzip2',
  'zip',
  'tar',
)('what the real programs write', () => {
  describe.each(['gzip', 'xz', 'zstd', 'bzip2'])('%s', (program) => {
    test('streams in a row are one', () => {
      const home = holding('m', Buffer.concat([packed(program, withLarge), packed(program, mbox(B))]));
      expect(home.subjects('m last')).toEqual(found('b'));
      home.output('mh store -attachments -noverbose - <m');
      expect(home.read('out/large.bin', null).equals(LARGE)).toBe(true);
    });

    test('a cut file gives what it has', () => {
      const { subjects, stderr, status } = holding(
        'm',
        packed(program, withLarge, '-1').subarray(0, -100_000),
      ).subjects('m');
      expect({ subjects, status }).toEqual({ subjects: 'a hello', status: 1 });
      expect(stderr).toContain(`mh list: m: ${CUT}\n`);
    });

    test('a wrong checksum is named', () => {
      const bytes = packed(program, mbox(A, B));
      bytes[bytes.length - { gzip: 6, xz: 28, zstd: 2, bzip2: 3 }[program]] ^= 1;
      expect(holding('m', bytes).subjects('m')).toEqual({
        subjects: 'a b',
        stderr: expect.stringMatching(/^mh list: m: .*checksum is wrong/),
        status: 1,
      });
    });

    test('single messages in a Maildir are unpacked', () => {
      const home = holding('M/cur/1.a:2,S', packed(program, A)).write('out/M/new/2.b', B);
      expect(home.subjects('M')).toEqual(found('a b'));
    });
  });

  const tree = () =>
    holding('t/a.mbox', mbox(A))
      .write(`out/t/${'long/'.repeat(30)}Grüße.eml`, `${B}PK\x07\x08 is how a descriptor starts\n`)
      .write('out/t/z.gz', gzipSync(C))
      .write('out/t/photo', LARGE);

  testWithGnu.each([
    'tar cf x --format=gnu t',
    'tar cf x --format=pax t',
    'tar cf x --format=ustar t',
    'tar cJf x t',
    'tar c t | zstd | xz >x',
    'zip -qr x.zip t; mv x.zip x',
    'zip -qr -fz x.zip t; mv x.zip x',
    'zip -qr -Z bzip2 x.zip t; mv x.zip x',
    'zip -qr - t | gzip >x',
    'zip -qr0 - t | gzip >x',
    'zip -qr x.zip t; tar czf x x.zip',
  ])('%s', (command) => {
    const home = tree();
    home.output(command);
    const result = home.subjects('x');
    expect(home.output('mh list -json x')).toContain(`t/${'long/'.repeat(30)}Grüße.eml"`);
    expect({ ...result, subjects: result.subjects.split(' ').sort().join(' ') }).toEqual(found('a b c'));
  });

  test('no mutation of an archive ends in a crash or a hang', () => {
    const home = holding('t/a.mbox', mbox(A, B)).write('out/t/c.eml', C);
    home.output(
      'tar cf 0 -b1 t; zip -qr 1.zip t; zip -qr - t | cat >2; zip -qr -fz 3.zip t; mv 1.zip 1; mv 3.zip 3; gzip <0 >4; xz <0 >5; zstd <0 >6; bzip2 <0 >7',
    );
    const first = 1000 * Number(process.env.MH_TEST_SEED ?? 1);
    for (let seed = first; seed < first + 800 * Number(process.env.MH_TEST_SCALE ?? 1); seed++)
      home.write(`out/fuzz/${seed}.bin`, mutated(home.read(`out/${seed % 8}`, null), seed));
    const { stderr, status } = home.subjects('fuzz');
    expect(status).toBe(1);
    expect(
      stderr
        .split('\n')
        .filter((line) => /out of range|undefined|bounds|Invalid|unreachable|^\s+at /.test(line)),
    ).toEqual([]);
  });
});
