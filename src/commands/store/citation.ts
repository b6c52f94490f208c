// What is handed to someone else must not show where the mail lies on this machine.
import type { StoredMessage } from '../../sources/stored-message';
import { statOf } from '../../system/files/files';
import { dirname } from '../../system/platform/paths';

const LEAVES_DIRECTORY = /^(\/|\.\.\/|[a-z]:\/)/i;
const LEADING_STEPS = /^(\.{0,2}\/)+/;

/** The message's label from the name of its export on. `paths` are those that the user has named. */
export function publicCitationOf({ label, number, mailbox }: StoredMessage, paths: string[]): string {
  if (mailbox.folder)
    return `+${LEAVES_DIRECTORY.test(mailbox.name) ? mailbox.name.split('/').at(-1) : mailbox.name} ${number}`;
  if (!LEAVES_DIRECTORY.test(label)) return label;
  // A label may go on inside a file.
  let top = paths.find((path) => label.startsWith(path)) ?? label;
  while (!statOf(top.replace(/:[^/]*$/, '')) && dirname(top) !== top) top = dirname(top);
  return label.slice(dirname(top).length).replace(LEADING_STEPS, '');
}
