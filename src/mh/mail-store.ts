import { isAbsolute, join, resolve } from '../system/platform/paths';
import { Context } from './context';
import { Folder } from './folder';
import type { Profile } from './profile';

const CURRENT_FOLDER = 'Current-Folder';

/** The user's folders, and the context that says which is current. */
export class MailStore {
  readonly context: Context;

  constructor(readonly profile: Profile) {
    this.context = new Context(profile);
  }

  /** The folder that `+name` or `@name` means, or the current one. */
  folder(argument?: string): Folder {
    const current = (): string =>
      (this.context.get(CURRENT_FOLDER) ?? this.profile.get('inbox') ?? 'inbox').replace(/^\+/, '');
    const given = argument?.slice(1).replace(/(?<=.)\/+$/, '');
    let name = given ?? current();
    if (argument?.startsWith('@')) name = join(current(), name);
    else if (/^\.\.?(\/|$)/.test(name)) name = resolve(name);
    return new Folder(
      this.profile,
      this.context,
      name,
      isAbsolute(name) ? name : resolve(this.profile.mailDirectory, name),
    );
  }

  makeCurrent(folder: Folder): void {
    this.context.set(CURRENT_FOLDER, folder.name);
  }
}
