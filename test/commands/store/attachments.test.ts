import { Home } from '../../support/home';
import {
  PLAIN,
  attachment,
  encoded,
  forwarded,
  message,
  mixed,
  multipart,
  part,
  text,
  tnef,
  uuencode,
} from '../../support/mail';

function attachments(raw, switches = '-attachments') {
  const home = Home.withFile(raw);
  home.output(`mh store -noverbose ${switches} ~/m.eml`);
  return home.files();
}

test('files are taken from every alternative, and text, signatures and Mac forks are left', () => {
  const body = multipart(
    'mixed',
    multipart(
      'alternative',
      text('words'),
      multipart('related', text('<p>words', 'html'), encoded('image/jpeg', 'J')),
    ),
    multipart(
      'appledouble',
      attachment('poster.pdf', 'fork', 'application/applefile'),
      attachment('poster.pdf', 'P'),
    ),
    part('text/plain', 'notes', 'Content-Disposition: attachment'),
    attachment('release.tar.asc', 'S', 'application/pgp-signature'),
  );
  expect(
    attachments(
      message(multipart('signed', body, attachment('signature.asc', 'x', 'application/pgp-signature'))),
    ),
  ).toEqual({
    'm.eml.1.1.1.2.jpg': 'J',
    'poster.pdf': 'P',
    'm.eml.1.3.txt': 'notes',
    'release.tar.asc': 'S',
  });
});

test.each([
  ['../../etc/passwd', 'passwd'],
  ['..', 'm.eml.1.pdf'],
  ['.profile', 'profile'],
  ['--help.pdf', 'help.pdf'],
  ['100% 5%8B.pdf', '100% 5%8B.pdf'],
  ['Ma\u0308rz.pdf', 'März.pdf'],
  ['bill\u202efdp.exe', 'billfdp.exe'],
  ['=?utf-8?q?a=1B[2J=00=0Ab.pdf?=', 'a[2J b.pdf'],
  [`${'я'.repeat(200)}.tar.gz`, `${'я'.repeat(124)}.tar.gz`],
])('the name %j becomes %j', (name, safe) => {
  expect(attachments(mixed(attachment(name, 'A')))).toEqual({ [safe]: 'A' });
});

test('a name of full length still has room for its number', () => {
  const name = `${'x'.repeat(251)}.pdf`;
  expect(attachments(mixed(attachment(name, 'A'), attachment(name, 'B')))).toEqual({
    [name]: 'A',
    [`${'x'.repeat(249)}-1.pdf`]: 'B',
  });
});

test('10,000 files of one name all survive', () => {
  const files = attachments(
    mixed(...Array.from({ length: 10_000 }, (_, index) => attachment('a.pdf', `${index}`))),
  );
  expect([Object.keys(files).length, files['a.pdf'], files['a-9999.pdf']]).toEqual([10_000, '0', '9999']);
});

test("a sender's name or type never leads through a link", () => {
  const home = Home.withInbox(
    [mixed(attachment('a.pdf', 'A'), attachment('b.pdf', 'B'), encoded('elsewhere/..', 'C'))],
    'mhstore-store-elsewhere: %t/%s',
  );
  home
    .write('secret/a.pdf', 'secret')
    .output('ln -s ../secret/a.pdf ../secret/b.pdf .; ln -s ../secret elsewhere');
  expect(home.run('mhstore 1 -auto -noverbose').stderr).toBe(
    "mhstore: message 1 part 3 in +inbox: will not follow the symbolic link ~/out/elsewhere, which the sender's content type chose\n",
  );
  expect(home.files('secret')).toEqual({ 'a.pdf': 'secret' });
  expect([home.read('out/a-1.pdf'), home.read('out/b-1.pdf')]).toEqual(['A', 'B']);
});

describe('what -deep opens', () => {
  const inner = mixed(text('inner'), attachment('a.pdf', 'A'));
  const winmail = tnef(
    { short: 'RSUM~1.DOC', long: 'Résumé 履歴書.doc', content: 'D' },
    { short: 'BOOT.INI', content: 'a\r\n' },
  );

  test('a forwarded message is saved beside its attachments, even if encoded', () => {
    expect(attachments(mixed(forwarded(inner), encoded('message/rfc822; name=Fwd', PLAIN)))).toEqual({
      'm.eml.1.eml': inner,
      'a.pdf': 'A',
      'Fwd.eml': PLAIN,
    });
  });

  test('-type and -part narrow the choice', () => {
    const raw = mixed(attachment('b.png', 'B', 'image/png'), forwarded(inner));
    expect(attachments(raw, '-attachments -type application/pdf')).toEqual({ 'a.pdf': 'A' });
    expect(attachments(raw, '-attachments -part 1')).toEqual({ 'b.png': 'B' });
    expect(attachments(raw, '-deep -part 2.2')).toEqual({ 'm.eml.2.2.pdf': 'A' });
    expect(attachments(raw, '-deep -part 2')).toEqual({ 'm.eml.2.eml': inner });
  });

  test('winmail.dat gives way to its files, whose bytes are kept', () => {
    expect(attachments(mixed(attachment('winmail.dat', winmail, 'application/octet-stream')))).toEqual({
      'Résumé 履歴書.doc': 'D',
      'BOOT.INI': 'a\r\n',
    });
  });

  test('a damaged winmail.dat is kept, with a warning', () => {
    const home = Home.withFile(
      mixed(attachment('winmail.dat', winmail.subarray(0, -12), 'application/ms-tnef')),
    );
    expect(home.run('mhstore -attachments -noverbose ~/m.eml').stderr).toBe(
      'mhstore: message ~/m.eml part 1.2: BOOT.INI is absent: its content is missing\n' +
        'mhstore: message ~/m.eml part 1: warning: its TNEF data is cut short or damaged, so files in it may be missing\n',
    );
    expect(Object.keys(home.files())).toEqual(['Résumé 履歴書.doc', 'winmail.dat']);
  });

  test('uuencoded blocks are found in text, and prose that starts with "begin" is not', () => {
    const body = `begin 644 with a story\nonce upon a time\n${uuencode('a.dat', 'A'.repeat(100))}and\n${uuencode('b c.dat', 'B')}`;
    const files = { 'a.dat': 'A'.repeat(100), 'b c.dat': 'B' };
    expect(attachments(message(`\n${body}`))).toEqual(files);
    expect(attachments(mixed(encoded('text/plain', body)))).toEqual(files);
  });
});
