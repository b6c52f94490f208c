import { mkdirSync, symlinkSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { noise, zip } from './support/archives';
import { pdf, withFiles } from './support/documents';
import { Home, ROOT, lines } from './support/home';
import { PLAIN, attachment, carrying, latin1, mbox, mixed, text } from './support/mail';

/** A project that has mh installed. */
function project(files) {
  const home = new Home();
  mkdirSync(home.file('out/node_modules'));
  symlinkSync(ROOT, home.file('out/node_modules/mh'));
  for (const [name, content] of Object.entries(files)) home.write(`out/${name}`, content);
  return home;
}

const run = (files, program) =>
  project({ ...files, 'p.mjs': `import { MailProblems, readMail } from 'mh';\n${program}` }).output(
    'node p.mjs',
  );
const THREE = mixed(...['a', 'b', 'c'].map((name) => attachment(`../${name}.pdf`, name.repeat(3))));

test('a message has the record that list prints, its text and its files', () => {
  const home = project({
    'x.mbox': mbox(carrying('a')),
    'p.cjs': `(async () => { for await (const m of require('mh').readMail('x.mbox')) console.log(JSON.stringify({ ...m, text: await m.text() })); })()`,
  });
  expect(JSON.parse(home.output('node p.cjs'))).toEqual({
    ...JSON.parse(home.output('mh list -json -body x.mbox')),
    files: [{ filename: 'a.pdf', type: 'application/pdf', size: 1 }],
  });
});

test('a query chooses the messages, and a faulty one is thrown', () => {
  const program = `for await (const m of readMail('x.mbox', { query: '-subject:a' })) console.log(m.subject);
  await readMail('x.mbox', { query: '(' }).next().catch((error) => console.log(error.message));`;
  expect(run({ 'x.mbox': mbox(carrying('a'), carrying('b')) }, program)).toBe(
    lines('b', "in the query '(': a pair of brackets has nothing in it"),
  );
});

test('containing chooses files, which give their text, and only and missingfrom choose messages', () => {
  const files = {
    'x.mbox': mbox(
      withFiles(['a.pdf', pdf('a boiler')], ['b.pdf', pdf('a fence')]),
      carrying('b'),
      carrying('c'),
    ),
    'new.mbox': mbox(carrying('b')),
    list: 'x.mbox:2\nx.mbox:3\n',
  };
  const program = `for await (const m of readMail('x.mbox', { containing: 'boiler' }))
    for (const file of m.files) console.log(file.filename, m.excerpt, (await file.text()).trim());
  for await (const m of readMail('x.mbox', { only: 'list', missingfrom: 'new.mbox' })) console.log(m.subject);`;
  expect(run(files, program)).toBe(lines('a.pdf a boiler a boiler', 'c'));
});

test('files have safe names, and their bytes stay their own', () => {
  const program = `for await (const m of readMail('m.eml')) {
    const [all, streamed] = await Promise.all([Promise.all(m.files.map((f) => f.bytes())), Promise.all(m.files.map((f) => f.stream().toArray()))]);
    console.log(m.files.map((f) => f.filename).join(), all.join(), streamed.join());
  }`;
  expect(run({ 'm.eml': THREE }, program)).toBe('a.pdf,b.pdf,c.pdf aaa,bbb,ccc aaa,bbb,ccc\n');
});

test.each(['x.mbox', 'x.gz', 'd'])(
  'a message of %s that has been left throws, and keeps its fields',
  (path) => {
    const box = mbox(carrying('a'), carrying('b'));
    const program = `const kept = [];
    for await (const m of readMail('${path}')) kept.push([m, m.files[0].stream()]);
    const [[m, stream]] = kept;
    const reads = [() => m.text(), () => m.files[0].bytes(), () => m.files[0].stream(), () => stream.toArray()];
    for (const read of reads) try { await read(); } catch (error) { console.log(m.subject, /is closed/.test(error.message)); }`;
    expect(
      run(
        { 'x.mbox': box, 'x.gz': gzipSync(box), 'd/a.eml': carrying('a'), 'd/b.eml': carrying('b') },
        program,
      ),
    ).toBe('a true\n'.repeat(4));
  },
);

test('two readers in step share neither bytes nor a charset', () => {
  const mail = (seed) =>
    Buffer.concat([latin1(mixed(text('\xe4\xe0\n'), attachment('f', noise(seed, 1_500_000))))]);
  const program = `import { readFileSync } from 'node:fs';
    await Promise.all([['1', 'windows-1251'], ['2', undefined]].map(async ([name, charset]) => {
      for await (const m of readMail(name + '.gz', { charset })) {
        const kept = [];
        for await (const chunk of m.files[0].stream()) kept.push(chunk), await new Promise(setImmediate);
        console.log(name, Buffer.concat(kept).equals(readFileSync(name)), (await m.text()).trim());
      }
    }));`;
  const files = {
    '1.gz': gzipSync(mail(1)),
    '2.gz': gzipSync(mail(2)),
    1: noise(1, 1_500_000),
    2: noise(2, 1_500_000),
  };
  expect(run(files, program).split('\n').sort()).toEqual(['', '1 true да', '2 true äà']);
});

describe('problems', () => {
  const files = { 'd/a.eml': carrying('a'), 'd/b.eml': '', 'd/c.eml': carrying('c') };

  test('go to onProblem, in their turn', () => {
    const program = `for await (const m of readMail('d', { onProblem: (p) => console.log(JSON.stringify(p)) })) console.log(m.subject);`;
    expect(run(files, program)).toBe(
      lines('a', '{"severity":"error","message":"d/b.eml: this is not mail: it is empty"}', 'c'),
    );
  });

  test('are otherwise thrown after the rest', () => {
    const program = `try { for await (const m of readMail('d')) console.log(m.subject); }
      catch (error) { console.log(error instanceof MailProblems, error.problems.length, error.message); }`;
    expect(run(files, program)).toBe(lines('a', 'c', 'true 1 d/b.eml: this is not mail: it is empty'));
  });

  test('end the reading if onProblem throws', () => {
    const program = `try { for await (const m of readMail('d', { onProblem() { throw new Error('mine'); } })) console.log(m.subject); }
      catch (error) { console.log(error.message); }`;
    expect(run(files, program)).toBe(lines('a', 'mine'));
  });
});

test('leaving early closes every file, and nothing is left on the process', () => {
  const big = mbox(mixed(attachment('f', noise(1, 9_000_000))), PLAIN);
  const program = `import { readdirSync } from 'node:fs';
    const state = () => [readdirSync('/dev/fd').length, process.eventNames().map(String).sort(), process.exitCode].join();
    await new Promise(setImmediate);
    const before = state();
    for (const path of ['x.zip', 'x.mbox', 'd']) for await (const m of readMail(path)) break;
    console.log(state() === before);`;
  expect(
    run({ 'x.zip': zip({ 'x.mbox.gz': gzipSync(big) }), 'x.mbox': big, 'd/a.eml': PLAIN }, program),
  ).toBe('true\n');
});

test('the types describe it', () => {
  const home = project({
    'p.mts': `import { type Flag, readMail } from 'mh';
      for await (const m of readMail(['x'], { recurse: true, sort: 'date', from: 'a', to: ['b'], onProblem: ({ message }) => message.length })) {
        const [flags, bytes]: [Flag[], Buffer] = [m.flags, await m.files[0].bytes()];
        const subject: number = m.subject;
      }`,
  });
  const options = `--ignoreConfig --noEmit --strict --module nodenext --types node --typeRoots '${ROOT}/node_modules/@types'`;
  expect(
    home.run(`'${ROOT}/node_modules/.bin/tsc' ${options} p.mts`).stdout.match(/^\S+ error \w+/gm),
  ).toEqual(['p.mts(4,15): error TS2322']);
});

test("the manual's example runs", () => {
  const home = project({ 'export.zip': new Home().read(`${ROOT}/docs/sample/export.zip`, null) });
  home.write('out/p.mjs', /```js\n([^]*?)```/.exec(home.read(`${ROOT}/docs/library.md`))[1]);
  expect(home.output('node p.mjs')).toContain('Inbox/Bills Invoice 42');
  expect(Object.entries(home.files()).find(([name]) => /^\d+-invoice.pdf$/.test(name))[1]).toMatch(/^%PDF/);
});

describe('choosing', () => {
  const letter = (name, day, ...fields) =>
    carrying(name, `Date: ${day} Mar 2025 10:00 +0000`, `Message-ID: <${name}@x>`, ...fields);
  const files = {
    '1.mbox': mbox(letter('b', 2), letter('c', 3, 'In-Reply-To: <a@x>')),
    '2.mbox': mbox(letter('a', 1), letter('b', 2)),
  };
  const subjects = (options) => `{ const all = [];
    for await (const m of readMail(['1.mbox', new URL('2.mbox', import.meta.url)], ${options})) all.push(m.subject);
    console.log(all.join('')); }`;

  test('each option means what its switch does', () => {
    const cases = {
      '{}': 'bcab',
      "{ sort: 'date' }": 'abbc',
      "{ sort: 'subject', reverse: true, distinct: true }": 'cba',
      "{ query: 'subject:c', threads: true }": 'ac',
      "{ subject: ['a', 'c'], after: '2025-03-02', sort: undefined, query: null }": 'c',
    };
    expect(run(files, Object.keys(cases).map(subjects).join('\n'))).toBe(lines(...Object.values(cases)));
  });

  test('an index is used unless it is turned off', () => {
    const probe = `import { createRequire } from 'node:module';
      const hasSqlite = () => console.log(Object.keys(createRequire(import.meta.url).cache).some((name) => name.includes('libsql')));`;
    const program = `import { readMail } from 'mh'; ${probe}
      ${subjects("{ query: 'subject:c', index: false }")} hasSqlite(); ${subjects("{ query: 'subject:c' }")} hasSqlite();`;
    const home = project({ ...files, 'p.mjs': program });
    expect(home.output('mh index 1.mbox >/dev/null; node p.mjs')).toBe(lines('c', false, 'c', true));
  });

  test('the arguments count as they were at the call', () => {
    const program = `const [paths, options] = [['1.mbox'], { subject: ['c'] }];
      const messages = readMail(paths, options);
      paths[0] = '2.mbox'; options.subject[0] = 'a';
      for await (const m of messages) console.log(m.subject);`;
    expect(run(files, program)).toBe('c\n');
  });

  test('leaving early hides no problem that bears on the answer', () => {
    const sealed = 'Content-Type: application/pkcs7-mime; smime-type=enveloped-data\n\nx\n';
    const program = `const first = async (...args) => { for await (const m of readMail(...args)) return m.subject; };
      const tell = (promise) => promise.then(console.log, (error) => console.log(error.name));
      await tell(first(['none', '1.mbox']));
      await tell(first('d', { sort: 'date' }));
      await tell(first('d'));
      await tell(first(['s.eml', '1.mbox'], { query: 'c', reverse: true, onProblem: (p) => console.log(p.message.slice(0, 30)) }));`;
    expect(run({ ...files, 's.eml': sealed, 'd/a.eml': '', 'd/b.eml': carrying('b') }, program)).toBe(
      lines('MailProblems', 'MailProblems', 'b', 'warning: 1 message or document', 'c'),
    );
  });

  test('an index is closed with its reader', () => {
    const program = `import { readMail } from 'mh';
      for (let round = 0; round < 100; round++) for await (const m of readMail('1.mbox', { query: 'c' })) if (round === 99) console.log(m.subject);`;
    expect(
      project({ ...files, 'p.mjs': program }).output(
        'mh index 1.mbox >/dev/null; ulimit -n 50; node --min-semi-space-size=256 --max-semi-space-size=256 p.mjs',
      ),
    ).toBe('c\n');
  });

  test('a wrong option is named', () => {
    const cases = {
      "'x', { sort: 'colour' }": "the option sort takes one of date, from, subject, size, and not 'colour'",
      "'x', { reverse: 'yes' }": "the option reverse takes true or false, and not 'yes'",
      "'x', { from: ['a', 3] }":
        "the option from takes some text, or a list of one or more texts, and not [ 'a', 3 ]",
      "'x', { to: [] }": 'the option to takes some text, or a list of one or more texts, and not []',
      "'x', new Map()": 'readMail takes its options as a plain object, and not Map(0) {}',
      "'x', { charset: 8 }": 'the option charset takes some text, and not 8',
      "'x', { onProblem: true }": 'the option onProblem takes a function, and not true',
      "'x', { thread: true }": 'readMail has no option thread; did you mean threads?',
      "'x', 'y'": "readMail takes its options as a plain object, and not 'y'",
      '[]': 'readMail needs a path, and the list is empty',
      "['x', '']": "readMail needs a path, and not ''",
    };
    const program = Object.keys(cases).map(
      (args) => `await readMail(${args}).next().catch((error) => console.log(String(error)));`,
    );
    expect(run({}, program.join('\n'))).toBe(
      lines(...Object.values(cases).map((each) => `TypeError: ${each}`)),
    );
  });
});
