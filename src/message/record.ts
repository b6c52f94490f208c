import { formatIsoDate } from '../dates/dates';
import { parseDate } from '../dates/parse-date';
import { addressesIn } from '../mime/header/addresses';
import { decodeWords } from '../mime/header/encoded-words';
import { shownParameters, shownValues } from '../mime/header/shown-fields';
import { fieldText, fileNameOf, mediaType, type Part, valueAsText } from '../mime/part';
import { decodedSize } from '../mime/part-content';
import { absenceOf } from '../mime/stubs';
import type { Excerpt, StoredMessage } from '../sources/stored-message';
import { resolve } from '../system/platform/paths';
import { flagsOf, kindOf, mailboxesOf } from './filing';
import type { OpenMessage } from './open-message';
import type { ContentRecord, Envelope, MessageRecord, PartRecord, Whereabouts } from './record-types';

/** Which parts a record is to describe, and the content of external parts that is at hand. */
export interface PartChoice {
  listed: ReadonlySet<Part>;
  bodies: ReadonlyMap<Part, Part>;
  texts?: ReadonlyMap<Part, string | null>;
}

const MESSAGE_ID = /<[^<>]+>/g;
/** An excerpt may have been cut in the middle of one. */
const HALF_CHARACTER = /^[\udc00-\udfff]|[\ud800-\udbff]$/g;
const COMMENT = /\([^()<>]*\)/g;
/** The start of a word that a command line takes for a switch or a folder. */
const NOT_A_PATH = /^[-+@]./;

/** mhlist(1) documents the fields. */
export function recordOf(open: OpenMessage, choice?: PartChoice): MessageRecord {
  const { root, range, message } = open;
  const isListed = (part: Part): boolean => choice?.listed.has(part) ?? true;
  const describe = (part: Part): PartRecord => ({
    ...contentRecord(part, part),
    ...(part.enclosed && { message: envelopeOf(part.enclosed) }),
    ...(part.referent && { external: contentRecord(part.referent, choice?.bodies.get(part)) }),
    ...(choice?.texts?.has(part) && { text: choice.texts.get(part) }),
    parts: part.children.filter(isListed).map(describe),
  });
  return {
    ...whereaboutsOf(message),
    ...envelopeOf(root),
    label: labelOf(message),
    size: range.end - range.start,
    bcc: addressesIn(root, 'bcc'),
    replyTo: addressesIn(root, 'reply-to'),
    inReplyTo: identifiersIn(root, 'in-reply-to')[0] ?? null,
    references: identifiersIn(root, 'references'),
    flags: flagsOf(open),
    kind: kindOf(open),
    mailboxes: mailboxesOf(open),
    parts: isListed(root) ? [describe(root)] : [],
    ...(message.thread !== undefined && { thread: message.thread }),
    ...excerptFields(open.filterResult?.excerpt),
  };
}

function excerptFields(excerpt: Excerpt | undefined): Pick<MessageRecord, 'excerpt' | 'excerptFile'> {
  if (!excerpt) return {};
  const { before, match, after, file } = excerpt;
  return {
    excerpt: `${before}${match}${after}`.replace(HALF_CHARACTER, '').trim(),
    excerptFile: file ?? null,
  };
}

export function whereaboutsOf({ path, mailbox, number }: StoredMessage): Whereabouts {
  return {
    source: path === '-' || path.startsWith('-/') ? path : resolve(path),
    folder: mailbox.folder?.place.name ?? null,
    message: number ?? null,
  };
}

function envelopeOf(message: Part): Envelope {
  return {
    from: addressesIn(message, 'from'),
    to: addressesIn(message, 'to'),
    cc: addressesIn(message, 'cc'),
    ...namesOf(message),
  };
}

/** The fields that tell a message from others by the same people. */
export function namesOf(message: Part): Pick<Envelope, 'date' | 'subject' | 'messageId'> {
  const date = parseDate(fieldText(message, 'date') ?? '');
  return {
    date: date ? formatIsoDate(date) : null,
    subject: fieldText(message, 'subject') ?? null,
    messageId: fieldText(message, 'message-id') ?? null,
  };
}

/** A message of an MH folder is known to the user by its number, but only its path names it anywhere. */
export function labelOf({ label, path, mailbox }: StoredMessage): string {
  if (mailbox.folder) return path;
  return NOT_A_PATH.test(label) ? `./${label}` : label;
}

/** The Message-IDs in a field. Old mailers put words between them, and some leave out the brackets. */
export function identifiersIn(message: Part, name: string): string[] {
  const text = valueAsText(message, shownValues(message, name).join(' ')).replace(COMMENT, ' ');
  const decoded = text.includes('<') ? text : decodeWords(text, undefined);
  const bracketed = decoded.match(MESSAGE_ID)?.map((each) => each.replace(/\s+/g, ''));
  if (bracketed) return bracketed;
  const words = decoded.split(/[\s,]+/).filter(Boolean);
  return words.every((word) => word.includes('@')) ? words.map((word) => `<${word}>`) : [];
}

/** `content` is the part that has the bytes, if they are at hand. */
function contentRecord(part: Part, content: Part | undefined): ContentRecord {
  return {
    number: part.number,
    type: mediaType(part),
    parameters: Object.fromEntries(shownParameters(part, 'content-type', part.parameters)),
    filename: fileNameOf(part) ?? null,
    disposition: part.disposition?.value.toLowerCase() || null,
    description: fieldText(part, 'content-description') ?? null,
    contentId: fieldText(part, 'content-id') ?? null,
    encoding: part.encoding,
    size: content ? decodedSize(content, 'exact') : null,
    absent: absenceOf(part) ?? null,
  };
}
