import { dirname, isAbsolute, join, resolve } from 'node:path';
import { statOf } from '../system/files';
import { once } from '../system/libraries';
import { EntryFile } from './entry-file';
import { Folder } from './folder';
import type { Profile } from './profile';

const CURRENT_FOLDER = 'current-folder';

/** The user's folders, and the context that says which is current. */
export class MailStore {
  /** Read only when wanted, so that work on plain files does not depend on it. */
  readonly context: () => EntryFile;

  constructor(readonly profile: Profile) {
    this.context = once(() => new EntryFile(profile.contextPath, profile.lockMethod));
  }

  /** A context entry, whatever the case of its name. */
  contextEntry(name: string): string | undefined {
    return this.context().get(this.spelling(name) ?? name) || undefined;
  }

  /** The folder that `+name` or `@name` means, or the current one. */
  folder(argument?: string): Folder {
    const current = (): string =>
      (this.contextEntry(CURRENT_FOLDER) ?? this.profile.get('inbox') ?? 'inbox').replace(/^\+/, '');
    const given = argument?.slice(1).replace(/(?<=.)\/+$/, '');
    let name = given ?? current();
    if (argument?.startsWith('@')) name = join(current(), name);
    else if (/^\.\.?(\/|$)/.test(name)) name = resolve(name);
    return new Folder(this, name, isAbsolute(name) ? name : resolve(this.profile.mailDirectory, name));
  }

  makeCurrent(folder: Folder): void {
    const context = this.context();
    if (!statOf(dirname(context.path))) return;
    context.update([{ name: this.spelling(CURRENT_FOLDER) ?? 'Current-Folder', change: () => folder.name }]);
  }

  private spelling(name: string): string | undefined {
    return this.context()
      .names()
      .find((each) => each.toLowerCase() === name.toLowerCase());
  }
}
