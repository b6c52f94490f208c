import { FIELD_START } from '../mime/header';
import type { Scratch } from '../mime/scratch';
import { CHUNK_SIZE, type Range, chunksOf, find, nextLine, peek } from '../mime/source';

/** A `From ` line, and then a header field. */
const SEPARATOR = /^From (.*)\r?\n(?:>From .*\r?\n)?(?=[!-9;-~]+[ \t]{0,20}:)/;
const SAMPLE = 600;

export function startsLikeMbox(file: Range): boolean {
  const start = peek(file, file.start, SAMPLE);
  return start.startsWith('From ') && !FIELD_START.test(start);
}

/** The offset of each message's `From ` line. A line of text that begins that way is not taken for one. */
export function* messageOffsets(mbox: Range): Generator<number> {
  const firstHeader = nextLine(mbox, mbox.start);
  yield mbox.start;
  for (let at = find(mbox, '\nFrom ', mbox.start); at >= 0; at = find(mbox, '\nFrom ', at + 1)) {
    const isSecondFromLine = at + 1 === firstHeader;
    if (!isSecondFromLine && isSeparator(peek(mbox, at + 1, SAMPLE))) yield at + 1;
  }
}

/** A real one gives a time and a year, or as some exports do, at most a sender. */
function isSeparator(text: string): boolean {
  const rest = SEPARATOR.exec(text)?.[1]?.trim();
  return (
    rest !== undefined &&
    (/^(-?|[^\s@]+@\S+|MAILER-DAEMON)$/.test(rest) || (/\d:\d\d/.test(rest) && /\d{4}/.test(rest)))
  );
}

/** The message between two offsets, without its `From ` line and last blank line, and with `>From` undone. */
export function messageBetween(mbox: Range, from: number, to: number, scratch: Scratch): Range {
  const message = { source: mbox.source, start: nextLine(mbox, from), end: to };
  const tailStart = Math.max(message.start, to - 3);
  message.end -= /\n(\r?\n)$/.exec(peek(message, tailStart, 3))?.[1]?.length ?? 0;
  return find(message, '>From ', message.start) < 0 ? message : scratch.keep(unquoted(message));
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
