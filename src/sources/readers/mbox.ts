// mbox in its variants: mboxo and mboxrd, and mboxcl and mboxcl2 with their Content-Length.
import type { Scratch } from '../../mime/bytes/scratch';
import { type Range, chunksOf, find, peek } from '../../mime/bytes/source';
import { decodeRaw } from '../../mime/charsets/charsets';
import { FIELD_START } from '../../mime/header/header';
import { mayHaveBinaryPart, zeroRunIn } from '../../mime/zero-runs';
import { once } from '../../system/memo';
import type { Input } from '../input';
import type { ReadContext } from '../read-context';
import { startsWithMailHeader } from '../recognition/looks-like-mail';
import type { FoundMessage } from '../stored-message';
import { MAX_MESSAGE_BYTES } from '../streams/byte-stream';
import { Spool } from '../streams/spool';
import { isMboxName } from '../trees/names';
import { FILED_LINE, hasDoubtfulTime, isSeparator, timeInFromLine } from './from-line';
import { closingDelimiterOf, isGitLine } from './further-messages';
import { withoutPreamble } from './saved-file';

/** A byte-order mark and blank lines, which editors leave above the first message. */
const LEADING_BLANKS = /^(?:\xef\xbb\xbf)?\s*/;
const CONTENT_LENGTH = /\ncontent-length:[ \t]*(\d{1,12})[ \t]*\r?\n/i;
const BLANK_LINE = /\n\r?\n/;
/** As the mboxrd format has it. */
const QUOTED_FROM = /\n>(?=>*From )/g;
const ANY_QUOTED_FROM = /\n>(?=>*From)/g;
const FOLDER_DATA_SIGNS = [
  /\nX-IMAP: *\d+ +\d+/i,
  /\nSubject: DON'T DELETE THIS MESSAGE -- FOLDER INTERNAL DATA/,
];
const EUDORA_LINE = 'From ???@???';
const EUDORA_FILE = '\nAttachment Converted: ';
/** A longer line is not held back until its end. Its quoting has been seen by then. */
const MAX_HELD_LINE = 120 * 1024;
const GIT_SAMPLE = 128;
const SHORT_SAMPLE = 2048;
/** A header longer than this is not searched for its Content-Length. */
const LONG_SAMPLE = 65536;
/** A header's end is looked for in each of these sizes in turn. */
const HEADER_SAMPLES = [4096, 16_384, LONG_SAMPLE];

export function startsLikeMbox(head: string): boolean {
  const start = head.slice(LEADING_BLANKS.exec(head)?.[0].length);
  return start.startsWith('From ') && !FIELD_START.test(start);
}

/** The first message may lack its `From ` line. Whatever else stands above the first such line is left out. */
export async function* readMbox(
  { content, label, name }: Input,
  context: ReadContext,
): AsyncGenerator<FoundMessage> {
  const spool = new Spool(content);
  const { range } = spool;
  try {
    const blanks = LEADING_BLANKS.exec(content.head)?.[0].length ?? 0;
    const hasHeaderFirst = FIELD_START.test(content.head);
    const isWhole = hasHeaderFirst || startsLikeMbox(content.head);
    const first = isWhole ? range.start + blanks : (await extentToSeparator(spool, range.start)).end;
    for (let start = first, isLast = false; !isLast;) {
      spool.release(start);
      const extent = await extentAt(
        spool,
        start === first && hasHeaderFirst ? start : (await spool.find('\n', start)) + 1 || range.end,
      );
      const fromLine = peek(range, start, Math.min(extent.headerStart - start, SHORT_SAMPLE));
      const whole = { source: range.source, start, end: extent.end };
      const zeros = zeroRunIn(whole);
      if (zeros >= 0 && !mayHaveBinaryPart(whole))
        context.fail(
          label,
          `it is damaged: it has a run of zero bytes at byte ${zeros - range.start}, so messages may be missing`,
        );
      isLast = extent.end >= range.end;
      if (start === first && isFolderData(whole)) {
        start = extent.end;
        continue;
      }
      const fileIs = isLast && start === first ? 'mailbox of one' : 'mailbox';
      yield {
        fileIs,
        open: (scratch) => ({
          range: messageIn(range, extent, scratch),
          losses: fromLine.startsWith(EUDORA_LINE) ? filesKeptByEudora(whole, context) : undefined,
        }),
        filing: {
          arrivedAt: () => timeInFromLine(fromLine),
          isArrivalInDoubt: () => hasDoubtfulTime(fromLine),
          isFiled: () => fromLine.startsWith(FILED_LINE),
        },
        place: whole,
        offset: start - range.start,
      };
      if (isLast && !content.damage && endsAbruptly(whole, fileIs === 'mailbox' || isMboxName(name)))
        context.warn(label, 'warning: it ends in the middle of a line, so it may be cut short');
      start = extent.end;
    }
  } finally {
    spool.close();
  }
}

/** UW's server and Dovecot keep their notes in a first message, which they show to no client. */
function isFolderData(message: Range): boolean {
  const [header = ''] = peek(message, message.start, SHORT_SAMPLE).split(BLANK_LINE, 1);
  return FOLDER_DATA_SIGNS.every((sign) => sign.test(header));
}

interface Extent {
  headerStart: number;
  /** The start of the next `From ` line, or the end of the file. */
  end: number;
  /** Whether its lines that start with "From " have been given a `>`. */
  isQuoted: boolean;
  /** False if it surely has no ">From". */
  mayHaveQuotes: boolean;
}

/** Finds the end of the message whose header is at `headerStart`. */
async function extentAt(spool: Spool, headerStart: number): Promise<Extent> {
  const { range } = spool;
  await spool.reach(headerStart + LONG_SAMPLE);
  const stated = headerStart > range.start ? await statedEnd(spool, headerStart) : undefined;
  // A second `From ` line right below the first starts nothing, so the search begins after its newline.
  if (stated === undefined) return extentToSeparator(spool, headerStart);
  const hasBareFrom = find({ ...range, end: stated }, '\nFrom ', headerStart) >= 0;
  return { headerStart, end: stated, isQuoted: !hasBareFrom, mayHaveQuotes: true };
}

/** It ends where the next message starts, or with the file. After a crash, that one may follow a run of zeros. */
async function extentToSeparator(spool: Spool, headerStart: number): Promise<Extent> {
  const { range } = spool;
  const extent = { headerStart, end: -1, isQuoted: true, mayHaveQuotes: false };
  const closing = once(() => closingDelimiterOf({ ...range, start: headerStart }));
  let searched = headerStart;
  for (let at = await spool.find('From', headerStart + 1); at >= 0; at = await spool.find('From', at + 1)) {
    const before = peek(range, at - 1, 1);
    extent.mayHaveQuotes ||= before === '>';
    if (before !== '\n' && before !== '\0') continue;
    if (range.end < at + GIT_SAMPLE) await spool.reach(at + GIT_SAMPLE);
    const start = peek(range, at, GIT_SAMPLE);
    if (!start.startsWith('From ') || !(await isSeparatorAt(spool, at))) continue;
    extent.end = at;
    if (!isGitLine(start)) return extent;
    // A patch that was pasted into a message must not cut off the parts that follow it.
    const delimiter = closing();
    if (!delimiter || find({ ...range, end: at }, delimiter, searched) >= 0) return extent;
    searched = at;
  }
  extent.end = range.end;
  return extent;
}

/** A single message that was saved with its `From ` line often lacks the last line break. */
function endsAbruptly(last: Range, isMailbox: boolean): boolean {
  const tail = peek(last, Math.max(last.start, last.end - 200), 200);
  return !tail.endsWith('\n') && (isMailbox || /\n\r?\n(F|Fr|Fro|From( .*)?)$/.test(tail));
}

/** Eudora takes each file out of its message, and leaves a line with the path. */
function filesKeptByEudora(message: Range, context: ReadContext): string[] {
  const losses: string[] = [];
  const nextAfter = (position: number): number => find(message, EUDORA_FILE, position + 1);
  for (let at = nextAfter(message.start); at >= 0; at = nextAfter(at)) {
    const [path = ''] = peek(message, at + EUDORA_FILE.length, 1024).split(/[\r\n]/, 1);
    losses.push(
      `its file ${decodeRaw(path, undefined, context.charset)} is absent: Eudora keeps it outside the mailbox`,
    );
  }
  return losses;
}

/** Where Content-Length says that the message ends, if a separator or the end of the file is there. */
async function statedEnd(spool: Spool, headerStart: number): Promise<number | undefined> {
  const { range } = spool;
  let sample = '';
  let blank: RegExpExecArray | null = null;
  for (const size of HEADER_SAMPLES) {
    sample = peek(range, headerStart - 1, size);
    blank = BLANK_LINE.exec(sample);
    if (blank) break;
  }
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
function messageIn(
  mbox: Range,
  { headerStart, end, isQuoted, mayHaveQuotes }: Extent,
  scratch: Scratch,
): Range {
  const message = { source: mbox.source, start: headerStart, end };
  // Some exports leave a blank line between the `From ` line and the header.
  const blank = /^\r?\n/.exec(peek(message, headerStart, 2))?.[0].length ?? 0;
  if (blank && startsWithMailHeader(peek(message, headerStart + blank, SHORT_SAMPLE))) message.start += blank;
  const tailStart = Math.max(message.start, end - 3);
  message.end -= /\n(\r?\n)$/.exec(peek(message, tailStart, 3))?.[1]?.length ?? 0;
  if (!mayHaveQuotes) return withoutPreamble(message, true);
  if (hasQuotedFromField(message)) return scratch.keep(unquoted(message, ANY_QUOTED_FROM));
  const hasQuotes = isQuoted && find(message, '>From ', message.start) >= 0;
  return withoutPreamble(hasQuotes ? scratch.keep(unquoted(message, QUOTED_FROM)) : message, true);
}

/** imap-backup quotes every line that starts with "From", and so the message's own From field too. */
function hasQuotedFromField(message: Range): boolean {
  const at = find(
    { ...message, end: Math.min(message.end, message.start + LONG_SAMPLE / 4) },
    '>From:',
    message.start,
  );
  if (at < 0) return false;
  const [header = ''] = peek(message, message.start, LONG_SAMPLE).split(BLANK_LINE, 1);
  return /^>From:/m.test(header) && !/^From:/im.test(header);
}

/** Takes one `>` from each line that `quote` matches. */
function* unquoted(message: Range, quote: RegExp): Generator<Buffer> {
  const unquote = (text: string): Buffer => Buffer.from(text.replace(quote, '\n'), 'latin1');
  let held = '';
  const first = quote === ANY_QUOTED_FROM && peek(message, message.start, 6) === '>From:' ? 1 : 0;
  for (const chunk of chunksOf({ ...message, start: message.start + first })) {
    const text = held + chunk.toString('latin1');
    const lastLine = text.lastIndexOf('\n');
    const cut = lastLine >= 0 && text.length - lastLine < MAX_HELD_LINE ? lastLine : text.length;
    held = text.slice(cut);
    yield unquote(text.slice(0, cut));
  }
  yield unquote(held);
}
