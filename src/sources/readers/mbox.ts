// mbox in its variants: mboxo and mboxrd, and mboxcl and mboxcl2 with their Content-Length.
import type { Scratch } from '../../mime/bytes/scratch';
import { CHUNK_SIZE, type Range, chunksOf, find, peek } from '../../mime/bytes/source';
import { FIELD_START } from '../../mime/header/header';
import type { FoundMessage, Input } from '../input';
import { MAX_MESSAGE_BYTES } from '../streams/byte-stream';
import { Spool } from '../streams/spool';
import { isSeparator, timeInFromLine } from './from-line';
import { startsWithMailHeader } from './recognition';
import { withoutPreamble } from './saved-file';

/** A byte-order mark and blank lines, which editors leave above the first message. */
const LEADING_BLANKS = /^(?:\xef\xbb\xbf)?\s*/;
const CONTENT_LENGTH = /\ncontent-length:[ \t]*(\d{1,12})[ \t]*\r?\n/i;
const BLANK_LINE = /\n\r?\n/;
const SHORT_SAMPLE = 2048;
/** A header longer than this is not searched for its Content-Length. */
const LONG_SAMPLE = 65536;

export function startsLikeMbox(head: string): boolean {
  const start = head.slice(LEADING_BLANKS.exec(head)?.[0].length);
  return start.startsWith('From ') && !FIELD_START.test(start);
}

export async function* readMbox({ content }: Input): AsyncGenerator<FoundMessage> {
  const spool = new Spool(content);
  const { range } = spool;
  try {
    const first = range.start + (LEADING_BLANKS.exec(content.head)?.[0].length ?? 0);
    for (let start = first, isLast = false; !isLast;) {
      spool.release(start);
      const extent = await extentAt(spool, start);
      const fromLine = peek(range, start, Math.min(extent.headerStart - start, SHORT_SAMPLE));
      isLast = extent.end >= range.end;
      yield {
        fileIs: isLast && start === first ? 'mailbox of one' : 'mailbox',
        open: (scratch) => ({ range: messageIn(range, extent, scratch) }),
        deliveredAt: () => timeInFromLine(fromLine),
      };
      start = extent.end;
    }
  } finally {
    spool.close();
  }
}

interface Extent {
  headerStart: number;
  /** The start of the next `From ` line, or the end of the file. */
  end: number;
  /** Whether its lines that start with "From " have been given a `>`. */
  isQuoted: boolean;
}

/** Finds the end of the message whose `From ` line is at `start`. */
async function extentAt(spool: Spool, start: number): Promise<Extent> {
  const { range } = spool;
  const headerStart = (await spool.find('\n', start)) + 1 || range.end;
  await spool.reach(headerStart + LONG_SAMPLE);
  const stated = await statedEnd(spool, headerStart);
  if (stated !== undefined) {
    const hasBareFrom = find({ ...range, end: stated }, '\nFrom ', headerStart) >= 0;
    return { headerStart, end: stated, isQuoted: !hasBareFrom };
  }
  // A second `From ` line right below the first starts nothing, so the search begins after its newline.
  for (let at = await spool.find('\nFrom ', headerStart); at >= 0; at = await spool.find('\nFrom ', at + 1)) {
    if (await isSeparatorAt(spool, at + 1)) return { headerStart, end: at + 1, isQuoted: true };
  }
  return { headerStart, end: range.end, isQuoted: true };
}

/** Where Content-Length says that the message ends, if a separator or the end of the file is there. */
async function statedEnd(spool: Spool, headerStart: number): Promise<number | undefined> {
  const { range } = spool;
  const short = peek(range, headerStart - 1, SHORT_SAMPLE);
  const sample = BLANK_LINE.test(short) ? short : peek(range, headerStart - 1, LONG_SAMPLE);
  const blank = BLANK_LINE.exec(sample);
  const length = blank && CONTENT_LENGTH.exec(sample.slice(0, blank.index + 1))?.[1];
  if (!blank || !length || Number(length) > MAX_MESSAGE_BYTES / 2) return undefined;
  const bodyEnd = headerStart - 1 + blank.index + blank[0].length + Number(length);
  await spool.reach(bodyEnd + SHORT_SAMPLE);
  if (bodyEnd > range.end) return undefined;
  const end = bodyEnd + (/^(\r?\n){0,2}/.exec(peek(range, bodyEnd, 4))?.[0].length ?? 0);
  if (end === range.end) return end;
  return peek(range, end - 1, 6) === '\nFrom ' && (await isSeparatorAt(spool, end)) ? end : undefined;
}

async function isSeparatorAt(spool: Spool, start: number): Promise<boolean> {
  const next = (await spool.find('\n', start)) + 1;
  if (next === 0) return false;
  await spool.reach(next + SHORT_SAMPLE);
  // Of a very long line, the sender is at its start and the date at its end.
  const { range } = spool;
  const line =
    next - start <= SHORT_SAMPLE
      ? peek(range, start, next - start)
      : peek(range, start, SHORT_SAMPLE / 2) + peek(range, next - SHORT_SAMPLE / 2, SHORT_SAMPLE / 2);
  return isSeparator(line, peek(range, next, SHORT_SAMPLE));
}

/** The message without its `From ` line and last blank line, and with `>From` undone. */
function messageIn(mbox: Range, { headerStart, end, isQuoted }: Extent, scratch: Scratch): Range {
  const message = { source: mbox.source, start: headerStart, end };
  // Some exports leave a blank line between the `From ` line and the header.
  const blank = /^\r?\n/.exec(peek(message, headerStart, 2))?.[0].length ?? 0;
  if (blank && startsWithMailHeader(peek(message, headerStart + blank, SHORT_SAMPLE))) message.start += blank;
  const tailStart = Math.max(message.start, end - 3);
  message.end -= /\n(\r?\n)$/.exec(peek(message, tailStart, 3))?.[1]?.length ?? 0;
  const hasQuotes = isQuoted && find(message, '>From ', message.start) >= 0;
  return withoutPreamble(hasQuotes ? scratch.keep(unquoted(message)) : message, true);
}

/** Takes one `>` from each line that matches `>+From `, as the mboxrd format has it. */
function* unquoted(message: Range): Generator<Buffer> {
  let held = '';
  for (const chunk of chunksOf(message)) {
    const text = held + chunk.toString('latin1');
    const lastLine = text.lastIndexOf('\n');
    const cut = lastLine >= 0 && text.length - lastLine < CHUNK_SIZE ? lastLine : text.length;
    held = text.slice(cut);
    yield unquote(text.slice(0, cut));
  }
  yield unquote(held);
}

function unquote(text: string): Buffer {
  return Buffer.from(text.replace(/\n>(?=>*From )/g, '\n'), 'latin1');
}
