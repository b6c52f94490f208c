// As much of CSS as decides what a reader sees: inline styles, and the rules of a <style> with simple selectors.
import type { Attributes } from './events';

const PROPERTIES = [
  'display',
  'visibility',
  'opacity',
  'overflow',
  'height',
  'max-height',
  'width',
  'max-width',
  'font-size',
  'white-space',
  'text-decoration',
  'text-decoration-line',
  'vertical-align',
  'margin',
  'margin-bottom',
  'list-style',
  'list-style-type',
] as const;
type Property = (typeof PROPERTIES)[number];

/** The properties that we act on, and which of them are `!important`. */
export type Style = Record<Property, string | undefined> & { important: Property[] };

interface Rule {
  tag: string | undefined;
  classes: string[];
  id: string | undefined;
  /** Its specificity, and then its place in the sheet. */
  rank: number;
  style: Style;
}

/** A style with none of this is not even parsed. */
const RELEVANT =
  /display|visibility|opacity|overflow|white-space|line-through|margin|list-style|vertical-align|font-size\s*:\s*[01](?![\d.]*[1-9r%e])/i;
const DECLARATION = /([\w-]+)\s*:\s*([^;]*)/g;
const SIMPLE_SELECTOR = /^([a-z][a-z\d]*)?((?:[.#][\w-]+)*)$/i;
const IMPORTANT = /\s*!\s*important$/;
/** Conditions that do not hold in a wide window on a screen. */
const FOR_OTHER_MEDIA = /max-(device-)?width|print|dark/i;
const ZERO = /^[+-]?0*\.?0+([a-z]*|%)$/;
const AT_MOST_A_PIXEL = /^(0*\.?0+[a-z%]*|(1|0?\.\d+)p[xt])$/;
const MAX_RULES_PER_KEY = 20;
const MAX_CACHED = 1000;
export const NO_STYLE: Style = emptyStyle();

export class StyleSheet {
  /** By the tag, ".class" or "#id" that an element must have. */
  private readonly rules: Map<string, Rule[]> = new Map();
  /** What a rule that we cannot apply may make visible again, and so is never hidden by the sheet. */
  private readonly contested: Set<string> = new Set();
  /** What a rule may make visible in some window or program, whatever else hides it. */
  private readonly revealed: Set<string> = new Set();
  private readonly inline: Map<string, Style> = new Map();
  private count: number = 0;

  add(css: string): void {
    const conditions: string[] = [];
    let start = 0;
    const text = css.replace(/\/\*[^]*?(\*\/|$)|<!--|-->/g, '');
    for (const { 0: mark, index } of text.matchAll(/[{}]/g)) {
      const before = text.slice(start, index);
      start = index + 1;
      if (mark === '{') conditions.push(before.slice(before.lastIndexOf(';') + 1).trim());
      else this.addRule(conditions.pop() ?? '', before, conditions.at(-1));
    }
  }

  /** The declarations that hold for an element. */
  styleOf(tag: string, { style, class: classNames, id }: Attributes): Style {
    const own = style === undefined ? NO_STYLE : this.parsed(style);
    if (this.rules.size === 0) return own;
    if (classNames === undefined && id === undefined && !this.rules.has(tag)) return own;
    return this.cascaded(tag, classNames?.toLowerCase().split(/\s+/) ?? [], id, own);
  }

  mayReveal(tag: string, { class: classNames = '', id }: Attributes): boolean {
    return (
      this.revealed.size > 0 &&
      keysOf(tag, classNames.toLowerCase().split(/\s+/), id).some((key) => this.revealed.has(key))
    );
  }

  private cascaded(tag: string, classes: string[], id: string | undefined, own: Style): Style {
    const keys = keysOf(tag, classes, id);
    const rules = keys
      .flatMap((key) => this.rules.get(key) ?? [])
      .filter(
        (rule) =>
          (rule.tag ?? tag) === tag &&
          (!rule.id || rule.id === id?.toLowerCase()) &&
          rule.classes.every((name) => classes.includes(name)),
      );
    if (rules.length === 0) return own;
    const cascade = [...rules.sort((a, b) => a.rank - b.rank).map((rule) => rule.style), own];
    const merged: Style = emptyStyle();
    for (const style of cascade)
      for (const name of PROPERTIES) declare(merged, name, style[name], style.important.includes(name));
    const isContested = keys.some((key) => this.contested.has(key));
    return isContested && hides(merged, tag) ? own : merged;
  }

  private addRule(selectors: string, declarations: string, condition: string | undefined): void {
    const style = parseStyle(declarations);
    if (style === NO_STYLE) return;
    const isForUs = !FOR_OTHER_MEDIA.test(condition ?? '');
    const mayShow =
      (style.display ?? style.opacity ?? style.visibility ?? style['max-height']) !== undefined &&
      !hides(style, 'div');
    for (const selector of selectors
      .toLowerCase()
      .split(',')
      .map((each) => each.trim())) {
      const [whole, tag, rest = ''] = (condition === undefined && SIMPLE_SELECTOR.exec(selector)) || [];
      if (!whole) {
        const last = selector.split(/[\s>+~]/).at(-1) ?? '';
        for (const key of (mayShow && last.match(/[.#]?[\w-]+/g)) || []) {
          if (isForUs) this.contested.add(key);
          this.revealed.add(key);
        }
        continue;
      }
      const classes = (rest.match(/\.[\w-]+/g) ?? []).map((name) => name.slice(1));
      const id = /#([\w-]+)/.exec(rest)?.[1];
      const classOrTag = classes[0] ? `.${classes[0]}` : (tag ?? '');
      const key = id ? `#${id}` : classOrTag;
      const rank = ((id ? 10_000 : 0) + 100 * classes.length + (tag ? 1 : 0)) * 1e6 + this.count++;
      this.rules.set(key, [
        ...(this.rules.get(key) ?? []).slice(1 - MAX_RULES_PER_KEY),
        { tag, classes, id, rank, style },
      ]);
    }
  }

  /** A newsletter repeats the same few styles hundreds of times. */
  private parsed(text: string): Style {
    let style = this.inline.get(text);
    if (!style) {
      if (this.inline.size >= MAX_CACHED) this.inline.clear();
      style = parseStyle(text);
      this.inline.set(text, style);
    }
    return style;
  }
}

/** Whether nothing in the element can be seen, as with the preview text at the top of a newsletter. */
export function hides(style: Style, tag: string): boolean {
  if (style === NO_STYLE) return false;
  if (style.display === 'none' || ZERO.test(style.opacity ?? '')) return true;
  // A size has no effect on running text, and a table grows to hold its content.
  const hasSize = /^(block|inline-block|flex)$/.test(
    style.display ?? (/^(div|p|h\d|section|center)$/.test(tag) ? 'block' : ''),
  );
  const sizes = [style['max-height'], style.height, style['max-width'], style.width];
  return (
    hasSize &&
    /hidden|clip/.test(style.overflow ?? '') &&
    sizes.some((size) => AT_MOST_A_PIXEL.test(size ?? ''))
  );
}

/** Whether a <style> with this media attribute holds in a wide window on a screen. */
export function isForScreen(media: string): boolean {
  return !/print|max-/.test(media);
}

export function hasTinyText(style: Style): boolean {
  return style['font-size'] !== undefined && AT_MOST_A_PIXEL.test(style['font-size']);
}

/** Whether a paragraph has no space below it, or undefined if its style does not say. */
export function isTight(style: Style): boolean | undefined {
  const [top, , bottom = top] = style.margin?.split(/\s+/) ?? [];
  const size = style['margin-bottom'] ?? bottom;
  // Word writes a margin of none as .0001pt.
  return size === undefined ? undefined : parseFloat(size) < 0.01;
}

/** One literal gives all styles one shape. */
function emptyStyle(): Style {
  return {
    display: undefined,
    visibility: undefined,
    opacity: undefined,
    overflow: undefined,
    height: undefined,
    'max-height': undefined,
    width: undefined,
    'max-width': undefined,
    'font-size': undefined,
    'white-space': undefined,
    'text-decoration': undefined,
    'text-decoration-line': undefined,
    'vertical-align': undefined,
    margin: undefined,
    'margin-bottom': undefined,
    'list-style': undefined,
    'list-style-type': undefined,
    important: [],
  };
}

function keysOf(tag: string, classes: string[], id: string | undefined): string[] {
  return [tag, ...classes.map((name) => `.${name}`), ...(id ? [`#${id.toLowerCase()}`] : [])];
}

function parseStyle(text: string): Style {
  if (!RELEVANT.test(text)) return NO_STYLE;
  const style: Style = emptyStyle();
  for (const [, name, written = ''] of text
    .toLowerCase()
    .replace(/\/\*[^]*?(\*\/|$)/g, '')
    .matchAll(DECLARATION)) {
    const property = PROPERTIES.find((each) => each === name);
    if (property)
      declare(style, property, written.trim().replace(IMPORTANT, ''), IMPORTANT.test(written.trim()));
  }
  return style;
}

function declare(style: Style, name: Property, value: string | undefined, isImportant: boolean): void {
  if (value === undefined || (!isImportant && style.important.includes(name))) return;
  style[name] = value;
  if (isImportant && !style.important.includes(name)) style.important.push(name);
}
