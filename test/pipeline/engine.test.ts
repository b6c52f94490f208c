import { cpSync, rmSync } from 'node:fs';
import { FileSource, SourceClosed } from '../../src/mime/bytes/source';
import { decodedChunks } from '../../src/mime/part-content';
import { renderHtml } from '../../src/render/html/html';
import { ByteStream } from '../../src/sources/streams/byte-stream';
import { Spool } from '../../src/sources/streams/spool';
import { BufferPool } from '../../src/system/buffer-pool';
import { packed } from '../support/archives';
import { leaves, parse } from '../support/engine';
import { Home, ROOT, describeWith, testWithGnu } from '../support/home';
import { PLAIN, attachment, carrying, mbox, message, mixed, text } from '../support/mail';

describe('lifetimes', () => {
  test('a closed file throws, and does not give the bytes of the next one', () => {
    const home = new Home().write('a', 'AAA').write('b', 'BBB');
    const buffers = new BufferPool();
    const first = FileSource.open(home.file('a'), buffers);
    first.close();
    const second = FileSource.open(home.file('b'), buffers);
    for (const read of [() => first.view(0, 3), () => first.text(0, 3), () => first.copy(0, 3)])
      expect(read).toThrow(SourceClosed);
    first.close();
    expect(second.copy(0, 3).toString()).toBe('BBB');
    second.close();
  });

  test('a stream throws for the bytes that it has moved past', async () => {
    const spool = new Spool(await ByteStream.ofChunks([Buffer.from('one two')].values()));
    await spool.reach(7);
    spool.release(4);
    expect(() => spool.view(0, 3)).toThrow(SourceClosed);
    expect(spool.view(4, 7).toString()).toBe('two');
    spool.close();
    expect(() => spool.view(4, 7)).toThrow(SourceClosed);
  });

  test('parts that are decoded side by side have a buffer each', () => {
    const parts = leaves(parse(mixed(attachment('a', 'AAA'), attachment('b', 'BBB'))));
    expect(parts.map((part) => decodedChunks(part, 'exact').next().value).join()).toBe('AAA,BBB');
  });
});

test('the HTML of one message does not change the next', () => {
  const render = (html) => [...renderHtml([html], 80)].join('');
  render(Array.from({ length: 2000 }, (_, index) => `<x${index}>`).join(''));
  expect(render('<mine hidden>secret</span>still</mine>shown')).toBe('shown\n');
});

testWithGnu('a device is written to as such, however many files came before', () => {
  const home = Home.withInbox(
    [mixed(...Array(25).fill(text('x')), attachment('a', 'A'))],
    'mhstore-store-application: /proc/self/fd/1',
  );
  expect(home.output('mh store 1 -noverbose | cat')).toBe('A');
});

describe('a filter in an MH folder', () => {
  const messages = ['a', 'b', 'a', 'b'].map((name) => carrying(name));

  test('opens each message once', () => {
    const spy = `const fs = require('fs'), { openSync } = fs;
      fs.openSync = (path, ...rest) => (/inbox.\\d$/.test(path) && fs.writeSync(2, path.at(-1)), openSync(path, ...rest));`;
    const home = Home.withInbox(messages).write('spy.js', spy);
    const { stdout, stderr } = home.run(
      'node -r ~/spy.js ~/bin/mh list -summary -subject a -from ann -search file',
    );
    expect([stdout.match(/^ +\d/gm).join(''), [...stderr].sort().join('')]).toEqual(['   1   3', '1234']);
  });

  test('makes the last match current before the first is shown, and records them all if the reader quits', () => {
    const long = `Subject: a\n\n${'line\n'.repeat(100_000)}`;
    const home = Home.withInbox(
      [message(text('x', 'odd')), long, ...messages],
      'Previous-Sequence: used',
      'mhshow-show-text/odd: cat ~/Mail/inbox/.mh_sequences >~/then',
    );
    home.output('mh show -subject a -subject hello | head -20');
    expect([home.read('then'), home.read('Mail/inbox/.mh_sequences')]).toEqual([
      'cur: 5\n',
      'cur: 5\nused: 1-3 5\n',
    ]);
  });
});

describeWith('xz')('a fault of our own', () => {
  const without = (file) => {
    const home = new Home()
      .write('x.xz', packed('xz', mbox(PLAIN)))
      .write('h.eml', message(text('&eacute;', 'html')));
    cpSync(`${ROOT}/dist`, home.file('dist'), { recursive: true });
    rmSync(home.file(`dist/${file}`));
    return home;
  };

  test.each([
    ['lib/xz.wasm', 'list ../x.xz'],
    ['lib/entities.js', 'show ../h.eml'],
    ['main.js', 'list ../h.eml'],
  ])('such as a missing %s is not blamed on the mail', (file, args) => {
    const { stderr, status } = without(file).run(`~/dist/mh.js ${args}`);
    expect([stderr, status]).toEqual([
      expect.stringMatching(new RegExp(`^mh.*internal error.*${file}.*install`)),
      1,
    ]);
    expect(stderr).not.toMatch(/^ +at /m);
  });

  test('comes with the lines of the source under MH_DEBUG', () => {
    expect(without('lib/xz.wasm').run('~/dist/mh.js list ../x.xz', { MH_DEBUG: '1' }).stderr).toMatch(
      /^ +at src\/sources\/archives\/xz\.ts:\d+:\d+\n +const xz = instantiate\(/m,
    );
  });
});
