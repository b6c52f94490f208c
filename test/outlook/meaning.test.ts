// What an item says must arrive, in each of the formats that hold one.
import { deflateSync } from 'node:zlib';
import { Home, lines } from '../support/home';
import { attachment, encoded, message, mixed, multipart, text } from '../support/mail';
import { numbers } from '../support/numbers';
import { compoundFile } from '../support/outlook/compound';
import { file, note } from '../support/outlook/items';
import { msg } from '../support/outlook/msg';
import { pst } from '../support/outlook/pst';
import { rtf } from '../support/outlook/rtf';
import { winmail } from '../support/outlook/winmail';

const hex = (digits) => Buffer.from(digits.replace(/\s/g, ''), 'hex');
const holding = (content) => new Home().write('x', content);
const recordOf = (content) => JSON.parse(holding(content).output('mh list -json -body ../x'));
const stored = (content) => {
  const home = holding(content);
  home.output('mh store -attachments -noverbose ../x');
  return home.files('out', 'latin1');
};
const PNG = '\x89PNG\r\n\x1a\npicture';
/** [MS-OXCDATA] 2.2.5.1 and 2.2.5.2. */
const oneOff = (name, address) =>
  Buffer.concat([
    hex('00000000 812b1fa4bea310199d6e00dd010f5402 0000 0180'),
    Buffer.from(`${name}\0SMTP\0${address}\0`, 'utf16le'),
  ]);
const inAddressBook = (name) =>
  Buffer.concat([
    hex('00000000 dca740c8c042101ab4b908002b2fe182 01000000 00000000'),
    Buffer.from(`${name}\0`),
  ]);
const counted = (bytes) => Buffer.concat([numbers('4', bytes.length), Buffer.from(bytes)]);
const PACKAGE = Buffer.concat([
  Buffer.from('\x02\0a.txt\0C:\\a.txt\0\0\0\x03\0'),
  counted('C:\\t\\a.txt\0'),
  counted('inside'),
]);

describe.each([
  ['.msg', msg],
  ['winmail.dat', winmail],
  ['.pst', (item) => pst({ Inbox: [item] })],
])('%s', (_, write) => {
  test('placed objects come out as the files that they hold', () => {
    const placed = (title, streams) => ({
      properties: { 0x3705: 6, 0x3001: title, 0x3701: compoundFile(streams) },
    });
    const item = note('s', {}, [
      placed('Package', { '\x01Ole10Native': counted(PACKAGE) }),
      placed('Plan', { CONTENTS: Buffer.from('%PDF-1') }),
    ]);
    expect(stored(write(item))).toEqual({ 'a.txt': 'inside', 'Plan.pdf': '%PDF-1' });
  });

  test('real RTF gives its pictures once, its objects and its text boxes, but not what was deleted', () => {
    const object = Buffer.concat([
      hex('01050000 02000000'),
      counted('Package\0'),
      counted(''),
      counted(''),
      counted(PACKAGE),
    ]);
    const content = write(
      note('s', {
        0x1009: rtf(
          String.raw`{\rtf1{\fonttbl{\f1\fcharset2 Wingdings;}}Hi {\deleted gone}{\f1 J}{\*\shppict{\pict{\*\picprop{\sp{\sn x}}}\pngblip ${Buffer.from(PNG, 'latin1').toString('hex')}}}{\nonshppict{\pict\wmetafile8 0100}}{\shp{\*\shpinst{\sp{\sn fLine}{\sv 0}}{\shptxt boxed}}{\shprslt{\*\do{\dptxbxtext boxed}}}}{\object{\*\objdata ${object.toString('hex')}}{\result{\pict\wmetafile8 0100}}}}`,
        ),
      }),
    );
    expect(stored(content)).toEqual({ 'image001.png': PNG, 'a.txt': 'inside' });
    expect(recordOf(content).text).toBe('Hi ☺\nboxed\n');
  });

  test('a link is named, and clear-signed mail is opened', () => {
    const link = note('s', {}, [
      { properties: { 0x3705: 7, 0x3707: 'b.xlsx', 0x370d: 'https://example.org/b' } },
    ]);
    expect(holding(write(link)).run('mh store -attachments ../x').stderr).toContain(
      'b.xlsx is absent: it is only a link, to https://example.org/b',
    );
    const signed = multipart(
      'signed',
      multipart('mixed', text('signed\n'), attachment('a.pdf', 'A')),
      encoded('application/pkcs7-signature', 'S'),
    );
    const content = write(
      note('s', { 0x1a: 'IPM.Note.SMIME.MultipartSigned' }, [
        file('smime.p7m', signed, { 0x370e: 'multipart/signed' }),
      ]),
    );
    expect([stored(content), recordOf(content).text]).toEqual([{ 'a.pdf': 'A' }, 'signed\n']);
  });

  test.each(['\nwords\n', '\nwords\n--=_0_mixed_=--\n'])(
    'an attached .eml is forwarded mail, and keeps its bytes: %j',
    (body) => {
      const content = write(note('s', {}, [file('a.eml', message(body)), file('b.pdf', 'B')]));
      expect(stored(content)).toEqual({ 'a.eml': message(body), 'b.pdf': 'B' });
      expect(recordOf(content).text).toContain('Subject: hello\n\nwords\n');
    },
  );

  test('a receipt has its text, a notice its reason, and a list its members', () => {
    expect(recordOf(write(note('s', { 0x1a: 'REPORT.IPM.Note.IPNRN', 0x1001: 'It was read.' }))).text).toBe(
      'It was read.\n',
    );
    const notice = {
      ...note('s', { 0x1a: 'REPORT.IPM.Note.NDR' }),
      recipients: [{ 0x3001: 'Bo', 0x3003: 'bo@example.org', 0x0c1b: '550 no such user' }],
    };
    expect(recordOf(write(notice)).text).toBe(
      lines('Not delivered to Bo <bo@example.org>:', '  550 no such user'),
    );
    const members = [oneOff('A', 'a@example.org'), oneOff('B', 'b@example.org')];
    for (const named of [
      [0x62004, 0x8054, members],
      [
        0x62004,
        0x8064,
        Buffer.concat([
          Buffer.alloc(24),
          ...members.flatMap((each) => [counted(each), counted(each), counted('')]),
        ]),
      ],
    ])
      expect(recordOf(write({ ...note('s', { 0x1a: 'IPM.DistList' }), named: [named] })).text).toBe(
        lines('Member:        A <a@example.org>', 'Member:        B <b@example.org>'),
      );
  });
});

describe('people', () => {
  const EXCHANGE = '/O=ACME/CN=ANN';
  test.each([
    ['a one-off entry', { 0x0c19: oneOff('Ann', 'ann@example.org') }],
    ['the search key', { 0x0c1d: Buffer.from('SMTP:ANN@EXAMPLE.ORG\0') }],
    [
      'the creator',
      { 0x0c1f: EXCHANGE, 0x3ff9: inAddressBook(EXCHANGE.toLowerCase()), 0x5d0a: 'ann@example.org' },
    ],
    ['a wrapped address', { 0x0c1f: 'IMCEANOTES-Ann+20+3Cann+40example+2Eorg+3E+40ACME@acme.example' }],
    [
      'a wrapped Exchange address',
      { 0x0c1f: 'IMCEAEX-_O=ACME_CN=ANN@acme.example', 0x4023: EXCHANGE, 0x5d0a: 'ann@example.org' },
    ],
  ])('the sender is found in %s', (_, properties) => {
    expect(recordOf(msg(note('s', { 0x0c1a: 'Ann', ...properties }))).from).toEqual([
      { name: 'Ann', address: 'ann@example.org' },
    ]);
  });

  test('a creator who merely has the same name is not the sender', () => {
    const properties = {
      0x0c1a: 'Ann',
      0x0c1f: EXCHANGE,
      0x3ff8: 'Ann',
      0x4023: '/O=ACME/CN=ANN2',
      0x5d0a: 'other@example.org',
    };
    expect(recordOf(msg(note('s', properties))).from).toEqual([{ name: 'Ann', group: [] }]);
  });

  test('Sender, Reply-To and Bcc come from the properties', () => {
    const entry = oneOff('Desk', 'desk@example.org');
    const home = holding(
      msg({
        ...note('s', {
          0x7d: 'To: bo@example.org\r\n',
          0x42: 'Boss',
          0x65: 'boss@example.org',
          0x0c1a: 'Aide',
          0x0c1f: 'aide@example.org',
          0x4f: Buffer.concat([numbers('44', 1, entry.length + 4), counted(entry)]),
        }),
        recipients: [{ 0x0c15: 3, 0x3003: 'law@example.org' }],
      }),
    );
    expect(home.output('mh store -eml -noverbose -outfile - ../x')).toContain(
      'From: Boss <boss@example.org>\r\nSender: Aide <aide@example.org>\r\nReply-To: Desk <desk@example.org>\r\nBcc: law@example.org\r\n',
    );
  });
});

describe('appointments', () => {
  const appointment = (values) =>
    msg({
      ...note('Talk', { 0x1a: 'IPM.Appointment' }),
      named: Object.entries(values).map(([id, value]) => [0x62002, Number(id), value]),
    });
  const calendarOf = (values) =>
    holding(appointment(values))
      .output('mh store -type text/calendar -noverbose -outfile - ../x')
      .replaceAll('\r', '');
  const minutes = (time) => Date.parse(`${time}Z`) / 60_000 + 194_074_560;
  /** Pacific time, as in [MS-OXOCAL] 4.1.5. */
  const PACIFIC = hex(
    'e0010000 00000000 c4ffffff 0000 0000 0b00 0000 0100 0200 0000 0000 0000 0000 0000 0300 0000 0200 0200 0000 0000 0000',
  );
  /** [MS-OXOCAL] 2.2.1.44, from 10:00 to 10:30. */
  const pattern = ({
    frequency,
    type,
    period,
    days = [],
    end = [0x2023, 10],
    altered = [],
    change = [],
    calendar = 0,
  }) =>
    Buffer.concat([
      numbers('22222444', 0x3004, 0x3004, frequency, type, calendar, 0, period, 0),
      ...[
        ...days,
        ...end,
        0,
        altered.length,
        ...altered.map(minutes),
        0,
        minutes('2007-03-26T00:00'),
        minutes('2007-11-20T00:00'),
        0x3006,
        0x3008,
        600,
        630,
      ].map((value) => numbers('4', value)),
      numbers('2', change.length > 0 ? 1 : 0),
      ...change,
    ]);

  test.each([
    [
      { frequency: 0x200a, type: 0, period: 4320, end: [0x2021, 9] },
      'FREQ=DAILY;INTERVAL=3;UNTIL=20071120T180000Z',
    ],
    [
      { frequency: 0x200b, type: 1, period: 2, days: [0x32], end: [0x2022, 12] },
      'FREQ=WEEKLY;COUNT=12;INTERVAL=2;BYDAY=MO,TH,FR;WKST=SU',
    ],
    [{ frequency: 0x200c, type: 2, period: 1, days: [30] }, 'FREQ=MONTHLY;BYMONTHDAY=28,29,30;BYSETPOS=-1'],
    [
      { frequency: 0x200c, type: 3, period: 3, days: [0x41, 3] },
      'FREQ=MONTHLY;INTERVAL=3;BYDAY=SU,SA;BYSETPOS=3',
    ],
    [{ frequency: 0x200d, type: 3, period: 12, days: [2, 5] }, 'FREQ=YEARLY;BYMONTH=3;BYDAY=-1MO'],
  ])('a series keeps its rule: %#', (series, rule) => {
    expect(calendarOf({ 0x8216: pattern(series), 0x8233: PACIFIC, 0x8234: 'Pacific' })).toContain(
      `DTSTART;TZID=Pacific:20070326T100000\nDTEND;TZID=Pacific:20070326T103000\nRRULE:${rule}\n`,
    );
  });

  test('deleted and moved occurrences are kept, and show places them by the zone', () => {
    const change = [
      numbers(
        '444222',
        ...['2007-11-12T11:00', '2007-11-12T11:30', '2007-11-12T10:00'].map(minutes),
        1,
        6,
        5,
      ),
      Buffer.from('Later'),
    ];
    const values = {
      0x8216: pattern({
        frequency: 0x200b,
        type: 1,
        period: 1,
        days: [2],
        altered: ['2007-04-02T00:00', '2007-11-12T00:00'],
        change,
      }),
      0x8233: PACIFIC,
    };
    const { text: shown } = recordOf(appointment(values));
    expect(shown).toMatch(/Repeats: +weekly, byday mo\nExcept: +Mon, 02 Apr 2007 17:00 \+0000\n/);
    expect(shown).toMatch(
      /Moved occurrence\nWhat: +Later\nWhen: +Mon, 12 Nov 2007 19:00.*\nWas: +Mon, 12 Nov 2007 18:00/,
    );
  });

  test('a series by a lunar calendar gets no false rule', () => {
    const { stdout, stderr } = holding(
      appointment({ 0x8216: pattern({ frequency: 0x200d, type: 2, period: 12, days: [3], calendar: 8 }) }),
    ).run('mh store -type text/calendar -outfile - ../x');
    expect([stdout.includes('RRULE'), stderr.includes('lunar calendar')]).toEqual([false, true]);
  });

  test.each([
    ['2026-02-05T11:00Z', {}],
    ['2026-02-06T10:00Z', {}],
    ['2026-02-05T10:00Z', { 0x8233: Buffer.concat([hex('b8fcffff')], 48) }],
    ['2026-02-06T11:00Z', { 0x8233: Buffer.concat([hex('94020000')], 48) }],
  ])('an all-day event that starts at %s is on its own day', (start, zone) => {
    expect(calendarOf({ 0x820d: new Date(start), 0x8215: true, ...zone })).toContain(
      'DTSTART;VALUE=DATE:20260206\n',
    );
  });
});

test.each([
  ['text/rtf', (content) => message(encoded('text/rtf', content))],
  ['rtf-body.rtf', (content) => mixed(attachment('rtf-body.rtf', content, 'application/rtf'))],
])('a body that is only %s is shown and searched as text', (_, write) => {
  const home = holding(
    write(String.raw`{\rtf1\ansi{\fonttbl{\f0\fcharset204 A;}}\f0\'c4\'e0 bo{\b iler}\par}`),
  );
  expect(home.output('mh show ../x -search boiler')).toContain('\nДа boiler\n');
});

test('compressed S/MIME is opened', () => {
  // RFC 3274, 1.1, with open lengths.
  const packed = deflateSync(attachment('a.pdf', 'A'));
  const data = Buffer.concat([
    hex(
      '3080 060b2a864886f70d0109100109 a080 3080 020100 300d060b2a864886f70d0109100308 3080 06092a864886f70d010701 a080 0481',
    ),
    Buffer.of(packed.length),
    packed,
    Buffer.alloc(10),
  ]);
  expect(
    stored(message(encoded('application/pkcs7-mime; smime-type=compressed-data; name=smime.p7z', data))),
  ).toEqual({ 'a.pdf': 'A' });
});
