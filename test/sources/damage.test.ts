// Every format is cut, has a sector zeroed and has a bit flipped. Either all is there, or something is said.
// Only a cut exactly between two messages or lines can escape notice, which other seeds will now and then hit.
import { gzipSync } from 'node:zlib';
import { noise, zip } from '../support/archives';
import { doveadm } from '../support/dovecot';
import { Home, describeWith } from '../support/home';
import { attachment, mbox, multipart, text } from '../support/mail';
import { file, note } from '../support/outlook/items';
import { msg } from '../support/outlook/msg';
import { pst } from '../support/outlook/pst';
import { winmail } from '../support/outlook/winmail';

const FILES = { a: noise(1, 900), b: noise(2, 5000), c: noise(3, 300) };
const NAMES = Object.keys(FILES);
const mail = (...names) =>
  `From: ann@example.org\nSubject: s\n${multipart('mixed', text('words\n'), ...names.map((name) => attachment(name, FILES[name])))}`;
const item = (...names) =>
  note(
    's',
    { 0x1000: 'words' },
    names.map((name) => file(name, FILES[name])),
  );
const MBOX = mbox(...NAMES.map((name) => mail(name)));
const SEED = 1000 * Number(process.env.MH_TEST_SEED ?? 1);
const RUNS = 50 * Number(process.env.MH_TEST_SCALE ?? 1);

/** Each gets the bytes and a place in them. */
const DAMAGE = {
  cut: (bytes, at) => bytes.subarray(0, at),
  zeroed: (bytes, at) => Buffer.from(bytes).fill(0, at & ~511, Math.min((at | 511) + 1, bytes.length)),
  flipped: (bytes, at) => Buffer.from(bytes).fill(bytes[at] ^ (1 << (at % 8)), at, at + 1),
};

const byCommand = (command) => (home) => {
  for (const name of NAMES) home.write(`out/t/${name}.eml`, mail(name));
  home.write('out/m', MBOX).output(command);
  return home.read('out/x', null);
};
const byDovecot = (location, compression, path) => (home) => {
  home.write('m', mail(...NAMES));
  home.output(`${doveadm(home, location, compression)} save <../m; cp ~/${path} x`);
  return home.read('out/x', null);
};

const olm = () => {
  const inbox = 'Local/com.microsoft.__Messages/Inbox';
  const members = NAMES.flatMap((name, index) => {
    const path = `${inbox}/com.microsoft.__Attachments/${name}`;
    const attached = `<messageAttachment OPFAttachmentName="${name}" OPFAttachmentURL="${path}"/>`;
    const list = `<OPFMessageCopyAttachmentList>${attached}</OPFMessageCopyAttachmentList>`;
    return [
      [`${inbox}/message_0000${index}.xml`, `<emails elementCount="1"><email>${list}</email></emails>`],
      [path, FILES[name]],
    ];
  });
  return zip({ 'Categories.xml': '<categories/>', ...Object.fromEntries(members) });
};

/** What has no checksum is excused its changed bytes: `messages` may be changed at will, and `files` keep their number. */
describeWith(
  'tar',
  'zip',
  '7z',
  'xz',
  'zstd',
  'bzip2',
  'doveadm',
)('damage', () => {
  test.each([
    ['eml', 'messages', () => mail(...NAMES)],
    ['mbox', 'messages', () => MBOX],
    [
      'mmdf',
      'messages',
      () => NAMES.map((name) => `\x01\x01\x01\x01\n${mail(name)}\x01\x01\x01\x01\n`).join(''),
    ],
    ['emlx', 'messages', () => `${mail(...NAMES).length}\n${mail(...NAMES)}<?xml?>\n`],
    ['tar', 'messages', byCommand('tar cf x -b1 t')],
    ['dbox.mbox', 'messages', byDovecot('mdbox:~/S', undefined, 'S/storage/m.1')],
    ['lz4.eml', 'messages', byDovecot('maildir:~/S', 'lz4', 'S/new/*')],
    ['mbox.gz', 'nothing', () => gzipSync(MBOX)],
    ['mbox.xz', 'nothing', byCommand('xz <m >x')],
    ['mbox.zst', 'nothing', byCommand('zstd <m >x')],
    ['mbox.bz2', 'nothing', byCommand('bzip2 <m >x')],
    ['tgz', 'nothing', byCommand('tar czf x t')],
    ['zip', 'nothing', byCommand('zip -qr x.zip t; mv x.zip x')],
    ['stored.zip', 'nothing', byCommand('zip -q0 x.zip m; mv x.zip x')],
    ['64.zip', 'nothing', byCommand('7z a -tzip -mm=Deflate64 x.zip t >/dev/null; mv x.zip x')],
    ['pst', 'nothing', () => pst({ Inbox: NAMES.map((name) => item(name)) })],
    ['olm', 'nothing', olm],
    ['msg', 'files', () => msg(item(...NAMES))],
    ['tnef', 'nothing', () => winmail(item(...NAMES))],
  ])('to a .%s is never silent', (suffix, excused, write) => {
    const home = new Home();
    const sound = Buffer.from(write(home));
    const cases = Object.entries(DAMAGE).flatMap(([kind, damage]) =>
      Array.from({ length: RUNS }, (_, run) => {
        const at = run === 0 ? 0 : noise(SEED + run, 8).readUInt32LE(4) % sound.length;
        const name = `${kind}-${at}-${run}.${suffix}`;
        home.write(`d/${name}`, damage(sound, at));
        return { kind, name };
      }),
    );
    home.write(`d/sound.${suffix}`, sound);
    const { stdout, stderr } = home.run('mh store -attachments -json -directory o ../d/*');
    const stored = stdout
      .trim()
      .split('\n')
      .map((row) => JSON.parse(row));
    const listed = home
      .run('mh list -json ../d/*')
      .stdout.trim()
      .split('\n')
      .map((row) => JSON.parse(row));
    const from = (rows, name) => rows.filter(({ source }) => source.split('/')[2] === name);
    const contents = (name) =>
      from(stored, name)
        .map(({ path }) => home.read(path.replace('~', home.path), 'hex'))
        .sort();
    const said = stderr.replace(/^.*Dovecot's index is not read.*\n/gm, '');

    const isWhole = ({ kind, name }) => {
      if (from(listed, name).length !== from(listed, `sound.${suffix}`).length) return false;
      if (kind === 'flipped' && excused === 'messages') return true;
      if (kind !== 'cut' && excused === 'files') return contents(name).length === NAMES.length;
      return String(contents(name)) === String(contents(`sound.${suffix}`));
    };
    expect([contents(`sound.${suffix}`), said.includes('/sound.')]).toEqual([
      Object.values(FILES)
        .map((each) => each.toString('hex'))
        .sort(),
      false,
    ]);
    expect(said).not.toContain('internal error');
    expect(
      cases.filter((each) => !isWhole(each) && !said.includes(`/${each.name}`)).map(({ name }) => name),
    ).toEqual([]);
  });
});
