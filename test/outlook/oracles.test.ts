// Holds the readers, and the builders that the other tests trust, to the specifications and to other programs.
import { createHash } from 'node:crypto';
import { CIPHERS } from '../../src/outlook/pst/ciphers';
import { noise } from '../support/archives';
import { Home, describeWith, lines } from '../support/home';
import { attached, file, note } from '../support/outlook/items';
import { msg } from '../support/outlook/msg';
import { pst } from '../support/outlook/pst';
import { DICTIONARY, rtf } from '../support/outlook/rtf';
import { decompressRtf } from '../../src/outlook/rtf/decompress';

const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');
/** It uses all of the dictionary, and is long enough for the window to wrap. */
const RTF = `${DICTIONARY}}}${noise(3, 2500).toString('hex')}${'again and '.repeat(50)}}`;

describe('compressed RTF', () => {
  test.each([
    [
      '2d0000002b0000004c5a4675f1c5c7a703000a007263706731323542320af32068656c090020627705b06c647d0a800fa0',
      '{\\rtf1\\ansi\\ansicpg1252\\pard hello world}\r\n',
    ],
    ['1a0000001c0000004c5a4675e2d44b51410004205758595a0d6e7d010eb0', '{\\rtf1 WXYZWXYZWXYZWXYZWXYZ}'],
  ])('the example %# of [MS-OXRTFCP] 3.1 gives its text', (packed, text) => {
    expect(decompressRtf(Buffer.from(packed, 'hex'))).toBe(text);
  });

  test('references reach all of the dictionary, and around the window', () => {
    expect(decompressRtf(rtf(RTF))).toBe(RTF);
  });
});

test('the permutation undoes the first row of the table in [MS-PST] 5.1', () => {
  const block = Buffer.of(65, 54, 19, 98, 168, 33, 110, 187);
  CIPHERS[1](block, 0);
  expect([...block]).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
});

describeWith('/usr/bin/python3')('olefile', () => {
  const READ = lines(
    'import hashlib, olefile, sys',
    'file = olefile.OleFileIO(sys.argv[1], raise_defects=olefile.DEFECT_INCORRECT)',
    'for path in sorted(file.listdir()):',
    '    if path[-1].endswith(sys.argv[2]): print(hashlib.sha256(file.openstream(path).read()).hexdigest())',
  );
  // The last is large enough for the table of sectors to outgrow the header's list.
  const contents = [noise(1, 63), noise(2, 4095), noise(3, 4096), noise(4, 20_000), noise(5, 7_500_000)];

  test.each([512, 4096])('and mh find the same files in a .msg with sectors of %d bytes', (size) => {
    const home = new Home().write('read.py', READ).write(
      'x.msg',
      msg(
        note(
          'x',
          {},
          contents.map((each, index) => file(`${index}`, each)),
        ),
        size,
      ),
    );
    expect(home.output('/usr/bin/python3 ../read.py ../x.msg 37010102')).toBe(lines(...contents.map(digest)));
    home.output('mh store -attachments -noverbose ../x.msg');
    expect(Object.values(home.files('out', null)).map(digest)).toEqual(contents.map(digest));
  });

  test('reads the compound file that mh writes for a pasted object', () => {
    const object = { A_s: contents[0], Inner: { B_s: contents[1], C_s: contents[3] }, Last_s: contents[2] };
    const home = new Home()
      .write('read.py', READ)
      .write('x.msg', msg(note('x', {}, [{ properties: { 0x3705: 6, 0x3001: 'Thing' }, object }])));
    expect(
      home.output('mh store -attachments -noverbose ../x.msg; /usr/bin/python3 ../read.py Thing _s'),
    ).toBe(lines(...[0, 1, 3, 2].map((index) => digest(contents[index]))));
  });
});

/** Finds by trial the bytes that our cipher turns into the plain ones. readpst has ciphers of its own. */
const inverseOf = (cipher) => (block, id) => {
  const trials = Array.from({ length: 256 }, (_, byte) => Buffer.alloc(block.length, byte));
  for (const trial of trials) CIPHERS[cipher](trial, id);
  return block.map((byte, at) => trials.findIndex((trial) => trial[at] === byte));
};

describeWith('readpst')('readpst', () => {
  const files = { 'large.bin': noise(1, 40_000), 'middle.bin': noise(2, 9000), 'small.bin': noise(3, 400) };
  const recipients = [{ 0xc15: 1, 0x3001: 'Bob', 0x3003: 'bob@example.org' }];
  const first = {
    ...note(
      'first',
      { 0x1000: 'Hello', 0x1009: rtf(RTF) },
      Object.entries(files).map((each) => file(...each)),
    ),
    recipients,
  };
  const others = Array.from({ length: 12 }, (_, index) => note(`other ${index}`, { 0x1000: 'Again' }));
  const folders = {
    Inbox: [first],
    'Inbox/Bills': [
      ...others,
      note('outer', { 0x1000: 'Outer' }, [attached(note('inner', { 0x1000: 'Inner' }))]),
    ],
  };

  test.each([
    ['unicode', 0],
    ['unicode', 1],
    ['unicode', 2],
    ['ansi', 1],
    ['ansi', 2],
    ['ost', 0],
  ])('and mh find the same in the variant %s with cipher %d', (variant, cipher) => {
    const home = new Home().write('x.pst', pst(folders, { variant, cipher, scramble: inverseOf(cipher) }));
    home.output(
      'mkdir ../theirs; readpst -q -j 0 -S -o ../theirs ../x.pst; mh store -attachments -noverbose ../x.pst/Inbox:1',
    );
    const theirs = home.files('theirs', null);
    const named = (name) => theirs[Object.keys(theirs).find((path) => path.endsWith(`-${name}`))];
    for (const [name, bytes] of Object.entries(files))
      expect([named(name), home.read(`out/${name}`, null)].map(digest)).toEqual([
        digest(bytes),
        digest(bytes),
      ]);

    expect(named('rtf-body.rtf').toString('latin1')).toBe(RTF);
    const subjects = (command) => home.output(`${command} | tr -d '\\r' | sed -n 's/^Subject: //p' | sort`);
    expect(subjects('mh show ../x.pst/Inbox/Bills')).toBe(subjects('cat ../theirs/*/Inbox/Bills/*'));
    expect(JSON.parse(home.output('mh list -json ../x.pst/Inbox:1')).to).toEqual([
      { name: 'Bob', address: 'bob@example.org' },
    ]);
  });
});
