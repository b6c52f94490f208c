import { existsSync, readdirSync } from 'node:fs';
import { Home, lines, until } from '../../support/home';
import { REPORT, encoded, latin1, message, mixed, multipart, text } from '../../support/mail';

const BARE = 'mh show 1 -noheader -form mhl.null';
const MARKER = '[ part 3 - image/png - a chart  3B  ]\n';

test.each([
  ['image: cat', 'PNG'],
  ['image: %lcat %f', `${MARKER}PNG`],
  ['image: %p%ecat - %F', `${MARKER}PNG`],
  ['image/png: echo %s "%d" %% %{none}.', 'png a chart % .\n'],
  ['image: ls -ld %f $(dirname %f) | cut -c1-10', 'drwx------\n-rw-------\n'],
  ['image: basename %f\nmhshow-suffix-image/png: .pic', 'mhshow1.pic\n'],
  ['image: basename %f\nmhshow-suffix-image: .pic', 'mhshow1.pic\n'],
])('mhshow-show-%s', (entry, expected) => {
  const home = Home.withInbox([REPORT], `mhshow-show-${entry}`);
  expect(home.output(`${BARE} -part 3`)).toBe(expected);
  expect(readdirSync(home.tmp)).toEqual([]);
});

test('plain text reaches a viewer converted, unless a charset entry or %c takes that over', () => {
  const raw = message(encoded('text/plain; charset=ISO-8859-1', latin1('é\n')));
  const output = (...profile) => Home.withInbox([raw], ...profile).output(BARE);
  expect(output('mhshow-show-text: echo %a; cat')).toBe('charset="UTF-8"\né\n');
  expect(output('mhshow-show-text: echo %c; tr "\\351" E')).toBe('ISO-8859-1\nE\n');
  expect(output('mhshow-charset-iso-8859-1: %s | tr "\\351" E')).toBe('[ part  - text/plain -   2B  ]\nE\n');
});

test('a value that looks like an option is not one', () => {
  const home = Home.withInbox(
    [message(encoded('image/png; name=--evil', 'P'))],
    'mhshow-show-image: args %{name} "%{name}" -- %{name}',
  );
  expect(home.script('args', 'echo "$@"').output(`${BARE} -type image`)).toBe(
    './--evil ./--evil -- --evil\n',
  );
});

test("a multipart's viewer gets a file for each part", () => {
  expect(
    Home.withInbox(
      [message(multipart('signed', text('A'), text('B')))],
      'mhshow-show-multipart/signed: cat %F',
    ).output(BARE),
  ).toBe('AB');
});

test('mailcap is asked when the profile has no viewer', () => {
  const home = Home.withInbox([REPORT]).write(
    'mailcap',
    lines(
      '# comment',
      'image/png; echo no; test=false',
      'image/png; echo no; needsterminal',
      'image/*; echo %t \\%\\; \\',
      ' basename %s; nametemplate=%s.x',
      'application/pdf; cat',
    ),
  );
  expect(home.output(`${BARE} -part 3`)).toBe(`${MARKER}image/png %\nmhshow1.x\n`);
  expect(home.output(`${BARE} -part 2`)).toMatch(/\]\nPDF$/);
  expect(home.output(BARE)).toContain('a chart  3B (suppressed)');
});

test('a tar part is listed', () => {
  const home = Home.withInbox([]).write('out/inside.txt', 'x');
  home.output('tar czf t.tgz inside.txt');
  home.write(
    'Mail/inbox/1',
    message(encoded('application/octet-stream; type=tar; conversions=gzip', home.read('out/t.tgz', null))),
  );
  expect(home.output(`${BARE} -notextonly`)).toMatch(/^\[ part .*\]\n-rw.* inside\.txt\n$/);
});

test('a part that fails is named, and the rest is shown', () => {
  const { stdout, stderr, status } = Home.withInbox([REPORT], 'mhshow-show-image: echo tried; exit 4').run(
    `${BARE} -part 2 -part 3`,
  );
  expect({ stdout, status }).toEqual({ stdout: 'tried\n', status: 1 });
  expect(stderr).toBe(
    lines(
      'mh show: message 1 part 2 in +inbox: don\'t know how to display application/pdf; name a viewer in the profile entry mhshow-show-application/pdf, or save it with "mh store"',
      'mh show: message 1 part 3 in +inbox: command "echo tried; exit 4" exited with status 4',
    ),
  );
});

test.each(['SIGINT', 'SIGTERM', 'SIGHUP'])('temporary files are removed on %s', async (signal) => {
  const home = Home.withInbox([REPORT], 'mhshow-show-image: : %f; touch started; exec sleep 30').write(
    'elsewhere/keep',
    '',
  );
  const running = home.start(`exec ${BARE} -part 3`, { MHTMPDIR: home.file('elsewhere') });
  await until(() => existsSync(home.file('out/started')));
  expect(readdirSync(home.file('elsewhere'))).toHaveLength(2);
  running.child.kill(signal);
  expect((await running).status).toBe(signal);
  expect(readdirSync(home.file('elsewhere'))).toEqual(['keep']);
});

describe('multipart/parallel', () => {
  const raw = mixed(
    multipart('parallel', encoded('image/png', 'P'), encoded('audio/basic', 'A')),
    text('after'),
  );

  test('-noserialonly runs the viewers together, and waits for them', () => {
    const home = Home.withInbox([raw], 'mhshow-show-image: cat fifo', 'mhshow-show-audio: cat >fifo');
    expect(home.output(`mkfifo fifo; ${BARE} -notextonly -noserialonly`)).toBe(
      'A[ part 2 - text/plain -   5B  ]\nafter\n',
    );
  });

  test.each([
    ['', ''],
    ['%e', '-noserialonly'],
  ])('"%s" viewers take turns with "%s"', (escape, switches) => {
    const home = Home.withInbox(
      [raw],
      `mhshow-show-image: ${escape}sleep 0.3; cat`,
      `mhshow-show-audio: ${escape}cat`,
    );
    expect(home.output(`${BARE} -notextonly -part 1 ${switches}`)).toBe('PA');
  });
});

test.each([
  ['plain', 'mhshow1.text\n'],
  ['html', 'mhshow1.html\n'],
])('mhshow-suffix-text and text/%s', (subtype, expected) => {
  const home = Home.withInbox(
    [`Content-Type: text/${subtype}\n\nx\n`],
    'mhshow-show-text: basename %f',
    'mhshow-suffix-text: .text',
  );
  expect(home.output(BARE)).toBe(expected);
});
