import { Home, lines } from '../support/home';
import { PLAIN, REPORT } from '../support/mail';

const ROW = '   1       text/plain                   5\n';
const BANNER = ' msg part  type/subtype              size description\n';

test.each([
  ['mh list 1', BANNER + ROW],
  ['mhlist 1 -nohead', ROW],
  ['mh list --noheaders 1', ROW],
  ['mh list --no-headers --type=text 1', ROW],
  ['mhlist -noheaders -headers 1', BANNER + ROW],
  ['mhlist -noheaders -- 1', ROW],
  ['mhlist -version', 'mhlist -- mh-1.3.0\n'],
  ['mh store -Version', 'mh store -- mh-1.3.0\n'],
  ['mh --version', 'mh -- mh-1.3.0\n'],
])('%s is understood', (command, expected) => {
  expect(Home.withInbox([PLAIN]).output(command)).toBe(expected);
});

test.each([
  ['mhlist -ver', lines('mhlist: -ver ambiguous.  It matches', '  -verbose', '  -version')],
  ['mhlist -p 1', lines('mhlist: -p ambiguous.  It matches', '  -part number', '  -prefer content')],
  ['mh list -zz', 'mh list: -zz unknown\n'],
  ['mhlist -part -type', 'mhlist: missing argument to -part\n'],
  ['mhlist --verbose=1', 'mhlist: -verbose takes no argument\n'],
  ['mhlist +a +b', 'mhlist: only one folder at a time!\n'],
  ['mhstore -clobber a', 'mhstore: invalid argument, a, to clobber\n'],
  ['mh stor', lines('mh: unknown command "stor". Did you mean store?', 'Run "mh help" for the commands.')],
  ['mh a.eml', 'mh: a command must come first, as in "mh list a.eml"\n'],
  ['mh next 3', 'mh next: next takes a folder but no messages or files; use "mh show" for those\n'],
])('%s is refused', (command, stderr) => {
  expect(Home.withInbox([PLAIN]).run(command)).toEqual({ stdout: '', stderr, status: 1 });
});

test('the profile gives defaults, which the command line overrides', () => {
  const home = Home.withInbox([PLAIN], 'mhlist: -noheaders');
  expect(home.output('mh list 1')).toBe(ROW);
  expect(home.output('mh list 1 -headers')).toBe(BANNER + ROW);
});

test('an abbreviation that works in nmh keeps its meaning', () => {
  const home = Home.withInbox([REPORT]);
  expect(home.run('mhstore 1 -a -c never -part 2').stderr).toBe(
    'storing message 1 part 2 as file report.pdf\n',
  );
});

test.each(['mh store -h', 'mh store --help', 'mh store -help', 'mh help store'])(
  '%s works with a broken profile',
  (command) => {
    const help = new Home().profile('nonsense').output(command);
    expect(help).toMatch(/^Usage: mh store path\.\.\. \[msgs\] \[switches\]\n +mh store \[\+folder\] /);
    expect(help).toContain('  -clobber always|auto|suffix|ask|never\n');
  },
);

test('mh alone lists the commands', () => {
  expect(new Home().output('mh')).toMatch(
    /mh list +find messages, and list them or their parts\n +mh show +read messages\n/,
  );
});
