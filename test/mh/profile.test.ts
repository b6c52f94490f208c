import { Home, lines } from '../support/home';
import { PLAIN, REPORT, message, part } from '../support/mail';

const PROFILE = '#: comment\nPath: Post\n\nmhstore: -noverbose\n\t-outfile grüße\n';

test.each([
  ['UTF-8', Buffer.from(PROFILE)],
  ['a byte-order mark and CRLF', Buffer.from(`\ufeff${PROFILE.replaceAll('\n', '\r\n')}`)],
  ['CR and no last newline', Buffer.from(PROFILE.trim().replaceAll('\n', '\r'))],
  ['Latin-1', Buffer.from(PROFILE, 'latin1')],
  ['UTF-16LE', Buffer.from(`\ufeff${PROFILE}`, 'utf16le')],
  ['UTF-16BE without a mark', Buffer.from(PROFILE, 'utf16le').swap16()],
])('a profile named by $MH may be saved with %s', (_, bytes) => {
  const home = new Home().write('out/../p', bytes).write('Post/inbox/1', PLAIN);
  home.output('mh store 1', { MH: '../p' });
  expect(home.files()).toEqual({ grüße: 'body\n' });
});

test('the first of the profile, $MHSTORE, mhn.defaults and the built-in entries counts', () => {
  const home = Home.withInbox([PLAIN]);
  const name = () =>
    home
      .run('mh store 1 -dryrun', { MHSTORE: home.file('extra') })
      .stderr.split(' ')
      .at(-1);
  expect(name()).toBe('1.txt\n');
  home.write('Mail/mhn.defaults', 'mhstore-store-text: defaults\n');
  expect(name()).toBe('defaults\n');
  home.write('extra', 'mhstore-store-text: extra\n');
  expect(name()).toBe('extra\n');
  home.profile('mhstore-store-text:');
  expect(name()).toBe('1.plain\n');
});

test.each([
  ['oops', {}, '~/.mh_profile, line 2: expected "name: value" but found "oops"'],
  ['datalocking: magic', {}, 'the profile entry "datalocking: magic" is not one of fcntl, lockf, flock, dot'],
  ['', { MH: '/none' }, "unable to read the `/none' profile specified by your MH environment variable"],
])('a mistake is named: %s %j', (entry, env, complaint) => {
  expect(Home.withInbox([PLAIN], entry).run('mhlist 1', env)).toEqual({
    stdout: '',
    stderr: `mhlist: ${complaint}\n`,
    status: 1,
  });
});

describe('mmh', () => {
  const mmh = (...profile) =>
    new Home()
      .write('.mmh/profile', lines('Path: Mail', ...profile))
      .write('Mail/inbox/1', PLAIN)
      .write('Mail/inbox/2', REPORT);
  const HEADER = ['From:    Ann <ann@example.org>', 'Subject: hello', ''];

  test("show has mmh's look, names and files", () => {
    const home = mmh().write('Mail/inbox/.mh_sequences', 'u: 1-3\n');
    expect(home.output('mh show a')).toBe(
      lines(
        ...['>>> Message 1', '', ...HEADER, 'part       text/plain                   5', 'body', '', ''],
        ...['>>> Message 2', '', ...HEADER, 'part 1.2   text/plain                  12', 'plain words'],
        'part 2     application/pdf              3',
        `part 3     image/png                    3 ${'a chart'.padEnd(36)}`,
      ),
    );
    expect([home.read('.mmh/context'), home.read('Mail/inbox/.mh_sequences')]).toEqual([
      'Current-Folder: inbox\n',
      'c: 2\nu: 3\n',
    ]);
  });

  test('the show: entry counts, and every part with a viewer is shown', () => {
    expect(mmh('show: -form mhl.null', 'mhshow-show-image: cat').output('mh show l')).toMatch(
      /^part 1\.2[^]*\nPNG$/,
    );
  });

  test('store takes the names of the sender', () => {
    const home = mmh();
    home.output('mh store 2 -noverbose');
    expect(Object.keys(home.files())).toEqual(['2.1.1.html', '2.3.png', 'report.pdf']);
  });

  test('external bodies are only described', () => {
    const home = mmh().write(
      'Mail/inbox/3',
      message(part('message/external-body; access-type=local-file; name=../Mail/inbox/1', '\n')),
    );
    expect(home.output('mh show 3')).toMatch(
      /You need to fetch the contents yourself:\n\taccess-type: local-file\n\tname: \.\.\/Mail\/inbox\/1\n$/,
    );
  });

  test('$MMH, $MMHP and $MMHC name its files, and an nmh profile comes first', () => {
    const home = mmh().write('alt/p', 'Path: Mail\n');
    home.output('mh list 1', { MMH: 'alt', MMHP: 'p', MMHC: 'c' });
    expect(home.read('alt/c')).toBe('Current-Folder: inbox\n');
    expect(home.profile('Path: Mail').output('mh show 1')).toMatch(/^\[ Message inbox:1 \]/);
  });
});
