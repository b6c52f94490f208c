import { createHash } from 'node:crypto';
import { createServer } from 'node:http';
import { listen, startFtpServer } from '../support/ftp-server';
import { Home, describeWith, lines } from '../support/home';
import { message, part } from '../support/mail';
import { Terminal } from '../support/terminal';

const KEY = createHash('sha256').update('../id@example.org').digest('hex');
const reference = (parameters, body = '') =>
  message(
    part(`message/external-body; ${parameters}`, part('text/plain', body, 'Content-ID: <../id@example.org>')),
  );

let http, ftp, requests;
beforeEach(async () => {
  requests = [];
  const routes = {
    '/file': (response) => response.end('remote\n'),
    '/moved': (response) => response.writeHead(302, { location: '/file' }).end(),
    '/loop': (response) => response.writeHead(302, { location: '/loop' }).end(),
    '/local': (response) => response.writeHead(302, { location: 'file:///nothing' }).end(),
    '/missing': (response) => response.writeHead(404).end(),
    '/stall': (response) => response.write('re'),
    '/cut': (response) =>
      response.writeHead(200, { 'content-length': 99 }).write('re', () => response.destroy()),
  };
  http = await listen(
    createServer((request, response) => requests.push(request.url) && routes[request.url](response)),
  );
  ftp = await startFtpServer({ file: 'remote\n', stall: 'remote\n', cut: 'remote\n' });
});
afterEach(() => [http, ftp].forEach((server) => server.close()));

const urlOf = (path) => `http://127.0.0.1:${http.port}/${path}`;
const byUrl = (path, more = '') => reference(`access-type=URL; url="${urlOf(`\n ${path}`)}"${more}`);
const byFtp = (name, type = 'anon-ftp') =>
  reference(`access-type=${type}; site="127.0.0.1:${ftp.port}"; directory=pub; name=${name}`);

describe('fetching', () => {
  test.each([
    ['HTTP', () => byUrl('moved')],
    ['anonymous FTP', () => byFtp('file')],
  ])('%s works in store and show', async (_, raw) => {
    const home = Home.withInbox([raw()]);
    expect(
      await home.start('mh store 1 -external always; mh show 1 -external always -noheader -form mhl.null'),
    ).toEqual({
      stdout: '[ part  - text/plain -   7B  ]\nremote\n',
      stderr: 'storing message 1 as file 1.txt\n',
      status: 0,
    });
    expect(home.files()).toEqual({ '1.txt': 'remote\n' });
  });

  test('FTP logs in with the entry for that host in ~/.netrc', async () => {
    const home = Home.withInbox([byFtp('file', 'ftp')]).write('.netrc', 'default login no password no\n');
    expect((await home.start('mh store 1 -external always')).stderr).toContain('no login for 127.0.0.1');
    home.write('.netrc', 'machine other login no password no\nmachine 127.0.0.1 login ann password secret\n');
    expect((await home.start('mh store 1 -external always')).status).toBe(0);
    expect(ftp.log.filter((line) => /^(USER|PASS|CWD)/.test(line))).toEqual([
      'USER ann',
      'PASS secret',
      'CWD pub',
    ]);
  });

  test.each([
    [() => byUrl('missing'), /the server answered 404 Not Found/],
    [() => byUrl('stall'), /timed out after 0.5 seconds of silence/],
    [() => byUrl('cut'), /unable to fetch http:.*\/cut: /],
    [() => byUrl('loop'), /more than 5 redirects/],
    [() => byUrl('local'), /file:\/\/\/nothing is not an http or https URL/],
    [() => byFtp('missing'), /550 no such file/],
    [() => byFtp('stall'), /Timeout/],
    [() => byFtp('cut'), /only 2 of 7 bytes arrived/],
  ])('a failure leaves no file and no cache entry: %#', async (raw, cause) => {
    // Only a server that stays silent is to run out of time.
    const home = Home.withInbox([raw()], `nmh-access-timeout: ${raw().includes('stall') ? 0.5 : 3600}`);
    const { stderr, status } = await home.start('mh store 1 -external always -wcache private');
    expect([stderr, status]).toEqual([expect.stringMatching(cause), 1]);
    expect([home.files(), home.files('tmp'), Object.keys(home.files('Mail'))]).toEqual([
      {},
      {},
      ['context', 'inbox/.mh_sequences', 'inbox/1'],
    ]);
  });

  test("the profile's programs get their arguments untouched", () => {
    const raws = [
      reference('access-type=anon-ftp; site=host; directory="a b"; name="$(touch x)"; mode=ascii'),
      reference('access-type=url; url="gopher://host/$(x);y"'),
    ];
    const home = Home.withInbox(raws, 'nmh-access-ftp: getftp', 'nmh-access-url: echo -n');
    home
      .script('getftp', 'printf "%s|" "$#" "$1" "$2" "$3" "$4" "$5" "$7" >"$6"')
      .output('mh store all -external always -noverbose');
    expect(home.files()).toEqual({
      '1.txt': '7|host|anonymous|anonymous@|a b|$(touch x)|ascii|',
      '2.txt': 'gopher://host/$(x);y',
    });
  });

  test.each([
    'access-type=url; url=-K/x',
    'access-type=anon-ftp; site=-o; name=x',
    "access-type=anon-ftp; site=host; name*=''x%0D%0ADELE",
    'access-type=mail-server; server=-oQ/tmp',
    'access-type=mail-server; server="a@b, c@d"',
  ])('%s runs nothing', (parameters) => {
    const home = Home.withInbox(
      [reference(parameters)],
      'nmh-access-ftp: spy',
      'nmh-access-url: spy',
      'mailproc: spy',
    ).script('spy', 'touch ran');
    expect([home.run('mh store 1 -external always').status, home.files()]).toEqual([1, {}]);
  });

  test('a mail server gets the request, and no header of the sender', () => {
    const raw = reference(
      'access-type=mail-server; server="list@example.org"; subject*=\'\'-x%0ABcc:%20v@example.org',
      'Bcc: w@example.org\nget x\n',
    );
    const home = Home.withInbox([raw]).script('sendmail', 'echo "$@" >sent; cat >>sent');
    expect(home.run('mh store 1 -external always').status).toBe(0);
    expect(home.read('out/sent')).toBe(
      lines(
        '-oi list@example.org',
        'To: list@example.org',
        'Subject: x Bcc: v@example.org',
        '',
        'Bcc: w@example.org',
        'get x',
      ),
    );
    home.profile('mailproc: sendmail').run('mh store 1 -external always');
    expect(home.read('out/sent')).toBe(
      lines('list@example.org -subject x Bcc: v@example.org', 'Bcc: w@example.org', 'get x'),
    );
  });

  test('local files need no consent, must be regular, and need -type twice', () => {
    const home = Home.withInbox([
      reference('access-type=local-file; name=../local'),
      reference('access-type=afs; name=fifo'),
    ]).write('local', 'here');
    home.output('mkfifo fifo; mh store 1 -type text; mh store 1 -type message/external-body');
    expect(home.files()).toEqual({});
    expect(home.run('mhstore all -noverbose -type text -type message/external-body').stderr).toBe(
      'mhstore: message 2 in +inbox: fifo is not a regular file\n',
    );
    expect(home.files()).toEqual({ '1.txt': 'here' });
  });
});

describe('consent', () => {
  test('without it nothing is fetched, and the reference is described', async () => {
    const home = Home.withInbox([byUrl('file')]);
    const description = lines(
      'You need to fetch the contents yourself:',
      '\taccess-type: URL',
      `\turl: ${urlOf('file')}`,
      '\tContent-Type: text/plain',
      '\tContent-ID: <../id@example.org>',
    );
    expect(await home.start('mhstore 1')).toEqual({
      stdout: '',
      stderr: `mhstore: message 1 in +inbox: not fetched: will not fetch ${urlOf('file')} unasked; allow it with -external always\n${description}`,
      status: 1,
    });
    expect(await home.start('mhshow 1 -external never')).toEqual({
      stdout: expect.stringContaining(description),
      stderr: '',
      status: 0,
    });
    expect((await home.start('mhlist 1 -verbose -check')).stdout).toMatch(
      /access-type="URL"\n.*\n {11}text\/plain {20}\n$/,
    );
    expect(requests).toEqual([]);
  });

  describeWith('tmux')('on a terminal', () => {
    test('the exact target is shown, and the cache asks too', async () => {
      const home = Home.withInbox([byUrl('file')]);
      const terminal = new Terminal(home).run('mh store 1');
      await terminal.see(`Fetch ${urlOf('file')} [y/n]?`);
      expect([await terminal.enter('n').status(), requests]).toEqual([1, []]);
      await terminal
        .run('mh store 1 -outfile a')
        .enter('y')
        .see('Keep <../id@example.org> in your private cache [y/n]?');
      await terminal.enter('y').see('status=0');
      await terminal
        .run('mh store 1 -outfile b')
        .see('Use the copy of <../id@example.org> in the private cache [y/n]?');
      await terminal.enter('y').see('as file b');
      expect([home.files(), requests]).toEqual([{ a: 'remote\n', b: 'remote\n' }, ['/file']]);
    });
  });
});

describe('the cache', () => {
  test('a private entry is private, and serves all three commands', async () => {
    const home = Home.withInbox([byUrl('file')]);
    await home.start('mh store 1 -external always -wcache private');
    expect([home.files('Mail/.cache'), home.mode('Mail/.cache'), home.mode(`Mail/.cache/${KEY}`)]).toEqual([
      { [KEY]: 'remote\n' },
      0o700,
      0o600,
    ]);
    expect(home.output('mh store 1 -rcache private -outfile - -noverbose')).toBe('remote\n');
    expect(home.output('mh show 1 -rcache private')).toMatch(/\nremote\n$/);
    expect(home.output('mh list 1 -rcache private')).toMatch(/text\/plain +7\n$/);
    for (const policy of ['never', 'public', 'ask'])
      expect(home.run(`mh store 1 -rcache ${policy}`).status).toBe(1);
  });

  test('a link planted in the public cache is neither read nor written through', async () => {
    const home = Home.withInbox([byUrl('file')], 'nmh-cache: ~/public').write('victim', 'mine');
    home.output(`mkdir ~/public; ln -s ~/victim ~/public/${KEY}`);
    await home.start('mh store 1 -external always -rcache public -wcache public');
    expect([home.read('victim'), home.files(), home.files('public')]).toEqual([
      'mine',
      { '1.txt': 'remote\n' },
      { [KEY]: 'remote\n' },
    ]);
    expect(home.mode(`public/${KEY}`)).toBe(0o644);
  });

  test('content that may change is not kept', async () => {
    const home = Home.withInbox([byUrl('file', '; permission=read-write')]);
    await home.start('mh store 1 -external always -wcache private');
    expect([home.files(), home.output('ls -A ~/Mail')]).toEqual([
      { '1.txt': 'remote\n' },
      'context\ninbox\n',
    ]);
  });
});
