import { chmodSync, cpSync } from 'node:fs';
import { Home, ROOT, lines, testWithGnu } from '../support/home';
import { PLAIN } from '../support/mail';

const SEQUENCES = 'Mail/inbox/.mh_sequences';

function inbox(...profile) {
  const messages = Object.fromEntries([1, 2, 3, 5, 9, 10].map((number) => [number, PLAIN]));
  return Home.withInbox({ ...messages, ',4': PLAIN }, 'Sequence-Negation: not', ...profile).write(
    SEQUENCES,
    'cur: 3\nodd: 1 3-5\n 9 99\nnone: 50\n',
  );
}

test.each([
  ['', '3'],
  ['9 1 9', '1 9'],
  ['first last', '1 10'],
  ['prev . next', '2 3 5'],
  ['all', '1 2 3 5 9 10'],
  ['4-99', '5 9 10'],
  ['cur-last', '3 5 9 10'],
  ['4:2', '5 9'],
  ['last:2', '9 10'],
  ['cur:-2', '2 3'],
  ['prev:+2', '2 3'],
  ['cur=3', '9'],
  ['last=2', '9'],
  ['odd', '1 3 5 9'],
  ['odd:-2', '5 9'],
  ['odd=2', '3'],
  ['odd:next odd:prev', '1 5'],
  ['odd:last', '9'],
  ['notodd', '2 10'],
])('"%s" names %s', (names, numbers) => {
  expect(
    inbox()
      .output(`mh list -noheaders ${names}`)
      .match(/^ +\d+/gm)
      .map(Number)
      .join(' '),
  ).toBe(numbers);
});

test.each([
  ['4', "message 4 doesn't exist"],
  ['20-30', 'no messages in range 20-30'],
  ['5-3', 'bad message list 5-3'],
  ['nosuch', 'bad message list nosuch'],
  ['none', 'sequence none empty'],
  ['odd=9', 'no odd=9 message'],
  ['cur=9', 'no such message'],
  ['1x', "illegal argument delimiter: `x' (0x78)"],
  ['+nope', 'unable to change directory to ~/Mail/nope: No such file or directory'],
  ['Inbox', 'Inbox: this is not mail: it is empty'],
])('"%s" is refused', (names, complaint) => {
  expect(inbox().write('out/Inbox', '').run(`mhlist ${names}`)).toEqual({
    stdout: '',
    stderr: `mhlist: ${complaint}\n`,
    status: 1,
  });
});

test('cur, Previous-Sequence and Unseen-Sequence change, and all else is kept', () => {
  const home = inbox('Previous-Sequence: pseq', 'Unseen-Sequence: odd');
  home.output('mh show 1-3 9');
  expect(home.read(SEQUENCES)).toBe(lines('cur: 9', 'odd: 4-5 99', 'none: 50', 'pseq: 1-3 9'));
  home.output('mh list 2 -nochangecur');
  expect(home.read(SEQUENCES)).toBe(lines('cur: 9', 'odd: 4-5 99', 'none: 50', 'pseq: 2'));
});

testWithGnu('files are left alone when nothing changes', () => {
  expect(
    inbox().output(
      'touch -d 2001-01-01 ~/Mail/context ~/Mail/inbox/.mh_sequences; mh list 3 >/dev/null; find ~/Mail -type f -mtime +99 | wc -l',
    ),
  ).toBe('2\n');
});

test('+folder and @folder become current, in the context that MHCONTEXT names', () => {
  const home = inbox()
    .write('Mail/a/b/7', PLAIN)
    .write('Mail/other', Buffer.from('Mine: caf\xe9\ncurrent-folder: inbox\nLast: x', 'latin1'));
  home.write('Mail/a/1', PLAIN).output('mh list +a 1; mh list @b 7', { MHCONTEXT: 'other' });
  expect(home.read('Mail/other', 'latin1')).toBe('Mine: caf\xe9\ncurrent-folder: a/b\nLast: x');
  expect([home.read('Mail/context'), home.read('Mail/a/b/.mh_sequences')]).toEqual([
    'Current-Folder: inbox\n',
    'cur: 7\n',
  ]);
});

test('private sequences are read from the context, and stay there', () => {
  const home = inbox('Unseen-Sequence: mine');
  const entry = `atr-mine-${home.path}/Mail/inbox`;
  home.write('Mail/context', `${entry}: 2 9\n`).output('mh show mine:1');
  expect(home.read('Mail/context')).toBe(`${entry}: 9\nCurrent-Folder: inbox\n`);
});

testWithGnu('a read-only folder keeps its cur in the context', () => {
  const home = inbox();
  // Root may write anywhere, so it runs a copy as nobody.
  const asUser = process.getuid() === 0 ? 'setpriv --reuid=65534 --regid=65534 --clear-groups' : '';
  cpSync(`${ROOT}/dist`, home.file('dist'), { recursive: true });
  home.output(
    `cp "$(command -v node)" ~/bin; chmod -R a+rwX ~; chmod a-w ~/Mail/inbox; ${asUser} ~/dist/mh.js list 5`,
  );
  chmodSync(home.file('Mail/inbox'), 0o755);
  expect(home.read('Mail/context')).toBe(`Current-Folder: inbox\natr-cur-${home.path}/Mail/inbox: 5\n`);
  expect(home.read(SEQUENCES)).toMatch(/^cur: 3\n/);
});
