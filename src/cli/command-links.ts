import { readlinkSync } from 'node:fs';
import { dirname, realPath, resolve, withSlashes } from '../system/platform/paths';

/** npm installs the classic names as files such as mhlist.js, since some package managers lose a link's name. */
const COMMAND_NAME = /(?:^|\/)(?:mh(list|show|store)(?:\.js)?|(show|next|prev))$/;
const MAX_LINKS = 40;

/** The subcommand that a link of this name, or path, stands for. */
export function commandForLink(name: string): string | undefined {
  const [, classic, mmh] = COMMAND_NAME.exec(withSlashes(name)) ?? [];
  return classic ?? mmh;
}

/** The subcommand that a link of any name stands for: the first one on the way to the executable. */
export function commandBehind(program: string): string | undefined {
  for (let path = withSlashes(program), hops = 0; hops < MAX_LINKS && !/\/mh(\.js)?$/.test(path); hops++) {
    const command = commandForLink(path);
    if (command) return command;
    try {
      path = resolve(realPath(dirname(path)), readlinkSync(path));
    } catch {
      break;
    }
  }
  return undefined;
}
