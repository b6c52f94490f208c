// Where the kernel cannot run, or fails, the engine does its work.
import { cpSync } from 'node:fs';
import { Home, ROOT, lines, testWithGnu } from '../support/home';
import { mbox } from '../support/mail';

const NUMBERS = Array.from({ length: 30 }, (_, index) => index + 1);
const MAIL = NUMBERS.map(
  (number) => `From: a@b\nDate: 2 Mar 2026 10:00:00 +0000\nSubject: s${number}\n\nword\n`,
);
const SUMMARY = lines(
  ...NUMBERS.map((number) => `${String(number).padStart(4)} 2026-03-02 a@b${' '.repeat(22)}s${number}`),
);

testWithGnu('with too little address space for WebAssembly, the answer is the same', () => {
  expect(Home.withInbox(MAIL).output('ulimit -v 3000000; mh list -summary')).toBe(SUMMARY);
});

test('a fault in the kernel is reported once, and no mail is lost', () => {
  const home = Home.withInbox(MAIL);
  cpSync(`${ROOT}/dist`, home.file('own'), { recursive: true });
  const sabotage = `const { Instance } = WebAssembly;
    WebAssembly.Instance = function (module, { host }) {
      return new Instance(module, { host: { ...host, localZoneAt() { throw new Error('no luck'); } } });
    };`;
  home.write('sabotage.cjs', sabotage);
  expect(home.run('node -r ~/sabotage.cjs ~/own/mh.js list -summary')).toEqual({
    stdout: SUMMARY,
    stderr: expect.stringMatching(
      /^mh list: warning: the kernel failed, so the engine does its work: .*no luck\n$/,
    ),
    status: 0,
  });
  home.write('own/lib/kernel.wasm', 'damaged');
  expect(home.output('~/own/mh.js list -summary')).toBe(SUMMARY);
});

test('messages that were searched in batches are put in order without a copy of them', () => {
  const large = NUMBERS.map((number) => `Subject: s${number}\n\n${'word\n'.repeat(20_000)}`);
  const home = new Home().write('out/m.mbox', mbox(...large));
  const command = "mh list m.mbox -threads -query subject:s30 -format '%{subject}'";
  expect(home.output(command, { TMPDIR: '/nowhere' })).toBe('s30\n');
});
