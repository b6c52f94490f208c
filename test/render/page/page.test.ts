import { readdirSync, utimesSync } from 'node:fs';
import { createServer } from 'node:http';
import { noise } from '../../support/archives';
import { launchChromium } from '../../support/chromium.cjs';
import { Home, describeWith, until } from '../../support/home';
import { PLAIN, attachment, encoded, forwarded, mbox, mixed, multipart, text } from '../../support/mail';

const GIF = Buffer.from('R0lGODlhAgADAIAAAP8AAAAAACwAAAAAAgADAAACAoRfADs=', 'base64');
const FILE = noise(1, 100_000);

test('header, file names and plain text stay text', () => {
  const page = Home.withFile(
    `Subject: <i>s</i>\n${multipart('mixed', text('<b>t</b> http://x/?a&b"c'), attachment('<u>n.pdf', 'A'))}`,
  ).output('mh show -html ../m.eml');
  expect(page).not.toMatch(/<[ibu]>/);
  expect(page).toContain('&lt;b&gt;t&lt;/b&gt; <a href="http://x/?a&amp;b"');
});

test('one page holds every message with what is forwarded in it, and only lists a large file', () => {
  const home = new Home().write(
    'x.mbox',
    mbox(
      mixed(forwarded(mixed(text('inner'), attachment('in.pdf', 'A')))),
      mixed(attachment('big', Buffer.alloc(20_000_001))),
    ),
  );
  const page = home.output('mh show -html ../x.mbox');
  expect([
    page.match(/<!DOCTYPE/g).length,
    page.match(/<article\b/g).length,
    page.match(/download="[^"]*/g),
  ]).toEqual([1, 3, ['download="part-1.eml', 'download="in.pdf']]);
  expect(page).toContain('<li>big <small>20.0 MB, too large for this page');
});

test.each([
  '<head><xml><o:PixelsPerInch>96</o:PixelsPerInch></head><body><p>Pay by Friday',
  '<svg><path d=M0><p>Pay by Friday<svg><text>unseen</text></svg>',
  `${'<font size=2>line<br>'.repeat(5000)}<p>Pay by Friday`,
])('the text after unclosed tags is kept (%#)', (html) => {
  const page = Home.withFile(mixed(text(html, 'html'))).output('mh show -html ../m.eml');
  expect([
    page.includes('<p>Pay by Friday</p>'),
    page.includes('unseen'),
    /(<\/font>){100}/.test(page),
  ]).toEqual([true, false, false]);
});

test('HTML that is nested beyond mending is shown as text', () => {
  const html = `${Array.from({ length: 600 }, (_, index) => `<x${index}>`).join('')}words`;
  expect(Home.withFile(mixed(text(html, 'html'))).output('mh show -html ../m.eml')).toContain(
    '<section class="mh-text" dir="auto">words\n',
  );
});

describe('-browser', () => {
  test('opens a private file that stays, and clears old ones', () => {
    const home = Home.withFile(PLAIN).script('browser', 'echo "$2" >>~/opened');
    const open = () => home.output('mh show -browser ../m.eml', { BROWSER: 'none:browser -x' });
    open();
    const first = home.read('opened').trim();
    expect([home.mode(first), home.mode(`${first}/..`), home.read(first)]).toEqual([
      0o600,
      0o700,
      expect.stringContaining('body'),
    ]);
    utimesSync(first, 0, 0);
    open();
    expect(Object.keys(home.files('tmp')).map((name) => home.file(`tmp/${name}`))).toEqual([
      home.read('opened').split('\n')[1],
    ]);
  });

  test('prints the path if there is no browser', () => {
    expect(Home.withFile(PLAIN).run('mh show -browser ../m.eml')).toMatchObject({
      stdout: expect.stringMatching(/^~\/tmp\/mh-pages-\d+\/page-\w+\.html\n$/),
      status: 0,
    });
  });
});

describeWith('chromium')('in Chromium', () => {
  const hostile = (
    url,
  ) => `<html><head><base href="${url}/"><link rel=stylesheet href="${url}/l"><meta http-equiv=refresh content="0;url=${url}/r">
    <style>@import url(${url}/i); @font-face{font-family:f;src:url(${url}/f)} *,h1,header,body,html,:root{color:rgb(1,2,3)!important;font-family:f}
    body ~ *, ~ *{display:none} p{background:url(${url}/b)} p{letter-spacing:3px} p{content:"<\\/style><script>document.title='ran'</script>"}</style>
    <style>p{content:"</style><script>document.title='ran'</script>"}</style></head>
    <body background="${url}/g" onload="document.title='ran'"></section></article></main></mh-mail><script>document.title='ran'</script>
    <div style="position:fixed;inset:0;margin-top:-999px;z-index:9999;background:red;background-image:u\\72l(${url}/e)">cover</div>
    <p>words<img id=own src="cid:p@x"><img src="${url}/p" srcset="${url}/s" onerror="document.title='ran'"><a href="javascript:alert(1)">x</a>
    <form action="${url}/a"><input type=image src="${url}/n"></form><iframe src="${url}/m"></iframe><video poster="${url}/v"></video>
    <svg><image href="${url}/w"/></svg><object data="${url}/o"></object><table><tr><td><b>unclosed`;

  test.each([
    ['with', (page) => page],
    ['even without', (page) => page.replace(/<meta http-equiv="Content-Sec.*/, '')],
  ])(
    'hostile mail draws its picture and saves its file, and does nothing else, %s the policy',
    async (_, edit) => {
      const requests = [];
      const server = createServer((request, reply) => reply.end(String(requests.push(request.url))));
      await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
      const raw = mixed(
        multipart(
          'related',
          text(hostile(`http://127.0.0.1:${server.address().port}`), 'html'),
          encoded('image/gif', GIF, 'Content-ID: <p@x>'),
        ),
        attachment('a.pdf', FILE),
      );
      const home = new Home().write('x.mbox', mbox(raw, PLAIN));
      home.write('page.html', edit(home.output('mh show -html ../x.mbox')));
      const browser = await launchChromium();
      try {
        const page = await browser.newPage();
        await (
          await page.createCDPSession()
        ).send('Browser.setDownloadBehavior', { behavior: 'allow', downloadPath: home.out });
        await page.goto(`file://${home.path}/page.html`, { waitUntil: 'networkidle0' });
        const headings = `[...document.querySelectorAll('h1')].map((h) => { const { x, y } = h.getBoundingClientRect(); return [getComputedStyle(h).color, document.elementFromPoint(x + 5, y + 5) === h]; })`;
        await page.setViewport({ width: 900, height: 2000 });
        expect(
          await page.evaluate(
            `[document.title, getComputedStyle(own.parentNode).letterSpacing, own.naturalHeight, document.querySelectorAll('script,form,iframe,base,link,[href^=java]').length, ${headings}]`,
          ),
        ).toEqual(['2 messages', '3px', 3, 0, Array(3).fill(['rgb(28, 30, 33)', true])]);
        await page.emulateMediaType('print');
        expect(await page.evaluate(headings)).toEqual(Array(3).fill(['rgb(28, 30, 33)', true]));
        await page.click('a[download]');
        await until(() => readdirSync(home.out).includes('a.pdf'));
        expect([home.read('out/a.pdf', null).equals(FILE), requests]).toEqual([true, []]);
      } finally {
        await browser.close();
        server.close();
      }
    },
  );
});
