import { renderHtml } from '../../src/render/html/html';
import { Home, lines } from '../support/home';
import { message, multipart, part, text } from '../support/mail';

const rendered = (entity, env = {}) =>
  Home.withFile(message(entity))
    .output('mh show -form mhl.null ~/m.eml', env)
    .replace(/^\[ part.*\n/gm, '');
const html = (source, width = 30) => [...renderHtml([source], width)].join('');

describe('HTML', () => {
  test.each([
    [
      '<p>one two three four five six seven<p>caf&eacute;<br>x',
      ['one two three four five six', 'seven', '', 'café', 'x'],
    ],
    [
      '<title>t</title><style>p{}</style><div style="display: none">pre</div><script>a<b</script>seen',
      ['seen'],
    ],
    [
      '<a href="http://a/?x&amp;y">go</a> <a href="http://b/">http://b</a> <img src=c alt=Logo>',
      ['go [1] http://b [Logo]', '', '[1] http://a/?x&y'],
    ],
    ['<ul><li>a<li>b<ol start=9><li>c<li>d</ol></ul>e', ['* a', '* b', '  9. c', '  10. d', '', 'e']],
    [
      '<blockquote>a<blockquote>b</blockquote></blockquote><pre>\n x  y\n</pre>',
      ['> a', '>', '> > b', '', ' x  y'],
    ],
    [
      '<table><caption>Bill</caption><tr><th>Item<th>Qty<tr><td>日本<td>2<tr><td>pen<td>10</table>',
      ['Bill', '', 'Item  Qty', '----  ---', '日本    2', 'pen    10'],
    ],
    [
      '<table><tr><td><h1>Title</h1><td><table><tr><td>a<td>b</table><tr><td>end</table>',
      ['Title', '', 'a b', 'end'],
    ],
    [`<table><tr><td>${'x'.repeat(29)}<td>12<tr><td>b<td>3</table>`, ['x'.repeat(29), '| 12', 'b | 3']],
  ])('%s', (source, expected) => {
    expect(html(source)).toBe(lines(...expected));
    expect([...renderHtml(source, 30)].join('')).toBe(lines(...expected));
  });

  test('any depth of nesting keeps its text', () => {
    expect(html(`${'<div><table><tr><td>'.repeat(50_000)}deep`)).toBe('deep\n');
  });

  test('the charset may come from a meta tag', () => {
    expect(
      rendered(
        part('text/html', '<meta charset=3Dkoi8-r>=E4=C1', 'Content-Transfer-Encoding: quoted-printable'),
      ),
    ).toBe('Да\n');
  });
});

test('format=flowed is joined, by quote depth, and keeps the signature line', () => {
  expect(rendered(text('a \nb\n> c \n> d \n>> e\n From f\n-- \nme\n', 'plain; format=flowed'))).toBe(
    lines('a b', '> c d', '>> e', 'From f', '-- ', 'me'),
  );
  expect(rendered(text('light \nhouse at  \nnoon\n', 'plain; format=flowed; delsp=yes'))).toBe(
    'lighthouse at noon\n',
  );
});

test('text/enriched loses its markup', () => {
  expect(
    rendered(
      text(
        '<bold>a</bold>\nb <<c>\n\n<color><param>red</param>d</color>\n<nofill>e\nf</nofill>\n',
        'enriched',
      ),
    ),
  ).toBe(lines('a b <c>', 'd', 'e', 'f'));
});

describe('a calendar', () => {
  const zone = [
    'BEGIN:VTIMEZONE',
    'TZID:Club Time',
    'BEGIN:STANDARD',
    'DTSTART:16010101T000000',
    'TZOFFSETFROM:+0300',
    'TZOFFSETTO:+0300',
    'END:STANDARD',
    'END:VTIMEZONE',
  ];
  const calendar = (...event) =>
    text(
      lines(
        'BEGIN:VCALENDAR',
        'METHOD:REQUEST',
        ...zone,
        'BEGIN:VEVENT',
        ...event,
        'END:VEVENT',
        'END:VCALENDAR',
      ),
      'calendar',
    );

  test('says what, when, where and who, even beside a plain alternative', () => {
    const event = calendar(
      'SUMMARY:Dig\\, plant',
      'DTSTART:20260302T090000Z',
      'DURATION:PT90M',
      'LOCATION:Bed 4',
      'ORGANIZER;CN=Ann:mailto:ann@example.org',
      'ATTENDEE;PARTSTAT=ACCEPTED:mailto:b@example.org',
    );
    expect(rendered(multipart('alternative', text('Come!'), event), { TZ: 'Europe/Berlin' })).toBe(
      lines(
        'Come!',
        'Invitation',
        'What:      Dig, plant',
        'When:      Mon, 02 Mar 2026 10:00 to 11:30 +0100',
        'Where:     Bed 4',
        'Organizer: Ann <ann@example.org>',
        'Who:       b@example.org (accepted)',
      ),
    );
  });

  test.each([
    [['DTSTART;TZID=Club Time:20260302T090000'], 'Mon, 02 Mar 2026 06:00 +0000'],
    [['DTSTART;TZID=America/New_York:20260702T090000'], 'Thu, 02 Jul 2026 13:00 +0000'],
    [['DTSTART;TZID=Nowhere:20260302T090000'], 'Mon, 02 Mar 2026 09:00 (Nowhere)'],
    [
      ['DTSTART;VALUE=DATE:20260302', 'DTEND;VALUE=DATE:20260304'],
      'Mon, 02 Mar 2026 to Tue, 03 Mar 2026 (all day)',
    ],
  ])('places %j', (times, when) => {
    expect(rendered(calendar(...times))).toBe(`Invitation\nWhen:      ${when}\n`);
  });

  test('that cannot be read is shown as it is', () => {
    expect(rendered(text('BEGIN:VCAL\nnonsense\n', 'calendar'))).toBe('BEGIN:VCAL\nnonsense\n');
  });
});
