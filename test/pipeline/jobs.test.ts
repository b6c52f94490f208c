// Jobs change how long a run takes, and nothing else.
import { gzipSync } from 'node:zlib';
import { pdf } from '../support/documents';
import { Home, describeWith } from '../support/home';
import { attachment, mbox, mixed, text } from '../support/mail';

/** Enough for an MH folder to be spread at once, with something out of the ordinary now and then. */
const MAIL = Array.from({ length: 20_500 }, (_, index) => {
  const head = `Message-ID: <${index}@x>\nIn-Reply-To: <${index - (index % 4)}@x>\nDate: ${1 + (index % 28)} Mar 2025 10:00 +0000\n`;
  if (index % 1000 === 7)
    return head + mixed(text('word4\n'), attachment('cut.pdf', 'x'.repeat(200))).slice(0, -100);
  if (index % 3000 === 8)
    return head + mixed(text('see\n'), attachment('a.pdf', pdf('word4')), attachment('torn.pdf', '%PDF-\0'));
  if (index % 5000 === 9) return `${head}X-Status: D\nSubject: gone\n\nword4\0${'\0'.repeat(20)}\n`;
  return `${head}From: ann@example.org\nSubject: ${index}\n${text(`<p>word${index % 9}`, 'html')}\n`;
});

function expectSame(home, command) {
  const [one, three] = [1, 3].map(
    (jobs) =>
      home.run(`rm -rf f; mh ${command} -jobs ${jobs} 2>&1; echo $?; ls f; cat ~/Mail/*/.mh_sequences`)
        .stdout,
  );
  expect([one.length > 1000, three === one]).toEqual([true, true]);
}

test('in an MH folder', () => {
  const home = Home.withInbox(
    MAIL,
    'Previous-Sequence: previous',
    'mhshow-show-application/pdf: echo viewed',
  );
  for (const command of [
    'list all -json',
    'list -summary -query word4',
    'show all -noinlineonly -notextonly',
    'store -eml -directory f -search word4 -after 2025-03-27',
  ])
    expectSame(home, command);
}, 300_000);

test('in a compressed mbox', () => {
  const home = new Home().write('out/m.gz', gzipSync(mbox(...MAIL, ...MAIL)).subarray(0, -2000));
  for (const command of ['list -csv -body m.gz', 'list -summary m.gz -query word4 -threads'])
    expectSame(home, command);
}, 300_000);

describeWith('strace')('threads', () => {
  test('start only in a long run, and a closed pipe ends it', () => {
    const home = Home.withInbox(MAIL);
    const starts = (names) =>
      home.run(
        `strace -f -e openat -o ../trace mh list ${names} -jobs 3 | tail -1 >/dev/null; grep -c 'dist/job.js' ../trace`,
      ).stdout;
    expect([starts('1-5'), starts('all')]).toEqual(['0\n', '2\n']);
    expect(home.run('mh show 100-last -jobs 3 | head -1')).toEqual({
      stdout: '[ Message inbox:100 ]\n',
      stderr: '',
      status: 0,
    });
  }, 300_000);
});
