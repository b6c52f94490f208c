// -noquotes in HTML. The tags say where a quotation may start, and the rules for plain text decide whether it does.
import { renderHtml } from '../html/html';
import { isAttribution } from './attributions';
import { QUOTE_MARK, type Reply, tailOf } from './plain-tail';

const MARK = `<p><i>${QUOTE_MARK}</i></p>`;
const BLOCKQUOTE_TAG = /<!--[^]*?(?:-->|$)|<(\/?)blockquote\b[^<>]*>/gi;
/** What the versions of Outlook put above the fields of the earlier mail. */
const OUTLOOK_START =
  /(?:<hr\b[^<>]*>\s*)?<div\b[^<>]*(?:divRplyFwdMsg|border-top: ?solid|border-style: ?solid none none|OutlookMessageHeader)[^<>]*>|-{5}Original Message-{5}/i;
/** The element in which Gmail or Thunderbird has the attribution. */
const ATTRIBUTION_START = /<div\b[^<>]*(?:gmail_attr|moz-cite-prefix)[^<>]*>/gi;
/** The usual colour of answers that are typed into a quotation. */
const RED = /(?<!-)color\s*[:=]\s*["']?(?:red\b|#(?:f00\b|ff0000|c00000|cc0000)|rgb\(255, ?0, ?0\))/i;
const MAX_ATTRIBUTION_HTML = 2000;

export function withoutQuotedHtml(html: string, reply: Reply): string {
  const cut = withoutOutlooksTail(html, reply) ?? withoutLastBlockquote(html, reply) ?? html;
  return cut.split(RED).length < html.split(RED).length ? html : cut;
}

function withoutOutlooksTail(html: string, reply: Reply): string | undefined {
  const start = html.search(OUTLOOK_START);
  if (start < 0 || blockquotesIn(html).some((each) => each.start < start)) return undefined;
  const own = linesIn(html.slice(0, start));
  const rest = linesIn(html.slice(start));
  const tail = tailOf([...own, ...rest], reply);
  const isAllOfRest =
    tail?.end === own.length + rest.length &&
    rest
      .slice(0, Math.max(0, tail.start - own.length))
      .join('')
      .trim() === '';
  return isAllOfRest ? html.slice(0, start) + MARK : undefined;
}

function withoutLastBlockquote(html: string, reply: Reply): string | undefined {
  const quotes = blockquotesIn(html);
  const last = quotes.pop();
  if (!last) return undefined;
  let { start } = last;
  // Apple Mail has the attribution in a quotation of its own.
  for (const before of quotes.toReversed()) {
    if (!isEmpty(html.slice(before.end, start))) break;
    start = before.start;
  }
  const own = linesIn(html.slice(0, start));
  const quoted = linesIn(html.slice(start, last.end)).map((line) =>
    line.startsWith('>') ? line : `> ${line}`,
  );
  const tail = tailOf([...own, ...quoted, ...linesIn(html.slice(last.end))], reply);
  if (!tail || tail.start > own.length) return undefined;
  const from = Math.max(0, start - MAX_ATTRIBUTION_HTML);
  const opening = [...html.slice(from, start).matchAll(ATTRIBUTION_START)].at(-1);
  const attribution = opening ? html.slice(from + opening.index, start) : '';
  const cut = isAttribution(linesIn(attribution).join(' ')) ? start - attribution.length : start;
  return html.slice(0, cut) + MARK + html.slice(last.end);
}

/** The outermost ones. One that is never closed may hold anything, and is not given. */
function blockquotesIn(html: string): { start: number; end: number }[] {
  const found: { start: number; end: number }[] = [];
  let depth = 0;
  let start = 0;
  for (const { 0: tag, 1: slash, index } of html.matchAll(BLOCKQUOTE_TAG)) {
    if (slash === '' && depth++ === 0) start = index;
    if (slash === '/' && depth > 0 && --depth === 0) found.push({ start, end: index + tag.length });
  }
  return found;
}

/** Where links lead is left out, since an attribution has its address as one. */
function linesIn(html: string): string[] {
  return [...renderHtml([html.replaceAll('\r', '').replace(/<\/?a\b[^<>]*>/gi, '')], Infinity)]
    .join('')
    .replaceAll('\xa0', ' ')
    .trimEnd()
    .split('\n');
}

function isEmpty(html: string): boolean {
  return !/<img\b/i.test(html) && linesIn(html).join('').trim() === '';
}
