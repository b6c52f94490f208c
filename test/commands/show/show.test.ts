import { Home, lines } from '../../support/home';
import {
  PLAIN,
  REPORT,
  attachment,
  encoded,
  forwarded,
  latin1,
  message,
  mixed,
  multipart,
  part,
  text,
} from '../../support/mail';

const BARE = 'mh show 1 -noheader -form mhl.null';
const shown = (raw, switches = '', ...profile) =>
  Home.withInbox([raw], ...profile).output(`${BARE} ${switches}`);

test('the default display has the message line, the header, markers and text', () => {
  const head = lines(
    'Received: by a',
    'Date: Mon, 2 Mar 2026 10:00:00 +0100',
    'To: "B, b" <b@x>, Club: c@x, d@x;',
    'Cc: undisclosed-recipients:;',
    'X-Y: z',
  );
  expect(Home.withInbox([head + REPORT]).output('mh show 1')).toBe(
    lines(
      '[ Message inbox:1 ]',
      'Date:    Mon, 02 Mar 2026 10:00:00 +0100',
      'To:      B, b <b@x>,',
      '\t Club: c@x,',
      '\t d@x;',
      'cc:      undisclosed-recipients:;',
      'From:    Ann <ann@example.org>',
      'Subject: hello',
      '',
      'X-Y:     z',
      '',
      '[ part 1.2 - text/plain -   12B  ]',
      'plain words',
      '[ part 2 - application/pdf - report.pdf  3B (suppressed) ]',
      '[ part 3 - image/png - a chart  3B (suppressed) ]',
    ),
  );
});

test('attached text is shown only on request', () => {
  const raw = mixed(attachment('a.txt', 'words\n', 'text/plain'));
  expect(shown(raw)).toBe('[ part 1 - text/plain - a.txt  6B (suppressed) ]\n');
  expect(shown(raw, '-noinlineonly')).toBe('[ part 1 - text/plain - a.txt  6B  ]\nwords\n');
  expect(shown(raw, '-part 1')).toBe(shown(raw, '-noinlineonly'));
  expect(shown(raw, '-part 1 -inlineonly')).toBe(shown(raw));
});

describe('among alternatives', () => {
  const html = text('<b>rich</b>', 'html');
  const both = message(multipart('alternative', text('plain'), multipart('related', html)));

  test.each([
    ['plain text wins', both, '', [], 'plain'],
    ['-prefer can ask for HTML', both, '-prefer text/html', [], 'rich'],
    ['a viewer can ask for HTML', both, '', ['mhshow-show-text/html: tr a-z A-Z; echo'], '<B>RICH</B>'],
    ['-prefer beats a viewer', both, '-prefer text/plain', ['mhshow-show-text/html: cat'], 'plain'],
    ['blank plain text loses', message(multipart('alternative', text(' \n'), html)), '', [], 'rich'],
  ])('%s', (_, raw, switches, profile, expected) => {
    expect(shown(raw, switches, ...profile).replace(/^\[.*\n/, '')).toBe(`${expected}\n`);
  });

  test('a file in one that was not chosen gets a marker', () => {
    expect(
      shown(
        message(multipart('alternative', text('plain'), multipart('mixed', html, attachment('a.pdf', 'A')))),
      ),
    ).toBe(
      lines(
        '[ part 2 - text/plain -   5B  ]',
        'plain',
        '[ part 1.2 - application/pdf - a.pdf  1B (suppressed) ]',
      ),
    );
  });
});

test('attached messages are shown as messages', () => {
  const header = ['From:    Ann <ann@example.org>', 'Subject: hello', '', ''];
  const raw = mixed(forwarded(PLAIN), forwarded(mixed(text('inner'))));
  expect(shown(raw)).toBe(
    lines(
      '[ part 1 - message/rfc822 -   49B  ]',
      '',
      ...header,
      'body',
      '[ part 2 - message/rfc822 -   131B  ]',
      ...header,
      '[ part 1 - text/plain -   5B  ]',
      'inner',
    ),
  );
  expect(shown(raw, '-deep -part 2.1')).toBe('[ part 2.1 - text/plain -   5B  ]\ninner\n');
});

test('a bounce report is text', () => {
  expect(shown(mixed(part('message/delivery-status', 'Status: 5.1.1\n')))).toBe(
    '[ part 1 - message/delivery-status -   14B  ]\nStatus: 5.1.1\n',
  );
});

test.each([
  [{ LC_ALL: 'C' }, [], 'Gr??e'],
  [{ LC_ALL: 'de_DE.ISO-8859-1' }, [], 'Gr\xfc\xdfe'],
  [{ MM_CHARSET: 'iso-8859-15' }, [], 'Gr\xfc\xdfe'],
  [{ LC_ALL: '' }, [], 'Gr\xc3\xbc\xc3\x9fe'],
  [{}, ['locale: C'], 'Gr??e'],
])('text is in the charset of %j %j', (env, profile, bytes) => {
  const home = Home.withInbox([message(encoded('text/plain; charset=latin1', latin1('Grüße')))], ...profile);
  expect(home.run(BARE, env, 'latin1').stdout.split('\n')[1]).toBe(bytes);
});

test('piped output keeps control characters, and has colour only if forced', () => {
  const home = Home.withInbox([message('\n> a\x1b[2Jb\n')]);
  expect(home.output(BARE)).toBe('[ part  - text/plain -   9B  ]\n> a\x1b[2Jb\n');
  expect(home.output(BARE, { FORCE_COLOR: '1' })).toBe(
    '\x1b[33m[ part  - text/plain -   9B  ]\x1b[39m\n\x1b[32m> a\x1b[2Jb\x1b[39m\n',
  );
});

test('a closed pipe ends the run quietly', () => {
  const home = Home.withInbox([message(`\n${'line\n'.repeat(500_000)}`)]);
  expect(home.output('{ mh show 1; echo "status $?" >status; } | head -1; cat status')).toBe(
    '[ Message inbox:1 ]\nstatus 0\n',
  );
});

test('next and prev move through the folder, also as links', () => {
  const home = Home.withInbox({ 1: PLAIN, 5: PLAIN }).link('prev').link('show');
  expect(home.output('{ show 1; mh next; prev; } | grep Message')).toBe(
    lines(...[1, 5, 1].map((number) => `[ Message inbox:${number} ]`)),
  );
  expect(home.run('prev')).toEqual({ stdout: '', stderr: 'prev: no prev message\n', status: 1 });
});

describe('forms', () => {
  test('are found by absolute path, by ~ and in the Mail directory, however they were saved', () => {
    const home = Home.withInbox([PLAIN])
      .write('Mail/mhl.headers', '\ufeffSubject:nocomponent,leftadjust\r\n')
      .write('mark', Buffer.from('\ufeff<%{content-type}\\\r\n %(size)>\r\n', 'utf16le'))
      .write('head', '%{folder} %(msg)');
    expect(home.output("mh show 1 -markform '~/mark' -headerform $HOME/head")).toBe(
      lines('inbox 1', 'hello', '<text/plain 5>', 'body'),
    );
  });

  test.each([
    ['-markform f', 'ok\n %(frob)', '~/Mail/f, line 2, column 4: unknown function "frob", at "frob)"'],
    ['-form f', '; c\nTo:width=x', '~/Mail/f, line 2, column 4: width needs a number up to 100000'],
    ['-form f', 'To:formatfield="%<{a}"', '~/Mail/f, line 1, column 17: this %< has no %>, at "%<{a}"'],
    ['-form none', '', 'unable to open format file none: No such file or directory'],
  ])('%s names the place of a mistake', (switches, form, complaint) => {
    expect(Home.withInbox([PLAIN]).write('Mail/f', form).run(`mhshow 1 ${switches}`)).toEqual({
      stdout: '',
      stderr: `mhshow: ${complaint}\n`,
      status: 1,
    });
  });

  test("go to the user's own mhlproc", () => {
    const home = Home.withInbox([PLAIN], 'mhlproc: mine')
      .script('mine', 'echo "$@"; head -1 "$4"')
      .write('Mail/f', '');
    expect(home.output('mh show 1 -noheader -form f | head -2')).toBe(
      lines('-form ~/Mail/f -nobody 1 -nomoreproc', 'From: Ann <ann@example.org>'),
    );
  });

  test('can pass the body of an attached message through formatproc', () => {
    const home = Home.withInbox([message(forwarded(PLAIN))], 'formatproc: sed').write(
      'Mail/mhl.format',
      'body:component="> ",format,formatarg="s/$/ %{subject}/"',
    );
    expect(home.output(BARE).split('\n')[1]).toBe('> body hello');
  });
});
