import { type Command, procCommand } from '../../format/command';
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
import { decodedChunks } from '../../mime/part-content';
import { usualSuffix } from '../../mime/selection/suffixes';
import { expandTilde, findProgram, readText, statOf } from '../../system/files/files';
import { once } from '../../system/memo';
import { localeCharset } from '../../terminal/locale';
import { TemporaryDirectory } from '../../terminal/program-files';
import { runSync } from '../../terminal/programs';
import { canAsk } from '../../terminal/prompt';
import type { Screen } from '../screen';
import { type MailcapEntry, appliesTo, readMailcap } from './mailcap';

/** An outside program that displays a part. */
export interface Viewer {
  command(files: string[]): Command;
  needsFile: boolean;
  /** Whether it gets the content on standard input. If not, it inherits ours. */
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

/** Programs that draw on the whole terminal or wait for keys. Any other's output belongs in the pager. */
const FULL_SCREEN =
  /(^|[\s;/|]|%[lpe])(w3m|lynx|e?links2?|n?vim?|view|nano|emacs|mutt|neomutt|sc-im|visidata|vd|mc|mpv|mplayer|fbi|fim|man)(\s|$)/;
const PAGER = /(^|[\s;/-]|%[lpe])(less|more|most|pager)\s/;
/** The shell's `read`, other than in a loop over a file, or a use of the terminal's device. */
const WAITS_FOR_KEYS = /(^|[;&]|%[lpe])\s*read\s[^<\n]*$|\/dev\/tty|\bstty\s/m;
const MAX_SCRIPT = 65_536;
/** A charset entry that names a converter, or a byte such as \351, deals with the sender's bytes by itself. */
const CONVERTER = /\b(iconv|recode|luit|nkf|uconv|enconv|piconv)\b|\\[23][0-7]{2}/;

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
    // Old profiles say `%s` to mean that the text is just to be shown.
    const wrapper = charset && this.profile.get(`mhshow-charset-${charset}`)?.replace(/^'?%s'?$/, '');
    const convertsItself =
      usesEscape(template ?? '', 'c') ||
      !this.profile.dialect.convertsForViewers ||
      CONVERTER.test(wrapper ?? '');
    const takesConverted = mediaType(part) === 'text/plain' && !convertsItself;
    if (!wrapper)
      return template === undefined ? undefined : this.fromTemplate(template, part, takesConverted);
    const inner =
      template ??
      (this.screen.pagerCommand ? `%l${this.screen.pagerCommand.replaceAll('%', '%%')} %F` : '%lcat');
    const wrapped = wrapper.replace(/%s?/g, (escape) => (escape === '%s' ? inner : '%%'));
    return { ...this.fromTemplate(wrapped, part, takesConverted), isMarked: usesEscape(inner, 'lp') };
  }

  /** A program such as `showproc`, which takes the name of a file. */
  forProgram(entry: string, part: Part): Viewer {
    const viewer = this.fromTemplate(`${entry.replaceAll('%', '%%')} %F`, { ...part, type: 'text' }, false);
    return { ...viewer, command: (files) => procCommand(entry, files) };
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
    return {
      command: (files) => expandCommand(template, this.profileEscapes(part, files, takesConverted)),
      needsFile: usesEscape(template, 'fF'),
      readsContent: !hasTerminalInput && !isMultipart(part),
      isInteractive:
        hasTerminalInput &&
        this.screen.isTerminal &&
        (usesEscape(template, 'e') || (!isTextual(part) && PAGER.test(template)) || readsKeyboard(template)),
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

  private isUsable({ needsTerminal, hasCopiousOutput, test, suffix }: MailcapEntry, part: Part): boolean {
    if (needsTerminal && !hasCopiousOutput && !(this.screen.isTerminal && canAsk())) return false;
    if (test === undefined) return true;
    const directory = usesEscape(test, 's') ? new TemporaryDirectory() : undefined;
    try {
      const file = directory?.writeNow(
        `content${suffix ?? usualSuffix(part)}`,
        decodedChunks(part, 'native'),
      );
      return (
        runSync(expandCommand(test, this.mailcapEscapes(part, file ?? '')), { stdio: 'ignore' }).status === 0
      );
    } finally {
      directory?.remove();
    }
  }
}

/** Whether the command, or the shell script that it runs, waits for what the user types. */
function readsKeyboard(template: string): boolean {
  const [program = ''] = template
    .replace(/%[lpe]/g, '')
    .trim()
    .split(/\s/);
  const path = program.includes('/') ? expandTilde(program) : findProgram(program);
  const stats = path === undefined ? undefined : statOf(path);
  const script = path !== undefined && stats?.isFile() && stats.size < MAX_SCRIPT ? readText(path) : '';
  const text = `${template}\n${script.startsWith('#!') ? script.replace(/^\s*#.*/gm, '') : ''}`;
  return WAITS_FOR_KEYS.test(text) || (FULL_SCREEN.test(text) && !/-dump\b/.test(text));
}

/** The part's charset, if the display cannot take it as it is. */
export function foreignCharset(part: Part): string | undefined {
  const charset = part.parameters.get('charset');
  return charset && !['US-ASCII', localeCharset()].includes(charset.toUpperCase()) ? charset : undefined;
}
