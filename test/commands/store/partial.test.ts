import { Home, lines } from '../../support/home';
import { PLAIN, mixed, part, text } from '../../support/mail';

const INNER = lines(
  'X-Dropped: inner',
  'Subject: whole',
  'Content-Type: text/plain',
  '',
  'one',
  'two',
  'three',
);
const WHOLE = lines(
  'From: ann@example.org',
  'Subject: whole',
  'Content-Type: text/plain',
  '',
  'one',
  'two',
  'three',
);
const CUTS = [0, 22, 62, 67, INNER.length];

const entity = (number, total = '; total=4', id = 'x') =>
  part(`message/partial; id=${id}; number=${number}${total}`, INNER.slice(CUTS[number - 1], CUTS[number]));
const piece = (...args) =>
  `From: ann@example.org\nSubject: piece\nMessage-ID: <p@example.org>\n${entity(...args)}`;

test("the manual's example, with the headers merged as RFC 2046 says", () => {
  const home = Home.withInbox({ 5: piece(1), 6: piece(2), 7: piece(3), 8: piece(4) });
  expect(home.run('mh store 5-8')).toEqual({
    stdout: '',
    stderr: 'reassembling partials 5,6,7,8 to folder inbox as message 9\n',
    status: 0,
  });
  expect(home.read('Mail/inbox/9')).toBe(WHOLE);
});

test('pieces may be shuffled, doubled, mixed with another set, inside a multipart, and lack the total', () => {
  const other = [1, 2, 3, 4].map((number) => piece(number, '; total=4', 'y'));
  const home = Home.withInbox([
    piece(4),
    ...other,
    mixed(text('here'), entity(2, '')),
    piece(1, ''),
    piece(3, ''),
    piece(1, ''),
  ]);
  expect(home.run('mh store all -type message').stderr).toBe(
    lines(
      'reassembling partials 7,6,8,1 to folder inbox as message 10',
      'reassembling partials 2,3,4,5 to folder inbox as message 11',
    ),
  );
  expect([home.read('Mail/inbox/10'), home.read('Mail/inbox/11')]).toEqual([WHOLE, WHOLE]);
});

test.each([
  [[piece(1), piece(2), piece(4)], '1,2,3 (id "x"): missing piece 3 of 4'],
  [[piece(1, '; total=999999999')], '1 (id "x"): missing pieces 2-999999999 of 999999999'],
  [
    [piece(1, ''), piece(2, '')],
    '1,2 (id "x"): missing piece 3 or later (the last one, which gives the total)',
  ],
  [[piece(1), piece(2, '; total=2')], '1,2 (id "x"): its pieces disagree about their total: 4 and 2'],
])('an incomplete set stores nothing: %#', (pieces, complaint) => {
  const home = Home.withInbox([...pieces, PLAIN]);
  expect(home.run('mhstore all -noverbose')).toEqual({
    stdout: '',
    stderr: `mhstore: unable to reassemble partials ${complaint}\n`,
    status: 1,
  });
  expect(Object.keys(home.files('Mail/inbox'))).toHaveLength(pieces.length + 2);
  expect(Object.values(home.files())).toEqual(['body\n']);
});

test('pieces in files become a file, and nothing is made in the home', () => {
  const home = new Home();
  for (const number of [1, 2, 3, 4]) home.write(`in/${number}.eml`, piece(number));
  home.output('mh store -noverbose ../in/');
  expect(home.files()).toEqual({ '1.eml': WHOLE });
  expect(home.output('ls -A ~')).toBe(lines('bin', 'in', 'out', 'tmp'));
});

test('show points to store', () => {
  expect(Home.withInbox([piece(2)]).output('mh show 1 -noheader -form mhl.null')).toBe(
    lines(
      '[ part  - message/partial -   40B (suppressed) ]',
      'This is piece 2 of 4 of a split message.',
      'To read it, first reassemble it by giving all the pieces to "mh store" (mhstore).',
    ),
  );
});
