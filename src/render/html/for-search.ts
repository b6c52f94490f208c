// What a browser shows of HTML beyond the text that we print. A search has to find that too.
import type { Attributes } from './events';
import type { Style } from './styles';

/** The text that a style sheet puts before or after an element. */
const GENERATED_TEXT = /(?<![\w-])content\s*:\s*(?:"([^"]*)"|'([^']*)')/gi;
const SETS_APART = /margin|padding|float|position/i;
const WITHOUT_SHOWN_VALUE = /^(hidden|checkbox|radio|password|image|file|range|color)$/i;

/** Whether an element of running text may be drawn at a distance from its neighbours, though no blank is between them. */
export function mayStandApart(name: string, attributes: Attributes, style: Style): boolean {
  return (
    ['img', 'svg', 'text'].includes(name) ||
    (style.display ?? style.margin) !== undefined ||
    SETS_APART.test(attributes.style ?? '')
  );
}

/** Whether its children are laid out as boxes, even those of running text. */
export function hasBoxes({ display = '' }: Style): boolean {
  return /flex|grid/.test(display);
}

export function valueOfInput({ type = '', value = '' }: Attributes): string {
  return WITHOUT_SHOWN_VALUE.test(type) ? '' : value;
}

export function generatedTextIn(css: string): string {
  // What is written as an escape is a sign or an icon.
  return Array.from(
    css.matchAll(GENERATED_TEXT),
    ([, double, single = '']) => ` ${(double ?? single).replace(/\\\w+/g, ' ')}`,
  ).join('');
}
