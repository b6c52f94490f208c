// Runs every command of docs/guide.md, on small stand-ins for the exports that it names.
import { cpSync, readFileSync } from 'node:fs';
import { doveadm } from '../support/dovecot';
import { Home, ROOT, describeWith } from '../support/home';
import { mbox, mixed, multipart, part, text } from '../support/mail';
import { SENT, file, note } from '../support/outlook/items';
import { pst } from '../support/outlook/pst';
import { Terminal } from '../support/terminal';

const guide = readFileSync(`${ROOT}/docs/guide.md`, 'utf8');
const sections = guide.split(/^#+ /m).flatMap((section) => {
  const script = Array.from(section.matchAll(/^```sh\n([^]*?)^```/gm), (match) => match[1]).join('');
  return script ? [[section.slice(0, section.indexOf('\n')), script]] : [];
});

const scriptOf = (title) => new Map(sections).get(title);
const MOVE = 'Move a Takeout and a .pst into one Maildir';
/** These need more than the exports, and have tests of their own below. */
const SET_APART = ['Browse with fzf', 'Get the photos out', 'Check a move', 'Upload a Maildir with mbsync'];

const MESSAGE =
  'From: ann@example.org\nSubject: Receipt\nX-Gmail-Labels: Inbox,Tax\nContent-Type: application/pdf; name=r.pdf\n\nPDF\n';
const MBOX = `From - Mon May 12 09:30:00 2025\n${MESSAGE}\n`;

function withExports() {
  const home = new Home()
    .write('Takeout/Mail/All mail.mbox', MBOX)
    .write('.thunderbird/x.default/Mail/Local Folders/Inbox', MBOX)
    .write('Library/Mail/V10/account/INBOX.mbox/store/Data/Messages/1.emlx', `${MESSAGE.length}\n${MESSAGE}`)
    .write('Maildir/.Bills/cur/1:2,S', MESSAGE)
    .write(
      'out/backup.pst',
      pst({
        Inbox: [{ properties: {}, attachments: [file('r.pdf', 'PDF')] }],
        Calendar: [note('Dig', { 0x001a: 'IPM.Appointment', 0x0060: SENT, 0x0061: SENT })],
        Contacts: [note('Ann', { 0x001a: 'IPM.Contact', 0x3001: 'Ann' })],
      }),
    )
    .script('browser', 'cp "$1" opened.html');
  home.output('cd ~ && zip -qr out/takeout-001.zip Takeout && mkdir Maildir/cur Maildir/new');
  cpSync(`${ROOT}/docs/sample/export.zip`, `${home.out}/export.zip`);
  return home;
}

/** For each section, the files that it makes and something that it prints, and how it ends if it has anything to say. */
const RESULTS = {
  Gmail: [['files/r.pdf'], /@ Receipt/],
  Outlook: [['files/Contacts/Ann.vcf', 'files/Inbox/r.pdf'], /^$/],
  'Apple Mail': [['files/r.pdf'], /^$/],
  Thunderbird: [['files/Inbox/r.pdf'], /^$/],
  'A server': [['files/r.pdf'], /@ Receipt/],
  'Look around, and follow a conversation': [[], /^5 messages[^]*Invoice 17[^]*seed potatoes/],
  'Save the invoices that have a word, with a spreadsheet': [
    ['invoices.csv', 'invoices/2024/2024-11-04 invoice.pdf'],
    /^$/,
  ],
  'Hand over the mail between two people, as PDFs': [
    ['manifest.csv', 'pdfs/2025-03-10 Invoice 42.pdf', expect.stringMatching(/^pdfs\/2025-04-14 Reminder/)],
    /^$/,
  ],
  'Make one PDF for a records request': [['all.pdf', 'manifest.csv'], /^$/],
  'Make notes, or text for a language model': [
    expect.arrayContaining([
      'mail.jsonl',
      'notes/messages/2025/2025-03-10 093000 Invoice 42.md',
      'notes/files/2025/2025-03-10 093000 Invoice 42/invoice.pdf',
    ]),
    /^$/,
  ],
  'Shrink a mailbox': [
    expect.arrayContaining(['files/invoice.pdf', 'slim/Inbox/Bills.0001.mbox']),
    /^$/,
    { status: 0, warnings: expect.stringMatching(/^mh store: detached 3 files[^\n]*\n$/) },
  ],
  [MOVE]: [
    [
      ...['.Calendar', '.Contacts', '.Tax'].flatMap((folder) => [
        expect.stringContaining(`Maildir/${folder}/cur/`),
        `Maildir/${folder}/maildirfolder`,
      ]),
      ...Array(2).fill(expect.stringContaining('Maildir/cur/')),
      'Maildir/subscriptions',
    ],
    /^$/,
  ],
  'Review a list in a spreadsheet': [
    ['review.csv', ...Array(3).fill(expect.stringMatching(/^reviewed\/.*\.eml$/))],
    /^$/,
  ],
  'Move to Thunderbird': [
    ['', '.sbd/Calendar', '.sbd/Contacts', '.sbd/Inbox'].map((name) => `Imported/Old mail${name}`),
    /^$/,
  ],
  'Move a calendar or an address book': [
    [expect.stringMatching(/^calendar\/.*\.ics$/), expect.stringMatching(/^contacts\/.*\.vcf$/)],
    /^$/,
  ],
  'Work on many exports at once': [
    ['Ann.vcf', 'copy.pdf', 'invoice-1.pdf', 'invoice.pdf', 'plots.csv', 'r-1.pdf', 'r.pdf'].map(
      (name) => `files/${name}`,
    ),
    /^$/,
  ],
  'Run it again each night': [
    ['files/2024/invoice.pdf', 'files/2025/invoice.pdf', 'files/2025/plots.csv'],
    /^$/,
  ],
  'Convert to .eml': [
    Array(5).fill(expect.stringMatching(/^mail\/Inbox\/(Bills\/)?202\d-\d\d-\d\d .+\.eml$/)),
    /^$/,
  ],
  'Read in a browser': [
    expect.arrayContaining([
      'opened.html',
      'pages/index.html',
      'pages/files/2025/2025-06-02 093000 Plan of the plots/plots.csv',
    ]),
    /^$/,
  ],
  'Feed a script': [[], /^Water is off on Friday\nThe pump[^]*3 billing@acme.example\n[^]*\tcopy.pdf\n/],
};

describeWith(
  'zip',
  'jq',
  'chromium',
  'parallel',
)('the guide', () => {
  test.each(sections.filter(([title]) => !SET_APART.includes(title)))('%s', (title, script) => {
    const home = withExports();
    const before = home.files();
    const { stdout, stderr, status } = home.run(`set -e\n${script}`, { BROWSER: 'browser' });
    expect({ status, warnings: stderr.replace(/^storing .*\n/gm, '') }).toEqual(
      RESULTS[title][2] ?? { status: 0, warnings: '' },
    );
    expect(
      Object.keys(home.files())
        .filter((name) => !(name in before))
        .sort(),
    ).toEqual(RESULTS[title][0]);
    expect(stdout).toMatch(RESULTS[title][1]);
  });
});

test('the photos of the guide are filed once, under their first year, without the logo', () => {
  const picture = (name, size, ...fields) =>
    part(`image/jpeg; name=${name}`, name.padEnd(size, '.'), ...fields);
  const photo = picture('lake.jpg', 40_000);
  const pasted = multipart(
    'related',
    part('text/html', '<img src="cid:a"><img src="cid:b">'),
    picture('dog.jpg', 40_000, 'Content-ID: <a>'),
    picture('logo.jpg', 3_000, 'Content-ID: <b>'),
  );
  const sent = (year, body) => `From: a@x.org\nDate: 1 Jun ${year} 12:00 +0000\nMIME-Version: 1.0\n${body}`;
  const home = new Home().write(
    'out/export.zip',
    mbox(
      sent(2015, mixed(text('Again\n'), photo)),
      sent(2009, mixed(text('New\n'), photo)),
      sent(2012, pasted),
    ),
  );
  home.output(`exec 2>&1; ${scriptOf('Get the photos out')}`);
  expect(home.output('find photos -type f | sort')).toBe(
    'photos/2009/2009-06-01 lake.jpg\nphotos/2012/2012-06-01 dog.jpg\n',
  );
});

describeWith('zip')("the guide's check of a move", () => {
  test('finds nothing, and then the message that was lost', () => {
    const home = withExports();
    home.output(`exec 2>&1; ${scriptOf(MOVE)}`);
    expect(home.run(scriptOf('Check a move'))).toEqual({
      stdout: '',
      stderr: 'mh list: no message matches: none is missing from Maildir\n',
      status: 1,
    });
    expect(home.output(`rm Maildir/.Calendar/cur/*; ${scriptOf('Check a move')}`)).toMatch(
      /^backup.pst\/Calendar:\n.* Dig\n$/,
    );
  });
});

describeWith(
  'zip',
  'tmux',
  'fzf',
)("the guide's fzf", () => {
  test('shows the message under the cursor', async () => {
    const terminal = new Terminal(withExports()).run(scriptOf('Browse with fzf').trim());
    await terminal.see('Subject: Plan of the plots');
    expect(await terminal.type("'water").see('The pump')).not.toContain('Invoice');
  });
});

describeWith(
  'zip',
  'mbsync',
  'doveadm',
  '/usr/lib/dovecot/imap',
)("the guide's mbsync", () => {
  test('gives Dovecot the folders, flags and dates, once', () => {
    const home = withExports().write('server/cur/.keep', '');
    home.output(`exec 2>&1; ${scriptOf(MOVE)}`);
    const tool = doveadm(home, 'maildir:~/server');
    // The server runs on a pipe, in place of the host and login.
    const tunnel = `Tunnel "${tool.replace('doveadm', '/usr/lib/dovecot/imap')} 2>/dev/null"\n`;
    const settings = /```ini\n([^]*?)```/.exec(guide)[1].replace(/Host.*\nUser.*\nSSLType.*\n/, tunnel);
    home.write('out/upload.rc', settings).run(scriptOf('Upload a Maildir with mbsync').repeat(2));
    const rows = home.output(`${tool} -f tab fetch 'mailbox flags date.received' subject Receipt`);
    expect(
      rows
        .replaceAll(/ ?\\Recent/g, '')
        .trim()
        .split('\n')
        .slice(1)
        .sort(),
    ).toEqual(['INBOX\t\\Seen\t2025-05-12 09:30:00', 'Tax\t\\Seen\t2025-05-12 09:30:00']);
  });
});

test.each(['-attachments', '-attachments -unique', '-eml', '-mbox', '-maildir', '-html'])(
  'runs of store %s that share a directory lose nothing',
  (form) => {
    const home = new Home();
    const words = [0, 1, 2, 3].flatMap((run) => {
      const own = Array.from({ length: 100 }, (_, index) => `word${run}x${index}y`);
      const messages = own.map((word) => MBOX.replace('Receipt', word).replace('PDF', word));
      home.write(`${run}/Inbox.mbox`, messages.join(''));
      return own;
    });
    const { stderr, status } = home.run(
      `for run in 0 1 2 3; do mh store ${form} -noverbose ../$run/Inbox.mbox & done; wait`,
    );
    expect(status).toBe(0);
    expect(stderr).toMatch(form === '-mbox' ? /^(mh store: warning: \S+ is there already .*\n){6}$/ : /^$/);
    const stored = Object.entries(home.files()).filter(([name]) => !name.startsWith('index'));
    expect(new Set(stored.join().match(/word\dx\d+y/g))).toEqual(new Set(words));
  },
);
