// The stub is held to one that Thunderbird has written.
import { Home, lines } from '../../support/home';
import {
  attachment,
  encoded,
  forwarded,
  mbox,
  message,
  mixed,
  multipart,
  text,
  tnef,
} from '../../support/mail';
import { file } from '../../support/outlook/items';
import { pst } from '../../support/outlook/pst';

const FILM = attachment('a film.mov', 'F'.repeat(3000), 'video/quicktime');
const around = (film) => mixed(text('words\n'), film, attachment('note.pdf', 'N'));
const stub = (path) =>
  lines(
    'Content-Type: video/quicktime',
    'Content-Disposition: attachment; filename="a film.mov"',
    `X-Mozilla-External-Attachment-URL: file://${path}`,
    'X-Mozilla-Altered: AttachmentDetached; date="DATE"',
    '',
    'You deleted an attachment from this message. The original MIME headers for the attachment were:',
    'Content-Type: video/quicktime',
    'Content-Transfer-Encoding: base64',
    'Content-Disposition: attachment; filename="a film.mov"',
  );
const undated = (copy) => copy.replace(/date="\w{3} \w{3} [ \d]\d \d\d:\d\d:\d\d \d{4}"/, 'date="DATE"');

test.each(['\n', '\r\n'])('with the line end %j, only the chosen file leaves the copy', (end) => {
  const home = Home.withFile(around(FILM).replaceAll('\n', end));
  const { stderr } = home.run('mh store -eml ../m.eml -outfile slim.eml -detach d -minsize 1k');
  const { 'slim.eml': copy, ...others } = home.files();
  expect([undated(copy), others]).toEqual([
    around(stub(`${home.out}/d/a%20film.mov`)).replaceAll('\n', end),
    { 'd/a film.mov': 'F'.repeat(3000) },
  ]);
  expect(stderr).toMatch(/detached 1 file, which makes the mail 3\.\d kB smaller/);
});

test.each(['-mbox', '-maildir', '-thunderbird', '-eml'])(
  '%s copies every message, and a second run adds nothing',
  (form) => {
    const home = new Home().write(
      'x.mbox',
      mbox(around(FILM), message('\nplain\n'), mixed(text('.\n'), forwarded(around(FILM)))),
    );
    const command = `mh store ${form} ../x.mbox -directory slim -detach d -name '*.mov' -noverbose`;
    home.output(command);
    const first = home.files();
    home.output(command);
    expect([home.files(), Object.keys(home.files('out/d'))]).toEqual([first, ['a film.mov']]);
    const listed = home.output('mh list -json -deep -recurse slim/');
    expect([listed.trim().split('\n').length, listed.match(/detached in Thunderbird/g).length]).toEqual([
      3, 2,
    ]);
  },
);

test('a file of the same name is not replaced, whatever -clobber says', () => {
  const home = Home.withFile(around(FILM)).write('out/d/a film.mov', 'mine');
  home.output('mh store -eml ../m.eml -detach d -minsize 1k -clobber always -noverbose');
  expect(home.files()).toMatchObject({
    'd/a film.mov': 'mine',
    'm.eml.eml': expect.stringContaining('/d/a%20film-1.mov\n'),
  });
});

test.each([
  ['that is the text', message(text('words\n', 'html; name=a.mov')), 'd', 0, /^$/],
  ['that cannot be saved', around(FILM), 'file/d', 1, /part 2: unable/],
  [
    'in signed mail',
    message(multipart('signed', multipart('mixed', text('.\n'), FILM), text('S\n'))),
    'd',
    0,
    /1 signed message is left whole/,
  ],
  [
    'in winmail.dat',
    mixed(text('.\n'), encoded('application/ms-tnef', tnef({ short: 'a.mov', content: 'F' }))),
    'd',
    0,
    /a.mov stays in the copy/,
  ],
])('a file %s stays', (_, mail, directory, status, complaint) => {
  const home = Home.withFile(mail).write('out/file', '');
  expect(home.run(`mh store -eml ../m.eml -detach ${directory} -name '*.mov' -noverbose`)).toMatchObject({
    status,
    stderr: expect.stringMatching(complaint),
  });
  expect(home.files()).toEqual({ file: '', 'm.eml.eml': mail });
});

test("an Outlook item's files are detached from its conversion", () => {
  const home = new Home().write(
    'x.pst',
    pst({ Inbox: [{ properties: {}, attachments: [file('r.pdf', 'PDF')] }] }),
  );
  home.output('mh store -mbox ../x.pst -detach d -noverbose');
  expect(home.files()).toEqual({ 'd/r.pdf': 'PDF', 'Inbox.mbox': expect.stringContaining('/d/r.pdf\n') });
});

test('a forwarded message that is detached is one absent file', () => {
  const home = Home.withFile(mixed(text('.\n'), forwarded(around(FILM))));
  home.output('mh store -eml ../m.eml -detach d -outfile slim.eml -noverbose');
  expect(home.run('mh store -attachments slim.eml').stderr.match(/is absent/g)).toEqual(['is absent']);
});

test('it needs a copy to take the files out of', () => {
  expect(Home.withFile(around(FILM)).run('mh store ../m.eml -detach d')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('needs -mbox'),
  });
});
