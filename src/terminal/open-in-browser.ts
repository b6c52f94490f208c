import { procCommand, programOf } from '../format/command';
import { expandCommand, usesEscape } from '../format/escapes';
import { findProgram } from '../system/files/files';
import { nativePath } from '../system/platform/paths';
import { PLATFORM } from '../system/platform/platform';
import { print, report } from './output';
import { launchDetached, run } from './programs';

/** How long to wait for a graphical browser's launcher to fail, before taking it to be running. */
const PATIENCE = 1000;
const TEXT_BROWSER = /(^|\/)(lynx|w3m|e?links2?|cha|www-browser|sensible-browser)(\s|$)/;
/** $BROWSER may list several commands, as PATH lists directories. */
const BETWEEN_BROWSERS = PLATFORM.hasWindowsPaths ? /;/ : /:(?!\/\/)/;

/** Opens a page. If that fails, its path is printed instead. */
export async function openInBrowser(page: string): Promise<void> {
  const path = nativePath(page);
  const entries = [...(process.env.BROWSER ?? '').split(BETWEEN_BROWSERS), ...PLATFORM.openers()];
  const entry = entries.find((each) => each.trim() !== '' && findProgram(programOf(each)));
  if (entry === undefined) {
    report('there is no browser to open the page with; name one in BROWSER');
    return print(`${path}\n`);
  }
  const command = usesEscape(entry, 's')
    ? expandCommand(entry, { s: () => path })
    : procCommand(entry, [path]);
  try {
    await (TEXT_BROWSER.test(entry) ? run(command, { stdio: 'inherit' }) : launchDetached(command, PATIENCE));
  } catch (error) {
    print(`${path}\n`);
    throw error;
  }
}
