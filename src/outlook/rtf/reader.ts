// RTF as text, and the HTML or text that Outlook wraps in RTF ([MS-OXRTFEX]).
import { decodeExactly } from '../../mime/charsets/charsets';
import { Failure } from '../../system/errors';
import { charsetOfCodePage } from '../mapi/code-pages';

/** A control word with its number, a byte in hexadecimal, a control symbol, a brace, or a run of text. */
const TOKEN =
  /\\([a-zA-Z]{1,32})(-?\d{1,10})? ?|\\'([\da-fA-F]{2})|\\([^])|([{}])|([^\\{}\r\n]+)|[\r\n]+|\\/y;
/** Groups that hold no text of the document, though they are not marked with \*. */
const SILENT_GROUPS = new Set(
  'colortbl stylesheet info pict objdata header headerl headerr headerf footer footerl footerr footerf listtable revtbl filetbl nonshppict'.split(
    ' ',
  ),
);
const CHARACTERS = new Map(
  Object.entries({
    par: '\r\n',
    line: '\r\n',
    row: '\r\n',
    sect: '\r\n',
    page: '\r\n',
    '\n': '\r\n',
    '\r': '\r\n',
    tab: '\t',
    cell: '\t',
    nestcell: '\t',
    emdash: '\u2014',
    endash: '\u2013',
    bullet: '\u2022',
    lquote: '\u2018',
    rquote: '\u2019',
    ldblquote: '\u201c',
    rdblquote: '\u201d',
    emspace: ' ',
    enspace: ' ',
    '~': '\xa0',
    _: '-',
  }),
);
/** The code page of each \fcharset. */
const FONT_CODE_PAGES: Partial<Record<number, number>> = {
  77: 10000,
  128: 932,
  129: 949,
  134: 936,
  136: 950,
  161: 1253,
  162: 1254,
  163: 1258,
  177: 1255,
  178: 1256,
  186: 1257,
  204: 1251,
  222: 874,
  238: 1250,
};
const MAX_NESTING = 1000;
const LINK_TARGET = /HYPERLINK\s+"([^"]+)"/;

/** What a group inherits from the one around it. */
interface Group {
  destination: 'text' | 'tag' | 'fonts' | 'instruction' | 'nothing';
  font: number | undefined;
  /** How many characters stand in for each \u, for readers that do not know it. */
  fallbackLength: number;
  /** Between \htmlrtf and \htmlrtf0, the text is only for RTF readers. */
  isRtfOnly: boolean;
  isHidden: boolean;
  /** Where the text of a field starts in the output. This one is not inherited. */
  fieldStart?: number;
}

export function readRtf(rtf: string): { text: string; isHtml: boolean } {
  const reader = new RtfReader(/\\fromhtml1/.test(rtf.slice(0, 1024)));
  for (let position = 0; position < rtf.length && !reader.hasEnded;) {
    TOKEN.lastIndex = position;
    const [whole = '', word, digits, hex, symbol, brace, text] = TOKEN.exec(rtf) ?? [];
    position += whole.length;
    if (word === 'bin') position += Math.max(0, Number(digits ?? 0));
    else if (word) reader.control(word, digits === undefined ? undefined : Number(digits));
    else if (brace) reader.brace(brace);
    else if (symbol && !'\\{}'.includes(symbol)) reader.control(symbol, undefined);
    else reader.bytes(hex ? String.fromCharCode(parseInt(hex, 16)) : (symbol ?? text ?? ''));
  }
  return { text: reader.finish(), isHtml: reader.isHtml };
}

class RtfReader {
  hasEnded: boolean = false;
  private group: Group = {
    destination: 'text',
    font: undefined,
    fallbackLength: 1,
    isRtfOnly: false,
    isHidden: false,
  };
  private readonly outer: Group[] = [];
  private readonly fontCodePages: Map<number | undefined, number | undefined> = new Map();
  private codePage: number = 1252;
  private defaultFont: number | undefined;
  private readonly output: string[] = [];
  /** Bytes wait here to be decoded together, since a character may have two. */
  private pending: string = '';
  private instruction: string = '';
  private toSkip: number = 0;
  /** The last token was \*, which says that an unknown destination is to be ignored. */
  private isOptional: boolean = false;

  constructor(readonly isHtml: boolean) {}

  brace(brace: string): void {
    this.flush();
    this.toSkip = 0;
    if (brace === '{') {
      if (this.outer.push(this.group) > MAX_NESTING) throw new Failure('its groups are nested too deep');
      this.group = { ...this.group, fieldStart: undefined };
      return;
    }
    if (this.group.fieldStart !== undefined) this.endField(this.group.fieldStart);
    this.group = this.outer.pop() ?? this.group;
    this.hasEnded = this.outer.length === 0;
  }

  bytes(raw: string): void {
    const skipped = Math.min(this.toSkip, raw.length);
    this.toSkip -= skipped;
    if (this.group.destination === 'instruction') this.instruction = (this.instruction + raw).slice(0, 4096);
    else if (this.isShown) this.pending += raw.slice(skipped);
  }

  control(word: string, value: number | undefined): void {
    const { group, isOptional } = this;
    this.flush();
    this.isOptional = word === '*';
    if (group.destination === 'nothing') return;
    const character = word === 'u' ? String.fromCharCode((value ?? 0) & 0xffff) : CHARACTERS.get(word);
    if (character !== undefined) {
      if (this.isShown) this.output.push(character);
      this.toSkip = word === 'u' ? group.fallbackLength : 0;
    } else if (word === 'htmltag' && this.isHtml) group.destination = 'tag';
    else if (word === 'fldinst') group.destination = 'instruction';
    else if (isOptional || SILENT_GROUPS.has(word)) group.destination = 'nothing';
    else if (word === 'fonttbl') group.destination = 'fonts';
    else if (word === 'field') group.fieldStart = this.output.length;
    else if (word === 'ansicpg') this.codePage = value ?? this.codePage;
    else if (word === 'deff') this.defaultFont = value;
    else if (word === 'f') group.font = value;
    else if (word === 'fcharset')
      this.fontCodePages.set(group.font, value === 0 && !this.isHtml ? 1252 : FONT_CODE_PAGES[value ?? 0]);
    else if (word === 'uc') group.fallbackLength = Math.max(0, value ?? 1);
    else if (word === 'htmlrtf') group.isRtfOnly = value !== 0;
    else if (word === 'v') group.isHidden = value !== 0;
    else if (word === 'plain') Object.assign(group, { font: undefined, isHidden: false });
  }

  finish(): string {
    this.flush();
    return this.output.join('').replaceAll('\0', '');
  }

  private get isShown(): boolean {
    const { destination, isRtfOnly, isHidden } = this.group;
    return destination === 'tag' || (destination === 'text' && !isRtfOnly && (this.isHtml || !isHidden));
  }

  /** A link's target follows its text, as in Outlook's own plain text. */
  private endField(start: number): void {
    const target = LINK_TARGET.exec(this.instruction)?.[1];
    this.instruction = '';
    if (!target || this.isHtml || !this.isShown) return;
    const text = this.output
      .slice(start, start + 100)
      .join('')
      .trim();
    if (target.replace(/^(mailto:|https?:\/\/)|\/$/g, '') !== text.replace(/^https?:\/\/|\/$/g, ''))
      this.output.push(` <${target}>`);
  }

  private flush(): void {
    if (this.pending === '') return;
    const { destination, font = this.defaultFont } = this.group;
    const codePage = (destination === 'tag' ? undefined : this.fontCodePages.get(font)) ?? this.codePage;
    const isPlain = !/[\x80-\xff]/.test(this.pending);
    this.output.push(
      isPlain
        ? this.pending
        : decodeExactly(Buffer.from(this.pending, 'latin1'), charsetOfCodePage(codePage)),
    );
    this.pending = '';
  }
}
