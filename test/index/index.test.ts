// An index changes how long a run takes, and nothing else.
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zip } from '../support/archives';
import { disguisedMail } from '../support/disguises';
import { pdf } from '../support/documents';
import { Home, describeWith, found } from '../support/home';
import { attachment, carrying, encoded, latin1, mbox, message, mixed, text } from '../support/mail';
import { note } from '../support/outlook/items';
import { pst } from '../support/outlook/pst';

const dated = (subject, date, words) =>
  `From: "Lee, Ann" <ann@example.org>\nSubject: ${subject}\nDate: ${date} +0000\n\n${words}\n`;
const MAIL = [
  dated('one', '31 Dec 2024 23:00', 'The blue garden'),
  mixed(text('see\n'), attachment('bill.pdf', pdf('clinometer')), attachment('torn.pdf', '%PDF-\0')),
  dated('two', '5 Mar 2025 10:00', 'A hose for the gardener 請求書'),
  message(encoded('application/pkcs7-mime; smime-type=enveloped-data', 'x')),
  mixed(text('open\n')).slice(0, -8),
  `X-Status: D\n${carrying('gone')}`,
  dated('last', '6 Mar 2025 10:00', 'Nothing'),
];
const tree = () =>
  new Home()
    .write('out/d/Inbox.mbox', mbox(...MAIL))
    .write('out/d/a.zip', zip({ 'Inbox.mbox': mbox(...MAIL), 'notes.txt': 'not mail', 'x/1.eml': MAIL[0] }))
    .write('out/d/cut.mbox.gz', gzipSync(mbox(...MAIL)).subarray(0, -30))
    .write('out/d/o.pst', pst({ Inbox: [note('p', { 0x1000: 'garden' }), note('q')] }))
    .write('out/d/z/Inbox/cur/1700000000.a:2,S', MAIL[2])
    .write('out/d/z/Inbox/cur/1700000001.a:2,F', MAIL[0]);

function expectSame(home, command, env = {}) {
  expect(home.run(`mh ${command}`, env)).toEqual(home.run(`mh ${command} -noindex`, env));
}

test.each(['d/', 'd/Inbox.mbox', 'd/a.zip', 'd/Inbox.mbox 2-last'])(
  'each run on %s gives the same',
  (path) => {
    const home = tree();
    home.run('mh index d/');
    for (const query of [
      'garden',
      '"ann lee" gard*',
      'clinometer OR 求',
      '-blue',
      'from:lee is:starred',
      'after:2025 smaller:1k',
      'has:attachment',
      'body:absent',
    ])
      expectSame(home, `list -json ${path} -query='${query}'`);
    for (const command of [
      'list -stats -json',
      'list -summary -search "ue gard"',
      'list -summary -from "ee, a" -subject as',
      'store -eml -dryrun -query hose',
      'show -query hose -threads',
    ])
      expectSame(home, `${command} ${path}`, { TZ: 'Asia/Tokyo' });
  },
  200_000,
);

test('-stats repeats the warnings that the index has kept, in their order and by the path that was typed', () => {
  const open = mixed(text('open\n')).slice(0, -8);
  const mail = [open, MAIL[2], open, MAIL[3], `X-Status: D\n${open}`, open];
  const home = new Home()
    .write('out/m.mbox', mbox(...mail))
    .write('out/a.zip', zip({ 'In.mbox': mbox(...mail) }));
  for (const path of ['m.mbox', 'a.zip']) {
    home.run(`mh index ${path}`);
    expectSame(home, `list -stats ../out/${path}`);
  }
  expect(home.run('mh list -stats m.mbox').stderr.match(/m\.mbox:\d/g)).toEqual(
    [1, 3, 4, 5, 6].map((n) => `m.mbox:${n}`),
  );
});

test('an MH folder gives the same, with the same current message', () => {
  const home = Home.withInbox(MAIL);
  expect(home.output('mh index +inbox')).toMatch(/^\+inbox: 7 messages in [\d.]+ kB, 7 of them read now\n$/);
  for (const command of ['list -query garden*', 'list -stats', 'list -summary -query subject:absent'])
    expectSame(home, command);
  expect(home.read('Mail/inbox/.mh_sequences')).toBe('cur: 3\n');
});

test('no disguise of a word hides it from the index', () => {
  const home = new Home().write(
    'out/m',
    latin1(
      mbox(
        ...fc
          .sample(disguisedMail('potato'), { seed: 1, numRuns: 1500 })
          .map((raw) => `${raw.toString('latin1').replaceAll('\0', ' ')}\n`),
      ),
    ),
  );
  home.output('mh index m');
  for (const filter of ['-query potato', '-query from:potato', '-search otat', '-subject otat', '-from otat'])
    expectSame(home, `list -summary m ${filter}`);
});

test('a changed file is read directly, and a second indexing reads only that', () => {
  const home = new Home()
    .write('out/d/a.mbox', mbox(carrying('old'), carrying('x')))
    .write('out/d/b.mbox', mbox(carrying('b'), carrying('y')))
    .write('out/d/c.eml', carrying('c'));
  home.output(
    'mh index -recurse d/; cp -p d/a.mbox kept; sed s/old/new/ kept > d/a.mbox; touch -r kept d/a.mbox; rm d/c.eml',
  );
  expect(home.subjects('d/ -query subject:new')).toEqual(found('new'));
  expect(home.output('mh index d/')).toMatch(/^d\/: 4 messages in .*, 2 of them read now\n$/);
  expect(home.subjects("d/ -query 'subject:(old OR new OR b OR c)'")).toEqual(found('new b'));
});

test.each([
  [
    'damaged',
    'dd if=/dev/zero of=$(ls ~/.cache/mh/*.sqlite) bs=4096 seek=6 count=4 conv=notrunc 2>/dev/null',
  ],
  ['half-built', 'rm ~/.cache/mh/*.json'],
  ['of another release', `sed -i.old 's/"release":"[^"]*"/"release":""/' ~/.cache/mh/*.json`],
  ['older', `sed -i.old 's/"format":[0-9]*/"format":0/' ~/.cache/mh/*.json`],
])('an index that is %s is only slower, and is made anew', (_, harm) => {
  const home = new Home().write('out/m.mbox', mbox(carrying('a'), carrying('b')));
  home.output(`mh index m.mbox; ${harm}`);
  expect(home.subjects('m.mbox -query subject:b')).toEqual(found('b'));
  expect(home.output('mh index')).toContain('unusable');
  expect(home.output('mh index m.mbox')).toContain('2 of them read now');
});

test('indexes are private, listed and dropped', () => {
  const home = new Home().write('out/m.mbox', mbox(carrying('a')));
  const env = { XDG_CACHE_HOME: home.file('c') };
  expect(home.output('mh index m.mbox >/dev/null; mh index', env)).toMatch(
    /^ +[\d.]+ kB +1 message {2}~\/out\/m.mbox\n$/,
  );
  expect([home.mode('c/mh'), ...Object.keys(home.files('c')).map((name) => home.mode(`c/${name}`))]).toEqual([
    0o700, 0o600, 0o600,
  ]);
  home.output('rm m.mbox; mh index -drop m.mbox', env);
  expect([home.files('c'), home.run('mh index -drop m.mbox', env).status]).toEqual([{}, 1]);
});

describeWith('strace')('what is read', () => {
  test('only the matches of an indexed mbox are read, and without an index SQLite is not loaded', () => {
    const home = new Home().write(
      'out/m.mbox',
      mbox(...Array(300).fill(message(`\n${'filler '.repeat(3000)}\n`)), carrying('needle')),
    );
    const traced = (args) =>
      home.run(`strace -f -y -e pread64,openat -o ../trace mh list ${args} >/dev/null; cat ../trace`).stdout;
    const bytesRead = (trace) =>
      [...trace.matchAll(/pread64\(\d+<[^>]*m\.mbox>.* = (\d+)$/gm)].reduce(
        (sum, [, size]) => sum + Number(size),
        0,
      );
    const direct = traced('m.mbox -query subject:needle');
    expect([bytesRead(direct) > 6e6, direct.includes('libsql')]).toEqual([true, false]);
    home.output('mh index m.mbox');
    for (const args of ['m.mbox -query subject:needle', 'm.mbox:301', '-stats m.mbox'])
      expect(bytesRead(traced(args))).toBeLessThan(1.5e6);
  });
});
