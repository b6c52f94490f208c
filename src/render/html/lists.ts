import type { Attributes } from './events';
import type { Style } from './styles';

/** The values of the `type` attribute, as the styles that they stand for. */
const TYPES: Partial<Record<string, string>> = {
  1: 'decimal',
  a: 'lower-alpha',
  A: 'upper-alpha',
  i: 'lower-roman',
  I: 'upper-roman',
};
const ROMAN = Object.entries({
  m: 1000,
  cm: 900,
  d: 500,
  cd: 400,
  c: 100,
  xc: 90,
  l: 50,
  xl: 40,
  x: 10,
  ix: 9,
  v: 5,
  iv: 4,
  i: 1,
});
const STYLE_NAME = /\b(none|disc|circle|square|decimal|(lower|upper)-(alpha|latin|roman))\b/;
/** Stands for the number of an item in a list that counts down, until its length is known. No text has it. */
const UNKNOWN_NUMBER = '\ufdd1';

/** The markers of one list's items. */
export class List {
  /** The items whose numbers are not yet known, each with its style. */
  readonly waiting: string[] = [];
  private next: number | undefined;
  private readonly step: number;
  private readonly style: string;

  /** Only one list at a time `mayWait` for its length. */
  constructor(name: string, attributes: Attributes, style: Style, mayWait: boolean) {
    this.step = attributes.reversed === undefined ? 1 : -1;
    this.next = integerIn(attributes.start) ?? (this.step > 0 ? 1 : undefined);
    const isCounted = name === 'ol' && (this.next !== undefined || mayWait);
    this.style = markerStyle(attributes, style) ?? (isCounted ? 'decimal' : 'disc');
  }

  get isWaiting(): boolean {
    return this.next === undefined || this.waiting.length > 0;
  }

  /** Such as "c. " or "* ". */
  marker(attributes: Attributes, own: Style): string {
    const style = markerStyle(attributes, own) ?? this.style;
    const number = integerIn(attributes.value) ?? this.next;
    this.next = number === undefined ? undefined : number + this.step;
    if (!/decimal|-/.test(style)) return style === 'none' ? '' : '* ';
    if (number === undefined) this.waiting.push(style);
    return `${number === undefined ? UNKNOWN_NUMBER : numeral(number, style)}. `;
  }

  /** Puts the numbers into the finished text of a list that counts down to 1. */
  fillIn(text: string): string {
    let index = 0;
    return text.replaceAll(UNKNOWN_NUMBER, () =>
      numeral(this.waiting.length - index, this.waiting[index++] ?? ''),
    );
  }
}

function markerStyle({ type }: Attributes, style: Style): string | undefined {
  return (
    STYLE_NAME.exec(style['list-style-type'] ?? style['list-style'] ?? '')?.[0] ??
    (type && Object.hasOwn(TYPES, type) ? TYPES[type] : undefined)
  );
}

function numeral(number: number, style: string): string {
  let text = '';
  if (style.endsWith('roman') && number < 4000) {
    let left = number;
    for (const [letters, value] of ROMAN) for (; left >= value; left -= value) text += letters;
  } else if (/alpha|latin/.test(style)) {
    for (let left = number; left > 0; left = Math.floor((left - 1) / 26))
      text = String.fromCharCode(0x61 + ((left - 1) % 26)) + text;
  }
  return (style.startsWith('upper') ? text.toUpperCase() : text) || String(number);
}

function integerIn(text: string = ''): number | undefined {
  const digits = /^\s*[+-]?\d{1,9}/.exec(text)?.[0];
  return digits === undefined ? undefined : Number(digits);
}
