import { readdirSync } from 'node:fs';
import { Home, describeWith, testWithGnu } from '../../support/home';
import { PLAIN, REPORT, encoded, message, mixed, part, text } from '../../support/mail';
import { Terminal } from '../../support/terminal';

describeWith('tmux', 'less')('on a terminal', () => {
  test('less shows colour, and quitting it early is no error', async () => {
    const home = Home.withInbox(
      [message(`\n> quoted\n${'line\n'.repeat(300_000)}`), PLAIN],
      'moreproc: less',
      'Unseen-Sequence: unseen',
    );
    const terminal = new Terminal(home.write('Mail/inbox/.mh_sequences', 'unseen: 1-2\n'), 'bash --norc').run(
      'mh show all',
    );
    await terminal.see('> quoted');
    expect(terminal.screen('-e')).toMatch(/\x1b\[36mSubject:[^]*\x1b\[32m> quoted/);
    await terminal.type('/x').see('/x');
    await terminal.press('C-c').see(/^:\s*$/m);
    expect(await terminal.press('q').status()).toBe(0);
    expect(home.read('Mail/inbox/.mh_sequences')).toBe('cur: 2\nunseen: 2\n');
  });

  test.each([
    ['a pager that may not show it', { PAGER: 'tee' }],
    ['NO_COLOR', { PAGER: 'cat', NO_COLOR: '1' }],
  ])('there is no colour with %s', async (_, env) => {
    const terminal = new Terminal(Home.withInbox([PLAIN]), 'sh', env).run('mh show 1');
    await terminal.status();
    expect(terminal.screen('-e')).toContain('Subject: hello\n');
  });

  test('a missing pager is named', async () => {
    const terminal = new Terminal(Home.withInbox([PLAIN], 'moreproc: nosuchpager')).run('mhshow 1');
    expect(await terminal.status()).toBe(1);
    expect(terminal.screen()).toContain('mhshow: unable to run nosuchpager: no such program');
  });

  test('with no profile the header is brief, and flowed text is wrapped', async () => {
    const home = Home.withFile(
      `DKIM-Signature: noise\n${message(text('word \n'.repeat(30), 'plain; format=flowed'))}`,
    );
    const screen = await new Terminal(home).run('mh show ~/m.eml').see('status=0');
    expect(screen).toMatch(/^From: +Ann.*\nSubject: hello\n\n(word ){19}word\n(word ){9}word\n/m);
    expect(screen).not.toContain('DKIM');
  });

  test('an interactive viewer gets the terminal, and the pager takes over again after it', async () => {
    const home = Home.withInbox(
      [mixed(text('before'), encoded('image/png', 'P'), text('after'))],
      'moreproc: less',
      'mhshow-show-image: viewer %F',
    );
    home.script('viewer', 'test -t 1 && printf "Your word? " && read word && echo "$word $(cat "$1")" >seen');
    const terminal = new Terminal(home).run('mh show 1 -notextonly');
    expect(await terminal.see('Your word?')).toContain('before');
    await terminal.enter('nice').see('after');
    expect(await terminal.press('q').status()).toBe(0);
    expect([home.files(), readdirSync(home.tmp)]).toEqual([{ seen: 'nice P\n' }, []]);
  });

  test('-noconcat pages each text on its own', async () => {
    const home = Home.withInbox([mixed(text('one'), text('two'))], 'moreproc: sed s/^/paged:/');
    expect(await new Terminal(home).run('mh show 1 -noconcat').see('status=0')).toMatch(
      /^\[ part 1.*\npaged:one\n\[ part 2.*\npaged:two\n/m,
    );
  });

  test.each([
    ['Enter', { 'saw-pdf': '', 'saw-png': '' }],
    ['C-c', { 'saw-png': '' }],
    ['C-\\', {}],
  ])('-pause takes %s', async (key, files) => {
    const home = Home.withInbox(
      [REPORT],
      'moreproc: cat',
      'mhshow-show-application: %ptouch saw-%s',
      'mhshow-show-image: touch saw-%s',
    );
    const terminal = new Terminal(home, 'bash --norc').run('mh show 1 -pause -part 2 -part 3');
    await terminal.see('Press <return> to show content...');
    expect(await terminal.press(key).status()).toBe(0);
    expect(home.files()).toEqual(files);
  });

  testWithGnu.each([
    'list -verbose -disposition',
    'list -attachments',
    'list -json',
    'show -noinlineonly',
    'show -type text/html',
    'store -auto',
    'store -outfile -',
    'store -attachments -json',
  ])("a sender's control sequences do not get through mh %s", async (command) => {
    const evil = '\x1b]0;pwned\x07\u009b2J';
    const fields = [
      `Content-Disposition: a${evil}; filename="${evil}"`,
      `Content-Description: ${evil}`,
      `Content-Transfer-Encoding: z${evil}`,
    ];
    const external = part(`message/external-body; access-type="${evil}"`, `Content-ID: ${evil}\n\n${evil}`);
    const raw = `To: g${evil}: =?utf-8?q?=1B]0;pwned=07?= <a@b>;\nX: ${evil}\n${mixed(part(`text/plain${evil}; a${evil}="${evil}" (${evil})`, evil, ...fields), text('&#27;]0;pwned&#7;', 'html'), external)}`;
    const home = Home.withInbox([raw], 'moreproc: cat');
    const terminal = new Terminal(home, 'sh', { NO_COLOR: '1' });
    await terminal.run(`script -qc 'mh ${command} 1' ~/raw`).status();
    expect(home.read('raw')).toContain('pwned');
    expect(home.read('raw')).not.toMatch(/[\x07\x1b\x80-\x9f]/);
  });

  test('long work shows progress, which leaves no trace', async () => {
    // Its clock races, and its reading stops half-way until the test has looked.
    const slowly = `const fs = require('fs'), { readSync } = fs; let time = Date.now();
      Date.now = () => (time += 100);
      fs.readSync = (...args) => {
        while (args[4] > 5e6 && !fs.existsSync('../go')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
        return readSync(...args);
      };`;
    const home = Home.withInbox([message(encoded('image/png', '')) + 'QQ==\n'.repeat(2_000_000)]);
    const terminal = new Terminal(home.write('slowly.js', slowly)).run(
      'node -r ~/slowly.js ~/bin/mh store 1',
    );
    await terminal.see(/0 of 1 messages, [\d.]+ of 10\.0 MB/);
    home.write('go', '');
    expect((await terminal.see('status=0')).replace(/ +$/gm, '')).toMatch(
      /^storing message 1 as file 1\.png\nstatus=0\n/,
    );
  });
});
