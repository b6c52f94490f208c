import { isAbsolute, join, resolve } from 'node:path';
import { Failure } from '../system/errors';
import { expandTilde, homeDirectory, readText, statOf } from '../system/files/files';
import { LOCK_METHODS, type LockMethod } from '../system/files/locks';
import { type Dialect, MMH, NMH } from './dialects';
import { parseEntries } from './entries';

/** The variables that name a command's additional profile. */
export type ExtraProfile = 'MHSHOW' | 'MHSTORE';

/** The user's settings, from nmh's files or mmh's. The first file to give an entry decides it. */
export class Profile {
  readonly dialect: Dialect;
  /** Whether the user has a profile at all. */
  readonly exists: boolean;
  readonly mailDirectory: string;
  /** Where the context and the user's forms are: nmh's Mail directory, or ~/.mmh. */
  readonly settingsDirectory: string;
  /** What is odd in the profile, but no reason to stop. */
  readonly warnings: string[] = [];
  private readonly entries: Map<string, string> = new Map();

  constructor(extra?: ExtraProfile) {
    const { dialect, path, mmhDirectory } = locate();
    this.dialect = dialect;
    this.exists = path !== undefined;
    if (path) this.read(path, true);
    this.mailDirectory = resolve(homeDirectory(), expandTilde(this.get('path') ?? 'Mail'));
    this.settingsDirectory = mmhDirectory ?? this.mailDirectory;
    if (extra) {
      for (const file of [process.env[extra], join(this.settingsDirectory, 'mhn.defaults')]) {
        if (file && statOf(file)) this.read(file, false);
      }
    }
    for (const [name, value] of Object.entries(dialect.defaults)) {
      if (!this.entries.has(name)) this.entries.set(name, value);
    }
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

  private read(path: string, warnsOfDuplicates: boolean): void {
    let line = 1;
    for (const { name, value, text } of parseEntries(readText(path))) {
      const key = name?.toLowerCase();
      if (text.startsWith('#') || text.trim() === '') {
        // A comment, or a blank line that an editor left.
      } else if (key === undefined) {
        throw new Failure(
          `${path}, line ${line}: expected "name: value" but found "${text.trim().slice(0, 60)}"`,
        );
      } else if (!this.entries.has(key)) {
        this.entries.set(key, value);
      } else if (warnsOfDuplicates) {
        this.warnings.push(
          `multiple "${name}" profile components in ${path}, ignoring "${value}", continuing...`,
        );
      }
      line += text.split('\n').length - 1;
    }
  }
}

function locate(): { dialect: Dialect; path?: string; mmhDirectory?: string } {
  const { MH, MMH: directory, MMHP, MMHC } = process.env;
  const path = MH ? resolve(MH) : join(homeDirectory(), '.mh_profile');
  if (statOf(path)) return { dialect: NMH, path };
  if (MH) throw new Failure(`unable to read the \`${MH}' profile specified by your MH environment variable`);
  const mmhDirectory = resolve(homeDirectory(), directory || '.mmh');
  const mmhPath = resolve(mmhDirectory, MMHP || 'profile');
  if (statOf(mmhPath)) return { dialect: MMH, path: mmhPath, mmhDirectory };
  if (MMHP)
    throw new Failure(`unable to read the profile ${mmhPath} specified by your MMHP environment variable`);
  return directory || MMHC ? { dialect: MMH, mmhDirectory } : { dialect: NMH };
}
