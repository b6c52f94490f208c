// One small input for each check that a reader makes, with the words that name its fault.
import { gzipSync } from 'node:zlib';
import { zip } from '../support/archives';
import { Home, describeWith } from '../support/home';
import { carrying, mbox } from '../support/mail';
import { compoundFile } from '../support/outlook/compound';

const A = carrying('a');
const CUT = 'it is cut short, as by a download that broke off';
const DAMAGED = 'its compressed data is damaged';

const complaint = (home, name) => home.run(`mh list ${name}`).stderr;
const bytes = (...pieces) => Buffer.concat(pieces.map((piece) => Buffer.from(piece, 'latin1')));
/** One block in Dovecot's frame. A token has the number of plain bytes in its high half. */
const lz4 = (block, length = block.length) =>
  bytes('Dovecot-LZ4\x0d\x2a\x9b\xc5', [0, 1, 0, 0], [0, 0, 0, length], block);

test.each([
  ['cut.eml', lz4('\xc0Subject: a\n\n', 20), CUT],
  ['copy-from-before-the-start.eml', lz4('\xc0Subject: a\n\n\x0d\0\x10\n'), DAMAGED],
  ['copy-of-itself.eml', lz4('\xc0Subject: a\n\n\0\0\x10\n'), DAMAGED],
  ['appended.mbox.gz', bytes(gzipSync(mbox(A)), mbox(A)), 'other data follows its end, and was not read'],
  // RFC 1951, 3.2.3: no block has the type 3.
  ['deflate64.zip', zip({ 'a.eml': { content: Buffer.from([7, 0, 0, 0]), method: 9 } }), DAMAGED],
  ['cut.mmdf', `\x01\x01\x01\x01\n${A}`, 'it ends without a delimiter, so it may be cut short'],
  [
    'bare.msg',
    compoundFile({ '__substg1.0_0037001F': Buffer.from('a', 'utf16le') }),
    'its list of properties is missing',
  ],
  [
    'new.olm',
    zip({
      'Categories.xml': '<categories/>',
      'Local/com.microsoft.__Messages/Inbox/message_00000.xml': '<emails><poll/></emails>',
    }),
    'it holds items of an unknown kind, "poll"',
  ],
])('%s is named', (name, content, words) => {
  expect(complaint(new Home().write(`out/${name}`, content), name)).toContain(words);
});

describeWith('tar')('a tar', () => {
  test.each([
    ['inside a member that is not mail', 2048 + 700],
    ['between two members', 2048],
  ])('that is cut %s is named', (_, length) => {
    const home = new Home().write('out/a.eml', A.padEnd(1500, '\n')).write('out/b.txt', 'x'.repeat(5000));
    home.output(`tar cf whole --format=ustar a.eml b.txt; head -c ${length} whole >x.tar`);
    expect(complaint(home, 'x.tar')).toContain(`x.tar: ${CUT}`);
  });
});
