// What MH's own programs, old profiles and package managers expect.
import { cpSync, readdirSync } from 'node:fs';
import { Home, NMH, ROOT, describeWith } from '../support/home';
import { PLAIN, attachment, encoded, forwarded, latin1, message, mixed, part, text } from '../support/mail';
import { Terminal } from '../support/terminal';

const BARE = 'mhshow 1 -noheader -form mhl.null';
const TWO = mixed(text('First.\n'), attachment('a.pdf', 'A'));

test.each([
  ['600', '022', 0o600],
  ['644', '077', 0o644],
  ['755', '022', 0o644],
])('a file from a message of mode %s has that mode under umask %s', (mode, umask, expected) => {
  const home = Home.withInbox([TWO]);
  home.output(
    `chmod ${mode} ~/Mail/inbox/1; umask ${umask}; mhstore 1 -noverbose; umask 027; mhstore -noverbose -attachments ~/Mail/inbox/1`,
  );
  expect([home.mode('out/1.1.txt'), home.mode('out/1.2.pdf'), home.mode('out/a.pdf')]).toEqual([
    expected,
    expected,
    0o640,
  ]);
});

test('-width wraps piped text, and -debug describes the parts', () => {
  const home = Home.withInbox([
    mixed(
      text('one two three four five six seven', 'html'),
      text('one two three four five \nsix seven', 'plain; format=flowed'),
    ),
  ]);
  expect(home.output(`${BARE} -markform /dev/null -width 20`)).toBe(
    'one two three four\nfive six seven\n'.repeat(2),
  );
  expect(home.run(`${BARE} -debug`).stderr).toContain(
    'message 1 part 2: text/plain; format="flowed", 7bit, 34 bytes\n',
  );
});

test('a link under any name runs its command, with the profile entry of its own name', () => {
  const home = Home.withInbox([PLAIN], 'parts: -noheaders', 'mhlist: -json');
  expect(home.output('ln -s ~/bin/mhlist between; ln -s between parts; ./parts 1')).toBe(
    '   1       text/plain                   5\n',
  );
});

test("the classic names work from a shim that loses the link's name", () => {
  expect(Home.withInbox([PLAIN]).output(`node '${ROOT}/dist/mhlist.js' -version`)).toMatch(/^mhlist -- /);
});

test.each([
  ['%s', 'Köln\n'],
  ["'%s'", 'Köln\n'],
  ['echo A; %s', 'A\nKöln\n'],
])('the charset entry %s gets converted text and its marker', (entry, expected) => {
  const home = Home.withInbox(
    [message(encoded('text/plain; charset=iso-8859-1', latin1('Köln\n')))],
    `mhshow-charset-iso-8859-1: ${entry}`,
  );
  expect(home.output(BARE)).toBe(`[ part  - text/plain -   6B  ]\n${expected}`);
});

test('an empty format prints nothing', () => {
  expect(
    Home.withInbox([TWO])
      .write('Mail/none', '')
      .output('mhshow 1 -form mhl.null -headerform none -markform none'),
  ).toBe('First.\n');
});

test('a forwarded message goes to showproc', () => {
  const home = Home.withInbox([mixed(forwarded(PLAIN))], 'showproc: sed s/body/BODY/');
  expect(home.output(`${BARE} -markform /dev/null`)).toBe(PLAIN.replace('body', 'BODY'));
});

test('a mailcap test gets the content', () => {
  const home = Home.withInbox([mixed(encoded('image/png', 'yes'))]).write(
    'mailcap',
    'image/png; echo wrong; test=grep -q no %s\nimage/png; echo right; test=grep -q yes %s\n',
  );
  expect(home.output(`${BARE} -markform /dev/null -part 1`)).toBe('right\n');
});

test.each([
  (cache) => cache.fill(0, cache.length >> 2),
  (cache) => cache.fill(7, 999, 9999),
  (cache) => cache.subarray(0, 5000),
])('a damaged code cache is done without (%#)', (damage) => {
  const home = Home.withFile(PLAIN);
  cpSync(`${ROOT}/dist`, home.file('dist'), { recursive: true });
  for (const name of readdirSync(home.file('dist')).filter((each) => each.endsWith('.cache')))
    home.write(`dist/${name}`, damage(home.read(`dist/${name}`, null)));
  expect(home.output('~/dist/mh.js list -noheaders ~/m.eml')).toBe(
    '   0       text/plain                   5\n',
  );
});

test('a code cache does not outlive a change to its bundle', () => {
  const home = new Home();
  cpSync(`${ROOT}/dist`, home.file('dist'), { recursive: true });
  home
    .write('m.eml', PLAIN)
    .write('dist/main.js', home.read('dist/main.js').replace('size description', 'SIZE DESCRIPTION'));
  expect(home.output('~/dist/mh.js list ~/m.eml')).toContain('SIZE DESCRIPTION');
});

describeWith('/usr/bin/time')('a header just under the limit', () => {
  test.each([
    ['addresses', `To: ${'a,'.repeat(1_900_000)}`],
    ['fields', `${'a:\n'.repeat(1_300_000)}b:`],
    ['folds', `Subject: x${'\r\n y'.repeat(950_000)}`],
  ])('of %s takes under 150 MB', (_, header) => {
    const { stderr, status } = Home.withFile(`${header}\n\nbody\n`).run(
      '/usr/bin/time -f %M mh show ~/m.eml >/dev/null',
    );
    const [warning, kilobytes] = stderr.split('\n');
    expect([status, warning, Number(kilobytes) < 150 * 1024]).toEqual([
      0,
      expect.stringMatching(/warning: .* the limit of/),
      true,
    ]);
  });
});

describeWith(`${NMH}/show`)('beside nmh', () => {
  test.each([
    '-width 100',
    '-length 40',
    '-nomoreproc',
    '-moreproc cat',
    '-fmtproc cat',
    '-nofmtproc',
    '-debug',
  ])('its show can pass %s', (switches) => {
    const home = Home.withInbox([TWO]);
    expect(
      home.profile(`showmimeproc: ${home.path}/bin/mhshow`).run(`${NMH}/show 1 ${switches}`),
    ).toMatchObject({ stdout: expect.stringContaining('First.'), status: 0 });
  });

  const ODD = mixed(
    part("application/pdf; a=1; name*0=x; z=2; name*1=.pdf; t*=utf-8''%C3%A4; b*0=k; y=3", 'abc'),
    part(
      'message/external-body; access-type=url; url="http://127.0.0.1:9/a\n   b/c\n\td"',
      'Content-Type: text/plain\nContent-ID: <a@b>\n',
    ),
  );

  test.each(['mhlist -verbose 1', 'mhstore 1 -part 1'])('%s says the same', (command) => {
    const home = Home.withInbox([ODD], 'nmh-storage: s').write('Mail/inbox/s/x', '');
    expect(home.run(`cd ..; ${command}`)).toEqual(home.run(`cd ..; ${NMH}/${command}`));
  });
});

describeWith('tmux', 'less')('on a terminal', () => {
  test("a person's own %F filter is paged, and -length is the height of the page", async () => {
    const home = Home.withInbox([TWO], 'mhshow-show-application: mine %F', 'moreproc: pager')
      .script('mine', 'echo filtered')
      .script('pager', 'sed "s/^/$LINES paged /"');
    await new Terminal(home).run('mhshow 1 -part 2 -length 12').see('12 paged filtered');
  });

  test('control-C ends a viewer, and not the run', async () => {
    const home = Home.withInbox(
      [mixed(attachment('a.pdf', 'A'), text('after\n'))],
      'mhshow-show-application: echo viewing; sleep 60',
    );
    const terminal = new Terminal(home);
    await terminal.run('mhshow 1 -part 1 -part 2 -nomoreproc').see('viewing');
    await terminal.press('C-c').see('after');
  });
});
