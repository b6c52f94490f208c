// What keeps an answer on a terminal from being buried.
import { Home, describeWith, lines } from '../support/home';
import { base64, mbox, message, mixed, part, text } from '../support/mail';

const LEFT_OPEN = 'it ends before the line that should close its parts, so some may be missing';
const withoutClosingLine = (mail) => mail.replace('--b0--\n', '');
const dated = (subject, day) =>
  `From: Ann <a@x.org>\nSubject: ${subject}\nDate: ${day} Mar 2025 10:00 +0000\n\n.\n`;

describeWith('script')('on a terminal', () => {
  test('a mailbox with a long label is named once, and each result takes one line', () => {
    const [all, other] = [
      'Takeout/Mail/All mail Including Spam and Trash.mbox',
      'Takeout/Mail/A second one of some length.mbox',
    ];
    const home = new Home()
      .write(`out/${all}`, mbox(dated('one', 1), dated('three', 3)))
      .write(`out/${other}`, mbox(dated('two', 2)));
    const screen = home.onTerminal('mh list -summary -sort date Takeout');
    expect(screen).toBe(
      lines(
        `A = '${all}'`,
        'A     1 2025-03-01 Ann                      one',
        `B = '${other}'`,
        'B     1 2025-03-02 Ann                      two',
        'A     2 2025-03-03 Ann                      three',
        'mh list: read 3 messages in 2 folders',
        `mh list: to read one: mh show '${all}' 1`,
      ),
    );
    expect(home.output(/to read one: (.*)/.exec(screen)[1])).toContain('Subject: one');
  });

  test('a run that is piped leaves the modes that another program, such as less or fzf, has set meanwhile', () => {
    const home = new Home().write('out/m.eml', dated('one', 1));
    const script =
      'mkfifo f; mh list f | cat & exec 3>f; stty -icanon; cat m.eml >&3; exec 3>&-; wait; stty -a';
    expect(home.onTerminal(script)).toMatch(/text\/plain[^]* -icanon /);
  });

  const warningsOf = (count, switches) => {
    const home = new Home().write(
      'out/m.mbox',
      mbox(...Array(count).fill(withoutClosingLine(mixed(text('x\n'))))),
    );
    return home
      .onTerminal(`mh list -json m.mbox ${switches}`)
      .split('\n')
      .filter((line) => line.includes('warning'));
  };
  const warningOf = (number) => `mh list: message m.mbox:${number}: warning: ${LEFT_OPEN}`;

  test('warnings of one kind are counted after the first three', () => {
    expect(warningsOf(6, '>/dev/null')).toEqual([
      ...[1, 2, 3].map(warningOf),
      `mh list: 3 more warnings like "${LEFT_OPEN}"; -allwarnings lists them`,
    ]);
  });

  test.each([
    [4, '>/dev/null'],
    [6, '-allwarnings >/dev/null'],
    [6, '2>&1 >/dev/null | cat'],
  ])('all %d are listed with %s', (count, switches) => {
    expect(warningsOf(count, switches)).toEqual(
      Array.from({ length: count }, (_, index) => warningOf(index + 1)),
    );
  });
});

test.each([
  ['ends with a short line', base64('x'.repeat(60)), false],
  ['ends with a full line', base64('x'.repeat(114)), true],
  ['is cut within a line', base64('x'.repeat(114)).slice(0, 85), true],
])(
  'without a closing line, a lone text whose base64 %s gets a warning only if it may be cut',
  (_, body, isSaid) => {
    const inner = part('text/plain', body, 'Content-Transfer-Encoding: base64');
    const home = Home.withFile(message(part('multipart/mixed; boundary=b', `--b\n${inner}`)));
    expect(home.run('mh list -summary ../m.eml').stderr.includes('warning')).toBe(isSaid);
  },
);
