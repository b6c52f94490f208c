// What a second run adds, and what it leaves.
import { readdirSync, renameSync, truncateSync } from 'node:fs';
import { Home, describeWith, lines } from '../support/home';
import { carrying, mbox } from '../support/mail';
import { Terminal } from '../support/terminal';

const mail = (subject, ...fields) =>
  lines(...fields, 'From: ann@example.org', `Subject: ${subject}`, '', 'words');
const labelled = (subject, labels) => mail(subject, `X-Gmail-Labels: ${labels}`);
const many = (count) => mbox(...Array.from({ length: count }, (_, index) => mail(index)));
const filed = (home, path) =>
  home
    .output(`mh list -json -recurse ${path}`)
    .trim()
    .split('\n')
    .map((row) => JSON.parse(row))
    .map(({ mailboxes, subject }) => `${mailboxes}:${subject}`)
    .sort()
    .join(' ');

describe.each(['-maildir', '-mbox', '-thunderbird', '-eml', '-html -attachments'])('%s', (form) => {
  test.each(['', '-unique'])('run twice %s, with its output inside its input, adds nothing', (unique) => {
    const home = new Home().write('out/Inbox.mbox', mbox(carrying('a'), carrying('a'), carrying('b')));
    const command = `mh store ${form} ${unique} ./ -directory d -noverbose`;
    home.output(command);
    const first = home.files();
    expect([home.run(command).status, home.files()]).toEqual([0, first]);
  });

  test('a dry run knows what is there already', () => {
    const home = new Home().write('Inbox.mbox', mbox(carrying('a'), carrying('b')));
    home.output(`mh store ${form} ../Inbox.mbox -noverbose`);
    const planned = home.output(`mh store ${form} ../Inbox.mbox -json -dryrun`);
    expect([planned.includes('"duplicateOf":null'), planned]).toEqual([
      false,
      home.output(`mh store ${form} ../Inbox.mbox -json`),
    ]);
  });
});

test('the mail that is left out for lying in the storage directory is counted', () => {
  const home = new Home().write('out/a.mbox', mbox(mail('a'))).write('out/d/mine.eml', mail('b'));
  expect(home.run('mh store -eml ./ -directory d -noverbose').stderr).toBe(
    'mh store: warning: 1 file in d was not read, since that is where the mail is being stored\n',
  );
});

test('an explicit -clobber auto still numbers a second copy', () => {
  const home = Home.withFile(mail('a'));
  home.output('mh store -eml ../m.eml -noverbose; mh store -eml ../m.eml -noverbose -clobber auto');
  expect(Object.keys(home.files())).toEqual(['m.eml-1.eml', 'm.eml.eml']);
});

test('files of one name keep their numbers, and a new one gets the next', () => {
  const home = new Home().write('x.mbox', mbox(mail('a'), mail('b'), mail('a')));
  home.output('mh store -eml ../x.mbox -as x.eml -noverbose');
  home.write('x.mbox', mbox(mail('b'), mail('a'), mail('a'), mail('a'), mail('c')));
  home.output('mh store -eml ../x.mbox -as x.eml -noverbose');
  expect(home.files()).toEqual({
    'x.eml': mail('a'),
    'x-1.eml': mail('b'),
    'x-2.eml': mail('a'),
    'x-3.eml': mail('a'),
    'x-4.eml': mail('c'),
  });
});

describe('a later Takeout', () => {
  const takeouts = () =>
    new Home()
      .write('march.mbox', mbox(labelled('a', 'Inbox,Unread')))
      .write('april.mbox', mbox(labelled('a', 'Inbox,Opened,Tax'), labelled('b', 'Inbox,Unread')));

  test.each([
    ['-maildir', 'Inbox:a Inbox:b Tax:a'],
    ['-mbox -unique', 'Inbox-1:b Inbox:a Tax:a'],
    // Without -unique, each file is whole by itself.
    ['-mbox', 'Inbox-1:a Inbox-1:b Inbox:a Tax:a'],
  ])('under %s gives %s', (switches, expected) => {
    const home = takeouts();
    for (const month of ['march', 'april', 'april']) home.run(`mh store ${switches} ../${month}.mbox`);
    expect(filed(home, './')).toBe(expected);
  });

  test.each(['-maildir', '-mbox'])(
    'named beside the earlier one under %s gives each message once',
    (form) => {
      const home = takeouts();
      home.run(`mh store ${form} ../march.mbox ../april.mbox`);
      expect(filed(home, './')).toBe('Inbox:a Inbox:b Tax:a');
    },
  );

  test('renews the index of pages, unless that was edited or lists other mail', () => {
    const home = takeouts();
    const indexesAfter = (month) => {
      home.output(
        `cp ../${month}.mbox ../x.mbox; mh store -html -unique -noverbose -as '%{subject}.html' ../x.mbox`,
      );
      return readdirSync(home.out).filter((name) => name.startsWith('index'));
    };
    home
      .write('april.mbox', home.read('march.mbox') + mbox(labelled('b', 'Inbox')))
      .write('may.mbox', mbox(mail('c')));
    expect(['march', 'april'].map(indexesAfter)).toEqual([['index.html'], ['index.html']]);
    expect([home.read('out/index.html').includes('b.html'), indexesAfter('may')]).toEqual([
      true,
      ['index-1.html', 'index.html'],
    ]);
    home.write('out/index.html', home.read('out/index.html').replace('<main>', '<main>My notes'));
    expect([indexesAfter('april').length, home.read('out/index.html').includes('My notes')]).toEqual([
      3,
      true,
    ]);
  });
});

describe('a Maildir', () => {
  const stored = () => {
    const home = new Home().write('Inbox.mbox', mbox(mail('a')));
    home.output('mh store -maildir ../Inbox.mbox -noverbose');
    return [home, `out/cur/${readdirSync(home.file('out/cur'))[0]}`];
  };

  test.each([
    ['empty', (home, path) => truncateSync(home.file(path))],
    ['cut', (home, path) => truncateSync(home.file(path), 36)],
    ['zeros', (home, path) => home.write(path, Buffer.alloc(mail('a').length))],
  ])('whose file is %s gets it again, under the name that it has by now', (_, damage) => {
    const [home, path] = stored();
    damage(home, path);
    renameSync(home.file(path), home.file(`${path}S`));
    const { stderr } = home.run('mh store -maildir ../Inbox.mbox -noverbose');
    expect([stderr, Object.values(home.files('out/cur')), home.read(`${path}S`)]).toEqual([
      expect.stringMatching(/^[^\n]* is cut short or damaged, so it is written again\n$/),
      [mail('a')],
      mail('a'),
    ]);
  });

  test('whose file was edited keeps that, and gets the message beside it', () => {
    const [home, path] = stored();
    home.write(path, mail('edited'));
    expect(home.run('mh store -maildir ../Inbox.mbox -noverbose').stderr).toMatch(
      /has been changed, so a whole copy is added\n$/,
    );
    home.output('mh store -maildir ../Inbox.mbox -noverbose');
    expect(filed(home, './')).toBe('Inbox:a Inbox:edited');
  });

  test("keeps two messages that differ only in a sender's X-Status, which their names leave out", () => {
    const home = new Home()
      .write('a/Inbox.mbox', mbox(mail('a', 'X-Status: approved')))
      .write('b/Inbox.mbox', mbox(mail('a', 'X-Status: refused')));
    home.output('for each in a b a b; do mh store -maildir ../$each -noverbose; done');
    expect(filed(home, './')).toBe('Inbox:a Inbox:a');
  });

  test('that has only an Inbox is moved into the Inbox of another, and into itself', () => {
    const [home] = stored();
    home.output(
      'mh store -maildir ./ -directory ../second -noverbose; mh store -maildir ../Inbox.mbox -directory ../second -noverbose',
    );
    home.run('mh store -maildir ../second -directory ../second');
    expect(filed(home, '../second')).toBe('Inbox:a');
  });

  test.each([
    ['Posteingang,Ungelesen', '', '.Posteingang'],
    ['/Bills', '._~e3b0c442.Bills', '.~e3b0c442.Bills'],
  ])('has %s in "%s", unless release 1.2.0 has put the message into %s', (labels, folder, former) => {
    const home = new Home()
      .write('t.mbox', mbox(labelled('a', labels), labelled('b', labels)))
      .write(`out/${former}/cur/1:2,`, labelled('a', labels));
    home.output('mh store -maildir ../t.mbox -noverbose');
    expect([folder, former].map((name) => Object.values(home.files(`out/${name}/cur`)))).toEqual([
      [labelled('b', labels)],
      [labelled('a', labels)],
    ]);
  });

  test('subscribes its new folders in the form that the list has, and no folder that its owner has left out', () => {
    const home = new Home()
      .write('t.mbox', mbox(labelled('a', 'Old,New/One')))
      .write('out/subscriptions', 'V\t2\n\nMine')
      .write('out/.Old/cur/1:2,', mail('x'));
    home.output('mh store -maildir ../t.mbox -noverbose');
    expect(home.read('out/subscriptions')).toBe('V\t2\n\nMine\nNew\tOne\n');
  });
});

describe('the account', () => {
  test('ends a long move, but not one from an MH folder or one that is to be silent', () => {
    const home = Home.withInbox(Array.from({ length: 20 }, (_, index) => mail(index))).write(
      'Inbox.mbox',
      many(25),
    );
    const lastLine = (args) => home.run(`mh store -maildir ${args}`).stderr.split('\n').at(-2);
    expect([lastLine('+inbox all'), lastLine('../Inbox.mbox'), lastLine('../Inbox.mbox -noverbose')]).toEqual(
      [
        expect.stringMatching(/^storing message 20 as file /),
        'mh store: read 25 messages in 1 folder: 5 stored, 20 already there, 0 failed',
        undefined,
      ],
    );
  });

  describeWith('tmux')('on a terminal', () => {
    test('counts messages, and not their copies in folders', async () => {
      const home = new Home()
        .write('t.mbox', mbox(labelled('a', 'A,B'), labelled('b', 'C'), labelled('c', 'A')))
        .write('out/C.mbox', '');
      const terminal = new Terminal(home).run('mh store -mbox -clobber never ../t.mbox');
      expect(await terminal.see(/status=\d/)).toContain(
        'mh store: read 3 messages in 1 folder: 2 stored, 0 already there, 1 failed',
      );
    });
  });
});

describe('a source that cannot be read to its end', () => {
  const withCutCopy = () => {
    const home = new Home().write('Inbox.mbox', many(3000));
    home.output('mkdir ../cut; gzip < ../Inbox.mbox | head -c 4000 > ../cut/Inbox.mbox.gz');
    return home;
  };

  test('replaces no mbox, whatever -clobber says', () => {
    const home = withCutCopy();
    home.output('mh store -mbox -noverbose ../Inbox.mbox');
    const whole = home.files()['Inbox.mbox'];
    const { stderr } = home.run('mh store -mbox -noverbose -clobber always ../cut/Inbox.mbox.gz');
    expect([home.files()['Inbox.mbox'] === whole, stderr]).toEqual([
      true,
      expect.stringContaining('Inbox.mbox may have mail that could not be read now and stays as it is'),
    ]);
  });

  test('leaves an mbox that a run on the whole source completes', () => {
    const home = new Home().write('Inbox.mbox', mbox(mail('a'), mail('b').slice(0, -3)));
    home.output('mh store -mbox -noverbose ../Inbox.mbox');
    home.write('Inbox.mbox', mbox(mail('a'), mail('b'), mail('c')));
    home.output('mh store -mbox -noverbose ../Inbox.mbox');
    expect(filed(home, './')).toBe('Inbox:a Inbox:b Inbox:c');
  });
});

test.each([
  [
    'a second equal message',
    [labelled('a', 'Bills')],
    [labelled('a', 'Bills'), labelled('a', 'Bills')],
    'Bills-1:a Bills:a',
  ],
  [
    'a message that only a mailbox with a number in its name has',
    [labelled('a', 'Bills'), labelled('b', 'Bills-1')],
    [labelled('b', 'Bills,Bills-1')],
    'Bills-1:b Bills-2:b Bills:a',
  ],
])('-mbox -unique adds %s', (_, first, second, expected) => {
  const home = new Home();
  for (const messages of [first, second])
    home.write('x.mbox', mbox(...messages)).run('mh store -mbox -unique ../x.mbox');
  expect(filed(home, './')).toBe(expected);
});

test.each(['Lines: 1', 'X-TUID: 0aB3dE6gH9jK', 'X-Label: tax'])(
  'a message is the same after a mail program has added %s',
  (field) => {
    const home = new Home();
    for (const message of [mail('a'), mail('a', field)])
      home.write('Inbox.mbox', mbox(message)).output('mh store -maildir -noverbose ../Inbox.mbox');
    expect(filed(home, './')).toBe('Inbox:a');
  },
);

test('-html -unique knows the pages of an earlier export', () => {
  const home = new Home().write('old.mbox', mbox(mail('a'))).write('new.mbox', mbox(mail('b'), mail('a')));
  home.output('mh store -html -unique -noverbose ../old.mbox; mh store -html -unique -noverbose ../new.mbox');
  expect(Object.keys(home.files())).toEqual(['1-1.html', '1.html', 'index.html']);
});

test('.eml files that are stored among their sources get a warning', () => {
  const home = new Home().write('out/d/a.mbox', mbox(mail('a')));
  expect(home.run("mh store -eml d/ -directory 'd/%{year}' -noverbose").stderr).toMatch(
    /another run would copy them too\n$/,
  );
});

test('a message that another folder of the Maildir has gets a warning', () => {
  const home = new Home().write('Work.mbox', mbox(mail('a'))).write('Tax.mbox', mbox(mail('a')));
  home.output('mh store -maildir -noverbose ../Work.mbox');
  expect(home.run('mh store -maildir -noverbose ../Tax.mbox').stderr).toBe(
    'mh store: warning: another folder, such as .Work, had 1 message of these already, and still has\n',
  );
});

test('Thunderbird gets names that it shows: none with signs that it replaces, and no two that differ only in case', () => {
  const home = new Home().write('x.mbox', mbox(labelled('a', 'Q: what?,a%20b,Work'), labelled('b', 'work')));
  home.output('mh store -thunderbird -noverbose ../x.mbox; mh store -thunderbird -noverbose ../x.mbox');
  expect(Object.keys(home.files()).map((name) => name.replace(/~\w{8}$/, '~'))).toEqual([
    'Q_ what_~',
    'Work',
    'a_20b~',
    'work~',
  ]);
});

test('-missingfrom does not say that none is missing if some mail was not read', () => {
  const home = new Home()
    .write('a.mbox', mbox(mail('a')))
    .write('c.mbox', mbox(mail('a')))
    .write('b.zip', 'PK\x03\x04');
  expect(home.run('mh list ../a.mbox ../b.zip -missingfrom ../c.mbox').stderr).toMatch(
    /not all the mail was read, so some may be missing from ..\/c.mbox\n$/,
  );
});
