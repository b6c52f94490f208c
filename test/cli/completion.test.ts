import { Home, describeWith } from '../support/home';
import { PLAIN, REPORT, attachment, mixed } from '../support/mail';
import { Terminal } from '../support/terminal';

function store() {
  return Home.withInbox({ 1: PLAIN, 3: REPORT, 30: mixed(attachment('$(touch pwned)\x1b[2J.pdf', 'x')) })
    .write('Mail/inbox/.mh_sequences', 'cur: 1\nunseen: 3\n')
    .write('Mail/work/old stuff/1', PLAIN)
    .write("out/it's $(touch pwned).eml", REPORT)
    .write('out/notes/readme.txt', '');
}

test.each([
  ['mh st', ['store\tsave attachments, or convert whole messages']],
  ['mhstore -clobber a', ['always\t', 'auto\t', 'ask\t']],
  ['mh store --clobber=n', ['--clobber=never\t']],
  ['mh list -nohe', ['-noheaders\tdo not: print the banner']],
  ['mh list +w', ['+work\t', '+work/old stuff\t']],
  ['mh show un', ['unseen\tsequence']],
  ['mh show unseen:l', ['unseen:last\t']],
  ['mh show 1-3', ['1-3\t', '1-30\t']],
  ['mh show -form mhl.n', ['mhl.null\tbuilt in']],
  ['mh store 3 -part 1.', ['1.1\ttext/html', '1.2\ttext/plain']],
  ['mh store 3 -prefer text/plain -part 1.1', ['1.1\ttext/plain']],
  ['mh store 3 -type a', ['application/pdf\treport.pdf']],
  ['mh store 30 -part 1', ['1\tapplication/pdf $(touch pwned)^[[2J.pdf']],
  ['mh store 99 -part 1', []],
  ['mh list +nowhere -zz un', []],
  ['mh store -as %{year}/%{su', ['%{year}/%{suffix}\t', '%{year}/%{subject}\t']],
  ['mh store -directory out/%{f', ['out/%{from}\t', 'out/%{folder}\t']],
  ['mh store 3 -name r', ['report.pdf\t']],
  ['mh list -summ', ['-summary\tone line for each message: date, sender, subject']],
  ['mh completion z', ['zsh\t']],
])('"%s" has its candidates, and changes nothing', (line, candidates) => {
  const home = store();
  const before = home.files('.');
  expect(home.output(`mh __complete zsh ${line}`)).toBe(['words', ...candidates, ''].join('\n'));
  expect(home.files('.')).toEqual(before);
});

const SHELLS = {
  bash: ['bash --norc', 'source <(mh completion bash)'],
  zsh: ['zsh -f', 'autoload -U compinit; compinit -u -D; source <(mh completion zsh)'],
  'zsh, autoloaded': [
    'zsh -f',
    'mkdir ~/f; mh completion zsh >~/f/_mh-mime; fpath=(~/f $fpath); autoload -U compinit; compinit -u -D',
  ],
  fish: ['fish --no-config', 'set fish_autosuggestion_enabled 0; mh completion fish | source'],
};

for (const [name, [shell, setUp]] of Object.entries(SHELLS)) {
  describeWith('tmux', shell.split(' ')[0])(`pressing Tab in ${name}`, () => {
    async function ready() {
      const home = store();
      const terminal = new Terminal(home, shell).enter(`${setUp}; echo ready | tr r R`);
      await terminal.see('Ready');
      return [terminal, home];
    }

    test.each([
      ['mh sto', 'mh store '],
      ['mhstore -clob', 'mhstore -clobber '],
      ['mh store -clobber su', 'mh store -clobber suffix'],
      ['mh store --clobber=su', 'mh store --clobber=suffix'],
      ['mh list +in', 'mh list +inbox'],
      ['mh list +work/o', 'mh list +work/old\\ stuff'],
      ['mhshow unseen:fi', 'mhshow unseen:first'],
      ['mh store 3 -type im', 'mh store 3 -type image/png'],
      ['mh store -directory no', 'mh store -directory notes/'],
      ['mh list -file notes/re', 'mh list -file notes/readme.txt'],
    ])('completes "%s"', async (typed, completed) => {
      const [terminal] = await ready();
      expect(await terminal.type(typed).press('Tab').see(completed)).toContain(completed);
    });

    test('quotes a hostile file name, and lists the parts of that file', async () => {
      const [terminal, home] = await ready();
      await terminal.type('mh list it').press('Tab').see('.eml');
      expect(await terminal.type(' -part ').press('Tab', 'Tab').see('image/png')).toMatch(
        /2 .*application\/pdf report\.pdf/,
      );
      expect(Object.keys(home.files())).not.toContain('pwned');
    });
  });
}

describeWith('pwsh')('completion in PowerShell', () => {
  test('offers words, and quotes those that would be syntax', () => {
    const typed = [
      'mh sto',
      'mhstore -clobber su',
      'mh list +work/o',
      'mh store 30 -name ',
      'mh store 3 -name r',
    ];
    const home = store()
      .write('Mail/inbox/30', mixed(attachment("$(touch pwned) it's.pdf", 'x')))
      .write(
        'try.ps1',
        `mh completion powershell | Out-String | Invoke-Expression
      foreach ($line in ${typed.map((line) => `'${line}'`).join()}) { (TabExpansion2 $line $line.Length).CompletionMatches[0].CompletionText }`,
      );
    expect(
      home
        .output('pwsh -NoProfile -File ~/try.ps1', {
          POWERSHELL_TELEMETRY_OPTOUT: '1',
          POWERSHELL_UPDATECHECK: 'Off',
        })
        .split('\n'),
    ).toEqual(['store', 'suffix', "'+work/old stuff'", "'$(touch pwned) it''s.pdf'", 'report.pdf', '']);
  });
});
