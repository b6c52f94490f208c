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
