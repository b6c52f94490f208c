import { isEncoded, textChunks } from '../../../mime/content';
import type { Part } from '../../../mime/part';
import { NO_COLOUR } from '../../../system/colour';
import { sizeInLocale } from '../../../system/locale';
import type { Screen } from '../screen';
import { summariseCalendar } from './calendar';
import { stripEnriched } from './enriched';
import { reflow } from './flowed';
import { renderHtml } from './html';
import { linesOf, withoutCr } from './lines';

type Renderer = (text: Iterable<string>, part: Part, screen: Screen) => Iterable<string>;

/** ical.js needs the whole text. A larger calendar is an export, not an invitation. */
const MAX_CALENDAR = 1 << 20;

const RENDERERS: ReadonlyMap<string, Renderer> = new Map<string, Renderer>([
  ['html', (text, _, screen) => renderHtml(withoutCr(text), screen.columns)],
  ['enriched', (text, _, screen) => stripEnriched(withoutCr(text), screen.columns)],
  ['calendar', renderCalendar],
  ['plain', renderPlain],
]);

/** A text part as it is to appear on the screen, in pieces, ending in a newline. */
export function* renderText(part: Part, screen: Screen): Generator<string> {
  const decoded = screen.isTerminal || part.header.usesCrlf ? withoutCr(textChunks(part)) : textChunks(part);
  const rendered = RENDERERS.get(part.subtype)?.(decoded, part, screen) ?? decoded;
  const isColoured = screen.palette !== NO_COLOUR;
  let atLineStart = true;
  for (const piece of isColoured ? linesOf(rendered) : rendered) {
    if (piece === '') continue;
    const text = screen.guard(piece);
    yield isColoured && atLineStart && text.startsWith('>')
      ? text.replace(/[^\n]+/, (line) => screen.palette.quote(line))
      : text;
    atLineStart = piece.endsWith('\n');
  }
  if (!atLineStart) yield '\n';
}

/** The size that nmh gives for plain text: in the locale's charset, unless it was sent unencoded. */
export function convertedSize(part: Part): number {
  if (!isEncoded(part)) return part.end - part.start;
  let size = 0;
  for (const text of textChunks(part)) size += sizeInLocale(text);
  return size;
}

/** Piped, a joined paragraph stays one line, for the sake of grep. */
function renderPlain(text: Iterable<string>, { parameters }: Part, screen: Screen): Iterable<string> {
  if (parameters.get('format')?.toLowerCase() !== 'flowed') return text;
  return reflow(
    withoutCr(text),
    screen.isTerminal ? screen.columns : Infinity,
    parameters.get('delsp')?.toLowerCase() === 'yes',
  );
}

function renderCalendar(text: Iterable<string>, part: Part, screen: Screen): Iterable<string> {
  if (part.end - part.start > MAX_CALENDAR) return text;
  const whole = [...text].join('');
  return [summariseCalendar(whole, screen.columns) ?? whole];
}
