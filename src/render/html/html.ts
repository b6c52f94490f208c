import { type Attributes, type HtmlHandler, createHtmlReader } from './events';
import { Flow } from './flow';
import { Table } from './table';

const names = (list: string): Set<string> => new Set(list.split(' '));
const VOID = names('area base br col embed hr img input link meta param source track wbr');
const UNSEEN = names('script style title template');
const SPACED_BLOCKS = names('p h1 h2 h3 h4 h5 h6 blockquote pre dl figure');
const BLOCKS = names(
  'address article aside caption center dd div dt footer form header li main nav ol section td th tr ul',
);
/** These have no place in a cell of data. */
const LAYOUT_SIGNS = names('table h1 h2 h3 h4 h5 h6 blockquote pre ul ol dl hr');
/** The open elements that a start tag ends, since their end tags are optional. */
const IMPLIED_ENDS: ReadonlyMap<string, Set<string>> = new Map([
  ['p', names('p')],
  ['a', names('a')],
  ['li', names('li p')],
  ['dt', names('dt dd p')],
  ['dd', names('dt dd p')],
  ['td', names('td th p')],
  ['th', names('td th p')],
  ['tr', names('tr td th p')],
]);
const INVISIBLE = /[\u00ad\u200b\ufeff]|\u034f|(?<![^\s\u200c])\u200c/g;
const MAX_OPEN = 4096;
const MAX_LINKS = 1000;
const MAX_PRE_LINE = 65536;

/** Renders HTML as wrapped text, in one pass. Nothing is fetched; links are listed at the end. */
export function* renderHtml(chunks: Iterable<string>, width: number): Generator<string> {
  const renderer = new Renderer(width);
  const reader = createHtmlReader(renderer);
  for (const chunk of chunks) {
    reader.write(chunk);
    yield renderer.flow.take();
  }
  reader.end();
  renderer.finish();
  yield renderer.flow.take();
}

class Renderer implements HtmlHandler {
  readonly flow: Flow;
  private readonly stack: { name: string; end: (() => void) | undefined }[] = [];
  private readonly openCounts: Map<string, number> = new Map();
  /** For each open list, the number of its next item if it is ordered. */
  private readonly lists: (number | undefined)[] = [];
  private readonly links: Map<string, number> = new Map();
  private linkCount: number = 0;
  private linkText: string = '';
  private table: Table | undefined;
  private hiddenDepth: number = 0;
  /** The unfinished line of a `<pre>`; undefined before its first character. */
  private preLine: string | undefined;

  /** What an element does when it opens. Each returns what to do when it closes. */
  private readonly elements: ReadonlyMap<string, (attributes: Attributes) => (() => void) | void> = new Map(
    Object.entries({
      a: ({ href }: Attributes) => this.link(href),
      blockquote: () => this.indented('> '),
      br: () => this.lineBreak(),
      dd: () => this.indented('    '),
      hr: () => this.flow.line('-'.repeat(Math.max(1, Math.min(this.flow.room, 40)))),
      img: ({ alt }: Attributes) => (alt?.trim() ? this.text(`[${alt.trim()}]`) : undefined),
      li: () => this.item(),
      ol: ({ start }: Attributes) => this.list(Number(/^\d{1,9}$/.exec(start ?? '')?.[0] ?? 1)),
      pre: () => () => this.endPreLine(),
      table: ({ role }: Attributes) => this.startTable(role === 'presentation'),
      td: ({ colspan }: Attributes) => this.table?.startCell(false, Number(colspan) | 0),
      th: ({ colspan }: Attributes) => this.table?.startCell(true, Number(colspan) | 0),
      tr: () => this.table?.endRow(),
      ul: () => this.list(undefined),
    }),
  );

  constructor(width: number) {
    this.flow = new Flow(width);
  }

  open(name: string, attributes: Attributes): void {
    const implied = IMPLIED_ENDS.get(name);
    while (implied?.has(this.stack.at(-1)?.name ?? '')) this.pop();
    const isHidden =
      UNSEEN.has(name) ||
      attributes.hidden !== undefined ||
      /display\s*:\s*none/i.test(attributes.style ?? '');
    const isKept = !VOID.has(name) && (this.stack.length < MAX_OPEN || UNSEEN.has(name));
    let end: (() => void) | undefined;
    if (isHidden && isKept) {
      this.hiddenDepth++;
      end = () => this.hiddenDepth--;
    } else if (!isHidden && this.hiddenDepth === 0) {
      if (LAYOUT_SIGNS.has(name)) this.abandonTable();
      this.endBlock(name);
      if (isKept || VOID.has(name)) end = this.elements.get(name)?.(attributes) ?? undefined;
    }
    if (!isKept) return;
    this.stack.push({ name, end });
    this.openCounts.set(name, (this.openCounts.get(name) ?? 0) + 1);
  }

  close(name: string): void {
    if (name === 'br') this.open(name, {});
    if (!this.openCounts.get(name)) return;
    while (this.pop() !== name);
  }

  text(raw: string): void {
    if (this.hiddenDepth > 0) return;
    if (this.openCounts.get('pre')) return this.preformatted(raw);
    const text = raw.replace(INVISIBLE, '').replace(/\s+/g, ' ');
    if (this.linkText.length < 2048) this.linkText += text;
    if (this.table?.hasCells) this.table.add(text);
    else this.flow.text(text);
    if (this.table?.isTooLarge) this.abandonTable();
  }

  finish(): void {
    while (this.stack.length > 0) this.pop();
    this.listLinks();
  }

  private pop(): string | undefined {
    const { name = '', end } = this.stack.pop() ?? {};
    const wasHidden = this.hiddenDepth > 0;
    const count = (this.openCounts.get(name) ?? 1) - 1;
    if (count > 0) this.openCounts.set(name, count);
    else this.openCounts.delete(name);
    end?.();
    if (!wasHidden) this.endBlock(name);
    return name;
  }

  private endBlock(name: string): void {
    if (!BLOCKS.has(name) && !SPACED_BLOCKS.has(name)) return;
    if (this.table?.isTooLarge) this.abandonTable();
    const isOuterList = (name === 'ul' || name === 'ol') && this.lists.length === 0;
    const isSpaced = isOuterList || (SPACED_BLOCKS.has(name) && !(name === 'p' && this.lists.length > 0));
    if (!this.table) this.flow.endBlock(isSpaced ? 'gap' : 'line');
    else if (!['td', 'th', 'tr'].includes(name)) this.table.add('\n');
  }

  private lineBreak(): void {
    if (this.openCounts.get('pre')) this.preformatted('\n');
    else if (this.table) this.table.add('\n');
    else this.flow.lineBreak();
  }

  private preformatted(text: string): void {
    text.split('\n').forEach((piece, index) => {
      // The line break right after <pre> is not part of its text.
      if (index > 0 && this.preLine !== undefined) this.flow.line(this.preLine);
      if (index > 0) this.preLine = '';
      if (piece !== '') this.preLine = (this.preLine ?? '') + piece;
    });
    if ((this.preLine?.length ?? 0) > MAX_PRE_LINE) this.endPreLine();
  }

  private endPreLine(): void {
    if (this.preLine) this.flow.line(this.preLine);
    this.preLine = undefined;
  }

  private indented(indent: string, marker?: string): () => void {
    this.flow.indentBy(indent, marker);
    return () => this.flow.outdent();
  }

  private list(firstNumber: number | undefined): () => void {
    this.lists.push(firstNumber);
    return () => this.lists.pop();
  }

  private item(): () => void {
    const number = this.lists.at(-1);
    if (number !== undefined) this.lists[this.lists.length - 1] = number + 1;
    const marker = number === undefined ? '* ' : `${number}. `;
    return this.indented(' '.repeat(marker.length), marker);
  }

  private startTable(isPresentation: boolean): () => void {
    const table = (this.table = new Table(isPresentation));
    this.flow.endBlock('line');
    return () => {
      if (this.table === table) table.write(this.flow);
      this.table = undefined;
    };
  }

  /** The table turns out to be layout: what it holds so far becomes running text, as will the rest. */
  private abandonTable(): void {
    this.table?.flatten(this.flow);
    this.table = undefined;
  }

  private link(href: string = ''): (() => void) | undefined {
    const url = href.trim().replace(/[\t\n\r]/g, '');
    if (/^(#|javascript:|data:|cid:|$)/i.test(url)) return undefined;
    this.linkText = '';
    return () => {
      const bare = (text: string): string => text.trim().replace(/^(https?:\/\/|mailto:|tel:)|\/$/gi, '');
      if (bare(this.linkText) === bare(url)) return;
      if (this.links.size >= MAX_LINKS && !this.table) this.listLinks();
      if (!this.links.has(url)) this.links.set(url, ++this.linkCount);
      this.text(` [${this.links.get(url)}]`);
    };
  }

  private listLinks(): void {
    this.flow.endBlock('gap');
    for (const [url, number] of this.links) this.flow.line(`[${number}] ${url}`);
    this.flow.endBlock('gap');
    this.links.clear();
  }
}
