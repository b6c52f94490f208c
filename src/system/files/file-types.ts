// Media types and the suffixes that go with them, from the tables of mime-types.
import { mimeTypes } from '../libraries';
import { posix } from '../platform/paths';

/** `name` is a file's name, or just its suffix. */
export function typeOfName(name: string): string | undefined {
  return mimeTypes().types[posix.extname(`x.${name}`).slice(1).toLowerCase()];
}

/** Without its dot. `type` is in lower case. */
export function suffixOfType(type: string): string | undefined {
  return mimeTypes().extensions[type]?.[0];
}
