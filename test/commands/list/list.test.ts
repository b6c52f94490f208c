import { Home, lines } from '../../support/home';
import {
  HEAD,
  PLAIN,
  REPORT,
  attachment,
  encoded,
  forwarded,
  message,
  mixed,
  multipart,
  part,
  text,
} from '../../support/mail';

const list = (raw, switches = '') => Home.withInbox([raw]).output(`mh list 1 -noheaders ${switches}`);
const numbers = (raw, switches) => list(raw, switches).match(/(?<=^ {5})[\d.]+/gm);

test('parts are listed in columns, alternatives best first', () => {
  expect(list(REPORT)).toBe(
    lines(
      '   1       multipart/mixed            416',
      '     1     multipart/alternative      100',
      '     1.1   text/html                   18',
      '     1.2   text/plain                  12',
      '     2     application/pdf              3',
      '     3     image/png                    3 a chart',
    ),
  );
});

test('-verbose, -disposition and -norealsize add the details', () => {
  expect(list(REPORT, '-part 2 -verbose -disposition -norealsize').split('\n').slice(4)).toEqual([
    '     2     application/pdf              5',
    '\t     name="report.pdf"',
    `\t     ${'(draft)'.padEnd(65)}`,
    '\t     disposition "attachment"',
    '\t       filename="report.pdf"',
    '',
  ]);
});

test.each([
  [9999, ' 9999'],
  [10_999, '  10K'],
  [9_999_999, '9999K'],
  [10_000_000, '  10M'],
])('%d bytes are rounded down to "%s"', (size, figure) => {
  expect(list(`${HEAD}\n${'x'.repeat(size)}`)).toBe(`   1       text/plain               ${figure}\n`);
});

test.each([
  ['-part 1.2 -part 3', ['1', '1.2', '3']],
  ['-type image -type APPLICATION/PDF', ['1', '2', '3']],
  ['-type text', ['1', '1.1']],
  ['-part 1 -type text/plain', ['1', '1.2']],
  ['-prefer text/plain -type text/plain', ['1', '1.1']],
  ['-prefer text/plain -noprefer -type text/plain', ['1', '1.2']],
  ['-prefer text/plain -prefer text/html -type text/plain', ['1', '1.2']],
])('%s selects %j', (switches, expected) => {
  expect(numbers(REPORT, switches)).toEqual(expected);
});

test('a part of a digest is a message unless it says otherwise', () => {
  expect(list(message(multipart('digest', `\n${PLAIN}`, text('x'))))).toMatch(
    /1 +message\/rfc822 +49\n +2 +text\/plain +1\n$/,
  );
});

test('-deep numbers what is inside a forwarded message, and -attachments names the files', () => {
  const raw = mixed(text('see below'), forwarded(mixed(text('inner'), attachment('a.pdf', 'A'))));
  expect(numbers(raw, '')).toEqual(['1', '2']);
  expect(numbers(raw, '-deep')).toEqual(['1', '2', '2.1', '2.2']);
  expect(list(raw, '-attachments').split('\n').slice(1)).toEqual([
    '     2     message/rfc822             257',
    '     2.2   application/pdf              1 a.pdf',
    '',
  ]);
});

test('-json describes the message and its parts', () => {
  const head = lines(
    'From: =?cp850?q?J=94rg?= <j@example.org>',
    'To: Club: a@example.org, "B, b" <b@example.org>;, undisclosed-recipients:;',
    'Date: Mon, 2 Mar 2026 10:00:00 +0100',
    'Subject: =?utf-8?q?caf=C3=A9_=C2=9B?=',
  );
  const body = encoded(
    'text/csv; name=a.csv',
    'a\r\n',
    'Content-ID: <id@example.org>',
    'Content-Disposition: Inline',
  );
  const json = list(head + body, '-json');
  expect(json).toContain('\\u009b');
  expect(JSON.parse(json)).toEqual({
    label: '~/Mail/inbox/1',
    size: Buffer.byteLength(head + body),
    bcc: [],
    replyTo: [],
    inReplyTo: null,
    references: [],
    flags: ['seen'],
    kind: 'mail',
    mailboxes: ['inbox'],
    source: '~/Mail/inbox/1',
    folder: 'inbox',
    message: 1,
    from: [{ name: 'Jörg', address: 'j@example.org' }],
    to: [
      {
        name: 'Club',
        group: [
          { name: '', address: 'a@example.org' },
          { name: 'B, b', address: 'b@example.org' },
        ],
      },
      { name: 'undisclosed-recipients', group: [] },
    ],
    cc: [],
    date: '2026-03-02T10:00:00+01:00',
    subject: 'café \x9b',
    messageId: null,
    parts: [
      {
        number: '',
        type: 'text/csv',
        parameters: { name: 'a.csv' },
        filename: 'a.csv',
        disposition: 'inline',
        description: null,
        absent: null,
        contentId: '<id@example.org>',
        encoding: 'base64',
        size: 3,
        parts: [],
      },
    ],
  });
});

test('damage is a warning that names the part', () => {
  const home = Home.withInbox([mixed(part('image/png', 'QUJDR', 'Content-Transfer-Encoding: base64'))]);
  expect(home.run('mhlist 1 >/dev/null')).toEqual({
    stdout: '',
    stderr: 'mhlist: message 1 part 1 in +inbox: warning: its content is cut short or damaged\n',
    status: 0,
  });
});

describe('limits', () => {
  const nested = (depth, wrap) => Array.from({ length: depth }).reduce(wrap, text('x'));
  const parts = (count) => multipart('mixed', ...Array(count).fill('\nx'));
  const inMultipart = (inner, _, level) =>
    part(`multipart/mixed; boundary=n${level}`, `--n${level}\n${inner}\n--n${level}--\n`);

  test.each([
    [
      'parts are nested deeper than the limit of 100 levels',
      nested(100, inMultipart),
      nested(101, inMultipart),
    ],
    [
      'parts are nested deeper than the limit of 100 levels',
      nested(100, (inner) => forwarded(inner)),
      nested(101, (inner) => forwarded(inner)),
    ],
    ['there are more parts than the limit of 10,000', parts(10_000), parts(10_001)],
    [
      'there are more parts than the limit of 10,000',
      multipart('mixed', forwarded(parts(9999))),
      multipart('mixed', forwarded(parts(10_000))),
    ],
    [
      'a header block is larger than the limit of 4 MB',
      `X: ${'y'.repeat(4_000_000)}\n\n`,
      `X: ${'y'.repeat(4_200_000)}\n\n`,
    ],
  ])('%s, and the other messages go on', (cause, within, beyond) => {
    const { stdout, stderr, status } = Home.withInbox([beyond, within].map(message)).run('mhlist all -deep');
    expect({ stderr, status }).toEqual({ stderr: `mhlist: message 1 in +inbox: ${cause}\n`, status: 1 });
    expect(stdout.match(/^ {3}\d/gm)).toEqual(['   2']);
  });
});
