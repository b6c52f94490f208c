import { type Escapes, expandCommand, usesEscape, words } from '../../format/escapes';
import type { Profile } from '../../mh/profile';
import {
  type Part,
  conversionOf,
  fieldText,
  isMultipart,
  isTar,
  isTextual,
  mediaType,
} from '../../mime/part';
import { once } from '../../system/libraries';
import { type Command, runSync } from '../../system/processes/processes';
import { localeCharset } from '../../system/terminal/locale';
import { canAsk } from '../../system/terminal/prompt';
import { type MailcapEntry, appliesTo, readMailcap } from './mailcap';
import type { Screen } from './screen';

/** An outside program that displays a part. */
export interface Viewer {
  command(files: string[]): Command;
  needsFile: boolean;
  /** Otherwise it inherits our standard input. */
  readsContent: boolean;
  /** It talks to the user, so it cannot run under the pager. */
  isInteractive: boolean;
  isExclusive: boolean;
  isMarked: boolean;
  asksFirst: boolean;
  /** It is given text in the locale's charset, not the part's. */
  takesConverted: boolean;
  suffix?: string;
}

/** Commands that take `%F` only to name the file, and print what belongs in the pager. */
const FILTER =
  /-dump\b|(^|[\s;/]|%[lpe])(cat|iconv|pandoc|mhical|antiword|catdoc|wc|echo|file|\w+(2|to-?)te?xt)(\s|$)/;
const PAGER = /(^|[\s;/-]|%[lpe])(less|more|most|pager)\s/;

/** Finds the program for a part: in the profile, then among our defaults, then in mailcap. */
export class Viewers {
  private readonly mailcap: () => MailcapEntry[] = once(readMailcap);

  constructor(
    private readonly profile: Profile,
    private readonly screen: Screen,
  ) {}

  /** The viewer that the user has set up for this type or charset. */
  configured(part: Part): Viewer | undefined {
    const template = this.profile.forType('mhshow-show', part);
    const charset = part.type === 'text' ? foreignCharset(part) : undefined;
    const wrapper = charset && this.profile.get(`mhshow-charset-${charset}`);
    if (!wrapper) {
      if (template === undefined) return undefined;
      // An mmh viewer converts for itself, with %c.
      const convertsItself = usesEscape(template, 'c') || this.profile.dialect.name === 'mmh';
      return this.fromTemplate(template, part, mediaType(part) === 'text/plain' && !convertsItself);
    }
    const inner =
      template ??
      (this.screen.pagerCommand ? `%l${this.screen.pagerCommand.replaceAll('%', '%%')} %F` : '%lcat');
    const wrapped = wrapper
      .replace(/^'%s'$/, '%s')
      .replace(/%s?/g, (escape) => (escape === '%s' ? inner : '%%'));
    return this.fromTemplate(wrapped, part, false);
  }

  /** A viewer for content that is not text, when the profile names none. */
  fallback(part: Part): Viewer | undefined {
    if (isTar(part))
      return this.fromTemplate(`%l${conversionOf(part) ? 'gzip -dc | ' : ''}tar tvf -`, part, false);
    if (isTextual(part)) return undefined;
    const entry = this.mailcap().find((each) => appliesTo(each, part) && this.isUsable(each, part));
    if (!entry) return undefined;
    const needsFile = usesEscape(entry.command, 's');
    return {
      command: (files) => expandCommand(entry.command, this.mailcapEscapes(part, files[0] ?? '')),
      needsFile,
      readsContent: !needsFile,
      isInteractive: entry.needsTerminal && !entry.hasCopiousOutput,
      isExclusive: entry.needsTerminal,
      isMarked: true,
      asksFirst: false,
      takesConverted: false,
      suffix: entry.suffix,
    };
  }

  private fromTemplate(template: string, part: Part, takesConverted: boolean): Viewer {
    const hasTerminalInput = usesEscape(template, 'F');
    const isFilter = FILTER.test(template) || (isTextual(part) && PAGER.test(template));
    return {
      command: (files) => expandCommand(template, this.profileEscapes(part, files, takesConverted)),
      needsFile: usesEscape(template, 'fF'),
      readsContent: !hasTerminalInput && !isMultipart(part),
      isInteractive: hasTerminalInput && !isFilter,
      isExclusive: usesEscape(template, 'eF'),
      isMarked: usesEscape(template, 'lp'),
      asksFirst: usesEscape(template, 'p'),
      takesConverted,
    };
  }

  /** A sender's values are guarded, since a viewer may print what it is passed. */
  private profileEscapes(part: Part, files: string[], isConverted: boolean): Escapes {
    const parameters = new Map(part.parameters);
    if (isConverted && foreignCharset(part)) parameters.set('charset', localeCharset());
    const fileNames = (): ReturnType<typeof words> => words(files.map((file) => [file]));
    const nothing = (): string => '';
    return {
      '{': (name) => this.screen.guardLine(parameters.get(name.toLowerCase())),
      a: () =>
        this.screen.guardLine(Array.from(parameters, ([name, value]) => `${name}="${value}"`).join(' ')),
      c: () =>
        this.screen.guardLine(part.parameters.get('charset') ?? (part.type === 'text' ? 'us-ascii' : '')),
      d: () => this.screen.guardLine(fieldText(part, 'content-description')),
      s: () => part.subtype,
      f: fileNames,
      F: fileNames,
      e: nothing,
      l: nothing,
      p: nothing,
    };
  }

  private mailcapEscapes(part: Part, file: string): Escapes {
    return {
      '{': (name) => this.screen.guardLine(part.parameters.get(name.toLowerCase())),
      s: () => file,
      t: () => mediaType(part),
    };
  }

  private isUsable({ needsTerminal, hasCopiousOutput, test }: MailcapEntry, part: Part): boolean {
    if (needsTerminal && !hasCopiousOutput && !(this.screen.isTerminal && canAsk())) return false;
    if (test === undefined) return true;
    const command = expandCommand(test, this.mailcapEscapes(part, '/dev/null'));
    return runSync(command, { stdio: 'ignore' }).status === 0;
  }
}

/** The part's charset, if the display cannot take it as it is. */
export function foreignCharset(part: Part): string | undefined {
  const charset = part.parameters.get('charset');
  return charset && !['US-ASCII', localeCharset()].includes(charset.toUpperCase()) ? charset : undefined;
}
