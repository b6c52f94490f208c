// -noquotes in plain text: finds the earlier mail at the end of a reply. In doubt, it finds none.
import { senderOf } from '../../mime/header/envelope';
import { type Part, fieldText, fileNameOf, isForwarded } from '../../mime/part';
import {
  FORWARD_MARK,
  FORWARD_PREFIX,
  FROM_FIELD,
  ORIGINAL_MESSAGE,
  POINTS_BELOW,
  REPLY_PREFIX,
  SUBJECT_FIELD,
  isAttribution,
  mayIntroduceQuote,
} from './attributions';

export const QUOTE_MARK = '[quoted mail left out]';
/** A larger text is left as it is. */
const MAX_SIZE = 5_000_000;
const MAX_FIELD_LINES = 40;
const MAX_SIGNATURE_LINES = 15;
/** A signature or the footer of a list starts with such a line. It stays. */
const FOOTER_START = /^(-- ?|[-_=]{10,}.*|-----BEGIN PGP SIGNATURE-----)$/;
const PREFIXES = /^(\s*(\[[^\]]*\]|\p{L}{1,6}(\[\d+\])?\s?[:\uff1a]))+/u;
/** Below no more than "Dear Bo," the answer must be in the quotation. */
const ONLY_GREETING = /^\s*((\S+ ){0,2}\S*[,:]\s*)?$/;
/** A postscript, or initials before an answer. */
const ADDED_LINE = /^\s*(P\.? ?S\b|(?!RE|FW|CC|TO|BCC|FAX|TEL|URL)[A-Z]{2,3}: )/;
const COMPARED_LETTERS = 20;

/** What the header says of a message whose text may end in a quotation. */
export interface Reply {
  subject: string;
  sender: string;
  isMarkedAsReply: boolean;
}

/** The lines from `start` up to `end` are earlier mail. */
export interface Tail {
  start: number;
  end: number;
}

/** Undefined for the text of a file, of a forwarded letter, or of the message that forwards one. */
export function replyAround(part: Part): Reply | undefined {
  if (fileNameOf(part) !== undefined || part.end - part.start > MAX_SIZE) return undefined;
  let root = part;
  for (; root.parent; root = root.parent)
    if (root.parent.enclosed ?? isForwarded(root.parent)) return undefined;
  const subject = fieldText(root, 'subject') ?? '';
  if (FORWARD_PREFIX.test(subject)) return undefined;
  const isMarkedAsReply = REPLY_PREFIX.test(subject) || fieldText(root, 'in-reply-to') !== undefined;
  return { subject, sender: senderOf(root).name, isMarkedAsReply };
}

export function withoutQuotedText(text: string, reply: Reply): string {
  const lines = text.split('\n');
  const tail = tailOf(lines, reply);
  if (!tail) return text;
  return [
    ...lines.slice(0, tail.start),
    QUOTE_MARK,
    ...lines.slice(tail.end),
    ...(tail.end < lines.length ? [] : ['']),
  ].join('\n');
}

export function tailOf(lines: string[], reply: Reply): Tail | undefined {
  const tail = belowFields(lines, reply) ?? inQuoteSigns(lines, reply);
  if (!tail) return undefined;
  const own = lines
    .slice(0, tail.start)
    .filter((line) => !isQuoted(line) && !mayIntroduceQuote(line))
    .join('\n');
  const [first = '', second = ''] = lines.slice(tail.start, tail.end).filter((line) => /[^>\s]/.test(line));
  const isInDoubt =
    ONLY_GREETING.test(own) || POINTS_BELOW.test(own) || FORWARD_MARK.test(`${own}\n${first}\n${second}`);
  return isInDoubt || hasSignedAnswers(lines.slice(tail.start, tail.end), reply) ? undefined : tail;
}

/** The way of Gmail, Apple Mail and Thunderbird: an attribution, and then lines that start with ">". */
function inQuoteSigns(lines: string[], { isMarkedAsReply }: Reply): Tail | undefined {
  const end = lines.findLastIndex(isQuoted) + 1;
  const next = lines.slice(end).find((line) => !isBlank(line));
  if (end === 0 || (next !== undefined && !FOOTER_START.test(next.trimEnd()))) return undefined;
  const above = lines.findLastIndex((line, index) => index < end && !isQuoted(line) && !isBlank(line));
  // A long attribution is broken over several lines.
  for (let start = above; start >= 0 && start > above - 3 && !isBlank(lines[start] as string); start--)
    if (isAttribution(lines.slice(start, above + 1).join(' '))) return { start, end };
  const start = lines.findIndex((line, index) => index > above && isQuoted(line));
  const inside = lines
    .slice(start, start + 4)
    .map((line) => line.replace(/^> ?/, ''))
    .filter((line) => !isBlank(line));
  const [first = ''] = inside;
  if (isAttribution(first) || isAttribution(inside.slice(0, 2).join(' '))) return { start, end };
  const isIntroduced = mayIntroduceQuote(lines[above] ?? '') || ORIGINAL_MESSAGE.test(first);
  return isMarkedAsReply && isIntroduced ? { start, end } : undefined;
}

/** Outlook's way: the fields of the earlier mail, and then its text with no mark at all. */
function belowFields(lines: string[], { subject, sender }: Reply): Tail | undefined {
  const from = lines.findIndex((line) => FROM_FIELD.test(line));
  if (from < 0 || !REPLY_PREFIX.test(subject) || lines.slice(0, from).some(isQuoted)) return undefined;
  const fields = lines.slice(from, from + MAX_FIELD_LINES);
  const row = fields.findIndex((line) => SUBJECT_FIELD.test(line));
  const quotedSubject = SUBJECT_FIELD.exec(fields[row] ?? '')?.[1];
  // A letter with another subject has been pasted in, and is not the one that is answered.
  if (quotedSubject === undefined || row < 2 || topicOf(quotedSubject) !== topicOf(subject)) return undefined;
  // Where the earlier text does have marks, whatever lacks them is the writer's.
  const text = lines.slice(from + row + 1);
  const marked = text.findIndex(isQuoted);
  const isMarked =
    marked >= 0 && !text.slice(0, marked).some((line) => FROM_FIELD.test(line) || mayIntroduceQuote(line));
  if (isMarked && text.slice(marked).some((line) => !isQuoted(line) && !isBlank(line))) return undefined;
  // Further down are older messages, which may be the writer's too.
  const older = text.findIndex((line) => FROM_FIELD.test(line) || mayIntroduceQuote(line));
  const answered = older < 0 ? text : text.slice(0, older);
  const isSigned =
    sender !== '' &&
    text
      .slice(-MAX_SIGNATURE_LINES)
      .join('\n')
      .split(/^-- ?$/m)[1]
      ?.includes(sender);
  if (answered.some((line) => ADDED_LINE.test(line)) || (isSigned && older < 0)) return undefined;
  const above = lines.findLastIndex((line, index) => index < from && !isBlank(line));
  const hasRule =
    ORIGINAL_MESSAGE.test(lines[above] ?? '') || /^\s*[_\u2500-]{10,}\s*$/.test(lines[above] ?? '');
  return { start: hasRule ? above : from, end: lines.length };
}

/** People who answer inside an unmarked quotation put their name or initials first, as in "[Ann] Yes". */
function hasSignedAnswers(lines: string[], { sender }: Reply): boolean {
  const names: string[] = sender.toLowerCase().match(/\p{L}+/gu) ?? [];
  const initials = names.map((name) => name[0]);
  const marks = new Set([...names, names.join(' '), initials.join(''), initials.toReversed().join('')]);
  return lines.some((line) => {
    const [, bracketed, leading] =
      /\[([\p{L} ,.]{2,40})[\]:>]|^[>\s]*(\p{L}{2,20})(?::|>+) /u.exec(line) ?? [];
    return marks.has((bracketed ?? leading)?.toLowerCase().replace(/[,.]/g, '') ?? '\0');
  });
}

function topicOf(subject: string): string {
  return subject
    .replace(PREFIXES, '')
    .replace(/[^\p{L}\d]/gu, '')
    .toLowerCase()
    .slice(0, COMPARED_LETTERS);
}

function isQuoted(line: string): boolean {
  return line.startsWith('>');
}

function isBlank(line: string): boolean {
  return line.trim() === '';
}
