import { Home } from '../../support/home';
import { latin1, message, text } from '../../support/mail';

const START = 'DTSTART:20260706T100000Z';

function shown(properties, { kind = 'VEVENT', method = 'REQUEST', TZ = 'UTC' } = {}) {
  const calendar = [
    'BEGIN:VCALENDAR',
    `METHOD:${method}`,
    `BEGIN:${kind}`,
    ...properties,
    `END:${kind}`,
    'END:VCALENDAR',
    '',
  ].join('\r\n');
  return Home.withFile(latin1(message(text(calendar, 'calendar'))))
    .output('mh show ../m.eml -form mhl.null', { TZ })
    .replace(/^.*\n/, '')
    .replace(/: +/g, ': ');
}

test.each([
  ['W. Europe Standard Time:20260706T100000', 'UTC', 'Mon, 06 Jul 2026 08:00 +0000'],
  ['"Pacific Standard Time":20260106T100000', 'UTC', 'Tue, 06 Jan 2026 18:00 +0000'],
  ['/mozilla.org/20050126_1/Europe/Berlin:20261025T023000', 'UTC', 'Sun, 25 Oct 2026 00:30 +0000'],
  ['Europe/Berlin:20260329T023000', 'UTC', 'Sun, 29 Mar 2026 01:30 +0000'],
  ['UTC:20260706T100000', 'CET-1CEST,M3.5.0,M10.5.0/3', 'Mon, 06 Jul 2026 12:00 +0200'],
  ['UTC:20261025T010000', 'CET-1CEST,M3.5.0,M10.5.0/3', 'Sun, 25 Oct 2026 02:00 +0100'],
  ['UTC:20260106T100000', 'AEST-10AEDT,M10.1.0,M4.1.0/3', 'Tue, 06 Jan 2026 21:00 +1100'],
  ['UTC:20260106T100000', '<+0545>-5:45', 'Tue, 06 Jan 2026 15:45 +0545'],
])('%s is placed under TZ=%s', (start, TZ, when) => {
  expect(shown([`DTSTART;TZID=${start}`], { TZ })).toBe(`Invitation\nWhen: ${when}\n`);
});

test.each([
  [
    [START, 'RRULE:FREQ=WEEKLY;UNTIL=20260803T100000Z', 'EXDATE:20260720T100000Z,20260727T100000Z'],
    {},
    'Invitation\nWhen: Mon, 06 Jul 2026 10:00 +0000\nRepeats: weekly, until Mon, 03 Aug 2026 10:00 +0000\nExcept: Mon, 20 Jul 2026 10:00 +0000\n           Mon, 27 Jul 2026 10:00 +0000\n',
  ],
  [
    [START, 'RECURRENCE-ID:20260705T100000Z'],
    {},
    'Moved occurrence\nWhen: Mon, 06 Jul 2026 10:00 +0000\nWas: Sun, 05 Jul 2026 10:00 +0000\n',
  ],
  [
    ['RECURRENCE-ID;VALUE=DATE:20260705'],
    { method: 'CANCEL' },
    'Cancelled occurrence\nInstance: Sun, 05 Jul 2026\n',
  ],
  [['COMMENT:Late\\, sorry'], { method: 'REPLY' }, 'Reply to an invitation\nComment: Late, sorry\n'],
  [
    [START, 'DUE;VALUE=DATE:20270706'],
    { kind: 'VTODO' },
    'Task\nWhen: Mon, 06 Jul 2026 10:00 +0000\nDue: Tue, 06 Jul 2027\n',
  ],
  [['LOCATION:Besan\xc3\r\n \xa7on'], {}, 'Invitation\nWhere: Besançon\n'],
])('%j', (properties, options, expected) => {
  expect(shown(properties, options)).toBe(expected);
});

describe("a calendar's own zone", () => {
  const RULES = [
    ['DTSTART:16010101T020000', 'RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=3'],
    ['DTSTART:16010101T030000', 'RRULE:FREQ=YEARLY;BYDAY=SU;BYMONTHDAY=25,26,27,28,29,30,31;BYMONTH=10'],
  ];
  const LISTS = [
    ['DTSTART:20250330T020000', 'RDATE:20260329T020000,20270328T020000'],
    ['DTSTART:20251026T030000', 'RDATE:20261025T030000,20271031T030000'],
  ];
  const ENDED = [
    ['DTSTART:20000326T020000', 'RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=3;UNTIL=20100328T010000Z'],
    RULES[1],
  ];
  const NEVER = [RULES[0], ['DTSTART:16010101T030000', 'RRULE:FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30']];
  const when = ([summer, winter], start) =>
    shown([
      `DTSTART;TZID=Office:${start}`,
      'END:VEVENT',
      'BEGIN:VTIMEZONE',
      'TZID:Office',
      ...['BEGIN:DAYLIGHT', ...summer, 'TZOFFSETFROM:+0100', 'TZOFFSETTO:+0200', 'END:DAYLIGHT'],
      ...['BEGIN:STANDARD', ...winter, 'TZOFFSETFROM:+0200', 'TZOFFSETTO:+0100', 'END:STANDARD'],
      'END:VTIMEZONE',
      'BEGIN:VEVENT',
    ]).split('\n')[1];

  // The times are those of Europe/Berlin in the IANA database.
  test.each([
    [RULES, '20260329T015900', '29 Mar 2026 00:59 +0000'],
    [RULES, '20260329T030000', '29 Mar 2026 01:00 +0000'],
    [RULES, '20261025T023000', '25 Oct 2026 00:30 +0000'],
    [RULES, '20261025T030000', '25 Oct 2026 02:00 +0000'],
    [RULES, '20270110T120000', '10 Jan 2027 11:00 +0000'],
    [LISTS, '20250101T120000', '01 Jan 2025 11:00 +0000'],
    [LISTS, '20250702T120000', '02 Jul 2025 10:00 +0000'],
    [LISTS, '20270702T120000', '02 Jul 2027 10:00 +0000'],
    [ENDED, '20100702T120000', '02 Jul 2010 10:00 +0000'],
    [ENDED, '20260702T120000', '02 Jul 2026 11:00 +0000'],
    [NEVER, '20260702T120000', '02 Jul 2026 12:00 (Office)'],
  ])('places time %#', (zone, start, expected) => {
    expect(when(zone, start).slice(11)).toBe(expected);
  });
});

test('a duration beyond belief is shown as it is written, and so is a calendar with an impossible time', () => {
  expect(shown([START, 'DURATION:P99999999999999W'])).toBe(
    'Invitation\nWhen: Mon, 06 Jul 2026 10:00 +0000, for P99999999999999W\n',
  );
  expect(shown(['DTSTART:20260230T100000Z'])).toContain('\nDTSTART:20260230T100000Z\r\n');
});
