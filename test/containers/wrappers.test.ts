import { mutated, noise } from '../support/archives';
import { Home, describeWith } from '../support/home';
import { attachment, encoded, message, mixed, multipart, part, text } from '../support/mail';
import { file } from '../support/outlook/items';
import { msg } from '../support/outlook/msg';

const ENCRYPTED = 'and may hold text and files that cannot be read\n';

function attachments(raw) {
  const home = Home.withFile(raw);
  return {
    stderr: home.run('mh store -attachments -noverbose ../m.eml').stderr,
    files: home.files('out', 'latin1'),
  };
}

describeWith('openssl')('S/MIME', () => {
  const large = noise(1, 9000).toString('latin1');
  const inner = multipart(
    'mixed',
    text('Signed words.\n'),
    attachment('a.pdf', Buffer.from(large, 'latin1')),
  );
  const cms = (content, options) => {
    const home = new Home().write('out/in', content);
    home.output(
      `openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout k -out c -subj /CN=x 2>log; openssl cms -binary -in in -outform DER -out der ${options}`,
    );
    return home.read('out/der', null);
  };
  const signed = (content, more = '') => cms(content, `-sign -nodetach -signer c -inkey k ${more}`);
  const envelope = (der) => message(encoded('application/pkcs7-mime; name=smime.p7m', der));

  test.each(['', '-stream'])('signed with %j is opened like a multipart', (options) => {
    const raw = envelope(signed(inner, options));
    expect(attachments(raw)).toEqual({ stderr: '', files: { 'a.pdf': large } });
    expect(Home.withFile(raw).output('mh show ../m.eml')).toContain('\nSigned words.\n');
  });

  test('in a .msg is opened too', () => {
    for (const content of [
      file('smime.p7m', signed(inner)),
      file('smime.p7m', inner, { 0x370e: 'multipart/signed' }),
    ])
      expect(
        attachments(msg({ properties: { 0x1a: 'IPM.Note.SMIME' }, attachments: [content] })).files,
      ).toEqual({ 'a.pdf': large });
  });

  test('a signed document stays a file as well', () => {
    const der = signed('%PDF');
    expect(attachments(mixed(attachment('bill.pdf.p7m', der, 'application/octet-stream'))).files).toEqual({
      'bill.pdf': '%PDF',
      'bill.pdf.p7m': der.toString('latin1'),
    });
  });

  test('encrypted mail is named, and kept', () => {
    const { stderr, files } = attachments(envelope(cms(inner, '-encrypt c')));
    expect([stderr, Object.keys(files)]).toEqual([
      `mh store: message ../m.eml: warning: it is encrypted with S/MIME, ${ENCRYPTED}`,
      ['smime.p7m'],
    ]);
  });

  test('no mutation ends in a crash', () => {
    const der = signed(text('words'), '-stream -nocerts');
    const raw = mixed(
      ...Array.from({ length: 500 }, (_, seed) => attachment('smime.p7m', mutated(der, seed))),
    );
    const { stderr, status } = Home.withFile(raw).run('mh list -deep ../m.eml');
    expect(status).toBe(0);
    expect(
      stderr
        .split('\n')
        .filter((line) => !/cannot be opened: it is (cut short|damaged|nested too deep)$|^$/.test(line)),
    ).toEqual([]);
  });
});

test('PGP is named, and its control part is no file', () => {
  const raw = message(
    multipart(
      'encrypted',
      part('application/pgp-encrypted', 'Version: 1\n'),
      attachment('e.asc', 'X', 'application/octet-stream'),
    ),
  );
  expect(attachments(raw)).toEqual({
    stderr: `mh store: message ../m.eml: warning: it is encrypted with PGP, ${ENCRYPTED}`,
    files: { 'e.asc': 'X' },
  });
  expect(attachments(message('\n-----BEGIN PGP MESSAGE-----\n')).stderr).toContain('encrypted with PGP');
});

test('the parts of a saved page are named by their locations', () => {
  const at = (type, location) => encoded(type, 'X', `Content-Location: ${location}`);
  const raw = message(
    multipart(
      'related',
      at('text/html', 'http://x/i.html'),
      at('image/png', 'http://x/a/gr%C3%BCn.png?v=2'),
      at('text/css', 'http://x/style'),
    ),
  );
  expect(Object.keys(attachments(raw).files)).toEqual(['grün.png', 'style.css']);
});

test('a pasted picture is a file, and a quoted URI is not', () => {
  const picture = noise(2, 200_000);
  const html = `<img src="data:image/png;base64,${picture.toString('base64').replaceAll('+', '%2B')}"> write data:image/gif;base64,AAAA`;
  expect(attachments(message(encoded('text/html', html))).files).toEqual({
    'm.eml.1.png': picture.toString('latin1'),
  });
});
