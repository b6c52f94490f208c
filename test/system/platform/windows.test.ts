// Node's Windows build, under Wine. Expected values are what the same command gives on Linux.
import { cpSync } from 'node:fs';
import { quotedForWindows, windowsArguments } from '../../../src/system/platform/windows-arguments';
import { Home, ROOT, WINDOWS_NODE, lines } from '../../support/home';
import { attachment, mixed } from '../../support/mail';

test.each([
  [
    ['-query', "'invoice", "from:ann'"],
    ['-query', 'invoice from:ann'],
  ],
  [
    ["-name='*.pdf'", 'a'],
    ['-name=*.pdf', 'a'],
  ],
  [["'", "a'"], [' a']],
  [["'red rock'"], ['"red rock"']],
  [["-query='enron", "-red rock'"], ['-query=enron -"red rock"']],
  [["'with:(a@x.org", 'OR', "Ann Lee)'"], ['with:(a@x.org OR "Ann Lee")']],
  [["'(from:Ann Lee", "x)'"], ['(from:"Ann Lee" x)']],
  [['enron -"red rock" -gas'], ['enron -"red rock" -gas']],
  [
    ["O'Brien", "'t", 'Hooft'],
    ["O'Brien", "'t", 'Hooft'],
  ],
])('what cmd makes of single quotes, %j, is taken as it was meant', (given, meant) => {
  expect(windowsArguments(given)).toEqual(meant);
});

test.each(['C:\\out" 4', 'a b" -dryrun'])(
  'a quote that a backslash has escaped is refused: %s',
  (argument) => {
    expect(() => windowsArguments(['-directory', argument])).toThrow('joins it to what follows');
  },
);

test.each([
  'a&calc',
  '$(calc)',
  '%PATH%',
  '!x!',
  'a"b',
  '`n',
  'a|b>c',
  '\u201cq\u201d',
  '@x',
  'a,b',
  '?u0026',
])('the label %j is printed without syntax of cmd or PowerShell, and can be given back', (label) => {
  const [, inside] = /^"([^"$`%!&|<>^\u2018-\u201e]*)"$/.exec(quotedForWindows(label));
  expect(windowsArguments([inside])).toEqual([label]);
});

(WINDOWS_NODE ? describe : describe.skip)('on Windows (needs MH_TEST_WINDOWS_NODE)', () => {
  function withSample() {
    const home = new Home();
    cpSync(`${ROOT}/docs/sample`, home.out, { recursive: true });
    return home;
  }
  const withDrive = (path) => `Z:${path.replaceAll('/', '\\')}`;

  test.each([
    ['list -summary garden.mbox planting.eml', "list -summary '*.MBOX' 'pl?nting.*'"],
    ['show export.zip/Inbox/Bills.mbox:2', "show 'export.zip\\Inbox\\Bills.mbox:2'"],
    ["list -csv export.zip -query 'invoice potatoes'", `list -csv export.zip -query "'invoice" "potatoes'"`],
    ['list -summary - <garden.mbox', 'list -summary - <garden.mbox'],
    ['store planting.eml -noverbose -outfile /dev/null', 'store planting.eml -noverbose -outfile NUL'],
  ])('%s has its like', (onLinux, onWindows) => {
    const home = withSample();
    const before = home.files();
    expect(home.output(`winmh ${onWindows}`)).toBe(home.output(`mh ${onLinux}`));
    expect(home.files()).toEqual(before);
  });

  test.each(['-attachments', '-eml', '-mbox', '-thunderbird', '-maildir', '-html', '-markdown'])(
    'store %s writes what -portable does, to a path with a drive',
    (form) => {
      const home = withSample();
      home.output(`mh store ${form} -portable -noverbose export.zip -directory '../linux/a b'`);
      home.output(
        `winmh store ${form} -noverbose export.zip -directory '${withDrive(home.path)}\\windows\\a b\\'`,
      );
      expect(home.files('windows')).toEqual(home.files('linux'));
    },
  );

  test('an index is made, renewed, used and dropped', () => {
    const home = withSample();
    const query = 'list -summary garden.mbox -query gloves';
    home.output('winmh index garden.mbox && touch garden.mbox && winmh index garden.mbox');
    expect(Object.keys(home.files('mh')).filter((name) => name.endsWith('.sqlite'))).toHaveLength(1);
    expect(home.output(`winmh ${query}`)).toBe(home.output(`mh ${query}`));
    home.run('winmh index -drop GARDEN.mbox');
    expect(home.files('mh')).toEqual({});
  });

  test("a sender's names cannot be devices, streams or paths", () => {
    const names = ['CON.txt', 'a.txt:hidden', 'end.', '..\\\\up.txt'];
    const home = Home.withFile(mixed(...names.map((name) => attachment(name, 'x'))));
    home.output('winmh store -attachments -noverbose ../m.eml');
    expect(Object.keys(home.files())).toEqual(['_CON.txt', 'a.txt_hidden', 'end', 'up.txt']);
  });

  test('a template from which a batch file has taken the % is refused', () => {
    expect(withSample().run("winmh store -attachments garden.mbox -as '{name}'")).toMatchObject({
      stderr: 'mh store: -as has {name} without its %; in a batch file, write %%{name}\n',
      status: 1,
    });
  });

  test('a command that needs a POSIX shell is refused by name', () => {
    const home = Home.withInbox([mixed(attachment('a.pdf', 'x'))], 'mhstore-store-application/pdf: | lpr');
    expect(home.run('winmh store 1 -noverbose')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(
        /unable to run lpr: such a command needs a POSIX shell, which Windows lacks\n$/,
      ),
    });
  });

  test('the library reads a path with backslashes', () => {
    const home = withSample().write(
      'read.cjs',
      `(async () => { for await (const { label } of require(${JSON.stringify(`Z:${ROOT}`)}).readMail('.\\\\export.zip\\\\Inbox\\\\Bills.mbox:2')) console.log(label); })()`,
    );
    expect(home.output('winnode ../read.cjs')).toBe(lines('export.zip/Inbox/Bills.mbox:2'));
  });

  test('help has the quotes of cmd', () => {
    expect(new Home().output('winmh help list')).toContain('-query "invoice from:ann"');
  });
});
