import { statSync } from 'node:fs';
import { noise } from '../../support/archives';
import { Home, describeWith, lines } from '../../support/home';
import {
  attachment,
  carrying,
  encoded,
  latin1,
  mbox,
  message,
  mixed,
  multipart,
  text,
} from '../../support/mail';
import { Terminal } from '../../support/terminal';

const BYTES = 'application/octet-stream';
const DATE = 'Date: Tue, 31 Dec 2024 23:30:05 -0500';
const picture = (name) => encoded(`image/png; name=${name}`, name, `Content-ID: <${name}@x>`);
const FILES = mixed(
  multipart(
    'related',
    text('<img src="cid:logo.png%40x"><a href="cid:photo.png@x">', 'html'),
    picture('logo.png'),
  ),
  picture('photo.png'),
  attachment('März (1).PDF', 'x'.repeat(10_000), BYTES),
  encoded('image/jpeg', 'J'),
);

function stored(home, args) {
  home.output(`mh store -attachments -noverbose ${args}`);
  return Object.keys(home.files());
}

test.each([
  ["-name '*.pdf'", ['März (1).PDF']],
  ["-name 'MA\u0308RZ (?).*' -name '*.{jpg,gif}'", ['März (1).PDF', 'm.eml.4.jpg']],
  ["-exclude '[lp]*' -exclude '*.jpg'", ['März (1).PDF']],
  ['-minsize 10k -maxsize 10000', ['März (1).PDF']],
  ['-maxsize 8', ['logo.png', 'm.eml.4.jpg']],
  ['-type image -noembedded', ['m.eml.4.jpg', 'photo.png']],
  ['-type application/pdf', ['März (1).PDF']],
])('%s picks %j, in list too', (args, names) => {
  const home = Home.withFile(FILES);
  expect(stored(home, `../m.eml ${args}`)).toEqual(names);
  expect(home.output(`mh list -attachments ../m.eml ${args}`).match(/ (image|application)\//g)).toHaveLength(
    names.length,
  );
});

test('a suffix given as a type points to -name', () => {
  expect(Home.withFile(FILES).run('mh store ../m.eml -type pdf').stderr).toBe(
    `mh store: warning: "pdf" is a suffix and not a type; write -name '*.pdf' or -type application/pdf\n`,
  );
});

describe('-as', () => {
  test.each([
    [
      "-as '%{year}/%{month}/%{day} %{time} %{from} %{sender} %{stem}-%m%P%{suffix}'",
      '2025/01/01 043005 ann@example.org Ann a-1.2.pdf',
    ],
    ["-directory '%{date}' -as '%{subject}/'", '2025-01-01/a/a.pdf'],
    ["-as '%{folder}/100%% %{name}'", 'x/100% a.pdf'],
    ["-noattachments -eml -as '%{subject}%{suffix}'", 'a.eml'],
  ])('%s', (args, name) => {
    expect(stored(new Home().write('x.mbox', mbox(carrying('a', DATE))), `../x.mbox ${args}`)).toEqual([
      name,
    ]);
  });

  test.each([
    ['../../up', '_.._up'],
    ['..', 'no subject'],
    ['%{name} $(id)', '%{name} $(id)'],
    ['ü'.repeat(400), 'ü'.repeat(127)],
  ])('the subject %# is one safe name', (subject, name) => {
    const home = Home.withFile(`Subject: ${subject}\n${multipart('mixed', attachment('a', 'A'))}`);
    expect(stored(home, "../m.eml -as '%{suffix}/%{folder}/%{subject}/%{name}'")).toEqual([`${name}/a`]);
  });

  test("a sender's text leads through no link", () => {
    expect(
      Home.withFile(carrying('a')).run("ln -s .. a; mh store -attachments ../m.eml -as '%{subject}/%{name}'")
        .stderr,
    ).toContain("will not follow the symbolic link ~/out/a, which the sender's text chose");
  });

  test('%{folder} is what the mail program shows', () => {
    const home = new Home()
      .write('t/In', mbox(carrying('a')))
      .write('t/In.sbd/Bills', mbox(carrying('b')))
      .write('t/.Entw&APw-rfe.2025/cur/1.a', carrying('c'))
      .write('t/W.mbox/mbox', mbox(carrying('d')));
    expect(stored(home, "../t -as '%{folder}/%{name}'")).toEqual([
      'Entwürfe/2025/c.pdf',
      'In/Bills/b.pdf',
      'In/a.pdf',
      'W/d.pdf',
    ]);
  });

  test.each(["-as '%{subjet}'", "-as '%z'", "-directory '%{name}'"])(
    '%s is refused before anything is written',
    (args) => {
      const home = Home.withFile(carrying('a'));
      expect(home.run(`mh store ../m.eml ${args}`)).toMatchObject({
        stderr: expect.stringContaining('has the unknown escape %'),
        status: 1,
      });
      expect(home.files()).toEqual({});
    },
  );
});

describe('-unique', () => {
  const [one, two, huge] = [noise(1, 40_000), noise(2, 40_000), noise(3, 9e6)];
  const first = [
    mixed(attachment('a', one), attachment('h', huge)),
    mixed(attachment('copy', one), attachment('a', two), attachment('old', 'O'), attachment('h', huge)),
  ];
  const prepared = () => new Home().write('x.mbox', mbox(...first)).write('out/deep/down/renamed', 'O');
  const NOTES = [
    'storing message ../x.mbox:1 part 1 as file a',
    'storing message ../x.mbox:1 part 2 as file h',
    'skipping message ../x.mbox:2 part 1, the same as a',
    'storing message ../x.mbox:2 part 2 as file a-1',
    'skipping message ../x.mbox:2 part 3, the same as deep/down/renamed',
    'skipping message ../x.mbox:2 part 4, the same as h',
  ];

  test('stores the same bytes once, and a second run adds only what is new', () => {
    const home = prepared();
    expect(home.run('mh store -attachments -unique ../x.mbox').stderr).toBe(lines(...NOTES));
    home.write('x.mbox', mbox(...first, mixed(attachment('a', 'new'))));
    expect(stored(home, '-unique ../x.mbox')).toEqual(['a', 'a-1', 'a-2', 'deep/down/renamed', 'h']);
    expect([
      one.equals(home.read('out/a', null)),
      two.equals(home.read('out/a-1', null)),
      huge.equals(home.read('out/h', null)),
    ]).toEqual([true, true, true]);
  });

  test('is honoured by -dryrun, and JSON names the original', () => {
    expect(prepared().run('mh store -attachments -unique -dryrun ../x.mbox').stderr).toBe(
      lines(...NOTES)
        .replaceAll('storing', 'would store')
        .replaceAll('skipping', 'would skip'),
    );
    expect(
      JSON.parse(prepared().output('mh store -attachments -unique -json -name old ../x.mbox')),
    ).toMatchObject({ path: null, size: 1, duplicateOf: '~/out/deep/down/renamed' });
  });

  test('loses nothing when -clobber always replaces files', () => {
    const home = Home.withFile(
      mixed(attachment('x', 'A'), attachment('a', 'B'), attachment('b', 'C'), attachment('y', 'D')),
    )
      .write('out/a', 'A')
      .write('out/b', 'D');
    stored(home, '-unique -clobber always ../m.eml');
    expect(Object.values(home.files()).sort()).toEqual(['A', 'B', 'C', 'D']);
  });

  describeWith('tmux')('on a terminal', () => {
    test('is suggested once when a file is doubled', async () => {
      const terminal = new Terminal(Home.withFile(mixed(...Array(3).fill(attachment('a', 'A')))));
      expect(
        (await terminal.run('mh store -attachments ../m.eml').see(/status=0/)).match(/.*-unique.*/g),
      ).toEqual(['mh store: a-1 is the same as a; -unique skips what is already there']);
    });
  });
});

test("-mtime gives a file its message's date", () => {
  const home = Home.withFile(carrying('a', DATE));
  stored(home, '-mtime ../m.eml');
  expect(statSync(home.file('out/a.pdf')).mtime.toISOString()).toBe('2025-01-01T04:30:05.000Z');
});

test('-utf8 converts text, and only text', () => {
  const home = Home.withFile(
    mixed(
      attachment('a.csv', latin1('Köln\r\n'), 'text/csv; charset=iso-8859-1'),
      attachment('b.txt', Buffer.from('\ufeffKöln', 'utf16le'), BYTES),
      attachment('c.html', latin1('<meta charset=latin1>ö'), 'text/html'),
      attachment('d.bin', latin1('ö'), BYTES),
    ),
  );
  stored(home, '-utf8 ../m.eml');
  expect(home.files()).toEqual({
    'a.csv': 'Köln\r\n',
    'b.txt': 'Köln',
    'c.html': '<meta charset=utf-8>ö',
    'd.bin': '\ufffd',
  });
});

describe('names that Windows refuses', () => {
  const raw = message(
    multipart('mixed', attachment('Q1: a|b?.pdf', 'A'), attachment('con.txt', 'B'), attachment('end. ', 'C')),
  );

  test('are changed by -portable', () => {
    expect(stored(Home.withFile(raw), '-portable ../m.eml')).toEqual(['Q1_ a_b_.pdf', '_con.txt', 'end']);
  });

  test('are changed, with a word, on a file system that refuses them and has no hard links', () => {
    const fat = `const fs = require('fs'), { openSync } = fs, refusal = (code) => { throw Object.assign(new Error(code), { code }); };
      fs.linkSync = () => refusal('EMLINK');
      fs.openSync = (path, ...rest) => (/[:|?]/.test(path) ? refusal('EINVAL') : openSync(path, ...rest));`;
    const home = Home.withFile(raw).write('fat.js', fat);
    expect(home.run('node -r ~/fat.js ~/bin/mh store -attachments -noverbose ../m.eml')).toEqual({
      stdout: '',
      stderr: 'mh store: the file system refused the name Q1: a|b?.pdf, so it became Q1_ a_b_.pdf\n',
      status: 0,
    });
    expect(home.files()).toEqual({ 'Q1_ a_b_.pdf': 'A', 'con.txt': 'B', 'end.': 'C' });
  });
});
