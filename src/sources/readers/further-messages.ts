// Finds messages where none should start: after the first one in a file, or below a start that is damaged.
import { find, peek, type Range } from '../../mime/bytes/source';
import { parseStructured } from '../../mime/header/parameters';
import { isForwarded, type Part } from '../../mime/part';
import { once } from '../../system/memo';
import { mailFieldsIn } from '../recognition/looks-like-mail';
import { isSeparator } from './from-line';

/** git gives each patch this line, whenever it was made. */
const GIT_LINE = /^From [\da-f]{40,64} Mon Sep 17 00:00:00 2001/;
/** A `From ` line below a blank one, of which one character may be wrong. */
const NEARLY_FROM_LINE =
  /\n(?:\r?\n[^>\n]?|[^>\n])(?:.rom |F.om |Fr.m |Fro. |From.)\S+ +\w{3} \w{3} [ \d]\d \d\d:\d\d.*\n/g;
const SAMPLE = 2048;
/** So much of a message's text is searched. */
const MAX_SEARCHED = 1 << 20;

export function isGitLine(line: string): boolean {
  return GIT_LINE.test(line);
}

/** The line that should close the parts of a message, if it has any. */
export function closingDelimiterOf(message: Range): string | undefined {
  const [header = ''] = peek(message, message.start, 65_536).split(/\n\r?\n/, 1);
  const field = /^content-type[ \t]*:(\s*multipart\/.*(?:\r?\n[ \t].*)*)/im.exec(header)?.[1];
  const boundary =
    field && parseStructured(field.replaceAll('\r', ''), undefined, undefined).parameters.get('boundary');
  return boundary ? `\n--${boundary.trim()}--` : undefined;
}

/**
 * Whether another message follows the first. That is `certain` where the first has visibly ended. Otherwise it is
 * only `likely`, since the text of a message may quote a mailbox.
 */
export function furtherMessageIn(message: Range): 'certain' | 'likely' | undefined {
  const closing = once(() => {
    const delimiter = closingDelimiterOf(message);
    return delimiter ? find(message, delimiter, message.start) : -1;
  });
  for (let at = find(message, '\nFrom ', message.start); at >= 0; at = find(message, '\nFrom ', at + 1)) {
    const text = peek(message, at + 1, SAMPLE);
    if (!startsMessage(text)) continue;
    const end = closing();
    if (end >= 0 && end < at) return 'certain';
    const followsBlankLine = /\n\r?$/.test(peek(message, Math.max(message.start, at - 2), 2));
    if (end < 0 && followsBlankLine && !isGitLine(text)) return 'likely';
  }
  return undefined;
}

/** The offset of the first `From ` line that surely starts a message, or -1. */
export function firstMessageIn(text: string): number {
  for (const { index } of text.matchAll(/(?<=[\n\0])From /g))
    if (startsMessage(text.slice(index, index + SAMPLE))) return index;
  return -1;
}

/**
 * Whether a message that has been scanned seems to hold others where no part accounts for them: after its last
 * delimiter, or in its one text. If it has been split from a mailbox, a sound `From ` line in it is a quotation.
 */
export function seemsToHoldMore(root: Part, isUnsplit: boolean): boolean {
  const start = root.children.at(-1)?.end ?? root.start;
  const rest = { source: root.source, start, end: Math.min(root.end, start + MAX_SEARCHED) };
  if (rest.end - start < 100 || isForwarded(root) || !mayHoldHeader(rest)) return false;
  const text = peek(rest, start, MAX_SEARCHED);
  for (const { 0: match, index } of text.matchAll(NEARLY_FROM_LINE)) {
    const line = match.trimStart();
    const follows = text.slice(index + match.length, index + match.length + SAMPLE);
    const isQuotation =
      isGitLine(line) || (!isUnsplit && line.startsWith('From ') && isSeparator(line, follows));
    if (!isQuotation && mailFieldsIn(follows).size > 0) return true;
  }
  return false;
}

/** Most text lacks this word, which is more quickly looked for without the line end before it. */
function mayHoldHeader(text: Range): boolean {
  return find(text, 'Subject:', text.start) >= 0;
}

function startsMessage(text: string): boolean {
  const end = text.indexOf('\n') + 1;
  return (
    end > 0 &&
    isSeparator(text.slice(0, end), text.slice(end)) &&
    mailFieldsIn(text.slice(end).trimStart()).size > 1
  );
}
