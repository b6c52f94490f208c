import { procCommand } from '../format/command';
import { Failure } from '../system/errors';
import { findProgram, readText, statOf } from '../system/files/files';
import { join } from '../system/platform/paths';
import { run } from '../terminal/programs';

/** The files that ship beside the executable, by the name that the user gives. */
export const COMPLETION_SCRIPTS: ReadonlyMap<string, string> = new Map([
  ['bash', 'mh.bash'],
  ['zsh', '_mh'],
  ['fish', 'mh.fish'],
  ['powershell', 'mh.ps1'],
]);
export const MAN_PAGES: ReadonlyMap<string, string> = new Map([
  ...['mh', 'mhlist', 'mhshow', 'mhstore', 'mh-index'].map((name): [string, string] => [name, `${name}.1`]),
  ...['mh-mime-profile', 'mh-mime-format'].map((name): [string, string] => [name, `${name}.5`]),
]);

export function completionScript(shell: string): string {
  return readText(join(__dirname, '..', 'completions', COMPLETION_SCRIPTS.get(shell) ?? ''));
}

/** npm does not put man pages where man looks, so this opens them where they are. */
export async function showManPage(name: string): Promise<void> {
  const path = join(__dirname, '..', 'man', MAN_PAGES.get(name) ?? '');
  if (findProgram('man')) return run(procCommand('man', [path]), { stdio: 'inherit' });
  // The archives have the manual as pages too.
  if (statOf(`${path}.html`))
    return (await import('../terminal/open-in-browser')).openInBrowser(`${path}.html`);
  throw new Failure(`there is no man program to show ${path}; try "mh help store"`);
}
