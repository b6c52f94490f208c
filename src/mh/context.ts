import { statOf } from '../system/files/files';
import { once } from '../system/memo';
import { dirname } from '../system/platform/paths';
import { EntryFile } from './entry-file';
import type { Profile } from './profile';

/** The file that says which folder is current, and holds the private sequences. */
export class Context {
  /** Read only when wanted, so that work on plain files does not depend on it. */
  readonly file: () => EntryFile;

  constructor(profile: Profile) {
    this.file = once(() => new EntryFile(profile.contextPath, profile.lockMethod));
  }

  /** An entry, whatever the case of its name. */
  get(name: string): string | undefined {
    return this.file().get(this.spelling(name)) || undefined;
  }

  names(): string[] {
    return this.file().names();
  }

  /** Does nothing for someone who has no Mail directory. */
  set(name: string, value: string): void {
    if (statOf(dirname(this.file().path)))
      this.file().update([{ name: this.spelling(name), change: () => value }]);
  }

  private spelling(name: string): string {
    return this.names().find((each) => each.toLowerCase() === name.toLowerCase()) ?? name;
  }
}
