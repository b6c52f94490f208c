// What the index keeps of one message. It is worked out with the matcher's own texts, so that the two agree.
import { OCR_FAULTS } from '../documents/ocr';
import { EVERY_PART } from '../message/body-text';
import { isMarkedDeleted } from '../message/filing';
import { OpenMessage, type TreeOptions } from '../message/open-message';
import { type MessageFacts, factsOf } from '../message/overview';
import { describePerson } from '../mime/header/addresses';
import { fieldValues } from '../mime/header/header';
import { type Part, decodedValue } from '../mime/part';
import { foldLiteral } from '../query/literal-text';
import { everyoneIn, likelyLocalParts } from '../query/people';
import { PEOPLE_SHOWN, SearchedMessage } from '../query/searched-message';
import { foldWords, formsOf, wordPatternFor } from '../query/words';
import { timeOfMessage } from '../sources/filing/message-time';
import { ReadContext } from '../sources/read-context';
import type { StoredMessage } from '../sources/stored-message';
import { DOCUMENT_FAULTS, type DocumentText } from '../system/documents/document-text';
import {
  type GuardedReader,
  type KnownDocuments,
  digestOfDocument,
} from '../system/documents/guarded-reader';
import { InternalError } from '../system/errors';
import type { Problem } from '../system/problems';
import { HEADER_COLUMNS, ZONE_MARGIN } from './candidates';
import { MARK, type WordColumn } from './index-database';

export interface MessageEntry {
  words: Record<WordColumn, string>;
  time: number | null;
  size: number;
  marks: number;
  /** Absent if it is not to be counted in its file's overview. */
  facts?: MessageFacts;
  /** What `list -stats` would warn of. */
  warnings?: string[];
  /** How many pictures, sounds and films in it were not read. */
  media: number;
  /** Its documents that are not worth reading again. */
  documents: KnownDocuments;
}

/** A longer word could be cut, by FTS5 or between two windows of a text. */
const OVERLONG_WORD = 4000;
const AS_FOR_STATS: TreeOptions = { prefer: [], attachments: true };
const MAX_CHARACTERS = 40_000_000;

/** For a message that has not been opened. */
export async function entryOf({
  message,
  context: { buffers },
  documents,
}: OpenMessage): Promise<MessageEntry> {
  const entry: MessageEntry = {
    words: { sender: '', recipients: '', subject: '', body: '', names: '', rest: '' },
    time: null,
    size: 0,
    marks: 0,
    media: 0,
    documents: {},
  };
  const problems: Problem[] = [];
  const context = new ReadContext({ onProblem: (problem) => problems.push(problem), buffers, documents });
  const open = new OpenMessage(message, context, AS_FOR_STATS);
  try {
    await addWords(entry, new SearchedMessage(open, []));
    const facts = factsOf(open.prepare(), EVERY_PART);
    open.reportDamage(open.root);
    entry.time = timeOfMessage(open.root, message) ?? null;
    entry.size = facts.size;
    if (problems.some(({ severity }) => severity === 'error')) entry.marks |= MARK.unknown;
    if (isMarkedDeleted(open) || isNearNewYear(entry.time)) entry.marks |= MARK.uncounted;
    if (entry.marks & (MARK.unknown | MARK.uncounted)) return entry;
    entry.facts = facts;
    if (problems.length > 0) entry.warnings = warningsOfStats(message, context);
  } catch (error) {
    if (error instanceof InternalError) throw error;
    // A run will read it, and say what is wrong.
    entry.marks |= MARK.unknown;
    entry.facts = undefined;
  } finally {
    open.close();
  }
  return entry;
}

/** The message is opened anew, since the search for its words may have met more than `list -stats` would. */
function warningsOfStats(message: StoredMessage, context: ReadContext): string[] {
  const warnings: string[] = [];
  const open = new OpenMessage(
    message,
    context.reportingTo((problem) => warnings.push(problem.message)),
    AS_FOR_STATS,
  );
  try {
    factsOf(open.prepare(), EVERY_PART);
    open.reportDamage(open.root);
    return warnings;
  } finally {
    open.close();
  }
}

async function addWords(entry: MessageEntry, message: SearchedMessage): Promise<void> {
  const add = (column: WordColumn, forms: Iterable<string>): void => {
    for (const folded of forms) {
      // FTS5 splits ASCII into the same words as we do.
      const words = /[^\t\n -~]/.test(folded)
        ? (folded.match(wordPatternFor(folded)) ?? []).join(' ')
        : folded;
      if (entry.words[column].length > MAX_CHARACTERS || hasOverlongWord(words)) entry.marks |= MARK.unknown;
      if (entry.marks & MARK.unknown) return;
      entry.words[column] += `${words} `;
    }
  };
  const addText = (column: WordColumn, texts: string[]): void =>
    add(column, formsOf(foldWords(texts.join('\n'))));
  for (const [index, heading] of message.headings.entries())
    for (const name of ['subject', ...PEOPLE_SHOWN])
      addText((index === 0 && HEADER_COLUMNS.get(name)) || 'rest', textsOfField(heading, name));
  addText('rest', message.descriptions);
  for (const body of message.bodies) add('body', body.foldedForms());
  const { documents } = message.open;
  const read: GuardedReader['read'] = async (format, bytes) => {
    const text = await documents.read(format, bytes);
    if (text.usedOcr) entry.marks |= MARK.recognised;
    if (isWorthKeeping(text)) entry.documents[digestOfDocument(bytes)] = text;
    return text;
  };
  message.askOfFiles();
  while (await message.openNextDocument({ read, settings: documents.settings }))
    for (const text of message.documents.splice(0)) add('rest', text.foldedForms());
  addText('names', message.fileNames);
  for (const { kind, count } of message.giveUpOnUnreadable()) {
    entry.marks |= kind === 'media' ? MARK.hasMedia : MARK.unsearchable;
    if (kind === 'media') entry.media += count;
  }
  if (message.hasFiles) entry.marks |= MARK.hasFiles;
}

/** A reading is kept if it gave no text or needed OCR, unless its fault came from the clock or the machine. */
function isWorthKeeping({ shown, faults, files, usedOcr }: DocumentText): boolean {
  const passing = [DOCUMENT_FAULTS.tooSlow, ...Object.values(OCR_FAULTS)];
  if (files.length > 0 || faults.some((fault) => passing.includes(fault))) return false;
  return usedOcr || (faults.length > 0 && shown.length === 0);
}

/** The field as -from reads it, and as a query does. */
function textsOfField(heading: Part, name: string): string[] {
  const people = name === 'subject' ? [] : everyoneIn(heading, name);
  const texts = [
    ...Array.from(fieldValues(heading.header, name), (raw) => decodedValue(heading, raw)),
    ...people.map(describePerson),
    ...people.flatMap(likelyLocalParts),
  ];
  return [
    ...texts,
    ...texts
      .filter((text) => /\w"+\w|[^ -~]/.test(text))
      .map((text) => foldLiteral(text).replaceAll('"', '')),
  ];
}

/** Such a word covers a whole stretch of half its length. */
function hasOverlongWord(words: string): boolean {
  for (let start = 0; start + OVERLONG_WORD / 2 <= words.length; start += OVERLONG_WORD / 2)
    if (!/\s/.test(words.slice(start, start + OVERLONG_WORD / 2))) return true;
  return false;
}

function isNearNewYear(time: number | null): boolean {
  const yearAt = (clock: number): number => new Date(clock * 1000).getUTCFullYear();
  return time !== null && yearAt(time - ZONE_MARGIN) !== yearAt(time + ZONE_MARGIN);
}
