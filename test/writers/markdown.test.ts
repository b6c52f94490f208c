// The expected Markdown is written from CommonMark and GitHub's tables.
import { pdf } from '../support/documents';
import { Home, lines } from '../support/home';
import { attachment, encoded, forwarded, message, mixed, multipart, text } from '../support/mail';

function stored(mail, switches = '') {
  const home = Home.withFile(mail);
  home.output(`mh store -markdown -noverbose ../m.eml ${switches}`);
  return Object.entries(home.files()).find(([name]) => name.endsWith('.md'))[1];
}
const bodyOf = (mail, switches) => stored(mail, switches).split('\n---\n\n')[1];

test('the front matter quotes every value, so that no subject can add a field', () => {
  const mail = lines(
    'From: Ann <ann@example.org>',
    'To: bo@example.org, cy@example.org',
    'Subject: no: "x" # y',
    'Date: Mon, 2 Mar 2026 10:00:00 +0000',
    '',
    'words',
  );
  expect(stored(mail)).toBe(
    lines(
      '---',
      'subject: "no: \\"x\\" # y"',
      'from: "Ann <ann@example.org>"',
      'to: ["bo@example.org", "cy@example.org"]',
      'cc: []',
      'bcc: []',
      'date: "2026-03-02T10:00:00+00:00"',
      'messageId: null',
      'inReplyTo: null',
      'label: "m.eml"',
      'mailboxes: []',
      'flags: []',
      'files: []',
      '---',
      '',
      'words',
    ),
  );
});

test.each([
  [
    '<h1>Plan</h1><p>See <a href="https://example.org/a(1)">the <b>map</b></a>.',
    '# Plan\n\nSee [the **map**](https://example.org/a%281%29).',
  ],
  ['<table><tr><th>Crop<th>Rows<tr><td>a|b<td>2</table>', '| Crop | Rows |\n| --- | --- |\n| a\\|b | 2 |'],
  ['<table><tr><td><p>One</p><p>Two</p></table>', 'One\n\nTwo'],
  [
    '<p>&lt;script&gt; <img src="https://example.org/t.gif" alt="Logo"><script>run()</script>',
    '\\<script>  Logo',
  ],
  ['<p>10<sup>2</sup> on the 3<sup>rd</sup>', '10^2 on the 3rd'],
  ['<pre>a  *b*\n```</pre>', '````\na  *b*\n```\n````'],
])('%s is converted', (html, markdown) => {
  expect(bodyOf(message(text(html, 'html')))).toBe(`${markdown}\n`);
});

test('plain text can fetch nothing', () => {
  expect(bodyOf(message('\n<img src=x> ![a](http://example.org) <ann@example.org>\n'))).toBe(
    '\\<img src=x> !\\[a](http://example.org) <ann@example.org>\n',
  );
});

test('plain text loses no sign', () => {
  expect(bodyOf(message('\n[1]: note\n2*3*4 __init__.py \\\\host *well*\n'))).toBe(
    '\\[1]: note\n2\\*3\\*4 \\_\\_init__.py \\\\\\host *well*\n',
  );
});

test('pictures and files are linked from where the Markdown is, with their text and forwarded mail', () => {
  const mail = mixed(
    multipart(
      'related',
      text('<img src="cid:p" alt="Shed">', 'html'),
      encoded('image/png; name=p.png', 'PNG', 'Content-ID: <p>'),
    ),
    attachment('a (1).pdf', pdf('Larch')),
    forwarded(message('\ninner words\n')),
  );
  const body = bodyOf(mail, "-attachments -documents -exclude '*.eml' -as '%s/%{name}'");
  expect(body).toMatch(
    /^!\[Shed\]\(..\/png\/p.png\)\n\n## Forwarded message\n\n- From: Ann[^]*inner words\n\n## Attachments\n/,
  );
  expect(body).toMatch(
    /- \[a \(1\).pdf\]\(..\/pdf\/a%20%281%29.pdf\) \(\d+ bytes\)\n[^]*\n### a \(1\).pdf\n\nLarch\n$/,
  );
});
