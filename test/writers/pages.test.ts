import { createServer } from 'node:http';
import { posix } from 'node:path';
import { Home, describeWith } from '../support/home';
import { attachment, carrying, mbox, message, mixed, text } from '../support/mail';

/** The files that can be reached by links from the index. */
function reachable(files, from = 'index.html', found = new Set([from])) {
  for (const [, href] of files[from]?.includes('<nav>') ? files[from].matchAll(/href="([^"#]+)"/g) : []) {
    const path = posix.join(posix.dirname(from), decodeURIComponent(href));
    if (!found.has(path)) reachable(files, path, found.add(path));
  }
  return [...found].sort();
}

test('each page is the one that show makes, and the index leads to it and its files', () => {
  const home = new Home().write(
    'm.mbox',
    mbox(carrying('50% <b> #1?'), mixed(text('.\n'), attachment('index.html', 'theirs'))),
  );
  home.output(
    "mh store -html -attachments ../m.mbox -directory 'made/%{mailbox}/..' -noverbose; mv made moved",
  );
  const files = home.files('out/moved');
  expect(Object.keys(files)).toEqual(['1.html', '2.html', '50% <b> #1?.pdf', 'index-1.html', 'index.html']);
  expect(reachable(files)).toEqual(Object.keys(files));
  expect(files['index.html']).toContain('50% &lt;b&gt; #1?');
  expect(files['1.html']).toBe(home.output('mh show -html ../m.mbox 1').replace(' id="mh-message-1"', ''));
});

test('a long index is split into pages', () => {
  const home = new Home().write('m.mbox', mbox(...Array(2001).fill(message('\n.\n'))));
  home.output('mh store -html ../m.mbox -noverbose');
  const files = home.files();
  expect([Object.keys(files).length, reachable(files)]).toEqual([2001 + 4, Object.keys(files).sort()]);
});

test('a page of many starts with a list, and each message can be cited', () => {
  const page = new Home()
    .write(
      'out/m.mbox',
      mbox(carrying('a', 'Date: 2 Mar 26 10:00:09 +0100 (CET)', 'Message-ID: <1@x>'), carrying('b')),
    )
    .output('mh show -html m.mbox');
  expect(page.replace(/<style>[^]*?<\/style>|<[^>]*>/g, ' ').replace(/\s+/g, ' ')).toContain(
    '2 messages 2026-03-02 Ann a 2026-03-02 Ann b a From Ann &lt;ann@example.org&gt; Date Mon, 2 Mar 2026, 10:00 +0100 Message-ID &lt;1@x&gt; Label m.mbox:1 a.pdf 1 byte see the file',
  );
  expect(page).toMatch(/href="#(mh-message-2)"[^]*<article id="\1"/);
});

test('without a browser, -pdf says what to install', () => {
  const { stderr, status } = Home.withFile(message('\n.\n')).run(
    'ln -s "$(command -v node)" ../bin; PATH=~/bin mh store -pdf ../m.eml',
  );
  expect([status, /Chromium.*install.*-html/.test(stderr)]).toEqual([1, true]);
});

describeWith('chromium', 'pdftotext')('-pdf', () => {
  test('wide tables fit, quotations are whole, nothing is fetched, and a second run makes the same bytes', async () => {
    const requests = [];
    const server = createServer((request, response) => response.end(String(requests.push(request.url))));
    await new Promise((ready) => server.listen(0, '127.0.0.1', ready));
    const cells = Array.from({ length: 30 }, (_, index) => `<td nowrap>column${index}`).join('');
    const html = `<img src="http://127.0.0.1:${server.address().port}/"><table><tr>${cells}</table><blockquote>${'quoted words<br>'.repeat(150)}farewell</blockquote>`;
    const home = new Home().write('m.mbox', mbox(message(text(html, 'html')), carrying('a')));
    const { stderr } = await home.start(
      'mh store -pdf ../m.mbox -noverbose; mh store -pdf ../m.mbox -unique',
    );
    server.close();
    expect([stderr.match(/^\w+/gm), requests, home.files('tmp')]).toEqual([['skipping', 'skipping'], [], {}]);
    expect(home.output('pdftotext 1.pdf -')).toMatch(/column29[^]*farewell/);
    expect(home.output('pdftotext 2.pdf -')).toMatch(/a\.pdf[^]*see the file/);
    expect(home.output('mh show -html ../m.mbox 1')).toContain('</details><blockquote>');
  });
});
