// RTF as text, and the HTML or text that Outlook wraps in RTF ([MS-OXRTFEX]).
import { decodeExactly } from '../../mime/charsets/charsets';
import { Failure } from '../../system/errors';
import { fromWingdings, namesWingdings } from '../../text/wingdings';
import { unlessDamaged } from '../damage';
import { charsetOfCodePage } from '../mapi/code-pages';
import { bitmapFile, fileInObject } from '../placed-objects';
import { textInInstruction } from './field-codes';

/** A control word with its number, a byte in hexadecimal, a control symbol, a brace, or a run of text. */
const TOKEN =
  /\\([a-zA-Z]{1,32})(-?\d{1,10})? ?|\\'([\da-fA-F]{2})|\\([^])|([{}])|([^\\{}\r\n]+)|[\r\n]+|\\/y;
/** Groups that hold no text of the document, though they are not marked with \*. */
const SILENT_GROUPS = new Set(
  'colortbl stylesheet info shprslt listtable revtbl filetbl nonshppict'.split(' '),
);
/** Groups whose text stands apart from the body: page headers and footers, notes, and comments with their authors. */
const ASIDE = /^((header|footer)[lrf]?|footnote|annotation|atnauthor)$/;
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
  0: 1252,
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
/** The destinations that matter to us, whether or not they are marked with \*. A `shape` has no text of its own. */
const DESTINATIONS: ReadonlyMap<string, Group['destination']> = new Map([
  ['fldinst', 'instruction'],
  ['fonttbl', 'fonts'],
  ['pict', 'data'],
  ['objdata', 'data'],
  ['shppict', 'shape'],
  ['shpinst', 'shape'],
  ['do', 'shape'],
  // Of the two forms in \upr, the second has the text in Unicode.
  ['upr', 'shape'],
  ['ud', 'text'],
  ['shptxt', 'text'],
  ['dptxbxtext', 'text'],
]);
const PICTURE_SUFFIXES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    pngblip: '.png',
    jpegblip: '.jpg',
    emfblip: '.emf',
    wmetafile: '.wmf',
    dibitmap: '.bmp',
    macpict: '.pict',
  }),
);
const MAX_NESTING = 1000;
const LINK_TARGET = /HYPERLINK\s+"([^"]+)"/;

/** What a group inherits from the one around it. */
interface Group {
  destination: 'text' | 'tag' | 'fonts' | 'instruction' | 'shape' | 'data' | 'nothing';
  font: number | undefined;
  /** How many characters stand in for each \u, for readers that do not know it. */
  fallbackLength: number;
  /** Between \htmlrtf and \htmlrtf0, the text is only for RTF readers. */
  isRtfOnly: boolean;
  isHidden: boolean;
  isAside: boolean;
  /** Text that was struck out while changes were tracked. */
  isDeleted: boolean;
  /** The picture or object whose bytes stand in this group. This one is not inherited. */
  data?: { suffix: string | undefined; pieces: string[]; isBinary: boolean };
  /** Where the text of a field starts in the output. This one is not inherited. */
  fieldStart?: number;
}

export interface RtfDocument {
  text: string;
  /** The text of its page headers, notes and comments. */
  asides: string;
  isHtml: boolean;
  /** Whether it ends with the brace that closes it. */
  isWhole: boolean;
  /** The pictures and files that were placed in it. */
  files: { name: string; bytes: Buffer }[];
}

/** `rtf` has one character for each byte. */
export function readRtf(rtf: string): RtfDocument {
  const reader = new RtfReader(/\\fromhtml1/.test(rtf.slice(0, 1024)));
  for (let position = 0; position < rtf.length && !reader.hasEnded;) {
    TOKEN.lastIndex = position;
    const [whole = '', word, digits, hex, symbol, brace, text] = TOKEN.exec(rtf) ?? [];
    position += whole.length;
    if (word === 'bin') {
      const length = Math.max(0, Number(digits ?? 0));
      reader.binary(rtf.slice(position, position + length));
      position += length;
    } else if (word) reader.control(word, digits === undefined ? undefined : Number(digits));
    else if (brace) reader.brace(brace);
    else if (symbol && !'\\{}'.includes(symbol)) reader.control(symbol, undefined);
    else reader.bytes(hex ? String.fromCharCode(parseInt(hex, 16)) : (symbol ?? text ?? ''));
  }
  return { ...reader.finish(), isHtml: reader.isHtml, isWhole: reader.hasEnded, files: reader.files };
}

class RtfReader {
  hasEnded: boolean = false;
  readonly files: RtfDocument['files'] = [];
  private group: Group = {
    destination: 'text',
    font: undefined,
    fallbackLength: 1,
    isRtfOnly: false,
    isHidden: false,
    isAside: false,
    isDeleted: false,
  };
  private readonly outer: Group[] = [];
  private readonly fontCodePages: Map<number | undefined, number | undefined> = new Map();
  private readonly wingdings: Set<number | undefined> = new Set();
  /** Whether the object at hand has given its file, so that its picture is only an icon. */
  private hasObjectFile: boolean = false;
  private codePage: number = 1252;
  private defaultFont: number | undefined;
  private readonly body: string[] = [];
  private readonly asides: string[] = [];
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
      this.group = { ...this.group, fieldStart: undefined, data: undefined };
      return;
    }
    if (this.group.fieldStart !== undefined) this.endField(this.group.fieldStart);
    if (this.group.data) this.endData(this.group.data);
    this.group = this.outer.pop() ?? this.group;
    this.hasEnded = this.outer.length === 0;
  }

  bytes(raw: string): void {
    const skipped = Math.min(this.toSkip, raw.length);
    this.toSkip -= skipped;
    if (this.group.destination === 'instruction')
      this.instruction = (this.instruction + raw.slice(skipped)).slice(0, 4096);
    else if (this.isShown) this.pending += raw.slice(skipped);
    else if (this.group.destination === 'fonts' && namesWingdings(raw)) this.wingdings.add(this.group.font);
    else if (!this.group.data?.isBinary) this.group.data?.pieces.push(raw);
  }

  binary(raw: string): void {
    if (this.group.data) Object.assign(this.group.data, { pieces: [raw], isBinary: true });
  }

  control(word: string, value: number | undefined): void {
    const { group, isOptional } = this;
    this.flush();
    this.isOptional = word === '*';
    if (group.destination === 'nothing') return;
    const character = word === 'u' ? String.fromCharCode((value ?? 0) & 0xffff) : CHARACTERS.get(word);
    if (character !== undefined) {
      if (group.destination === 'instruction') this.instruction += character;
      if (this.isShown)
        this.output.push(word === 'u' && this.isInWingdings ? fromWingdings(character) : character);
      this.toSkip = word === 'u' ? group.fallbackLength : 0;
    } else if (word === 'htmltag' && this.isHtml) group.destination = 'tag';
    else if (DESTINATIONS.has(word)) this.enter(word);
    else if (ASIDE.test(word)) this.enterAside();
    else if (group.data) group.data.suffix ??= PICTURE_SUFFIXES.get(word);
    else if (word === 'object') this.hasObjectFile = false;
    else if (word === 'result' && this.hasObjectFile) group.destination = 'nothing';
    // OpenOffice wrote \* before the style of a run of text, which is no destination.
    else if ((isOptional && word !== 'cs') || SILENT_GROUPS.has(word)) group.destination = 'nothing';
    else if (word === 'field') group.fieldStart = this.output.length;
    else if (word === 'ansicpg') this.codePage = value ?? this.codePage;
    else if (word === 'deff') this.defaultFont = value;
    else if (word === 'f') group.font = value;
    else if (word === 'fcharset') this.fontCodePages.set(group.font, FONT_CODE_PAGES[value ?? 0]);
    else if (word === 'cpg') this.fontCodePages.set(group.font, value);
    else if (word === 'deleted') group.isDeleted = value !== 0;
    else if (word === 'uc') group.fallbackLength = Math.max(0, value ?? 1);
    else if (word === 'htmlrtf') group.isRtfOnly = value !== 0;
    else if (word === 'v') group.isHidden = value !== 0;
    else if (word === 'plain') Object.assign(group, { font: undefined, isHidden: false, isDeleted: false });
  }

  finish(): Pick<RtfDocument, 'text' | 'asides'> {
    this.flush();
    const joined = (pieces: string[]): string => pieces.join('').replaceAll('\0', '');
    return { text: joined(this.body), asides: joined(this.asides) };
  }

  private get output(): string[] {
    return this.group.isAside ? this.asides : this.body;
  }

  private get isShown(): boolean {
    const { destination, isRtfOnly, isHidden, isDeleted } = this.group;
    return (
      destination === 'tag' ||
      (destination === 'text' && !isRtfOnly && !isDeleted && (this.isHtml || !isHidden))
    );
  }

  /** HTML names the font itself. */
  private get isInWingdings(): boolean {
    return !this.isHtml && this.wingdings.has(this.group.font);
  }

  private enterAside(): void {
    this.group.isAside = true;
    if (this.asides.at(-1)?.endsWith('\n') === false) this.asides.push('\r\n');
  }

  private enter(word: string): void {
    const { group } = this;
    group.destination = DESTINATIONS.get(word) ?? 'nothing';
    // Wrapped HTML has its pictures as attachments.
    if (group.destination === 'data' && !this.isHtml && !group.isDeleted && !group.isAside)
      group.data = { suffix: word === 'objdata' ? '' : undefined, pieces: [], isBinary: false };
    if (
      word !== 'ud' &&
      group.destination === 'text' &&
      this.isShown &&
      this.output.at(-1)?.endsWith('\n') === false
    )
      this.output.push('\r\n');
  }

  /** An object has an empty suffix. */
  private endData({ suffix, pieces, isBinary }: NonNullable<Group['data']>): void {
    const data = isBinary
      ? Buffer.from(pieces.join(''), 'latin1')
      : Buffer.from(pieces.join('').replace(/\s+/g, ''), 'hex');
    if (data.length === 0) return;
    const file =
      suffix === ''
        ? fileInObject(data, charsetOfCodePage(this.codePage))
        : {
            suffix: suffix ?? '.bin',
            bytes: (suffix === '.bmp' && unlessDamaged(() => bitmapFile(data))) || data,
          };
    if (!file) return;
    this.hasObjectFile ||= suffix === '';
    const number = String(this.files.length + 1).padStart(3, '0');
    this.files.push({
      name: file.name || `${suffix === '' ? 'object' : 'image'}${number}${file.suffix}`,
      bytes: file.bytes,
    });
  }

  /** A link's target follows its text, as in Outlook's own plain text. */
  private endField(start: number): void {
    const target = LINK_TARGET.exec(this.instruction)?.[1];
    const own = textInInstruction(this.instruction);
    if (own) this.asides.push(`\r\n${own}\r\n`);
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
    if (this.isInWingdings) this.output.push(fromWingdings(this.pending));
    else if (isPlain) this.output.push(this.pending);
    else this.output.push(decodeExactly(Buffer.from(this.pending, 'latin1'), charsetOfCodePage(codePage)));
    this.pending = '';
  }
}
