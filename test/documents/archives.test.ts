import { noise, zip } from '../support/archives';
import { askFile, pdf, textOfFile, whole, withFiles } from '../support/documents';
import { Home, describeWith, found } from '../support/home';

describeWith(
  'zip',
  'tar',
  'gzip',
  'xz',
  'bzip2',
  'zstd',
)('what real archivers write', () => {
  const made = (command) => {
    const home = new Home().write('out/2025/march.pdf', pdf('the flue'));
    home.output(command);
    return home.read('out/a', null);
  };

  test.each([
    'zip -qr - 2025 >a',
    'tar cf a 2025',
    'tar czf a 2025',
    'tar cJf a 2025',
    'tar cjf a 2025',
    'tar --zstd -cf a 2025',
  ])('%s', (command) => {
    expect(textOfFile(made(command))).toEqual(whole('[ 2025/march.pdf ]\nthe flue\n'));
    expect(askFile(made(command), 'filename:march.pdf -filename:flue')).toEqual(found('hello'));
  });

  test('a file that is only packed', () => {
    expect(askFile(made('gzip <2025/march.pdf >a'), 'flue')).toEqual(found('hello'));
  });

  test('a locked member is named, and its name is found', () => {
    const content = made('zip -qrP secret a.zip 2025 && mv a.zip a');
    expect(askFile(content, 'flue').stderr).toContain(
      'file/2025/march.pdf in message ../m.eml is locked with a password\n',
    );
    expect(askFile(content, '-filename:april filename:march')).toEqual(found('hello'));
  });
});

test('mail in a zip in a zip is read with its files', () => {
  const content = zip({
    'inner.zip': zip({ 'a.eml': `MIME-Version: 1.0\n${withFiles(['b.pdf', pdf('the flue')])}` }),
  });
  expect(askFile(content, 'flue filename:b.pdf')).toEqual(found('hello'));
});

test.each([
  [
    'lies deeper than the limit for files within files',
    Array.from({ length: 9 }).reduce((inner) => zip({ a: inner }), 'word'),
  ],
  ['is larger than the limit for a document', zip({ a: Buffer.alloc(100_000_001, 'a ') })],
  [
    'is larger than the limit for a document',
    zip(Object.fromEntries(Array.from({ length: 10_001 }, (_, index) => [index, '']))),
  ],
  ['cut short', zip({ a: noise(1, 900).toString('hex') }).subarray(0, 400)],
])('an archive of which something %s is named: %#', (fault, content) => {
  expect(askFile(content, 'word').stderr).toContain(fault);
});

test('an archive that cannot be opened may hide a name, and any other file does not', () => {
  const ask = (start) =>
    askFile(Buffer.concat([Buffer.from(start, 'latin1'), noise(1, 99)]), '-filename:march').stderr;
  expect([ask('7z\xbc\xaf'), ask('\x01\x02')]).toEqual([expect.stringContaining('cannot be read'), '']);
});
