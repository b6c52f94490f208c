// A presentation of PowerPoint 97 to 2003 ([MS-PPT]).
import { decodeExactly } from '../../mime/charsets/charsets';
import { DOCUMENT_FAULTS, DOCUMENT_LIMITS, DocumentFault } from '../../system/documents/document-text';
import { zlib } from '../../system/libraries';
import type { Collector } from '../collector';
import {
  type ArtRecord,
  SHAPE_PROPERTIES,
  type StreamOf,
  addDrawings,
  recordAt,
  recordsIn,
  wordArtIn,
} from './office-art';

/** 2.13.24 */
const RECORD = {
  mainMaster: 1016,
  textHeader: 3999,
  wideText: 4000,
  narrowText: 4008,
  string: 4026,
  headersAndFooters: 4057,
  userEdit: 4085,
  object: 4113,
  tagData: 5003,
  comment: 12000,
};
/** The strings in these containers are shown. Others are names, paths and the like. */
const WITH_SHOWN_STRINGS = [RECORD.headersAndFooters, RECORD.comment];
/** The kind of text that is in no placeholder (2.13.33). */
const OTHER_TEXT = 4;
/** Where the stream "Current User" says whether the file is locked, and where its last edit is (2.3.2). */
const CURRENT_USER = { token: 12, lastEdit: 16, locked: 0xf3d1c4df };
const EDIT = { previous: 8, directory: 12 };
const COMPRESSED_OBJECT = 1;
const MAX_NESTING = 100;

export function readPpt(stream: StreamOf, collector: Collector): void {
  const document = stream('PowerPoint Document');
  const user = stream('Current User');
  if (stream('Header').length > 0) {
    // PowerPoint 95 keeps a copy of its text for programs that index files.
    collector.addLines(decodeExactly(stream('Text_Content'), 'windows-1252').replace(/[\0\r\v]+/g, '\n'));
    throw new DocumentFault('is in an old format of PowerPoint, of which only the plain text is read');
  }
  const tokens = user.length >= CURRENT_USER.lastEdit + 4 ? user : undefined;
  if (
    tokens?.readUInt32LE(CURRENT_USER.token) === CURRENT_USER.locked ||
    stream('EncryptedSummary').length > 0
  )
    throw new DocumentFault(DOCUMENT_FAULTS.locked);
  const offsets = tokens && liveOffsets(document, tokens.readUInt32LE(CURRENT_USER.lastEdit));
  if (offsets)
    for (const offset of offsets)
      collector.guarded(() => readRecords([recordAt(document, offset)], [], collector));
  else readRecords(recordsIn(document), [], collector);
  addDrawings(stream('Pictures'), collector);
}

/** A quick save leaves the old slides in the file, and each edit lists those that it has written (2.1.2). Undefined if that chain is broken. */
function liveOffsets(document: Buffer, lastEdit: number): number[] | undefined {
  const offsets = new Map<number, number>();
  try {
    for (let at = lastEdit; at > 0;) {
      const { type, body } = recordAt(document, at);
      const previous = body.readUInt32LE(EDIT.previous);
      if (type !== RECORD.userEdit || previous >= at) return undefined;
      for (const [id, offset] of entriesIn(recordAt(document, body.readUInt32LE(EDIT.directory)).body))
        if (!offsets.has(id)) offsets.set(id, offset);
      at = previous;
    }
  } catch {
    return undefined;
  }
  return offsets.size > 0 ? [...offsets].sort(([a], [b]) => a - b).map(([, offset]) => offset) : undefined;
}

/** Each run of offsets follows 20 bits for its first id, and 12 for its length (2.3.5). */
function* entriesIn(directory: Buffer): Generator<[id: number, offset: number]> {
  for (let at = 0; at < directory.length;) {
    const run = directory.readUInt32LE(at);
    const first = run & 0xfffff;
    const count = run >>> 20;
    for (let index = 0; index < count; index++)
      yield [first + index, directory.readUInt32LE(at + 4 + 4 * index)];
    at += 4 + 4 * count;
  }
}

/** `parents` are the types of the containers around the records. */
function readRecords(records: Iterable<ArtRecord>, parents: number[], collector: Collector): void {
  if (parents.length > MAX_NESTING) throw new DocumentFault(DOCUMENT_FAULTS.damaged);
  let isPlaceholder = false;
  const addText = (text: string): void => {
    // A master's placeholders say "Click to edit", and an asterisk stands for a date or a number.
    if (!isPlaceholder && text !== '*') collector.addLines(text.replace(/[\r\v]/g, '\n'));
  };
  for (const record of records) {
    const { type, body } = record;
    if (record.isContainer)
      collector.guarded(() => readRecords(recordsIn(body), [...parents, type], collector));
    else if (type === RECORD.tagData) readComments(body, collector);
    else if (type === RECORD.textHeader)
      isPlaceholder = parents[0] === RECORD.mainMaster && body[0] !== OTHER_TEXT;
    else if (type === RECORD.wideText) addText(body.toString('utf16le'));
    else if (type === RECORD.narrowText) addText(body.toString('latin1'));
    else if (type === RECORD.string && WITH_SHOWN_STRINGS.includes(parents.at(-1) ?? 0))
      addText(body.toString('utf16le'));
    else if (type === SHAPE_PROPERTIES) collector.addLines(wordArtIn(record));
    else if (type === RECORD.object) addObject(record, collector);
  }
}

/** Comments are among the records in a tag's data. The tags of other programs may have anything there. */
function readComments(data: Buffer, collector: Collector): void {
  const comments: ArtRecord[] = [];
  try {
    for (const record of recordsIn(data)) if (record.type === RECORD.comment) comments.push(record);
  } catch {
    // It is not a tag of PowerPoint's.
  }
  readRecords(comments, [], collector);
}

function addObject({ instance, body }: ArtRecord, collector: Collector): void {
  const options = { maxOutputLength: DOCUMENT_LIMITS.fileBytes, finishFlush: zlib().constants.Z_SYNC_FLUSH };
  const object = instance === COMPRESSED_OBJECT ? zlib().inflateSync(body.subarray(4), options) : body;
  collector.addFile('object', object);
}
