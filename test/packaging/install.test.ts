import { Home, ROOT, lines } from '../support/home';

/** `-o` keeps make from rebuilding the executable that the other tests are running. */
const make = (home, target) =>
  home.output(`make -s -C '${ROOT}' -o dist/mh.js ${target} PREFIX=/usr DESTDIR="$PWD/a root"`);
const flagsOfLauncher = (home) => / node ((?:--\S+ ?)+)/.exec(home.read('bin/mh'))[1].trim();

test('make install links the classic names, and make uninstall takes all away', () => {
  const home = new Home();
  make(home, 'install EXTRA_LINKS=next');
  expect(
    home.output(
      'cd "a root/usr"; ls bin; readlink bin/mhstore; bin/mhlist -version; bin/mh completion zsh | head -1',
    ),
  ).toBe(
    lines(
      'mh',
      'mhlist',
      'mhshow',
      'mhstore',
      'next',
      '../lib/mh-mime/dist/mh.js',
      'mhlist -- mh-1.3.0',
      '#compdef mh mhlist mhshow mhstore mh-mime',
    ),
  );
  expect(
    home.output(
      'cd "a root/usr/share"; head -qc 3 man/man1/mh.1 man/man5/mh-mime-format.5 zsh/*/_mh-mime fish/*/mh.fish bash-*/*/mhshow',
    ),
  ).toBe('.TH.TH#co# f# b');
  home.output(`'a root/usr/bin/mh' index '${ROOT}/docs/sample/export.zip'`);
  make(home, 'install');
  make(home, 'uninstall');
  expect(home.output('find . ! -type d')).toBe('');
});

test('V8 accepts the code cache under the flags of the launcher', () => {
  const spy = `const vm = require('vm'), { Script } = vm;
    vm.Script = function (...args) { const script = new Script(...args); console.log(script.cachedDataRejected); return script; };`;
  const home = new Home().write('spy.js', spy);
  const flags = flagsOfLauncher(home);
  expect(home.output(`node ${flags} -r ~/spy.js ~/bin/mh list -version`)).toBe(
    'false\nmh list -- mh-1.3.0\n',
  );
});

test("nmh's directory called mh, and other programs' files, are left alone", () => {
  const home = new Home()
    .write('out/a root/usr/bin/mh/mhlist', 'nmh')
    .write('out/a root/usr/bin/mhshow', 'other');
  expect(make(home, 'install')).toBe(
    lines(
      "/usr/bin/mh is a directory (nmh's), so the command is installed as mh-mime",
      "~/out/a root/usr/bin/mhshow is another program's, and stays",
    ),
  );
  expect(home.output('"a root/usr/bin/mh-mime" list -version')).toBe('mh list -- mh-1.3.0\n');
  make(home, 'uninstall');
  expect(home.files()).toEqual({ 'a root/usr/bin/mh/mhlist': 'nmh', 'a root/usr/bin/mhshow': 'other' });
});

test('each bundled library is pinned, is not installed a second time, and has the text of its licence', () => {
  const home = new Home();
  const { dependencies, devDependencies: versions } = JSON.parse(home.read(`${ROOT}/package.json`));
  expect(dependencies).toBeUndefined();
  const used = home
    .read(`${ROOT}/src/system/libraries.ts`)
    .match(/(?<=require\(')(?!node:)(@[^/]+\/)?[^/']+/g);
  expect(used.filter((name) => !/^\d/.test(versions[name] ?? ''))).toEqual([]);
  const notices = home.read(`${ROOT}/dist/lib/LICENSES.txt`).split('\n\n-----\n\n');
  expect(notices.filter((notice) => notice.length < 400)).toEqual([]);
});

test('the launcher gives node only options that it documents', () => {
  const flags = flagsOfLauncher(new Home()).split(' ');
  expect(flags.filter((flag) => !process.allowedNodeEnvironmentFlags.has(flag))).toEqual([]);
});
