// How the text stands in the XML of Office (ECMA-376) and OpenDocument.
import { textInInstruction } from '../../outlook/rtf/field-codes';
import { DOCUMENT_FAULTS, DOCUMENT_LIMITS, DocumentFault } from '../../system/documents/document-text';
import { OPTIONAL_BREAK } from '../../text/patterns';
import type { Collector } from '../collector';
import type { AttributeOf, XmlHandler } from './xml';

export interface Markup {
  /** Only the text directly in these elements counts. */
  holders?: Set<string>;
  /** Each of these is on lines of its own. */
  blocks: Set<string>;
  /** The empty elements that stand for a character. */
  characters: ReadonlyMap<string, string>;
  /** The elements that show an attribute. */
  labels: ReadonlyMap<string, string[]>;
  /** What stands within a paragraph but is no part of its sentences, such as a footnote. It is put after the paragraph. */
  asides: Set<string>;
  /** What the reader does not see, such as deleted text. */
  unseen: Set<string>;
  /** These hold a file in base64. */
  files: Set<string>;
}

const LAST_STEP = /([\w.-]+)(\[\d+\])?$/;

const setOf = (names: string): Set<string> => new Set(names.split(' '));
const mapOf = <Value>(table: Record<string, Value>): Map<string, Value> => new Map(Object.entries(table));

export const OFFICE_MARKUP: Markup = {
  holders: setOf('t text v'),
  blocks: setOf('p text v comment si'),
  characters: mapOf({
    tab: '\t',
    ptab: '\t',
    br: '\n',
    cr: '\n',
    noBreakHyphen: '-',
    sym: ' ',
    vertAlign: OPTIONAL_BREAK,
    footnoteReference: OPTIONAL_BREAK,
    endnoteReference: OPTIONAL_BREAK,
  }),
  labels: mapOf({ comment: ['author'], textpath: ['string'], cmAuthor: ['name'], person: ['displayName'] }),
  asides: setOf('txbxContent txBody rt Fallback'),
  unseen: setOf('del moveFrom rPh tabs tabLst'),
  files: setOf('binData binaryData'),
};

export const OPEN_DOCUMENT_MARKUP: Markup = {
  blocks: setOf('p h creator text'),
  characters: mapOf({ s: ' ', tab: '\t', 'line-break': '\n', note: OPTIONAL_BREAK }),
  labels: mapOf({
    table: ['table:name'],
    text: ['current-value'],
    textarea: ['current-value'],
    combobox: ['current-value'],
    option: ['label'],
    checkbox: ['label'],
    radio: ['label'],
    button: ['label'],
    'fixed-text': ['label'],
  }),
  asides: setOf('note annotation frame custom-shape ruby-text g rect'),
  unseen: setOf('tracked-changes automatic-styles styles note-citation meta settings scripts'),
  files: setOf('binary-data'),
};

/** The body of a document, or an aside in it. */
interface Flow {
  text: string;
  /** The asides of the paragraph at hand. */
  after: string;
  /** How many elements were open where it began. */
  depth: number;
}

/** Turns one member of a document into text. */
export class MarkupReader implements XmlHandler {
  /** Word fills some controls from elements in other members. These are their names (17.5.2.6). */
  readonly boundNames: string[] = [];
  private flow: Flow = { text: '', after: '', depth: 0 };
  private readonly outer: Flow[] = [];
  /** The instruction of the field that is being read. */
  private instruction: string = '';
  private unseenDepth: number = Infinity;
  private choices: { entries: string[]; chosen?: number } = { entries: [] };

  /** A template, such as the master of the slides, has placeholders whose text is never shown. */
  constructor(
    private readonly markup: Markup,
    private readonly collector: Collector,
    private readonly isTemplate: boolean = false,
  ) {}

  open(name: string, attribute: AttributeOf, path: readonly string[]): void {
    const { markup } = this;
    if (markup.unseen.has(name) || (name === 'date' && path.at(-2) === 'annotation')) this.hide(path.length);
    if (this.isTemplate && name === 'ph') this.hide(path.lastIndexOf('sp') + 1 || path.length);
    if (path.length >= this.unseenDepth) return;
    this.add(markup.characters.get(name) ?? '');
    if (markup.asides.has(name)) {
      this.outer.push(this.flow);
      this.flow = { text: '', after: '', depth: path.length };
    } else if (markup.blocks.has(name)) this.endLine();
    for (const label of markup.labels.get(name) ?? []) this.addAside(attribute(label) ?? '');
    if (name === 'table-cell') this.addValueOfCell(attribute);
    if (name === 'fldChar' || name === 'fldSimple') this.endInstruction(attribute('instr'));
    if (name === 'dataBinding') this.boundNames.push(LAST_STEP.exec(attribute('xpath') ?? '')?.[1] ?? '');
    if (path.at(-2) === 'ddList') this.noteChoice(name, attribute('val') ?? '');
  }

  text(text: string, path: readonly string[]): void {
    const { holders, files } = this.markup;
    const name = path.at(-1) ?? '';
    if (path.length >= this.unseenDepth) return;
    if (name === 'instrText') this.instruction += text;
    else if (files.has(name)) this.collector.addFile('object', Buffer.from(text, 'base64'));
    else if (!holders) this.add(text.replace(/\s+/g, (blanks) => (/[\r\n]/.test(blanks) ? ' ' : blanks)));
    else if (holders.has(name)) this.add(name === 'v' ? roundedNumber(text) : text);
  }

  close(name: string, path: readonly string[]): void {
    if (path.length >= this.unseenDepth) {
      if (path.length === this.unseenDepth) this.unseenDepth = Infinity;
      return;
    }
    if (name === 'ddList') this.endChoice();
    if (this.markup.blocks.has(name) || path.length === 1 || path.length === this.flow.depth) this.endLine();
    if (path.length !== this.flow.depth) return;
    const { text } = this.flow;
    this.flow = this.outer.pop() as Flow;
    // It says again, for older programs, what stands beside it.
    if (name === 'Fallback') this.collector.addVariant(text);
    else this.addAside(text);
  }

  /** Keeps what there is of a member that has broken off. */
  finish(): void {
    for (const { text, after } of [...this.outer, this.flow]) this.collector.addLines(`${text}\n${after}`);
  }

  private hide(depth: number): void {
    this.unseenDepth = Math.min(this.unseenDepth, depth);
  }

  private add(text: string): void {
    this.flow.text += text;
    if (this.flow.text.length > DOCUMENT_LIMITS.characters) throw new DocumentFault(DOCUMENT_FAULTS.tooLarge);
  }

  private addAside(text: string): void {
    if (text.trim() !== '') this.flow.after += `${text.trim()}\n`;
  }

  /** A number or a date can be searched for in its plain form too (OpenDocument 1.3, 19.374 and 19.388). */
  private addValueOfCell(attribute: AttributeOf): void {
    this.collector.addVariant(attribute('office:value') ?? attribute('date-value')?.slice(0, 10) ?? '');
  }

  private endLine(): void {
    const { flow } = this;
    const line = flow.text.trim() === '' ? '' : `${flow.text.trimEnd()}\n`;
    [flow.text, flow.after] = [line + flow.after, ''];
    if (this.outer.length > 0) return;
    this.collector.add(flow.text);
    flow.text = '';
  }

  private endInstruction(whole: string = this.instruction): void {
    this.add(textInInstruction(whole));
    this.instruction = '';
  }

  /** A drop-down field of Word shows one of its entries, and has no run of text (17.16.9). */
  private noteChoice(name: string, value: string): void {
    if (name === 'listEntry') this.choices.entries.push(value);
    else if (name === 'result') this.choices.chosen = Number(value);
    else if (name === 'default') this.choices.chosen ??= Number(value);
  }

  private endChoice(): void {
    this.add(this.choices.entries[this.choices.chosen ?? 0] ?? '');
    this.choices = { entries: [] };
  }
}

/** A chart keeps 17 digits of a number, and shows at most 15. */
function roundedNumber(text: string): string {
  return /^-?\d+\.\d{12,}$/.test(text) ? String(Number(Number(text).toPrecision(15))) : text;
}
