import { rtfIn } from '../containers/rtf-body';
import { copiesOf, peek } from '../mime/bytes/source';
import { decodeText, isWide } from '../mime/charsets/charsets';
import { type Part, fileNameOf } from '../mime/part';
import { decodedChunks, isEncoded, startOf, textChunks } from '../mime/part-content';
import { NO_COLOUR, type Palette } from '../text/palette';
import { summariseCalendar } from './calendar/calendar';
import { renderHtml } from './html/html';
import { withoutQuotedMail } from './quotes/quotes';
import { stripEnriched } from './text/enriched';
import { reflow } from './text/flowed';
import { linesOf, withoutCr } from './text/lines';
import { withWrappedLines } from './text/wrap';

/** Where rendered text is going. */
export interface Medium {
  columns: number;
  isTerminal: boolean;
  /** Whether the user asked for this width, so that it holds in a pipe too. */
  hasGivenWidth?: boolean;
  /** Whether HTML that is labelled as plain text is rendered. On a terminal it always is, and in a pipe never. */
  showsDisguisedHtml?: boolean;
  /** Whether our own marks and columns are left out. */
  isBare?: boolean;
  /** Whether the earlier mail at the end of a reply is left out. */
  hidesQuotes?: boolean;
  palette: Palette;
  /** Disarms a sender's text, if the medium would obey it. */
  guard: (text: string) => string;
}

/** Lines are left as long as they are. */
export const UNWRAPPED: Medium = {
  columns: Infinity,
  showsDisguisedHtml: true,
  isTerminal: false,
  palette: NO_COLOUR,
  guard: (text) => text,
};

/** For a search. */
export const BARE: Medium = { ...UNWRAPPED, isBare: true };

type Renderer = (text: Iterable<string>, part: Part, medium: Medium) => Iterable<string>;

/** ical.js needs the whole text. A larger calendar is an export, not an invitation. */
const MAX_CALENDAR = 1 << 20;
/** Eudora puts <x-html> around a page. */
const HTML_START = /^\s*(<x-html>|<!doctype html|<html[\s>])/i;

const RENDERERS: ReadonlyMap<string, Renderer> = new Map<string, Renderer>([
  ['html', (text, _, medium) => renderHtml(withoutCr(text), medium.columns, medium.isBare)],
  ['x-amp-html', (text, _, medium) => (medium.isBare ? renderHtml(withoutCr(text), Infinity, true) : text)],
  ['enriched', (text, _, medium) => stripEnriched(withoutCr(text), medium.columns)],
  ['calendar', renderCalendar],
  ['plain', renderPlain],
  ['rtf', renderRtf],
]);

/** A text part as it is to appear on the screen, in pieces, ending in a newline. */
export function* renderText(part: Part, medium: Medium): Generator<string> {
  const whole = medium.isTerminal || part.header.usesCrlf ? withoutCr(textChunks(part)) : textChunks(part);
  const isHtml = (medium.isTerminal || medium.showsDisguisedHtml) && isHtmlInDisguise(part);
  const decoded = medium.hidesQuotes
    ? withoutQuotedMail(whole, part, isHtml || part.subtype === 'html')
    : whole;
  const rendered = RENDERERS.get(isHtml ? 'html' : part.subtype)?.(decoded, part, medium) ?? decoded;
  const isColoured = medium.palette !== NO_COLOUR;
  let atLineStart = true;
  for (const piece of isColoured ? linesOf(rendered) : rendered) {
    if (piece === '') continue;
    const text = medium.guard(piece);
    yield isColoured && atLineStart && text.startsWith('>')
      ? text.replace(/[^\n]+/, (line) => medium.palette.quote(line))
      : text;
    atLineStart = piece.endsWith('\n');
  }
  if (!atLineStart) yield '\n';
}

/** Whether a body that is labelled as plain text is a whole page of HTML. */
export function isHtmlInDisguise(part: Part): boolean {
  if (part.subtype !== 'plain' || fileNameOf(part) !== undefined) return false;
  return HTML_START.test(isEncoded(part) ? startOf(part) : peek(part, part.start, 64));
}

/** The size that nmh gives for plain text: in the locale's charset, unless it was sent unencoded. */
export function convertedSize(part: Part, sizeInLocale: (text: string) => number): number {
  if (!isEncoded(part)) return part.end - part.start;
  let size = 0;
  for (const text of textChunks(part)) size += sizeInLocale(text);
  return size;
}

/** Piped, a joined paragraph stays one line, for the sake of grep. */
function renderPlain(text: Iterable<string>, { parameters }: Part, medium: Medium): Iterable<string> {
  if (parameters.get('format')?.toLowerCase() !== 'flowed')
    return medium.isTerminal ? withWrappedLines(text, medium.columns) : text;
  return reflow(
    withoutCr(text),
    medium.isTerminal || medium.hasGivenWidth ? medium.columns : Infinity,
    parameters.get('delsp')?.toLowerCase() === 'yes',
  );
}

function renderRtf(text: Iterable<string>, part: Part, medium: Medium): Iterable<string> {
  const document = rtfIn(part);
  if (!document) return text;
  return document.isHtml
    ? renderHtml(withoutCr([document.text]), medium.columns, medium.isBare)
    : withoutCr([document.text]);
}

function renderCalendar(text: Iterable<string>, part: Part, medium: Medium): Iterable<string> {
  if (part.end - part.start > MAX_CALENDAR) return text;
  // A line may be folded in the middle of a character (RFC 5545, 3.1), so the bytes are unfolded first.
  const raw = Buffer.concat([...copiesOf(decodedChunks(part, 'exact'))]).toString('latin1');
  const charset = part.parameters.get('charset');
  const whole = decodeText(
    Buffer.from(isWide(charset) ? raw : raw.replace(/\r?\n[ \t]/g, ''), 'latin1'),
    charset,
    part.context.charset,
  );
  const summary = summariseCalendar(whole, medium.columns, part.parameters.get('method'));
  return summary === undefined ? text : [summary];
}
