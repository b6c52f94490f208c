// The size of a chunk changes only the time. The build `tiny` has chunks of 7 bytes, so small mail crosses every boundary.
import { gzipSync } from 'node:zlib';
import { noise, zip } from '../support/archives';
import { Home } from '../support/home';
import { lettersOf } from '../support/letters';
import {
  attachment,
  encoded,
  latin1,
  mbox,
  message,
  mixed,
  part,
  text,
  tnef,
  uuencode,
} from '../support/mail';
import { file, note } from '../support/outlook/items';
import { pst } from '../support/outlook/pst';

/** Lines that an mbox must quote, or must not, at each distance from the start of a chunk. */
const FROM_LINES = Array.from(
  { length: 14 },
  (_, index) => `${'x'.repeat(index)}\nFrom a\n>From b\n>>>>>>>>>From c\nFrom\n>\nFro m\n`,
).join('');
const MAIL = [
  ...lettersOf(20, 2).map(({ raw }) => raw),
  message(`\n${FROM_LINES}`),
  message(`\n${FROM_LINES}`).replaceAll('\n', '\r\n'),
  message(
    part(
      'text/plain; charset=utf-8',
      'Gr=C3=BC=\n=C3=9Fe  \n=E5=8F=B0=E5=8C=97=20\n'.repeat(9),
      'Content-Transfer-Encoding: quoted-printable',
    ),
  ),
  message(encoded('text/plain; charset=utf-8', 'größer 台北 😀\r\n'.repeat(9))),
  message(encoded('text/plain; charset=utf-16le', Buffer.from('größer 😀\r\n'.repeat(9), 'utf16le'))),
  message(encoded('text/plain; charset=iso-8859-1', latin1('größer é\n'.repeat(9)))),
  message(part('text/plain; format=flowed; delsp=yes', 'one  \ntwo \n> quo \n> ted\n-- \nme\n')),
  message(
    text(
      '<p>one &amp; &eacute;<!-- not --> <a href="http://x/">two</a><style>p{}</style><ul><li>3</ul>\n'.repeat(
        5,
      ),
      'html',
    ),
  ),
  message(`\nsee\n${uuencode('u.bin', noise(1, 300))}`),
  mixed(
    text('see\n'),
    attachment('n.bin', noise(2, 9000)),
    encoded('application/ms-tnef', tnef({ short: 'T.BIN', content: noise(3, 700) })),
  ),
];
const BOX = mbox(...MAIL);
const FILES = {
  'm.mbox': BOX,
  'm.gz': gzipSync(BOX),
  'm.zip': zip({ 'a.mbox': BOX, 'b.eml': MAIL.at(-1) }),
  'm.pst': pst({ Inbox: [note('p', { 0x1000: FROM_LINES }, [file('f.bin', noise(4, 3000))])] }),
};

function outcomeOf(program, name, command) {
  const home = new Home().write(name, FILES[name]);
  const { stdout, stderr, status } = home.run(`cat ../${name} | ${program} ${command} -jobs 1`);
  return { stdout, stderr, status, files: home.files('out', 'latin1') };
}

test.each([
  ['m.mbox', 'list -json -body -deep ../m.mbox'],
  ['m.mbox', 'show ../m.mbox'],
  ['m.mbox', 'show -html ../m.mbox'],
  ['m.mbox', 'store ../m.mbox'],
  ['m.mbox', 'store -attachments -eml -utf8 -'],
  ['m.mbox', 'store -mbox ../m.mbox'],
  ['m.gz', 'store -maildir ../m.gz'],
  ['m.gz', 'store -eml -sort size -distinct ../m.gz'],
  ['m.zip', 'store -attachments -unique ../m.zip'],
  ['m.zip', 'list -summary -search "größer 台" -'],
  ['m.pst', 'store -mbox -reverse ../m.pst'],
])('%s: %s', (name, command) => {
  const usual = outcomeOf('mh', name, command);
  expect([usual.status, usual.stdout + Object.keys(usual.files)]).toEqual([0, expect.stringMatching(/.../)]);
  expect(outcomeOf('tiny', name, command)).toEqual(usual);
});

test.each(['\n', '\r\n'])('a line is quoted as mboxrd asks, wherever a chunk ends (%j)', (lineEnd) => {
  const home = Home.withFile(`Subject: s\n\n${FROM_LINES}From`.replaceAll('\n', lineEnd));
  expect(
    home.output('tiny store -mbox -outfile - -noverbose ../m.eml').replace(/^From .*\nStatus:\n/, ''),
  ).toBe(`Subject: s\n\n${FROM_LINES.replace(/^>*From /gm, '>$&')}From\n\n`);
});
