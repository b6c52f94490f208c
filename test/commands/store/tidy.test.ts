import { Home } from '../../support/home';
import { attachment, mbox, multipart, text } from '../../support/mail';

const mail = (subject, content) =>
  `Subject: ${subject}\nDate: 3 Mar 2025 10:00 +0000\n${multipart('mixed', text('.\n'), attachment('a.pdf', content))}`;
const withMail = () =>
  new Home().write('All mail.mbox', mbox(mail('Tax/Bills...', '1'), mail('é'.repeat(70), '2')));
const LONG = `2025/2025-03-03 100000 ${'é'.repeat(60)}`;

test('-tidy keeps pages and files apart, by year, date and subject, and the index finds them', () => {
  const home = withMail();
  home.output("mh store -html -attachments -tidy -noverbose '../All mail.mbox'");
  const { 'index.html': index, ...others } = home.files();
  const names = Object.keys(others);
  expect(names).toEqual([
    'files/2025/2025-03-03 100000 Tax_Bills/a.pdf',
    `files/${LONG}/a.pdf`,
    'messages/2025/2025-03-03 100000 Tax_Bills.html',
    `messages/${LONG}.html`,
  ]);
  const links = Array.from(index.matchAll(/href="([^"#]+)"/g), ([, link]) => decodeURIComponent(link));
  expect(links.sort()).toEqual(names);
});

test.each([
  ['-eml', ['messages/2025/2025-03-03 100000 Tax_Bills.eml']],
  ['-mbox -outfile m -detach .', ['files/2025/2025-03-03 100000 Tax_Bills/a.pdf', 'm']],
  ["-attachments -as 'x%{suffix}'", ['x.pdf']],
  ['-mbox', ['All mail.mbox']],
])('a -tidy in the profile goes with %s', (switches, names) => {
  const home = withMail().profile('Path: Mail', 'mhstore: -tidy');
  home.output(`mh store ${switches} -noverbose '../All mail.mbox:1' 2>/dev/null`);
  expect(Object.keys(home.files())).toEqual(names);
});
