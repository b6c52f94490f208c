// What the index keeps of one message. It is worked out with the matcher's own texts, so that the two agree.
import { GuardedReader, digestOfDocument } from '../documents/guarded-reader';
import { EVERY_PART } from '../message/body-text';
import { isMarkedDeleted } from '../message/filing';
import { OpenMessage } from '../message/open-message';
import { type MessageFacts, factsOf } from '../message/overview';
import { describePerson } from '../mime/header/addresses';
import { fieldValues } from '../mime/header/header';
import { type Part, decodedValue } from '../mime/part';
import { foldLiteral } from '../query/literal-text';
import { SEARCHED_FIELDS, SearchedMessage, everyoneIn } from '../query/searched-message';
import { foldWords, formsOf, wordPatternFor } from '../query/words';
import { timeOfMessage } from '../sources/message-time';
import { ReadContext } from '../sources/read-context';
import type { StoredMessage } from '../sources/stored-message';
import type { BufferPool } from '../system/buffer-pool';
import { InternalError } from '../system/errors';
import type { ProblemListener } from '../system/problems';
import { ZONE_MARGIN } from './candidates';
import { MARK, type WordColumn } from './index-database';

export interface MessageEntry {
  words: Record<WordColumn, string>;
  time: number | null;
  size: number;
  marks: number;
  /** Absent if it is not to be counted in its file's overview. */
  facts?: MessageFacts;
  /** The documents that gave no text, by their digests. */
  faults: [digest: string, fault: string][];
}

/** A longer word could be cut, by FTS5 or between two windows of a text. */
const OVERLONG_WORD = 4000;
const MAX_CHARACTERS = 40_000_000;

/** Makes the entries of messages that have not been opened. */
export class EntryMaker {
  private readonly documents: GuardedReader = new GuardedReader();

  readonly entryOf = ({ message, context }: OpenMessage): Promise<MessageEntry> =>
    entryOfMessage(message, this.documents, context.buffers);

  close(): void {
    this.documents.close();
  }
}

async function entryOfMessage(
  message: StoredMessage,
  documents: GuardedReader,
  buffers: BufferPool,
): Promise<MessageEntry> {
  const entry: MessageEntry = {
    words: { sender: '', recipients: '', subject: '', body: '', names: '', rest: '' },
    time: null,
    size: 0,
    marks: 0,
    faults: [],
  };
  const onProblem: ProblemListener = ({ severity }) =>
    (entry.marks |= severity === 'error' ? MARK.unknown : MARK.uncounted);
  const open = new OpenMessage(message, new ReadContext({ onProblem, buffers }), {
    prefer: [],
    attachments: true,
  });
  try {
    await addWords(entry, new SearchedMessage(open, []), documents);
    const facts = factsOf(open.prepare(), EVERY_PART);
    open.reportDamage(open.root);
    entry.time = timeOfMessage(open.root, message) ?? null;
    entry.size = facts.size;
    if (isMarkedDeleted(open) || isNearNewYear(entry.time)) entry.marks |= MARK.uncounted;
    if (!(entry.marks & (MARK.unknown | MARK.uncounted))) entry.facts = facts;
  } catch (error) {
    if (error instanceof InternalError) throw error;
    // A run will read it, and say what is wrong.
    entry.marks |= MARK.unknown;
  } finally {
    open.close();
  }
  return entry;
}

async function addWords(
  entry: MessageEntry,
  message: SearchedMessage,
  documents: GuardedReader,
): Promise<void> {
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
    for (const name of SEARCHED_FIELDS)
      addText(
        index > 0 ? 'rest' : name === 'subject' ? 'subject' : name === 'from' ? 'sender' : 'recipients',
        textsOfField(heading, name),
      );
  addText('names', message.fileNames);
  for (const body of message.bodies) add('body', body.foldedForms());
  const read: GuardedReader['read'] = async (format, bytes) => {
    const { text, fault } = await documents.read(format, bytes);
    if (fault && text.trim() === '') entry.faults.push([digestOfDocument(bytes), fault]);
    return { text, fault };
  };
  while (await message.openNextDocument({ read }, true))
    add('rest', message.documents.pop()?.foldedForms() ?? []);
  if (message.giveUpOnUnreadable().length > 0) entry.marks |= MARK.unsearchable;
  if (message.hasFiles) entry.marks |= MARK.hasFiles;
}

/** The field as -from reads it, and as a query does. */
function textsOfField(heading: Part, name: string): string[] {
  const people = name === 'subject' ? [] : everyoneIn(heading, name).map(describePerson);
  const texts = [
    ...Array.from(fieldValues(heading.header, name), (raw) => decodedValue(heading, raw)),
    ...people,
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
