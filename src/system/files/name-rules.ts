// Finds out which names a file system takes, by trying some. Its type does not tell: that of any USB stick may be FUSE.
import { closeSync, openSync, unlinkSync } from 'node:fs';
import { pathAndParents } from '../platform/paths';
import { PLATFORM } from '../platform/platform';
import { statOf } from './files';
import { unfinishedName } from './leftovers';

export interface NameRules {
  /** Whether it refuses the names that Windows refuses, such as those with a colon. */
  needsPortableNames: boolean;
  ignoresCase: boolean;
}

/** What is assumed where nothing may be written. */
export const USUAL_NAME_RULES: NameRules = {
  needsPortableNames: PLATFORM.hasWindowsPaths,
  ignoresCase: PLATFORM.hasWindowsPaths,
};

/** `directory` is absolute, and need not exist yet. */
export function nameRulesIn(directory: string): NameRules {
  const existing = pathAndParents(directory).find((path) => statOf(path)) ?? directory;
  const name = unfinishedName();
  let ignoresCase = false;
  const lookInCapitals = (): boolean =>
    (ignoresCase = statOf(`${existing}/${name.toUpperCase()}`) !== undefined);
  if (!tryFile(`${existing}/${name}`, lookInCapitals)) return USUAL_NAME_RULES;
  // On Windows a colon would name a stream inside another file.
  const needsPortableNames =
    PLATFORM.hasWindowsPaths || !tryFile(`${existing}/${name.replace('.tmp', ':.tmp')}`);
  return { needsPortableNames, ignoresCase };
}

/** Makes an empty file, and removes it again. Returns whether it could be made. */
function tryFile(path: string, meanwhile?: () => void): boolean {
  try {
    closeSync(openSync(path, 'wx', 0o600));
  } catch {
    return false;
  }
  meanwhile?.();
  try {
    unlinkSync(path);
  } catch {
    // A later run removes it with the other unfinished files.
  }
  return true;
}
