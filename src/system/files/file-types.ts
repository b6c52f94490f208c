// Media types and the suffixes that go with them, from the tables of mime-types.
import { extname } from 'node:path';
import { mimeTypes } from '../libraries';

/** `name` is a file's name, or just its suffix. */
export function typeOfName(name: string): string | undefined {
  return mimeTypes().types[extname(`x.${name}`).slice(1).toLowerCase()];
}

/** Without its dot. `type` is in lower case. */
export function suffixOfType(type: string): string | undefined {
  return mimeTypes().extensions[type]?.[0];
}
