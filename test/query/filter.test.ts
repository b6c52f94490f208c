import { Home, found } from '../support/home';
import { PLAIN, encoded, forwarded, latin1, mbox, mixed, multipart, part, text } from '../support/mail';

const MESSAGES = [
  'From: "Acme Billing" <billing@acme.example>\nSubject: one\nDate: Tue, 31 Dec 2024 23:30:00 -0500\nX-Gmail-Labels: Inbox,\n Tax\n\nquoted:\n> over two\n> lines\n',
  `From: =?utf-8?q?Stra=C3=9Fe?= <o@example.de>\nCc: team@example.net\nSubject: two\nDate: Sun, 15 Jun 2025 12:00:00 +0000\n${encoded('text/html; charset=iso-8859-1', latin1('<p class=markup>Your <a href="http://x/">pärcel</a> is late'))}`,
  `Received: by x; Mon, 2 Mar 2020 10:00:00 +0000\nSubject: three\nDate: soon\n${multipart('mixed', forwarded('Subject: in\n\ninner words\n'), part('text/plain', 'attached words', 'Content-Disposition: attachment'))}`,
  'Subject: four\n\nC++ (draft)\n',
];
const box = () => new Home().write('out/x.mbox', mbox(...MESSAGES));

test.each([
  ['-from ACME', 'one'],
  ["-from 'billing <billing@'", 'one'],
  ['-from STRASSE', 'two'],
  ['-to team@', 'two'],
  ["-field 'x-gmail-labels:inbox, tax'", 'one'],
  ['-from acme -from straße', 'one two'],
  ['-from acme -from straße -subject tw', 'two'],
  ["-search 'your PÄRCEL is'", 'two'],
  ["-search 'over two lines' -search 'inner words' -search 'c++ ('", 'one three four'],
  ['-after 2025 -before 2026', 'one two'],
  ['-after 2025-06-15 -before 2025-07', 'two'],
  ['-after 2020 -before 2025-01-01', 'three'],
  ['-after 2026-03-02 -before 1h', 'four'],
])('%s finds "%s"', (args, subjects) => {
  expect(box().subjects(`x.mbox ${args}`)).toEqual(found(subjects));
});

test.each(['America/New_York', 'EST5EDT,M3.2.0,M11.1.0'])('days are those of the local zone %s', (TZ) => {
  expect(box().subjects('x.mbox -after 2024-12-31 -before 2025', { TZ })).toEqual(found('one'));
});

test.each([
  ['-search markup -search attached', 'no message matches'],
  [
    '-after 03/04/2025',
    '-after takes a date such as 2025, 2025-06 or 2025-06-15, or an age such as 30d, and not "03/04/2025"',
  ],
  [
    '-before 2025-02-30',
    '-before takes a date such as 2025, 2025-06 or 2025-06-15, or an age such as 30d, and not "2025-02-30"',
  ],
  ['-field tax', '-field takes NAME:TEXT, as in X-Gmail-Labels:tax, and not "tax"'],
  ['-minsize big', '-minsize takes a number of bytes, such as 300, 10k or 2M, and not "big"'],
])('%s is explained', (args, complaint) => {
  for (const command of ['list', 'show', 'store'])
    expect(box().run(`mh ${command} x.mbox ${args}`)).toEqual({
      stdout: '',
      stderr: `mh ${command}: ${complaint}\n`,
      status: 1,
    });
});

test('in an MH folder a filter looks at all messages, and records only those that match', () => {
  const home = Home.withInbox(
    [mixed(text('wanted')), PLAIN, mixed(text('wanted')), PLAIN],
    'Previous-Sequence: last-used',
  );
  home.output('mh show -search wanted');
  expect(home.read('Mail/inbox/.mh_sequences')).toBe('cur: 3\nlast-used: 1 3\n');
});
