import { Home } from '../support/home';
import { mbox } from '../support/mail';

const dated = (...dates) =>
  new Home().write('m.mbox', mbox(...dates.map((date) => `Subject: s\nDate: ${date}\n\n`)));

test('each form of date is read, and an impossible one is none', () => {
  const dates = {
    '=?utf-8?q?Mon,_30_Jun_2025_10:00:00_+0200?=': '2025-06-30T10:00:00+02:00',
    'Mon, 30 Jun 2025': '2025-06-30',
    '1998/02/27': '1998-02-27',
    '98-02-27': '1998-02-27',
    '27.02.1998 14:05': '1998-02-27T14:05:00+00:00',
    '03.02.1998': '1998-02-03',
    'Fri 27/02/1998 2:05 PM': '1998-02-27T14:05:00+00:00',
    '3/2/98 12:05:00 AM': '1998-03-02T00:05:00+00:00',
    '20250630T103000Z': '2025-06-30T10:30:00+00:00',
    '2025-06-30T10:30:00.25-03:30': '2025-06-30T10:30:00-03:30',
    '2025年6月30日 10:30': '2025-06-30T10:30:00+00:00',
    'Monday, June 30th, 2025 10:30 AM Eastern Daylight Time': '2025-06-30T10:30:00-04:00',
    'Mon Jun 30 10:30:00 MET DST 2025': '2025-06-30T10:30:00+02:00',
    'Mon, 30 Jun 2025 10:30:00 CEST': '2025-06-30T10:30:00+02:00',
    'Mon, 30 Jun 2025 10:30:00 (JST)': '2025-06-30T10:30:00+09:00',
    'Mon, 30 Jun 2025 10.30.00 GMT+2': '2025-06-30T10:30:00+02:00',
    '30-JUN-02 10:30:00 -0000': '2002-06-30T10:30:00+00:00',
    'mar., 14 juil. 2026 10:30:00 +0200': '2026-07-14T10:30:00+02:00',
    '29 Feb 2024 10:00:00 +0000': '2024-02-29T10:00:00+00:00',
    '29 Feb 2025 10:00:00 +0000': null,
    '31 Apr 2025 10:00 +0000': null,
    '30 Jun 2025 25:00:00 +0000': null,
    '30 Jun 2025 10:61:00 +0000': null,
    '30 Jun 2025 10:00:00 +9900': null,
    '30 Foo 2025 10:00:00 +0000': null,
    '2025-13-01': null,
    '10:30': null,
  };
  const rows = dated(...Object.keys(dates))
    .output('mh list -json ../m.mbox')
    .trim()
    .split('\n');
  expect(
    Object.fromEntries(Object.keys(dates).map((date, index) => [date, JSON.parse(rows[index]).date])),
  ).toEqual(dates);
});

test.each(['America/Los_Angeles', 'Pacific/Auckland'])('a day without a time is that day in %s', (TZ) => {
  const home = dated('=?utf-8?q?30_Jun_2025?=');
  expect(home.output('mh list -summary ../m.mbox -after 2025-06-30 -before 2025-07', { TZ })).toMatch(
    /^ +1 2025-06-30 /,
  );
});
