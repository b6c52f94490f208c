// HTML as text. html-to-text is not used, since it overflows the stack on deep nesting.
import { OPTIONAL_BREAK } from '../../text/patterns';
import { fromWingdings, namesWingdings } from '../../text/wingdings';
import { type Element, Elements } from './elements';
import { type Attributes, type HtmlHandler, HtmlReader, NO_ATTRIBUTES } from './events';
import { Flow } from './flow';
import { generatedTextIn, hasBoxes, mayStandApart, valueOfInput } from './for-search';
import { Table } from './html-table';
import { Links } from './links';
import { List } from './lists';
import { OpenElements } from './open-elements';
import { NO_STYLE, type Style, StyleSheet, hasTinyText, hides, isForScreen, isTight } from './styles';

/** Word's classes for a line of text. Replies often keep them and lose the style sheet. */
const WORD_LINE = /\b(x_)*Mso(Normal|PlainText|NoSpacing|ListParagraph)/i;
/** Soft hyphens, and the characters of no width with which newsletters pad their preview text. */
const INVISIBLE = /[\u00ad\u200b\ufeff\ufdd1]|\u034f|(?<![^\s\u200c])\u200c/g;
const MAY_HAVE_INVISIBLE = /[\u034f\u00ad\u200b\u200c\ufdd1\ufeff]/;
/** White space that is anything but one plain blank. */
const ODD_SPACE = /\s\s+|[^\S ]/g;
const NOT_SPACE = /[^\t\n\r ]/;
const STRIKE_MARK = '~~';
const MAX_PRE_LINE = 65536;
const MAX_SHEET = 1 << 20;
const MAX_RAISED = 200;

type Spacing = 'line' | 'gap';

/** What an open element means for the text in it. */
interface State {
  /** The value of `white-space`, where `block` is `pre` on a block, whose lines are written as they are. */
  whiteSpace: 'normal' | 'pre-line' | 'pre-wrap' | 'block';
  isInvisible: boolean;
  /** Too small to read. Elements inside may well set another size, so this is not inherited. */
  isTiny: boolean;
  isWingdings: boolean;
  hasBoxes: boolean;
  spacing: Spacing | undefined;
  ends: (() => void)[] | undefined;
}

const OUTERMOST: State = {
  whiteSpace: 'normal',
  isInvisible: false,
  isTiny: false,
  isWingdings: false,
  hasBoxes: false,
  spacing: undefined,
  ends: undefined,
};

/** Renders HTML as wrapped text, in one pass. Nothing is fetched; links are listed at the end. For a search, the text `isBare` of our own marks and columns. */
export function* renderHtml(
  chunks: Iterable<string>,
  width: number,
  isBare: boolean = false,
): Generator<string> {
  const renderer = new Renderer(width, isBare);
  const reader = new HtmlReader(renderer);
  for (const chunk of chunks) {
    reader.write(chunk);
    yield renderer.take();
  }
  reader.end();
  renderer.finish();
  yield renderer.take();
}

class Renderer implements HtmlHandler {
  private readonly flow: Flow;
  private readonly elements: OpenElements<State> = new OpenElements(OUTERMOST, this);
  private readonly names: Elements = new Elements();
  private readonly sheet: StyleSheet = new StyleSheet();
  private readonly links: Links = new Links();
  private readonly lists: List[] = [];
  /** The list that counts down from an unknown number. The text is held back until it ends. */
  private countdown: List | undefined = undefined;
  private finished: string = '';
  private linkText: string = '';
  private table: Table | undefined = undefined;
  private hiddenDepth: number = 0;
  /** The text of the <style> that is open. */
  private css: string | undefined = undefined;
  /** For a search: what is shown apart from the running text, such as how a word is pronounced. */
  private asides: string = '';
  private isInAside: boolean = false;
  /** The unfinished line of a `<pre>`; undefined before its first character. */
  private preLine: string | undefined = undefined;
  private struckDepth: number = 0;
  private isStrikeOpen: boolean = false;
  /** The text of the superscript or subscript that is open. */
  private raised: string | undefined = undefined;
  private isAfterRaised: boolean = false;
  /** Whether the block so far holds only a no-break space, which is how mailers write an empty line. */
  private isBlankLine: boolean = false;

  constructor(
    width: number,
    private readonly isBare: boolean,
  ) {
    this.flow = new Flow(width);
  }

  open(name: string, attributes: Attributes, isSelfClosing: boolean): void {
    const { elements } = this;
    const element = this.names.called(name);
    if (element.isFramework || !elements.makeRoomFor(element)) return;
    if (name === 'base') this.links.setBase(attributes.href);
    const isInSvg = name === 'svg' || elements.isInSvg;
    const isEmpty = element.isVoid || (isSelfClosing && isInSvg);
    const isUnseen =
      element.isUnseen ||
      (isInSvg && element.isUnseenInSvg) ||
      (name === 'dialog' && attributes.open === undefined);
    const parent = elements.top;
    const state: State = {
      whiteSpace: parent.whiteSpace,
      isInvisible: parent.isInvisible,
      isWingdings:
        name === 'span' || name === 'font'
          ? namesWingdings(attributes.face ?? attributes.style ?? '')
          : parent.isWingdings,
      isTiny: false,
      hasBoxes: false,
      spacing: undefined,
      ends: undefined,
    };
    const style = this.sheet.styleOf(name, attributes);
    const isKept = !isEmpty && (!elements.isFull || isUnseen) && !(elements.isFull && this.hiddenDepth > 0);
    const isHidden = hides(style, name) || (attributes.hidden !== undefined && style.display === undefined);
    if (isUnseen || (this.isBare ? this.isLeftOutOfSearch(name, attributes, isHidden) : isHidden)) {
      if (isKept) this.hide(name, attributes, state);
    } else if (this.hiddenDepth === 0) {
      if (element.showsLayout) this.abandonTable();
      state.spacing = this.spacingOf(element, attributes, style);
      this.endBlock(name, state.spacing);
      if (this.isBare && !state.spacing)
        this.setApart(parent.hasBoxes || mayStandApart(name, attributes, style), state);
      if (this.isBare) state.hasBoxes = hasBoxes(style);
      if (isKept) this.applyStyle(element, style, state);
      if (isKept || isEmpty) this.begin(element, attributes, style, state);
    }
    if (isKept) elements.push(element, state);
  }

  close(name: string): void {
    if (name === 'br') this.open(name, NO_ATTRIBUTES, false);
    // An end tag without its paragraph makes an empty one.
    else if (!this.elements.close(this.names.called(name)) && name === 'p' && this.hiddenDepth === 0)
      this.endBlock(name, 'gap');
  }

  text(written: string): void {
    if (this.css !== undefined && this.css.length < MAX_SHEET) this.css += written;
    const { whiteSpace, isInvisible, isTiny, isWingdings } = this.elements.top;
    const raw = isWingdings ? fromWingdings(written) : written;
    if (this.isInAside && this.asides.length < MAX_SHEET) this.asides += raw;
    if (this.hiddenDepth > 0 || isInvisible) return;
    if (isTiny) return this.write(' ');
    if (whiteSpace === 'normal' || this.raised !== undefined) {
      const text = collapsed(raw);
      if (text === ' ' && !this.flow.isInLine && raw.includes('\xa0')) this.isBlankLine = true;
      return this.write(text);
    }
    if (whiteSpace !== 'block' && /\n| {2}/.test(raw)) this.abandonTable();
    raw.split('\n').forEach((line, index) => {
      if (index > 0) this.lineBreak(true);
      if (line !== '')
        this.write(whiteSpace === 'pre-line' ? line.replace(/\s+/g, ' ') : line, whiteSpace !== 'pre-line');
    });
  }

  ended({ name }: Element, { ends, spacing }: State): void {
    if (ends) for (let index = ends.length - 1; index >= 0; index--) ends[index]?.();
    if (spacing) this.endBlock(name, spacing);
  }

  take(): string {
    const text = this.finished + (this.countdown ? '' : this.flow.take());
    this.finished = '';
    return text;
  }

  finish(): void {
    this.elements.closeFrom(0);
    if (this.asides.trim() !== '') this.flow.line(collapsed(this.asides));
    this.links.list(this.flow);
  }

  /** What is hidden in one window may be shown in another, as on a telephone. */
  private isLeftOutOfSearch(name: string, attributes: Attributes, isHidden: boolean): boolean {
    return name === 'rt' || (isHidden && !this.sheet.mayReveal(name, attributes));
  }

  private setApart(isApart: boolean, state: State): void {
    if (!isApart) return;
    const mark = (): void => (this.flow.isInLine ? this.write(OPTIONAL_BREAK) : undefined);
    mark();
    onEnd(state, mark);
  }

  private hide(name: string, { media = '' }: Attributes, state: State): void {
    const isSheet = name === 'style' && isForScreen(media);
    this.isInAside = this.isBare && name === 'rt' && this.hiddenDepth === 0;
    this.hiddenDepth++;
    if (isSheet) this.css = '';
    onEnd(state, () => {
      this.hiddenDepth--;
      if (isSheet) this.sheet.add(this.css ?? '');
      if (isSheet && this.isBare) this.asides += generatedTextIn(this.css ?? '');
      this.css = undefined;
      this.isInAside = false;
    });
  }

  private spacingOf(element: Element, attributes: Attributes, style: Style): Spacing | undefined {
    const { name } = element;
    const { display } = style;
    if (display?.startsWith('inline') && (name === 'div' || name === 'p')) return undefined;
    if (name === 'p')
      return this.lists.length > 0 || (isTight(style) ?? WORD_LINE.test(attributes.class ?? ''))
        ? 'line'
        : 'gap';
    if (element.isSpaced || (element.isList && this.lists.length === 0)) return 'gap';
    return element.startsLine || (display === 'block' && name !== 'img' && name !== 'br')
      ? 'line'
      : undefined;
  }

  private applyStyle(element: Element, style: Style, state: State): void {
    const { name } = element;
    if (
      style === NO_STYLE &&
      !element.isPreformatted &&
      !element.isStruck &&
      !element.isRaised &&
      name !== 'textarea'
    )
      return;
    state.isTiny = hasTinyText(style);
    if (style.visibility)
      state.isInvisible = style.visibility === 'hidden' || style.visibility === 'collapse';
    let whiteSpace = style['white-space'];
    if (element.isPreformatted) whiteSpace ??= 'pre';
    if (name === 'textarea') whiteSpace ??= 'pre-wrap';
    if (whiteSpace !== undefined && state.whiteSpace !== 'block') {
      const isBlock =
        whiteSpace === 'pre' ? state.spacing !== undefined : name === 'pre' && whiteSpace === 'pre-wrap';
      if (isBlock) state.whiteSpace = 'block';
      else if (whiteSpace === 'pre-line') state.whiteSpace = 'pre-line';
      else state.whiteSpace = /^(pre|break-spaces)/.test(whiteSpace) ? 'pre-wrap' : 'normal';
      if (isBlock) this.abandonTable();
      if (isBlock) onEnd(state, () => this.endPreLine());
    }
    if (
      element.isStruck ||
      (style['text-decoration'] ?? style['text-decoration-line'])?.includes('line-through')
    ) {
      this.struckDepth++;
      onEnd(state, () => --this.struckDepth === 0 && this.endStrike());
    }
    const level = style['vertical-align'] ?? name;
    if (level === 'sup' || level === 'super' || level === 'sub')
      this.raise(level === 'sub' ? '_' : '^', state);
  }

  /** What an element does beyond its style. */
  private begin({ name, isList }: Element, attributes: Attributes, style: Style, state: State): void {
    if (isList) return this.startList(new List(name, attributes, style, !this.countdown), state);
    switch (name) {
      case 'a':
        return this.startLink(this.links.targetOf(attributes.href), state);
      case 'blockquote':
        return this.indent('> ', '', state);
      case 'br':
        return this.lineBreak(false);
      case 'button':
        return this.write(' ');
      case 'input':
        return this.write(this.isBare ? collapsed(` ${valueOfInput(attributes)} `) : ' ');
      case 'dd':
        return this.indent('    ', '', state);
      case 'hr':
        return this.flow.line('-'.repeat(Math.max(1, Math.min(this.flow.room, 40))));
      case 'img':
        return attributes.alt?.trim() && !state.isInvisible
          ? this.write(`[${attributes.alt.trim().replace(/\s+/g, ' ')}]`)
          : undefined;
      case 'li': {
        const marker = this.lists.at(-1)?.marker(attributes, style) ?? '* ';
        return this.indent(' '.repeat(marker.length), marker, state);
      }
      case 'table':
        return this.isBare ? undefined : this.startTable(attributes.role === 'presentation', state);
      case 'td':
      case 'th':
        return this.table?.startCell(name === 'th', Number(attributes.colspan) | 0);
      case 'tr':
        return this.table?.endRow();
    }
  }

  /** Adds running text, with the marks that keep its meaning. Its blanks collapse unless it `isVerbatim`. */
  private write(text: string, isVerbatim: boolean = false): void {
    if (text === '') return;
    if (this.raised !== undefined && this.raised.length < MAX_RAISED) {
      this.raised += text;
      return;
    }
    if (this.linkText.length < 2048) this.linkText += text;
    const isBlank = text === ' ';
    const marked =
      this.struckDepth > 0 && !this.isStrikeOpen && !isBlank
        ? text.replace(/^ */, `$&${this.strikeMark}`)
        : text;
    this.isStrikeOpen ||= marked !== text;
    this.emit(this.isAfterRaised && /^\d/.test(marked) ? ` ${marked}` : marked, isVerbatim);
    this.isAfterRaised = false;
    this.isBlankLine &&= isBlank;
  }

  private emit(text: string, isVerbatim: boolean): void {
    if (this.elements.top.whiteSpace === 'block' || this.preLine) {
      this.preLine = (this.preLine ?? '') + text;
      if (this.preLine.length > MAX_PRE_LINE) this.endPreLine();
    } else if (this.table?.hasCells) {
      this.table.add(text);
      if (this.table.isTooLarge) this.abandonTable();
    } else if (isVerbatim) {
      this.flow.verbatim(text);
    } else {
      this.flow.text(text);
    }
  }

  private get strikeMark(): string {
    return this.isBare ? OPTIONAL_BREAK : STRIKE_MARK;
  }

  /** The mark is closed at the end of each line of struck-out text, and opened again on the next. */
  private endStrike(): void {
    if (!this.isStrikeOpen) return;
    if (this.table?.hasCells || this.preLine) this.emit(this.strikeMark, false);
    else this.flow.attach(this.strikeMark);
    this.isStrikeOpen = false;
  }

  /** 10<sup>6</sup> becomes 10^6, and more than a word gets parentheses. A sign such as (R) needs no mark. */
  private raise(mark: string, state: State): void {
    if (this.raised !== undefined) return;
    this.raised = '';
    onEnd(state, () => this.endRaised(mark));
  }

  private endRaised(mark: string): void {
    const [, before = '', text = '', after = ''] = /^( ?)(.*?)( ?)$/s.exec(this.raised ?? '') ?? [];
    this.raised = undefined;
    if (this.isBare) return this.write(before + OPTIONAL_BREAK + text + OPTIONAL_BREAK + after);
    const isWord = /^[-+\u2212]?[\p{L}\d]+$/u.test(text);
    const needsMark = /[\p{L}\d]/u.test(text) && !/^[[(].*[\])]$/.test(text);
    const marked = isWord ? mark + text : `${mark}(${text})`;
    this.write(before + (needsMark ? marked : text) + after);
    this.isAfterRaised = needsMark && isWord && after === '';
  }

  private endBlock(name: string, spacing: Spacing | undefined): void {
    if (spacing === undefined) return;
    this.leaveLine();
    if (this.preLine) this.endPreLine();
    if (this.table?.isTooLarge) this.abandonTable();
    if (!this.table)
      this.flow.endBlock(this.isBlankLine && (name === 'p' || name === 'div') ? 'gap' : spacing);
    else if (name !== 'td' && name !== 'th' && name !== 'tr') this.table.add('\n');
    this.isBlankLine = false;
  }

  /** A superscript that was never closed holds no more than its line. */
  private leaveLine(): void {
    const { raised } = this;
    this.raised = undefined;
    if (raised) this.write(raised);
    this.endStrike();
  }

  /** A break in the text itself `isLiteral`, and each one counts. */
  private lineBreak(isLiteral: boolean): void {
    this.leaveLine();
    if (this.elements.top.whiteSpace === 'block') {
      // The line break right after <pre> is not part of its text.
      if (this.preLine !== undefined) this.flow.line(this.preLine);
      this.preLine = '';
    } else if (this.table) {
      this.table.add('\n');
    } else if (isLiteral && !this.flow.isInLine) {
      this.flow.line('');
    } else {
      this.flow.lineBreak();
    }
  }

  private endPreLine(): void {
    if (this.preLine) this.flow.line(this.preLine);
    this.preLine = undefined;
  }

  private indent(indent: string, marker: string, state: State): void {
    this.flow.indentBy(indent, marker);
    onEnd(state, () => {
      this.leaveLine();
      this.flow.outdent();
    });
  }

  private startList(list: List, state: State): void {
    this.lists.push(list);
    if (list.isWaiting) this.countdown ??= list;
    onEnd(state, () => {
      this.lists.pop();
      if (this.countdown !== list) return;
      this.finished += list.fillIn(this.flow.take());
      this.countdown = undefined;
    });
  }

  private startTable(isPresentation: boolean, state: State): void {
    const table = new Table(isPresentation);
    this.table = table;
    this.flow.endBlock('line');
    onEnd(state, () => {
      if (this.table === table) table.write(this.flow);
      this.table = undefined;
    });
  }

  /** The table turns out to be layout: what it holds so far becomes running text, as will the rest. */
  private abandonTable(): void {
    this.table?.flatten(this.flow);
    this.table = undefined;
  }

  private startLink(url: string | undefined, state: State): void {
    if (url === undefined || state.isInvisible) return;
    this.linkText = '';
    onEnd(state, () => {
      if (this.links.isFull && !this.table) this.links.list(this.flow);
      const number = this.links.numberOf(url, this.linkText);
      if (number !== undefined && this.hiddenDepth === 0 && this.isBare)
        this.write(this.linkText.endsWith(' ') ? '' : OPTIONAL_BREAK);
      else if (number !== undefined && this.hiddenDepth === 0)
        this.write(` [${number}]${this.linkText.endsWith(' ') ? ' ' : ''}`);
    });
  }
}

function collapsed(raw: string): string {
  if (!NOT_SPACE.test(raw)) return ' ';
  return (MAY_HAVE_INVISIBLE.test(raw) ? raw.replace(INVISIBLE, '') : raw).replace(ODD_SPACE, ' ');
}

function onEnd(state: State, end: () => unknown): void {
  state.ends ??= [];
  state.ends.push(end);
}
