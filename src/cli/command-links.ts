import { readlinkSync, realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

/** npm installs the classic names as files such as mhlist.js, since some package managers lose a link's name. */
const COMMAND_NAME = /(?:^|\/)(?:mh(list|show|store)(?:\.js)?|(show|next|prev))$/;
const MAX_LINKS = 40;

/** The subcommand that a link of this name, or path, stands for. */
export function commandForLink(name: string): string | undefined {
  const [, classic, mmh] = COMMAND_NAME.exec(name) ?? [];
  return classic ?? mmh;
}

/** The same for a link of any name, which stands for the first command on the way to the executable. */
export function commandBehind(program: string): string | undefined {
  for (let path = program, hops = 0; hops < MAX_LINKS && !/\/mh(\.js)?$/.test(path); hops++) {
    const command = commandForLink(path);
    if (command) return command;
    try {
      path = resolve(realpathSync(dirname(path)), readlinkSync(path));
    } catch {
      break;
    }
  }
  return undefined;
}
