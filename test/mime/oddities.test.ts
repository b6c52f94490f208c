// Kinds of mail that the users of other programs have had trouble with.
import { Home } from '../support/home';
import { attachment, base64, encoded, latin1, message, mixed, part, text, uuencode } from '../support/mail';

const PDF = '%PDF-1.4\n%\xe2\xe3\xcf\xd3\n1 0 obj << /Type /Catalog >> endobj =4\n';
const recordOf = (content) => JSON.parse(Home.withFile(content).output('mh list -json -body - < ../m.eml'));
const stored = (content) => {
  const home = Home.withFile(latin1(content));
  return { ...home.run('mh store -attachments -noverbose ../m.eml'), files: home.files('out', 'latin1') };
};

test.each(['', 'Return-Path: <a@example.org>\n'])(
  "imap-backup's quoted From field is the sender, after %j",
  (above) => {
    const record = recordOf(
      `From a@example.org Mon Mar  2 10:00:00 2026\n${above}>From: ann@example.org\nSubject: s\n\n>From: quoted\n>>From here\n`,
    );
    expect([record.from[0].address, record.text]).toEqual(['ann@example.org', 'From: quoted\n>From here\n']);
  },
);

test.each([
  ['ann at example.org (Ann)', { name: 'Ann', address: 'ann@example.org' }],
  ['Sales at example.org <s@example.org>', { name: 'Sales at example.org', address: 's@example.org' }],
  [`${' '.repeat(100_000)}a@b;`, { name: '', address: 'a@b' }],
])('the sender is read from a list archive, and in bounded time: %#', (from, person) => {
  expect(recordOf(`From: ${from}\nSubject: s\n\n.\n`).from).toEqual([person]);
});

test.each([
  ['Note of 03/02/2026.pdf', 'Note of 03_02_2026.pdf'],
  ['../scans/2026.pdf', '2026.pdf'],
  ['.pdf', 'unnamed.pdf'],
  ['.profile', 'profile'],
])('the name %s becomes %s', (name, expected) => {
  expect(stored(mixed(attachment(name, 'A'))).files).toEqual({ [expected]: 'A' });
});

test.each([
  ['base64', PDF],
  ['quoted-printable', PDF],
  ['7bit', base64(latin1(PDF))],
  ['quoted-printable', base64(latin1(PDF))],
  ['base64', uuencode('a.pdf', latin1(PDF))],
])('a label of %s that the content disproves is not believed: %#', (label, body) => {
  expect(
    stored(mixed(part('application/pdf; name=a.pdf', body, `Content-Transfer-Encoding: ${label}`))).files,
  ).toEqual({ 'a.pdf': PDF });
});

test('a file that is meant to be base64 stays so', () => {
  const body = base64(latin1(PDF));
  expect(stored(mixed(part('application/octet-stream; name=a.b64', body))).files).toEqual({ 'a.b64': body });
});

test.each([
  encoded('text/plain; name=a.pdf', '[The attachment a.pdf has been\nmanually removed]\n'),
  part('application/pdf; name=a.pdf', 'This body part will be downloaded on demand.\n'),
  part(
    'application/pdf; name=a.pdf',
    'You deleted an attachment from this message. The original MIME headers for the attachment were:\n',
  ),
  part('application/pdf; name=a.pdf', '\r\n'.repeat(9), 'X-Apple-Content-Length: 9000 '),
])('a stub out of shape is no file: %#', (stub) => {
  const { files, stderr } = stored(mixed(text('hi\n'), stub));
  expect([files, stderr.includes('a.pdf is absent')]).toEqual([{}, true]);
});

test("Wingdings' letters are their symbols, in text and on the page", () => {
  const content = message(
    text(
      `<p>J <span style='font-family:"Wingdings"'>J</span> <font face=Wingdings>&egrave;</font> <font face="Wingdings 2">J</font>`,
      'html',
    ),
  );
  expect(recordOf(content).text).toBe('J ☺ → J\n');
  expect(
    Home.withFile(content)
      .output('mh show -html ../m.eml')
      .replace(/<[^>]*>/g, ''),
  ).toContain('J ☺ → J');
});

test.each(['<x-html>\n<p>a <b>b</b></p></x-html>\n', '<HTML><p>a <b>b</b></p>\n'])(
  'HTML that is labelled as plain text is rendered, except in a pipe: %#',
  (body) => {
    const home = Home.withFile(message(text(body)));
    expect(recordOf(message(text(body))).text).toBe('a b\n');
    expect(home.output('mh show -html ../m.eml')).toContain('<p>a <b>b</b></p>');
    expect(home.output('mh show ../m.eml')).toContain(body);
  },
);

// As glibc's list SUPPORTED has them.
test.each([
  ['en_IN', '\xc3\xa9'],
  ['vi_VN', '\xc3\xa9'],
  ['de_DE', '\xe9'],
  ['pl_PL', '\xe9'],
])('the locale %s has its own charset', (locale, bytes) => {
  expect(
    Home.withFile(message(text('é\n'))).run('mh show ../m.eml', { LC_ALL: locale }, 'latin1').stdout,
  ).toContain(`\n${bytes}\n`);
});

test.each([
  'X-Mozilla-External-Attachment-URL: file:///a.pdf\nX-Mozilla-Altered: AttachmentDetached\n\nYou deleted an attachment.',
  '\nX-Apple-Content-Length: 4000\n\n',
  'Content-Transfer-Encoding: 8bit\n\nThis body part will be downloaded on demand.',
  'This body part will be downloaded on demand.',
])('a placeholder is not stored as its file, even below a stray blank line (%#)', (rest) => {
  const { stderr, status, files } = stored(
    mixed(part('application/pdf; name=a.pdf', rest, 'Content-Transfer-Encoding: base64')),
  );
  expect([stderr.includes('a.pdf is absent'), status, files]).toEqual([true, 1, {}]);
});

test.each(['message/rfc822; name=m.eml', 'application/octet-stream; name=m.eml'])(
  'a plain message in %s that is labelled base64 is opened',
  (type) => {
    const inner = mixed(attachment('a.pdf', 'PDF'));
    expect(stored(mixed(part(type, inner, 'Content-Transfer-Encoding: base64'))).files).toEqual({
      'm.eml': inner,
      'a.pdf': 'PDF',
    });
  },
);
