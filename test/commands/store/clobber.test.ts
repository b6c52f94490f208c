import { Home, describeWith } from '../../support/home';
import { PLAIN, attachment, mixed } from '../../support/mail';
import { Terminal } from '../../support/terminal';

const withOldFile = () => Home.withInbox([PLAIN]).write('out/1.txt', 'old', 0o640);

test.each([
  ['always', { '1.txt': 'body\n' }, 0],
  ['auto', { '1.txt': 'old', '1-1.txt': 'body\n' }, 0],
  ['suffix', { '1.txt': 'old', '1.txt.1': 'body\n' }, 0],
  ['ask', { '1.txt': 'body\n' }, 0],
  ['never', { '1.txt': 'old' }, 1],
])('-clobber %s, without a terminal', (policy, files, status) => {
  const home = withOldFile();
  expect(home.run(`mh store 1 -clobber ${policy}`).status).toBe(status);
  expect(home.files()).toEqual(files);
  expect(home.mode('out/1.txt')).toBe(0o640);
});

test('the status counts the files refused, up to 255', () => {
  const home = Home.withInbox([mixed(...Array(256).fill('\nx'))]);
  home.output('mh store 1 -noverbose');
  expect(home.run('mh store 1 -clobber never -part 1 -part 2').status).toBe(2);
  expect(home.run('mh store 1 -clobber never').status).toBe(255);
});

test.each(['always', 'never'])(
  'a part never overwrites another of the same run under -clobber %s',
  (policy) => {
    const home = Home.withInbox([mixed(attachment('a.pdf', 'A'), attachment('a.pdf', 'B'))]);
    home.output(`mh store 1 -auto -noverbose -clobber ${policy}`);
    expect(home.files()).toEqual({ 'a.pdf': 'A', 'a-1.pdf': 'B' });
  },
);

test('a file that follows many free names is still treated by the policy', () => {
  const home = Home.withInbox([mixed(...Array(60).fill('\nx'))]).write('out/1.30.txt', 'old', 0o640);
  expect(home.run('mh store 1 -noverbose -clobber never').status).toBe(1);
  expect(home.read('out/1.30.txt')).toBe('old');
  const fromFifo = home.output(
    'find . -type f ! -name 1.30.txt -delete; mkfifo 1.60.txt; mh store 1 -noverbose & cat 1.60.txt; wait',
  );
  expect([fromFifo, home.read('out/1.30.txt'), home.mode('out/1.30.txt')]).toEqual(['x', 'x', 0o640]);
});

test("the user's own link, device or FIFO is written through", () => {
  const home = withOldFile();
  home.output(
    'ln -s 1.txt link; mh store 1 -noverbose -outfile link; test -L link; mh store 1 -noverbose -outfile /dev/null',
  );
  expect(home.files()).toEqual({ '1.txt': 'body\n' });
  expect(home.output('mkfifo fifo; mh store 1 -noverbose -outfile fifo & cat fifo; wait')).toBe('body\n');
  expect(home.output('echo 1 >log; mh store 1 -noverbose -outfile /dev/stdout >>log; cat log')).toBe(
    '1\nbody\n',
  );
  expect(home.output('mh store 1 -noverbose -outfile /dev/stdout | cat')).toBe('body\n');
});

test('the mail being read is never overwritten', () => {
  const raw = mixed(attachment('m.eml', 'A'), attachment('1', 'B'));
  const home = Home.withInbox([raw], 'nmh-storage: .').write('out/m.eml', raw);
  home.output('mh store m.eml -auto -part 1 -noverbose; mh store 1 -auto -part 2 -noverbose');
  expect(home.files()).toEqual({ 'm.eml': raw, 'm-1.eml': 'A' });
  expect([home.read('Mail/inbox/1'), home.read('Mail/inbox/1-1')]).toEqual([raw, 'B']);
});

describeWith('tmux')('-clobber ask on a terminal', () => {
  test.each([
    [['y'], { '1.txt': 'body\n' }, 0],
    [['what', 'no'], { '1.txt': 'old' }, 1],
    [['r', 'other'], { '1.txt': 'old', other: 'body\n' }, 0],
    [['rename', 'new/dir/x', 'yes'], { '1.txt': 'old', 'new/dir/x': 'body\n' }, 0],
    [['rename', 'new/x', 'n'], { '1.txt': 'old' }, 1],
  ])('takes the answers %j', async (answers, files, status) => {
    const home = withOldFile();
    const terminal = new Terminal(home).run('mh store 1 -clobber ask');
    await terminal.see('Overwrite "~/out/1.txt" [y/n/rename]?');
    for (const answer of answers) terminal.enter(answer);
    expect(await terminal.status()).toBe(status);
    expect(home.files()).toEqual(files);
  });
});
