import type { Argv } from 'yargs';
import { withQuotesOfShell } from '../format/shell';
import { looksLikePath } from '../sources/naming/location';
import { Abandoned, Failure, causeOf } from '../system/errors';
import { yargs } from '../system/libraries';
import { print } from '../terminal/output';
import { COMMANDS } from './commands';
import { UsageError } from './grammar';
import { commandHelp, versionLine } from './help';
import { COMPLETION_SCRIPTS, MAN_PAGES, completionScript, showManPage } from './package-files';

const HINT = 'Run "mh help" for the commands.';

const INTRODUCTION = `Find, read, save and convert the mail in any export, with no import:
a Takeout .zip, an Outlook .pst or .olm, an mbox, a Maildir, an MH folder,
or .eml and .msg files.

  Look around   mh list -stats takeout.zip
  Find          mh list -summary takeout.zip -query 'invoice from:ann'
  Read          mh show takeout.zip -query 'invoice from:ann'
  Save files    mh store -attachments backup.pst -directory files
  Convert       mh store -maildir backup.pst -directory Maildir

Usage: mh <command> [path... | +folder] [switches]`;

/** What people type who know other programs, and what does that here. */
const OTHER_COMMANDS: readonly [names: RegExp, advice: string][] = [
  [/^(search|find|grep|query|pick)$/, 'To find mail: mh list -summary PATH -query WORDS'],
  [/^(stats|count|info)$/, 'To see what an export holds: mh list -stats PATH'],
  [/^(scan|ls|summary)$/, 'For a line for each message: mh list -summary PATH'],
  [
    /^(export|convert)$/,
    'To convert mail: mh store -maildir PATH, or -mbox, -thunderbird, -eml, -html or -pdf. For a spreadsheet: mh list -csv PATH',
  ],
  [/^(extract|save|attachments)$/, 'To save the files in mail: mh store -attachments PATH'],
  [/^(read|cat|view|open)$/, 'To read mail: mh show PATH'],
];

/** Handles whatever is not a mail command: help, the version, completion scripts and mistakes. */
export async function runTree(args: string[]): Promise<void> {
  const [first = 'help', second] = args;
  if (/^--?([vV]|[vV]ersion)$/.test(first)) return print(versionLine('mh'));
  const asksForHelp = /^(--?h|-{0,2}help)$/.test(first);
  if (asksForHelp && second === undefined) return print(`${await commandTree().getHelp()}\n`);
  const topic = asksForHelp ? (second?.replace(/^mh/, '') ?? '') : '';
  const command = COMMANDS.get(topic);
  if (command) return print(commandHelp(`mh ${topic}`, command));
  if ((looksLikePath(first) || /^[-+]/.test(first)) && !asksForHelp) {
    throw new UsageError(`a command must come first, as in "mh list ${args.join(' ')}"`, [], HINT);
  }
  if (asksForHelp && ['completion', 'man', 'help'].includes(topic)) return runTree([]);
  const words = asksForHelp ? [topic] : args;
  const advice = OTHER_COMMANDS.find(([names]) => names.test(words[0] ?? ''))?.[1];
  if (advice) throw new UsageError(`unknown command "${words[0]}"`, [advice], '');
  try {
    await commandTree().parseAsync(words);
  } catch (error) {
    if (error instanceof Failure || error instanceof Abandoned) throw error;
    const complaint = causeOf(error).replace(/\s*\n\s*/g, ' ');
    if (first === 'completion')
      throw new UsageError(`completion takes one of: ${[...COMPLETION_SCRIPTS.keys()].join(', ')}`, [], HINT);
    if (first === 'man')
      throw new UsageError(`man takes one of: ${[...MAN_PAGES.keys()].join(', ')}`, [], HINT);
    const suggestion = complaint.startsWith('Did you mean') ? `. ${complaint}` : '';
    throw new UsageError(`unknown command "${words[0]}"${suggestion}`, [HINT], '');
  }
}

/** The subcommands that start with `word`, each with what it does. */
export async function subcommandCandidates(word: string): Promise<[string, string][]> {
  // yargs adds descriptions only for a shell that it takes for zsh.
  process.env.ZSH_NAME = 'zsh';
  const candidates = await commandTree().getCompletion([word]);
  return candidates.map((each): [string, string] => [
    each.slice(0, each.indexOf(':')),
    each.slice(each.indexOf(':') + 1),
  ]);
}

function commandTree(): Argv {
  const tree = yargs()([])
    .scriptName('mh')
    .locale('en')
    .help(false)
    .version(false)
    .exitProcess(false)
    .wrap(80);
  for (const [name, command] of COMMANDS) tree.command(name, command.summary);
  return tree
    .usage(withQuotesOfShell(INTRODUCTION))
    .command('help [command]', "list a command's switches")
    .command(
      'man [page]',
      'show a page of the manual',
      (builder) => builder.positional('page', { choices: [...MAN_PAGES.keys()], default: 'mh' }),
      ({ page }) => showManPage(page),
    )
    .command(
      'completion <shell>',
      'print the script: bash, zsh, fish or powershell',
      (builder) =>
        builder.positional('shell', { choices: [...COMPLETION_SCRIPTS.keys()], demandOption: true }),
      ({ shell }) => print(completionScript(shell)),
    )
    .epilogue('"mh help store" lists the switches of a command, and "mh man" shows the manual.')
    .recommendCommands()
    .strictCommands()
    .demandCommand()
    .fail(false);
}
