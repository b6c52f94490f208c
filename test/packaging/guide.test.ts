// Runs every command of docs/guide.md, on small stand-ins for the exports that it names.
import { cpSync, readFileSync } from 'node:fs';
import { Home, ROOT, describeWith } from '../support/home';
import { file } from '../support/outlook/items';
import { pst } from '../support/outlook/pst';

const guide = readFileSync(`${ROOT}/docs/guide.md`, 'utf8');
const sections = guide.split(/^#+ /m).flatMap((section) => {
  const script = Array.from(section.matchAll(/^```sh\n([^]*?)^```/gm), (match) => match[1]).join('');
  return script ? [[section.slice(0, section.indexOf('\n')), script]] : [];
});

const MESSAGE =
  'From: ann@example.org\nSubject: Receipt\nX-Gmail-Labels: Inbox,Tax\nContent-Type: application/pdf; name=r.pdf\n\nPDF\n';
const MBOX = `From - Mon May 12 09:30:00 2025\n${MESSAGE}\n`;

function withExports() {
  const home = new Home()
    .write('Takeout/Mail/All mail.mbox', MBOX)
    .write('.thunderbird/x.default/Mail/Local Folders/Inbox', MBOX)
    .write('Library/Mail/V10/account/INBOX.mbox/store/Data/Messages/1.emlx', `${MESSAGE.length}\n${MESSAGE}`)
    .write('Maildir/.Bills/cur/1:2,S', MESSAGE)
    .write('out/backup.pst', pst({ Inbox: [{ properties: {}, attachments: [file('r.pdf', 'PDF')] }] }))
    .script('browser', 'cp "$1" opened.html');
  home.output('cd ~ && zip -qr out/takeout-001.zip Takeout && mkdir Maildir/cur Maildir/new');
  cpSync(`${ROOT}/docs/sample/export.zip`, `${home.out}/export.zip`);
  return home;
}

/** For each section, the files that it makes and something that it prints. */
const RESULTS = {
  Gmail: [['files/r.pdf'], /@ Receipt/],
  Outlook: [['files/Inbox/r.pdf'], /^$/],
  'Apple Mail': [['files/r.pdf'], /^$/],
  Thunderbird: [['files/x.default/Mail/Local Folders/Inbox/r.pdf'], /^$/],
  'A server': [['files/r.pdf'], /@ Receipt/],
  'Find a message': [[], /seed potatoes/],
  "Save one sender's PDFs by year": [
    [
      'bills/2024/2024-11-04 invoice.pdf',
      'bills/2025/2025-03-10 invoice.pdf',
      'bills/2025/2025-04-14 copy.pdf',
    ],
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
  'Read in a browser': [['acme.html', 'opened.html'], /^$/],
  'Feed jq': [[], /3 billing@acme.example\n[^]*\tcopy.pdf\n/],
};

describeWith('zip', 'jq')('the guide', () => {
  test.each(sections)('%s', (title, script) => {
    const home = withExports();
    const before = home.files();
    const { stdout, stderr, status } = home.run(`set -e\n${script}`, { BROWSER: 'browser' });
    expect({ status, warnings: stderr.replace(/^storing .*\n/gm, '') }).toEqual({ status: 0, warnings: '' });
    expect(Object.keys(home.files()).filter((name) => !(name in before))).toEqual(RESULTS[title][0]);
    expect(stdout).toMatch(RESULTS[title][1]);
  });
});
