// Which elements are open, as the HTML standard's tree construction decides it (section 13.2.6).
import { type Element, MAX_ELEMENTS, knownElement } from './elements';

const called = <Name extends string>(...names: Name[]): Record<Name, Element> =>
  Object.fromEntries(names.map((name) => [name, knownElement(name)])) as Record<Name, Element>;
const TAG = called(
  'a',
  'dd',
  'dt',
  'foreignobject',
  'li',
  'option',
  'p',
  'rp',
  'rt',
  'svg',
  'table',
  'tbody',
  'td',
  'template',
  'tfoot',
  'th',
  'thead',
  'tr',
);
const HEADINGS = [1, 2, 3, 4, 5, 6].map((level) => knownElement(`h${level}`));
/** Deeper than this, elements are no longer told apart, which keeps hostile mail in bounded memory. */
const MAX_OPEN = 4096;

interface Entry<State> {
  element: Element;
  state: State;
  /** The depth of the next open element of the same name further out. */
  outer: number;
  /** The depth of the nearest boundary, which may be this element. */
  boundary: number;
  /** The depth of the nearest block. */
  block: number;
  /** The depth of the nearest block that keeps a list item from ending the item before it. */
  itemBarrier: number;
  hasEnded: boolean;
}

/** Every operation takes constant time, apart from the elements that it closes. */
export class OpenElements<State> {
  /** The state of the innermost element. */
  top: State;
  private readonly stack: Entry<State>[] = [];
  /** By an element's index: one more than the depth of the innermost of its name, so that 0 is for none. */
  private readonly depths: Uint16Array = new Uint16Array(MAX_ELEMENTS);
  private current: Entry<State> | undefined = undefined;

  constructor(
    private readonly outermost: State,
    private readonly listener: { ended(element: Element, state: State): void },
  ) {
    this.top = outermost;
  }

  get isFull(): boolean {
    return this.stack.length >= MAX_OPEN;
  }

  get isInSvg(): boolean {
    return this.depthOf(TAG.svg) >= 0;
  }

  /** Closes what a start tag implies the end of. Returns false if browsers ignore the tag where it stands. */
  makeRoomFor(element: Element): boolean {
    if (element.isTablePart) return this.makeRoomInTable(element);
    if (element.leavesSvg && this.isInSvg && this.depthOf(TAG.foreignobject) < 0)
      this.closeFrom(this.depthOf(TAG.svg));
    if (element.endsParagraph) this.makeRoomForBlock(element);
    else if (element === TAG.a) this.close(element);
    else if (element === TAG.option) this.closeCurrent(this.current?.element === element);
    else if (element === TAG.rt || element === TAG.rp)
      this.closeCurrent(this.current?.element === TAG.rt || this.current?.element === TAG.rp);
    return true;
  }

  push(element: Element, state: State): void {
    const depth = this.stack.length;
    const parent = this.current;
    const { name, isBlock } = element;
    this.current = {
      element,
      state,
      outer: this.depthOf(element),
      boundary: element.isBoundary ? depth : (parent?.boundary ?? -1),
      block: isBlock ? depth : (parent?.block ?? -1),
      itemBarrier:
        isBlock && name !== 'div' && name !== 'p' && name !== 'address' ? depth : (parent?.itemBarrier ?? -1),
      hasEnded: false,
    };
    this.depths[element.index] = this.stack.push(this.current);
    this.top = state;
  }

  /** Carries out an end tag. Returns whether it ended anything. */
  close(element: Element): boolean {
    const depth = element.isHeading ? this.innermostOf(HEADINGS) : this.depthOf(element);
    if (depth < 0) return false;
    const isInReach =
      element === TAG.table ||
      element === TAG.template ||
      (element.isTablePart ? depth > this.depthOf(TAG.table) : this.isInScope(depth));
    if (!isInReach) return false;
    const holdsOpenBlock = !element.isBlock && (this.current?.block ?? -1) > depth;
    if (!holdsOpenBlock) this.closeFrom(depth);
    else if (element.isFormatting) this.end(this.stack[depth] as Entry<State>);
    return true;
  }

  closeFrom(depth: number): void {
    const { stack } = this;
    while (stack.length > depth) {
      const entry = stack.pop() as Entry<State>;
      this.current = stack.length > 0 ? stack[stack.length - 1] : undefined;
      this.top = this.current ? this.current.state : this.outermost;
      this.end(entry);
    }
  }

  private makeRoomForBlock(element: Element): void {
    let item = -1;
    if (element === TAG.li) item = this.depthOf(element);
    else if (element === TAG.dd || element === TAG.dt) item = this.innermostOf([TAG.dd, TAG.dt]);
    if (item >= 0 && item >= (this.current?.itemBarrier ?? -1)) this.closeFrom(item);
    if (this.isInScope(this.depthOf(TAG.p))) this.closeFrom(this.depthOf(TAG.p));
    if (element.isHeading) this.closeCurrent(this.current?.element.isHeading ?? false);
    // A table that starts in a table, and not in one of its cells, comes after it.
    if (element === TAG.table && this.isInScope(this.depthOf(element))) this.close(element);
  }

  private makeRoomInTable(element: Element): boolean {
    let holder = this.depthOf(TAG.table);
    if (holder < 0) return false;
    const isCell = element === TAG.td || element === TAG.th;
    if (isCell || element === TAG.tr)
      holder = Math.max(holder, this.depthOf(TAG.tbody), this.depthOf(TAG.thead), this.depthOf(TAG.tfoot));
    this.closeFrom((isCell ? Math.max(holder, this.depthOf(TAG.tr)) : holder) + 1);
    return true;
  }

  private closeCurrent(isToBeClosed: boolean): void {
    if (isToBeClosed) this.closeFrom(this.stack.length - 1);
  }

  private end(entry: Entry<State>): void {
    if (entry.hasEnded) return;
    entry.hasEnded = true;
    this.depths[entry.element.index] = entry.outer + 1;
    this.listener.ended(entry.element, entry.state);
  }

  private isInScope(depth: number): boolean {
    return depth >= 0 && depth >= (this.current?.boundary ?? -1);
  }

  private innermostOf(elements: Element[]): number {
    return Math.max(...elements.map((element) => this.depthOf(element)));
  }

  private depthOf(element: Element): number {
    return (this.depths[element.index] as number) - 1;
  }
}
