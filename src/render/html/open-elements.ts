// Which elements are open, as the HTML standard's tree construction decides it (section 13.2.6).

export const names = (list: string): Set<string> => new Set(list.split(' '));

const HEADINGS = 'h1 h2 h3 h4 h5 h6';
const TABLE_PARTS = names('caption colgroup tbody thead tfoot tr td th');
/** Their start tags end an open paragraph. */
const ENDS_PARAGRAPH = names(
  `address article aside blockquote center dd details dialog dir div dl dt fieldset figcaption figure footer form ${HEADINGS} header hgroup hr li listing main menu nav ol p plaintext pre search section summary table ul xmp`,
);
/** An end tag does not reach through these. */
const BOUNDARIES = names('applet caption marquee object table td th template');
/** These end where their end tag stands, even in the middle of a block that they hold. */
const FORMATTING = names('a b big code em font i nobr s small strike strong tt u');
const OTHER_SPECIAL = names('button select noscript');
/** Their start tags show that an <svg> was never closed. */
const LEAVES_SVG = names('b br center em i img span strong u');
const HEADING_NAMES = [...names(HEADINGS)];
/** Deeper than this, elements are no longer told apart, which keeps hostile mail in bounded memory. */
const MAX_OPEN = 4096;

interface Entry<State> {
  name: string;
  state: State;
  /** The depth of the nearest boundary at or below this element. */
  boundary: number;
  /** The same for any block, and for a block that keeps a list item from ending the one before. */
  block: number;
  itemBarrier: number;
  hasEnded: boolean;
}

/** Every operation takes constant time, apart from the elements that it closes. */
export class OpenElements<State> {
  private readonly stack: Entry<State>[] = [];
  /** For each name, the depths at which it is open. */
  private readonly depths: Map<string, number[]> = new Map();

  constructor(private readonly onEnd: (name: string, state: State) => void) {}

  get top(): State | undefined {
    return this.stack[this.stack.length - 1]?.state;
  }

  get isFull(): boolean {
    return this.stack.length >= MAX_OPEN;
  }

  has(name: string): boolean {
    return this.depthOf(name) >= 0;
  }

  /** Closes what a start tag implies the end of. Returns false if browsers ignore the tag where it stands. */
  makeRoomFor(name: string): boolean {
    const current = this.stack[this.stack.length - 1];
    if (!current) return !TABLE_PARTS.has(name);
    if (TABLE_PARTS.has(name)) return this.makeRoomInTable(name);
    if (this.has('svg') && !this.has('foreignobject') && (LEAVES_SVG.has(name) || ENDS_PARAGRAPH.has(name)))
      this.closeFrom(this.depthOf('svg'));
    if (name === 'a') this.close('a');
    if (name === 'option' || name === 'rt' || name === 'rp')
      this.closeCurrent(name === 'option' ? ['option'] : ['rt', 'rp']);
    if (!ENDS_PARAGRAPH.has(name)) return true;
    const item =
      name === 'li'
        ? this.depthOf('li')
        : name === 'dd' || name === 'dt'
          ? Math.max(this.depthOf('dd'), this.depthOf('dt'))
          : -1;
    if (item >= 0 && item >= current.itemBarrier) this.closeFrom(item);
    if (this.isInScope(this.depthOf('p'))) this.closeFrom(this.depthOf('p'));
    if (HEADING_NAMES.includes(name)) this.closeCurrent(HEADING_NAMES);
    // A table that starts in a table, and not in one of its cells, comes after it.
    if (name === 'table' && this.stack[this.stack.at(-1)?.boundary ?? -1]?.name === 'table')
      this.close('table');
    return true;
  }

  push(name: string, state: State): void {
    const depth = this.stack.length;
    const parent = this.stack[depth - 1];
    const isBlock =
      ENDS_PARAGRAPH.has(name) || TABLE_PARTS.has(name) || BOUNDARIES.has(name) || OTHER_SPECIAL.has(name);
    this.stack.push({
      name,
      state,
      boundary: BOUNDARIES.has(name) ? depth : (parent?.boundary ?? -1),
      block: isBlock ? depth : (parent?.block ?? -1),
      itemBarrier:
        isBlock && name !== 'div' && name !== 'p' && name !== 'address' ? depth : (parent?.itemBarrier ?? -1),
      hasEnded: false,
    });
    if (!this.depths.get(name)?.push(depth)) this.depths.set(name, [depth]);
  }

  /** Carries out an end tag. Returns whether it ended anything. */
  close(name: string): boolean {
    const depth = HEADING_NAMES.includes(name)
      ? Math.max(...HEADING_NAMES.map((each) => this.depthOf(each)))
      : this.depthOf(name);
    const entry = this.stack[depth];
    const isInReach =
      name === 'table' ||
      name === 'template' ||
      (TABLE_PARTS.has(name) ? depth > this.depthOf('table') : this.isInScope(depth));
    if (!entry || !isInReach) return false;
    const holdsOpenBlock = entry.block !== depth && (this.stack.at(-1)?.block ?? -1) > depth;
    if (!holdsOpenBlock) this.closeFrom(depth);
    else if (FORMATTING.has(name)) this.end(entry);
    return true;
  }

  closeFrom(depth: number): void {
    while (this.stack.length > depth) this.end(this.stack.pop() as Entry<State>);
  }

  private makeRoomInTable(name: string): boolean {
    const table = this.depthOf('table');
    if (table < 0) return false;
    const section = name === 'tr' || name === 'td' || name === 'th' ? ['tbody', 'thead', 'tfoot'] : [];
    const holders = name === 'td' || name === 'th' ? ['tr', ...section] : section;
    this.closeFrom(Math.max(table, ...holders.map((each) => this.depthOf(each))) + 1);
    return true;
  }

  private closeCurrent(candidates: string[]): void {
    if (candidates.includes(this.stack.at(-1)?.name ?? '')) this.closeFrom(this.stack.length - 1);
  }

  private end(entry: Entry<State>): void {
    if (entry.hasEnded) return;
    entry.hasEnded = true;
    const depths = this.depths.get(entry.name);
    depths?.pop();
    if (depths?.length === 0 && this.depths.size > MAX_OPEN) this.depths.delete(entry.name);
    this.onEnd(entry.name, entry.state);
  }

  private isInScope(depth: number): boolean {
    return depth >= 0 && depth >= (this.stack[this.stack.length - 1]?.boundary ?? -1);
  }

  private depthOf(name: string): number {
    const depths = this.depths.get(name);
    return depths === undefined || depths.length === 0 ? -1 : (depths[depths.length - 1] as number);
  }
}
