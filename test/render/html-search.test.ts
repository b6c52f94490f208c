// Chromium shows each of these words by itself.
import { PICTURE } from '../support/documents';
import { Home, found } from '../support/home';
import { attachment, message, mixed, text } from '../support/mail';

const ask = (html, query) =>
  Home.withFile(message(text(`${html}\n`, 'html'))).subjects(`../m.eml -query '${query}'`);

test.each([
  '<style>@media(max-width:500px){.d{display:block!important}}</style><div class=d style="display:none">zebra</div>',
  '<style>p:after{content:" zebra"}</style><p>horse',
  '<input type=submit value=zebra><input type=hidden value=secret>',
  '<div style="display:flex;gap:9px"><span>horse</span><span>zebra</span></div>',
  'horse<span style="margin-left:9px">zebra</span>',
  'horse<img src=x width=20>zebra',
  '<svg><text y=20>horse</text><text y=50>zebra</text></svg>',
  '<ruby>ze<rt>a</rt>bra<rt>b</rt></ruby>',
  '<ruby>horse<rt>zebra</rt></ruby>',
  '<span style="display:none">secret</span>ze<span style="margin:0">bra</span>',
])('%s', (html) => {
  expect(ask(html, 'zebra -secret')).toEqual(found('hello'));
});

test('a pasted picture is counted, in the body and in an attached page', () => {
  const html = `<html><img src="data:image/png;base64,${PICTURE.toString('base64')}">\n`;
  expect(ask(html, 'zebra').stderr).toMatch(/^mh list: note: 1 picture/);
  expect(
    Home.withFile(mixed(attachment('a.html', html, 'text/html'))).subjects('../m.eml -query zebra').stderr,
  ).toMatch(/^mh list: note: 1 picture/);
});
