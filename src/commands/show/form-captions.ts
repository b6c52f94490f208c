import { type Format, compileFormat } from '../../format/mh-format/compile';
import type { FormatInput, FormatServices } from '../../format/mh-format/machine';
import type { UserSettings } from '../../mh/user-settings';
import { type Part, fieldText, mediaType } from '../../mime/part';
import { decodedSize } from '../../mime/part-content';
import type { StoredMessage } from '../../sources/stored-message';
import { localeCharset } from '../../terminal/locale';
import { partColumns } from '../list/part-listing';
import type { ShowOptions } from '../options';
import type { Screen } from '../screen';
import type { Captions } from './captions';
import { foreignCharset } from './viewers';

/** The captions of nmh and mmh, and those that the user's own forms lay out. */
export class FormCaptions implements Captions {
  readonly isLetter: boolean = false;
  /** Whether any part so far has had a description. */
  hasDescribed: boolean = false;
  private readonly services: FormatServices;
  private readonly messageFormat: Format | undefined;
  private readonly markerFormat: Format | undefined;
  private hasAnnounced: boolean = false;

  constructor(
    private readonly settings: UserSettings,
    private readonly options: ShowOptions,
    private readonly screen: Screen,
  ) {
    const compile = (name: string | undefined, fallback: string): Format | undefined => {
      if (name === undefined && !settings.profile.dialect.hasCaptionForms) return undefined;
      const form = settings.form(name ?? fallback);
      return compileFormat(form.text, { file: form.name });
    };
    this.services = settings.formatServices(
      { guard: screen.guardLine, isTerminal: screen.isTerminal },
      options.charset,
    );
    this.messageFormat = compile(options.headerform, 'mhshow.header');
    this.markerFormat = compile(options.markform, 'mhshow.marker');
  }

  announceMessage(message: StoredMessage): void {
    const { isOneOfMany } = message.mailbox;
    if (!this.options.header || (message.mailbox.kind === 'file' && !isOneOfMany)) return;
    const { heading } = this.screen.palette;
    if (this.messageFormat) {
      const component = (name: string): string | undefined =>
        name === 'folder' ? message.mailbox.name : undefined;
      this.line(heading, this.messageFormat, { component, message: message.number });
    } else if (isOneOfMany || message.mailbox.selected !== 1) {
      this.screen.write(
        `${this.hasAnnounced ? '\n\n' : ''}${heading(`>>> Message ${this.services.guard(message.label)}`)}\n\n`,
      );
    }
    this.hasAnnounced = true;
  }

  announcePart(number: number | undefined, part: Part, convertedSize?: number): void {
    this.mark(number, part, { isSuppressed: false, convertedSize });
  }

  nameHiddenPart(number: number | undefined, part: Part, reasons: string[] = []): void {
    this.mark(number, part, { isSuppressed: true });
    for (const line of reasons) this.screen.write(`${this.screen.guardLine(line)}\n`);
  }

  aroundParts(showParts: () => Promise<void>): Promise<void> {
    return showParts();
  }

  private mark(
    number: number | undefined,
    part: Part,
    state: { isSuppressed: boolean; convertedSize?: number },
  ): void {
    const { isSuppressed, convertedSize } = state;
    if (!this.markerFormat) return this.markAsMmh(part);
    const description = this.descriptionOf(part);
    const component = (name: string): string | undefined => {
      if (name === 'ctype-charset' && convertedSize !== undefined && foreignCharset(part))
        return localeCharset();
      return name === 'description' ? description : markerComponent(part, name);
    };
    const size = convertedSize ?? decodedSize(part, 'native');
    this.line(this.screen.palette.marker, this.markerFormat, {
      component,
      message: number,
      size,
      isUnseen: isSuppressed,
    });
  }

  /** nmh trims only the first description of a run, and piped output is to be the same as nmh's. */
  private descriptionOf(part: Part): string | undefined {
    const description = fieldText(part, 'content-description');
    if (!description) return undefined;
    const padding = this.hasDescribed ? ' ' : '';
    this.hasDescribed = true;
    return description + padding;
  }

  private markAsMmh(part: Part): void {
    const { dialect } = this.settings.profile;
    const columns = partColumns(part, decodedSize(part, 'native'), { isWhole: false, dialect });
    const description = fieldText(part, 'content-description');
    const line = `part ${part.number.padEnd(5)} ${columns}${description ? ` ${description.padEnd(36)}` : ''}`;
    this.screen.write(`${this.screen.palette.marker(this.services.guard(line))}\n`);
  }

  private line(paint: (text: string) => string, format: Format, input: FormatInput): void {
    const text = format(this.services, input);
    if (text !== '') this.screen.write(`${paint(text.replace(/\n$/, ''))}\n`);
  }
}

function markerComponent(part: Part, name: string): string | undefined {
  if (name.startsWith('ctype-')) return part.parameters.get(name.slice('ctype-'.length));
  if (name.startsWith('cdispo-')) return part.disposition?.parameters.get(name.slice('cdispo-'.length));
  if (name === 'part') return part.number;
  if (name === 'content-type') return mediaType(part);
  return name === 'disposition' ? part.disposition?.value : undefined;
}
