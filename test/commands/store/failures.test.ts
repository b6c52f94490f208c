import { readdirSync } from 'node:fs';
import { Home, until, testWithGnu } from '../../support/home';
import { PLAIN, encoded, message, mixed, text } from '../../support/mail';

const LARGE = mixed(encoded('image/png', Buffer.alloc(100_000)), text('small'));
/** A limit on the size of files makes a write fail half-way, as a full disk does. */
const FULL_DISK = "trap '' XFSZ; ulimit -f 20;";

test('a failed write leaves the old file, stores the rest and exits 1', () => {
  const home = Home.withInbox([LARGE]).write('out/1.1.png', 'old');
  expect(home.run(`${FULL_DISK} mhstore 1 -noverbose`)).toEqual({
    stdout: '',
    stderr: 'mhstore: message 1 part 1 in +inbox: unable to write 1.1.png: File too large\n',
    status: 1,
  });
  expect(home.files()).toEqual({ '1.1.png': 'old', '1.2.txt': 'small' });
});

test('a failed -outfile does not appear with only some of its parts', () => {
  const home = Home.withInbox([LARGE]).write('out/all', 'old');
  expect(home.run(`${FULL_DISK} mhstore 1 -outfile all`).status).toBe(1);
  expect(home.files()).toEqual({ all: 'old' });
});

test('a failed write leaves no half message in a folder', () => {
  const home = Home.withInbox([LARGE], 'mhstore-store-image: +');
  expect(home.run(`${FULL_DISK} mhstore 1 -part 1`).status).toBe(1);
  expect(Object.keys(home.files('Mail/inbox'))).toEqual(['1', '.mh_sequences']);
});

test('a sequence file that cannot grow stays as it was', () => {
  const sequences = `cur: 9\nother: ${'1 '.repeat(248)}1\n`;
  const home = Home.withInbox({ 9: PLAIN, 10_000: PLAIN }).write('Mail/inbox/.mh_sequences', sequences);
  const { stderr, status } = home.run("trap '' XFSZ; ulimit -f 1; mhlist last");
  expect({ stderr, status }).toEqual({
    stderr: 'mhlist: unable to update ~/Mail/inbox/.mh_sequences: File too large\n',
    status: 1,
  });
  expect(home.read('Mail/inbox/.mh_sequences')).toBe(sequences);
});

testWithGnu.each(['mhlist 1', 'mhshow 1', 'mhstore 1 -outfile -'])(
  '%s fails if its output is lost',
  (command) => {
    const { stderr, status } = Home.withInbox([PLAIN]).run(`${command} >/dev/full`);
    expect({ stderr, status }).toEqual({
      stderr: `${command.split(' ')[0]}: unable to write to standard output: No space left on device\n`,
      status: 1,
    });
  },
);

test('store says by its status that a closed pipe cut it short', () => {
  const home = Home.withInbox([message(encoded('image/png', Buffer.alloc(2_000_000)))]);
  expect(home.output('{ mh store 1 -outfile -; echo $? >status; } | true; cat status')).toBe('1\n');
});

test('a large file, which another thread writes, is exact, or fails whole', () => {
  const content = Buffer.from(Uint32Array.from({ length: 3_500_000 }, (_, index) => index).buffer);
  const home = Home.withInbox([message(encoded('image/png', content))]);
  expect([home.run("trap '' XFSZ; ulimit -f 12000; mhstore 1").status, home.files()]).toEqual([1, {}]);
  home.output('mhstore 1 -noverbose');
  expect(content.equals(home.read('out/1.png', null))).toBe(true);
});

test.each(['SIGKILL', 'SIGTERM', 'SIGINT', 'SIGHUP'])(
  '%s in mid-write leaves the old file intact',
  async (signal) => {
    // Padding on every line keeps the decoder on its slow path, so that the signal arrives in time.
    const home = Home.withInbox([message(encoded('image/png', '')) + 'QQ==\n'.repeat(8_000_000)]).write(
      'out/1.png',
      'old',
    );
    const running = home.start('exec mhstore 1');
    await until(() => readdirSync(home.out).length > 1);
    running.child.kill(signal);
    expect((await running).status).toBe(signal);
    const names = readdirSync(home.out).filter((name) => signal !== 'SIGKILL' || !name.startsWith('.mh-'));
    expect([names, home.read('out/1.png')]).toEqual([['1.png'], 'old']);
  },
);

test("a sender's parameters reach a command as text", () => {
  const home = Home.withInbox(
    [message(encoded('image/png; a="$(touch x) `touch y`; \'\\"z"', 'P'))],
    'mhstore-store-image: | printf "%%s\\n" %a >args',
  );
  home.output('mh store 1 -noverbose');
  expect(home.files()).toEqual({ args: 'a=$(touch x) `touch y`; \'"z\n' });
});
