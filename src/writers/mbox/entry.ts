// One message as an entry of an mboxrd file.
import { type Range, chunksOf } from '../../mime/bytes/source';
import { isWide } from '../../mime/charsets/charsets';
import { type Part, descendants, fileNameOf, isMultipart, isTextual } from '../../mime/part';
import { withoutCr } from '../../render/text/lines';
import { WINDOW_SIZE } from '../../system/tuning';
import type { FiledMessage } from '../filed-message';

const FROM_AT_LINE_START = /\n(?=>*From )/g;
/** What may turn out to be such a line once more bytes have come. */
const UNDECIDED_END = /\n>*(?:F(?:r(?:om?)?)?)?$/;

/** Such as "Mon Mar  2 10:00:00 2026", in UTC. */
export function timeForFromLine(clock: number): string {
  const [weekday = '', day = '', month, year, time] = new Date(clock * 1000).toUTCString().split(' ');
  return `${weekday.slice(0, 3)} ${month} ${day.replace(/^0/, ' ')} ${time} ${year}`;
}

/** `start` is the `From ` line with its newline. */
export function* entryOf(start: string, filed: FiledMessage): Generator<Buffer> {
  let ready = start.slice(0, -1);
  let held = '\n';
  for (const piece of textOfMessage(filed)) {
    const text = held + piece;
    held = UNDECIDED_END.exec(text.slice(-1000))?.[0] ?? '';
    const decided = text.slice(0, text.length - held.length);
    ready += decided.includes('From ') ? decided.replace(FROM_AT_LINE_START, '\n>') : decided;
    if (ready.length < WINDOW_SIZE) continue;
    yield Buffer.from(ready, 'latin1');
    ready = '';
  }
  yield Buffer.from(`${ready}${held}${held === '\n' ? '' : '\n'}\n`, 'latin1');
}

/** An mbox has Unix line ends. A file that travels without an encoding keeps its own, since they are among its bytes. */
function* textOfMessage({ root, header, body }: FiledMessage): Generator<string> {
  const hasBlankLine = /(^|\n)\r*\n$/.test(header);
  const missingLines = /[^\n]$/.test(header) ? '\n\n' : '\n';
  yield header.replace(/\r+\n/g, '\n') + (hasBlankLine ? '' : missingLines);
  const isKept = (part: Part): boolean =>
    !isMultipart(part) &&
    part.source === body.source &&
    part.encoding !== 'base64' &&
    (!isTextual(part) || fileNameOf(part) !== undefined || isWide(part.parameters.get('charset')));
  let start = body.start;
  for (const kept of root.header.usesCrlf ? [...descendants(root).filter(isKept), undefined] : [body]) {
    yield* withoutCr(asText({ ...body, start, end: kept?.start ?? body.end }));
    if (kept) yield* asText(kept);
    start = kept?.end ?? start;
  }
}

function* asText(range: Range): Generator<string> {
  for (const chunk of chunksOf(range)) yield chunk.toString('latin1');
}
