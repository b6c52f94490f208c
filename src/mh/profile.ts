import { Failure } from '../system/errors';
import { expandTilde, homeDirectory, readText, statOf } from '../system/files/files';
import { LOCK_METHODS, type LockMethod } from '../system/files/locks';
import { isAbsolute, join, resolve } from '../system/platform/paths';
import { type Dialect, MMH, NMH } from './dialects';
import { parseEntries } from './entries';

/** The variables that name a command's additional profile. */
export type ExtraProfile = 'MHSHOW' | 'MHSTORE';

/** What the user's profiles say, as plain data. */
export interface ProfileData {
  dialect: keyof typeof DIALECTS;
  /** Whether the user has a profile at all. */
  exists: boolean;
  mailDirectory: string;
  /** Where the context and the user's forms are: nmh's Mail directory, or ~/.mmh. */
  settingsDirectory: string;
  /** By name in lower case. */
  entries: Map<string, string>;
}

const DIALECTS = { nmh: NMH, mmh: MMH };

/** Reads nmh's files or mmh's. The first file to give an entry decides it. `warn` hears of what is odd, but no reason to stop. */
export function loadProfile(extra?: ExtraProfile, warn?: (text: string) => void): Profile {
  const { dialect, path, mmhDirectory } = locate();
  const entries = new Map<string, string>();
  if (path) readInto(entries, path, warn);
  const mailDirectory = resolve(homeDirectory(), expandTilde(entries.get('path') || 'Mail'));
  const settingsDirectory = mmhDirectory ?? mailDirectory;
  if (extra) {
    for (const file of [process.env[extra], join(settingsDirectory, 'mhn.defaults')]) {
      if (file && statOf(file)) readInto(entries, file);
    }
  }
  for (const [name, value] of Object.entries(DIALECTS[dialect].defaults)) {
    if (!entries.has(name)) entries.set(name, value);
  }
  return new Profile({ dialect, exists: path !== undefined, mailDirectory, settingsDirectory, entries });
}

/** The user's settings. */
export class Profile {
  readonly dialect: Dialect;
  readonly exists: boolean;
  readonly mailDirectory: string;
  readonly settingsDirectory: string;
  private readonly entries: ReadonlyMap<string, string>;

  constructor(readonly data: ProfileData) {
    this.dialect = DIALECTS[data.dialect];
    this.exists = data.exists;
    this.mailDirectory = data.mailDirectory;
    this.settingsDirectory = data.settingsDirectory;
    this.entries = data.entries;
  }

  /** An entry with no value hides later ones, and counts as absent. */
  get(name: string): string | undefined {
    return this.entries.get(name.toLowerCase()) || undefined;
  }

  isBlank(name: string): boolean {
    return this.entries.get(name) === '';
  }

  words(name: string): string[] {
    return this.get(name)?.split(/\s+/) ?? [];
  }

  /** The entry `prefix-type/subtype`, or else `prefix-type`. */
  forType(prefix: string, { type, subtype }: { type: string; subtype: string }): string | undefined {
    return this.get(`${prefix}-${type}/${subtype}`) ?? this.get(`${prefix}-${type}`);
  }

  /** An entry that holds permission bits. */
  mode(name: string, fallback: number): number {
    const value = this.get(name);
    if (value === undefined) return fallback;
    if (!/^0*[0-7]{1,4}$/.test(value))
      throw new Failure(`the profile entry "${name}: ${value}" is not an octal mode, such as 600`);
    return parseInt(value, 8);
  }

  get lockMethod(): LockMethod {
    const value = this.get('datalocking')?.toLowerCase() ?? this.dialect.lockMethod;
    if (Object.hasOwn(LOCK_METHODS, value)) return value as LockMethod;
    throw new Failure(
      `the profile entry "datalocking: ${value}" is not one of ${Object.keys(LOCK_METHODS).join(', ')}`,
    );
  }

  get contextPath(): string {
    const variable = process.env[this.dialect.contextVariable];
    return resolve(this.settingsDirectory, variable || (this.get('context') ?? 'context'));
  }

  /** Where the user's own file called `name` would be. */
  userFile(name: string): string {
    const path = expandTilde(name);
    return isAbsolute(path) || /^\.\.?\//.test(path) ? resolve(path) : join(this.settingsDirectory, path);
  }
}

function readInto(entries: Map<string, string>, path: string, warn?: (text: string) => void): void {
  let line = 1;
  for (const { name, value, text } of parseEntries(readText(path))) {
    const key = name?.toLowerCase();
    if (text.startsWith('#') || text.trim() === '') {
      // A comment, or a blank line that an editor left.
    } else if (key === undefined) {
      throw new Failure(
        `${path}, line ${line}: expected "name: value" but found "${text.trim().slice(0, 60)}"`,
      );
    } else if (!entries.has(key)) {
      entries.set(key, value);
    } else {
      warn?.(`multiple "${name}" profile components in ${path}, ignoring "${value}", continuing...`);
    }
    line += text.split('\n').length - 1;
  }
}

function locate(): { dialect: ProfileData['dialect']; path?: string; mmhDirectory?: string } {
  const { MH, MMH: directory, MMHP, MMHC } = process.env;
  const path = MH ? resolve(MH) : join(homeDirectory(), '.mh_profile');
  if (statOf(path)) return { dialect: 'nmh', path };
  if (MH) throw new Failure(`unable to read the \`${MH}' profile specified by your MH environment variable`);
  const mmhDirectory = resolve(homeDirectory(), directory || '.mmh');
  const mmhPath = resolve(mmhDirectory, MMHP || 'profile');
  if (statOf(mmhPath)) return { dialect: 'mmh', path: mmhPath, mmhDirectory };
  if (MMHP)
    throw new Failure(`unable to read the profile ${mmhPath} specified by your MMHP environment variable`);
  return directory || MMHC ? { dialect: 'mmh', mmhDirectory } : { dialect: 'nmh' };
}
