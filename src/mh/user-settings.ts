import type { FormatServices } from '../format/mh-format/machine';
import type { CharsetOverride } from '../mime/charsets/charsets';
import { decodeWords } from '../mime/header/encoded-words';
import { Failure } from '../system/errors';
import { type FormFile, findForm } from './forms';
import type { MailStore } from './mail-store';
import { Profile, type ProfileData } from './profile';

/** The user's settings as plain data, for another thread. */
export interface SettingsData {
  profile: ProfileData;
  /** By name in lower case. Undefined if the context cannot be read. */
  context: Map<string, string | undefined> | undefined;
  forms: Map<string, FormFile>;
}

/** All that a listing or a display takes from the user's files. Each is read once, since it may be a pipe. */
export class UserSettings {
  private constructor(
    readonly profile: Profile,
    private readonly context: { get(name: string): string | undefined; names(): string[] },
    private readonly forms: Map<string, FormFile>,
  ) {}

  static of({ profile, context }: MailStore): UserSettings {
    return new UserSettings(profile, context, new Map());
  }

  static from({ profile, context, forms }: SettingsData): UserSettings {
    const get = (name: string): string | undefined => {
      if (!context) throw new Failure('the context cannot be read');
      return context.get(name.toLowerCase());
    };
    return new UserSettings(new Profile(profile), { get, names: () => [...(context?.keys() ?? [])] }, forms);
  }

  /** It has the forms that have been asked for so far. */
  data(): SettingsData {
    return { profile: this.profile.data, context: this.contextEntries(), forms: this.forms };
  }

  form(name: string): FormFile {
    const form = this.forms.get(name) ?? findForm(name, this.profile);
    this.forms.set(name, form);
    return form;
  }

  /** What a format can learn from the profile and the context. */
  formatServices(
    output: Pick<FormatServices, 'guard' | 'isTerminal'>,
    charset: CharsetOverride,
  ): FormatServices {
    return {
      profile: (name) => this.profile.get(name) ?? this.context.get(name),
      decode: (text) => decodeWords(text, charset),
      ...output,
    };
  }

  private contextEntries(): SettingsData['context'] {
    try {
      return new Map(this.context.names().map((name) => [name.toLowerCase(), this.context.get(name)]));
    } catch {
      // Work on plain files does not depend on the context. Whatever does need it meets the fault, and names it.
      return undefined;
    }
  }
}
