import { existsSync } from 'node:fs';
import { Home, NMH, describeWith, until, testWithGnu } from '../../support/home';
import { PLAIN, forwarded, message, mixed } from '../../support/mail';

const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);

test('twenty writers at once lose no message', () => {
  const inner = upTo(20).map((number) => message(`\n${number}\n`));
  const home = Home.withInbox(
    inner.map((each) => mixed(forwarded(each), forwarded(each))),
    'mhstore-store-message: +new',
  );
  home.output('for n in $(seq 20); do mh store $n -noverbose & done; wait');
  const files = home.files('Mail/new');
  expect(Object.keys(files)).toEqual(upTo(40).map(String));
  expect(Object.values(files).sort()).toEqual([...inner, ...inner].sort());
});

test('a lock that is never released ends in a clear error, and the message is still listed', () => {
  const home = Home.withInbox([PLAIN], 'datalocking: dot').write(
    'Mail/inbox/.mh_sequences.lock',
    `${process.pid}\n`,
  );
  const file = '~/Mail/inbox/.mh_sequences';
  expect(home.run('mhlist 1 -noheaders')).toEqual({
    stdout: '   1       text/plain                   5\n',
    stderr: `mhlist: ${file} is still locked by another program after 10 seconds; remove ${file}.lock if no mail program is running\n`,
    status: 1,
  });
});

testWithGnu('a dot lock left by a crash is broken', () => {
  const home = Home.withInbox([PLAIN], 'datalocking: dot');
  home.output(
    'cd ~/Mail/inbox; sh -c \'echo $$\' >.mh_sequences.lock; touch -d "1 minute ago" .mh_sequences.lock; mh list 1',
  );
  expect(home.files('Mail/inbox')).toEqual({ '.mh_sequences': 'cur: 1\n', 1: PLAIN });
});

describeWith('python3')('while another program holds the lock', () => {
  test.each([
    ['fcntl', 'lockf'],
    ['flock', 'flock'],
  ])('datalocking: %s waits, and then reads the file again', async (method, call) => {
    const home = Home.withInbox([PLAIN], `datalocking: ${method}`).write(
      'Mail/inbox/.mh_sequences',
      'cur: 9\n',
    );
    const script = `import fcntl, time; f = open("../Mail/inbox/.mh_sequences", "r+"); fcntl.${call}(f, fcntl.LOCK_EX); open("held", "w"); time.sleep(1); f.write("cur: 9\\nlate: 1\\n"); f.flush()`;
    const holder = home.start(`python3 -c '${script}'`);
    await until(() => existsSync(home.file('out/held')));
    home.output('mh list 1');
    await holder;
    expect(home.read('Mail/inbox/.mh_sequences')).toBe('cur: 1\nlate: 1\n');
  });
});

describeWith(`${NMH}/mark`)('beside nmh', () => {
  test('mark and rcvstore lose no sequence entry and no message', () => {
    const home = Home.withInbox(
      upTo(12).map(() => mixed(forwarded(PLAIN))),
      'Unseen-Sequence: unseen',
      'Previous-Sequence:',
    );
    home.write('Mail/inbox/.mh_sequences', 'cur: 1\nunseen: 1-12\n');
    const loops = [
      `${NMH}/mark +inbox $n -sequence mine -add -nozero`,
      'printf "A: new\\n\\n" | /usr/lib/mh/rcvstore +inbox -nounseen',
      'mh store $n -noverbose',
      'mh show $n >/dev/null',
    ];
    home.output(
      `${loops.map((body) => `for n in $(seq 12); do ${body}; sleep 0.03; done &`).join(' ')} wait`,
    );
    const { '.mh_sequences': sequences, ...messages } = home.files('Mail/inbox');
    expect(sequences).toMatch(/^cur: \d+\nmine: 1-12\n$/);
    expect(Object.values(messages).slice(12).sort()).toEqual([
      ...Array(12).fill('A: new\n\n'),
      ...Array(12).fill(PLAIN),
    ]);
  });
});
