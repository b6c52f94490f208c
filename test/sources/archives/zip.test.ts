import { constants, crc32, deflateRawSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { noise, zip } from '../../support/archives';
import { Home, describeWith, found, testWithGnu } from '../../support/home';
import { attachment, base64, carrying, mbox, message, mixed } from '../../support/mail';
import { numbers } from '../../support/numbers';

const [A, B, C] = ['a', 'b', 'c'].map((name) => carrying(name));
const holding = (content) => new Home().write('out/t.zip', content);

test.each([
  ['cp932', 'メールボックス/ソフト'],
  ['cp866', 'Входящие'],
  ['cp866', 'Счет'],
  ['cp850', 'Entwürfe/Größe'],
  ['gbk', '收件箱/工作报告'],
  ['cp949', '받은 편지함/보고서'],
  ['latin1', 'Entwürfe'],
])('a name in %s is read as %s', (charset, name) => {
  const bytes = iconv.encode(name, charset).toString('latin1');
  const filler = 'x'.repeat(bytes.length);
  const archive = Buffer.from(
    zip({ [filler]: mbox(A) })
      .toString('latin1')
      .replaceAll(filler, () => bytes),
    'latin1',
  );
  expect(JSON.parse(holding(archive).output('mh list -json t.zip')).label).toBe(`t.zip/${name}:1`);
});

test.each([
  ['the length of a name', 'PK\x01\x02', 28],
  ['the length of a comment', 'PK\x01\x02', 32],
  ['the number of members', 'PK\x05\x06', 10],
])('a wrong bit in %s is named, and hides nothing', (_, record, offset) => {
  const archive = zip({ 'a.eml': A, 'b.eml': B, 'c.eml': C });
  archive[archive.indexOf(record) + offset] ^= 0x80;
  expect(holding(archive).subjects('t.zip')).toEqual({
    subjects: 'a b c',
    stderr: 'mh list: t.zip: its directory is cut short or damaged\n',
    status: 1,
  });
});

test('from a pipe, the members are counted against the directory', () => {
  const archive = zip({ 'a.eml': A, 'b.eml': B });
  const shortened = archive.subarray(archive.indexOf('PK\x03\x04', 4));
  expect(holding(shortened).subjects('- <t.zip')).toEqual({
    subjects: 'b',
    stderr: 'mh list: (standard input): its directory is cut short or damaged\n',
    status: 1,
  });
});

test('a member over 4 GB may have sizes of four bytes, as macOS writes them', () => {
  const block = Buffer.alloc(1 << 24, 1);
  const piece = deflateRawSync(block, { finishFlush: constants.Z_FULL_FLUSH });
  const data = Buffer.concat([...Array(257).fill(piece), deflateRawSync('')]);
  const checksum = Array(257)
    .fill(block)
    .reduce((sum, each) => crc32(each, sum), 0);
  const rest = zip({ 'a.eml': A });
  rest[rest.length - 12] = 2;
  const header = Buffer.concat([
    Buffer.from('PK\x03\x04'),
    numbers('2222244422', 20, 8, 8, 0, 0, 0, 0, 0, 5, 0),
    Buffer.from('x.mov'),
  ]);
  const descriptor = Buffer.concat([
    Buffer.from('PK\x07\x08'),
    numbers('444', checksum, data.length, block.length),
  ]);
  expect(holding(Buffer.concat([header, data, descriptor, rest])).subjects('- <t.zip')).toEqual(found('a'));
});

describeWith('strace')('members in any order', () => {
  test('are read about once', () => {
    const names = Array.from({ length: 600 }, (_, index) => (index * 257) % 600);
    const archive = zip(
      Object.fromEntries(names.map((name) => [`cur/${name}.a`, message(`\n${base64(noise(name, 3000))}`)])),
    );
    const home = holding(archive);
    home.output('strace -f -y -e trace=pread64 -o ../calls mh list t.zip');
    const sizes = home
      .read('calls')
      .match(/(?<=t\.zip>.* = )\d+$/gm)
      .map(Number);
    expect(sizes.reduce((sum, size) => sum + size) / archive.length).toBeLessThan(2);
  });
});

describeWith('zip', '7z')('what the real programs write', () => {
  // The repeats lie further back than plain Deflate can reach.
  const repeated = Buffer.concat(Array(12).fill(noise(1, 30_000 - (30_000 % 57))));
  const large = () =>
    new Home().write(
      'out/In.mbox',
      mbox(A, mixed(attachment('r', repeated), attachment('n', noise(2, 200_000))), B),
    );

  testWithGnu.each(['t.zip', '- <t.zip'])('Deflate64 is read from %s', (path) => {
    const home = large();
    home.output(
      `7z a -tzip -mm=Deflate64 t.zip In.mbox >/dev/null; mh store -attachments -noverbose ${path}`,
    );
    expect([home.read('out/r', null).equals(repeated), home.read('out/b.pdf')]).toEqual([true, 'b']);
    home.output('truncate -s -50000 t.zip');
    expect(home.subjects(path)).toMatchObject({
      subjects: 'a hello',
      stderr: expect.stringContaining('it is cut short'),
      status: 1,
    });
  });

  test.each(['t.zip', '- <t.zip'])('a zip that was allowed to split is read from %s', (path) => {
    const home = large();
    home.output('zip -q -s 100m t.zip In.mbox');
    expect(home.subjects(path)).toEqual(found('a hello b'));
  });

  test('a symbolic link is followed', () => {
    const home = new Home().write('out/a/cur/1.a', A);
    home.output('mkdir -p b/cur; ln -s ../../a/cur/1.a b/cur/; zip -qry t.zip a b');
    expect(home.subjects('t.zip')).toEqual(found('a a'));
  });
});
