// Real file systems that refuse colons and ignore case, as on a USB stick.
import { spawnSync } from 'node:child_process';
import { Home, describeWith } from '../../support/home';

const MOUNTS = {
  NTFS: 'mkntfs -FQ image && lowntfs-3g -o windows_names,ignore_case image disk',
  exFAT:
    'mkfs.exfat image && device=$(losetup --find --show image) && mount.exfat-fuse $device disk && losetup -d $device',
};
const LABELS = ['Re: clients', 'CON', 'Bills', 'bills', 'BILLS/Tax', 'tax', 'Tax', 'End.'];
const MBOX = LABELS.map(
  (label, index) =>
    `From - Mon May 12 09:30:00 2025\nX-Gmail-Labels: ${label},Opened\nMessage-ID: <${index}@x>\nSubject: ${label}?\n` +
    `Content-Type: application/pdf; name="${label}"\n\n${index}\n\n`,
).join('');
const hasFuse = process.getuid() === 0 && spawnSync('test', ['-c', '/dev/fuse']).status === 0;
const hasLoop = hasFuse && spawnSync('losetup', ['--find']).status === 0;

function onDisk(system, work) {
  const home = new Home().write('t.mbox', MBOX);
  expect(home.run(`cd ~ && truncate -s 64M image && mkdir disk && ${MOUNTS[system]}`).status).toBe(0);
  try {
    work(home);
  } finally {
    home.run('umount ~/disk');
  }
}

for (const [system, canMount] of [
  ['NTFS', hasFuse],
  ['exFAT', hasLoop],
]) {
  describeWith('lowntfs-3g', 'mount.exfat-fuse')(`on ${system}`, () => {
    const tried = canMount ? test : test.skip;

    tried.each(['-maildir', '-mbox', '-thunderbird'])(
      '%s keeps each mailbox apart, and a second run adds nothing',
      (form) =>
        onDisk(system, (home) => {
          const store = `mh store ${form} -unique -noverbose ~/t.mbox -directory ~/disk/out`;
          home.output(store);
          const stored = home.files('disk');
          home.output(store);
          expect(home.files('disk')).toEqual(stored);
          const rows = home.output('mh list -json -recurse ~/disk/out').trim().split('\n').map(JSON.parse);
          expect(new Set(rows.map((row) => row.label.replace(/:\d+$|\/cur\/.*/, ''))).size).toBe(
            LABELS.length,
          );
          expect(rows.map((row) => row.flags)).toEqual(LABELS.map(() => ['seen']));
        }),
    );

    tried('files whose names differ only in case replace neither each other nor the mail', () =>
      onDisk(system, (home) => {
        home.output('cd ~/disk && cp ../t.mbox mail.mbox');
        home.output('mh store -attachments -clobber always -noverbose ~/t.mbox 3-4 -directory ~/disk/out');
        expect(Object.values(home.files('disk/out')).sort()).toEqual(['2\n', '3\n']);
        home.run('cd ~/disk && mh store -mbox -clobber always mail.mbox 1 -outfile MAIL.mbox');
        expect(home.read('disk/mail.mbox')).toBe(MBOX);
      }),
    );

    tried('a run does not read its own output under another spelling', () =>
      onDisk(system, (home) => {
        const store = 'mh store -eml -noverbose in -directory IN/out';
        home.run(`cd ~/disk && mkdir in && cp ../t.mbox in && ${store}; ${store}`);
        expect(Object.keys(home.files('disk/in/out'))).toHaveLength(LABELS.length);
      }),
    );

    tried.each(['-attachments', '-eml', '-html', '-markdown'])(
      '%s stores each message below its mailbox',
      (form) =>
        onDisk(system, (home) => {
          const places = "-directory ~/disk/'%{mailbox}' -as '%{subject}%{suffix}'";
          expect(home.run(`mh store ${form} -noverbose ~/t.mbox ${places}`).status).toBe(0);
          expect(Object.keys(home.files('disk')).filter((name) => name !== 'index.html')).toHaveLength(
            LABELS.length,
          );
        }),
    );
  });
}

test('-portable gives a Maildir the separator that mbsync uses on Windows', () => {
  const home = new Home().write('t.mbox', MBOX);
  home.output('mh store -maildir -portable -noverbose ../t.mbox 3');
  expect(Object.keys(home.files('out/.Bills/cur'))).toEqual([expect.stringMatching(/^[^:]+;2,S$/)]);
});
