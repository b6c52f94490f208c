import fc from 'fast-check';
import { renderHtml } from '../../../src/render/html/html';
import { holds } from '../../support/engine';
import { Home } from '../../support/home';
import { message, multipart, text } from '../../support/mail';

const render = (...chunks) => [...renderHtml(chunks, 40)].join('').trimEnd();

const CASES = [
  ['<p style="display:none">no<div>yes</div>', 'yes'],
  ['<table><tr><td hidden>no<td>yes<tr hidden><td><b>no<tr><td>too</table>', 'yes\ntoo'],
  ['<ul><li hidden><span>no<li>yes</ul><dl><dt hidden>no<dd>too</dl>', '* yes\n\n    too'],
  ['<div hidden><table><tr><td></div>no</table></div>yes', 'yes'],
  ['<td hidden>yes</td><font hidden>no<p>no</font>too', 'yestoo'],
  [
    '<head><title>no</title><meta>yes<iframe><p>no</iframe><noembed>no</noembed><noscript>too</noscript>',
    'yestoo',
  ],
  ['<svg><desc>no</desc><path/><text>yes</text></svg><template>no</template><dialog>no</dialog>', 'yes'],
  [
    '<div style="max-height:0;overflow:hidden">no</div><i style="opacity:0">no</i><i style="font-size:0px">no</i>yes',
    'yes',
  ],
  [
    '<div style="font-size:0"><b style="font-size:14px">yes</b></div><i style="height:0;overflow:hidden">too</i><p style="opacity:.9;mso-hide:all">and',
    'yes\ntoo\n\nand',
  ],
  [
    '<p style="visibility:hidden">no <b style="visibility:visible">yes</b><p style="display:none;display:block">too',
    'yes\n\ntoo',
  ],
  [
    '<style>.a{display:none!important} @media (max-width:9px){.b{display:none}}</style><p class=a style="display:block">no<p class=b>yes',
    'yes',
  ],
  ['<style>.a{display:none} @media (min-width:9px){.a{display:block}}</style><p class=a>yes', 'yes'],
  [
    'Price: <del>90 &amp; more </del>70 <i style="text-decoration:line-through">a<br>b</i>',
    'Price: ~~90 & more~~ 70 ~~a~~\n~~b~~',
  ],
  [
    '10<sup>6</sup> x<sup>n + 1</sup> H<sub>2</sub>O 2<sup>3</sup>4 Acme<sup>®</sup>',
    '10^6 x^(n + 1) H_2O 2^3 4 Acme®',
  ],
  ['<ol type=a start=26><li>x<li>y<li value=3 type=I>z</ol>', 'z. x\naa. y\nIII. z'],
  [
    '<ol style="list-style-type:lower-roman" reversed><li>x<li>y</ol><ol reversed start=0><li>x<li>y</ol>',
    'ii. x\ni. y\n\n0. x\n-1. y',
  ],
  [
    '<div style="white-space:pre-wrap">a  b\n\n c</div><div style="white-space:pre-line">d  e\nf</div>',
    'a  b\n\n c\nd e\nf',
  ],
  [
    '<base href="http://x/a/"><a href="b?c=1&amp;d&copy=2">one </a>two',
    'one [1] two\n\n[1] http://x/a/b?c=1&d&copy=2',
  ],
  [
    '<p class=MsoNormal>a<o:p></o:p></p><p class=MsoNormal>b</p><p class=MsoNormal><o:p>&nbsp;</o:p></p><p style="margin:0">c',
    'a\nb\n\nc',
  ],
  [
    'a < b <!-- <p>no --> &eacute;&#146; <a title=">" b=\'c>\'>d</a><!x>e<script>"</p>"</script>',
    'a < b é’ de',
  ],
];

test.each(CASES)('%s', (html, expected) => {
  expect(render(html)).toBe(expected);
});

test('the text does not depend on where the chunks are cut', () => {
  holds(
    fc.property(fc.constantFrom(...CASES), fc.nat(), ([html, expected], at) => {
      expect(render(html.slice(0, at % html.length), html.slice(at % html.length))).toBe(expected);
    }),
    1500,
  );
});

test.each([
  ['This message needs an HTML viewer.', true],
  ['Ihr Programm kann leider kein HTML anzeigen.', true],
  ['View this email in your browser: https://example.org/1', true],
  ['https://example.org/1', true],
  ['Yes, fine.', false],
  ['See the html file I sent.', false],
  ['It is online now: https://example.org/1', false],
])('the plain side %j gives way: %j', (plain, givesWay) => {
  const rich = `<p>${givesWay ? '' : plain}<p>${'Your order has shipped. '.repeat(30)}`;
  const shown = Home.withFile(message(multipart('alternative', text(plain), text(rich, 'html')))).output(
    'mh show ../m.eml',
  );
  expect(shown.includes('Your order')).toBe(givesWay);
});
