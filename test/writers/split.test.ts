import { piecePath } from '../../src/writers/mbox/pieces';
import { Home } from '../support/home';
import { mbox } from '../support/mail';

const notes = (...sizes) =>
  mbox(...sizes.map((size, index) => `Subject: s${index}\n\n${'x'.repeat(size)}\n`));
const subjects = (home) =>
  Object.entries(home.files()).map(([name, content]) => `${name} ${content.match(/(?<=Subject: )\w+/g)}`);

test('the pieces, joined, are the whole mbox, and only a message that is too large makes one too large', () => {
  const home = new Home().write('x.mbox', notes(400, 400, 400, 2000, 10));
  const { stderr } = home.run('mh store -mbox ../x.mbox -split 1k -outfile all.mbox -noverbose');
  expect([subjects(home), stderr]).toEqual([
    ['all.0001.mbox s0,s1', 'all.0002.mbox s2', 'all.0003.mbox s3', 'all.0004.mbox s4'],
    expect.stringMatching(/^[^\n]*x.mbox:4: warning: it is larger than -split allows[^\n]*\n$/),
  ]);
  expect(Object.values(home.files()).join('')).toBe(
    home.output('mh store -mbox ../x.mbox -outfile - -noverbose'),
  );
});

test('under -unique, new mail goes into further pieces', () => {
  const home = new Home();
  for (const count of [3, 3, 4])
    home
      .write('x.mbox', notes(...Array(count).fill(400)))
      .output('mh store -mbox ../x.mbox -split 1k -unique -noverbose');
  expect(subjects(home)).toEqual(['x.0001.mbox s0,s1', 'x.0002.mbox s2', 'x.0003.mbox s3']);
});

test('a piece that is left from a longer run is named', () => {
  const home = new Home().write('x.mbox', notes(400, 400, 400));
  expect(
    home.run('for size in 1k 9k; do mh store -mbox ../x.mbox -split $size -clobber always -noverbose; done')
      .stderr,
  ).toMatch(/x.0002.mbox is left from an earlier run/);
});

test('a run with another size leaves the earlier pieces as they are', () => {
  const home = new Home().write('x.mbox', notes(400, 400, 400));
  home.run('for size in 1k 9k; do mh store -mbox ../x.mbox -split $size; done');
  expect(subjects(home)).toEqual(['x.0001-1.mbox s0,s1,s2', 'x.0001.mbox s0,s1', 'x.0002.mbox s2']);
});

test('the names sort in order, however many there are', () => {
  const names = [1, 10, 9999, 10000, 100000].map((number) => piecePath('a.mbox', number));
  expect(names.toSorted()).toEqual(names);
});
