// The tables of an index. A message's id is its file's first id plus its place in that file.
import type { FileReading } from '../sources/file-guide';
import type { KnownDocuments } from '../system/documents/guarded-reader';
import { SqliteFile } from '../system/sqlite';
import { stateOf } from './index-files';
import type { FileSummary } from './known-files';

export const WORD_COLUMNS = ['sender', 'recipients', 'subject', 'body', 'names', 'rest'] as const;
export type WordColumn = (typeof WORD_COLUMNS)[number];

/** What is noted of a message beside its words. */
export const MARK = {
  /** The index cannot speak for it at all. */
  unknown: 1,
  /** It has something that cannot be searched, which a query must name. */
  unsearchable: 2,
  hasFiles: 4,
  /** It is not in its file's overview, since it is deleted, its year depends on the zone, or its warnings are not kept. */
  uncounted: 8,
  /** It has pictures, sound or film, which a query must count. */
  hasMedia: 16,
  /** OCR has read some of it, which without OCR is not searched. */
  recognised: 32,
};

/** The words keep no text and no positions, since each candidate is read and matched anyway. */
export const SCHEMA = `
CREATE TABLE file.files (
  path TEXT PRIMARY KEY, state TEXT, role TEXT, naming TEXT, form TEXT,
  firstId INTEGER, count INTEGER, passedOver INTEGER, isClean INTEGER
) WITHOUT ROWID;
CREATE TABLE file.overviews (firstId INTEGER PRIMARY KEY, overview TEXT);
CREATE TABLE file.places (firstId INTEGER PRIMARY KEY, offsets BLOB);
CREATE TABLE file.messages (id INTEGER PRIMARY KEY, time REAL, size INTEGER, marks INTEGER, media INTEGER);
CREATE INDEX file.marked ON messages (marks) WHERE marks > 0;
CREATE VIRTUAL TABLE file.words USING fts5(${WORD_COLUMNS.join(', ')}, content='', contentless_delete=1, detail=column, tokenize=ascii);
CREATE TABLE file.warnings (id INTEGER PRIMARY KEY, texts TEXT);
CREATE TABLE file.vocabulary (word TEXT);
CREATE TABLE file.documents (id INTEGER, digest TEXT, usedOcr INTEGER, text TEXT, PRIMARY KEY (id, digest)) WITHOUT ROWID;
`;

export interface FileRow extends FileSummary {
  state: string;
  role: string;
  naming: string;
  firstId: number;
}

type StoredFile = [
  path: string,
  state: string,
  role: string,
  naming: string,
  form: FileSummary['form'],
  firstId: number,
  count: number,
  passedOver: number,
  isClean: number,
];

export class IndexDatabase extends SqliteFile {
  /** What reading gave for the documents that are not worth reading again. Undefined if there are none. */
  documents(ocr: boolean): KnownDocuments | undefined {
    const known = this.json<KnownDocuments>(
      'SELECT json_group_object(digest, json(text)) FROM documents WHERE usedOcr <= ?',
      Number(ocr),
    );
    return ocr || Object.keys(known).length > 0 ? known : undefined;
  }

  /** The warnings of one file, each with the ordinal of its message. */
  warningsOf(firstId: number, count: number): [ordinal: number, texts: string[]][] {
    const sql = 'SELECT json_group_array(json_array(id, json(texts))) FROM warnings WHERE id >= ? AND id < ?';
    return this.json<[number, string[]][]>(sql, firstId, firstId + count).map(([id, texts]) => [
      id - firstId,
      texts,
    ]);
  }

  /** The files at or below a path. */
  filesAt(top: string): Map<string, FileRow> {
    const below = top.replace(/\/?$/, '/');
    // In the order of characters, 0 comes right after the slash.
    return this.filesWhere('path = ? OR (path > ? AND path < ?)', top, below, `${below.slice(0, -1)}0`);
  }

  allFiles(): Map<string, FileRow> {
    return this.filesWhere('TRUE');
  }

  private filesWhere(condition: string, ...paths: string[]): Map<string, FileRow> {
    const rows = this.json<StoredFile[]>(
      `SELECT json_group_array(json_array(path, state, role, naming, form, firstId, count, passedOver, isClean)) FROM files WHERE ${condition}`,
      ...paths,
    );
    return new Map(
      rows.map(([path, state, role, naming, form, firstId, count, passedOver, isClean]) => [
        path,
        { state, role, naming, form, firstId, count, passedOver, isClean: isClean === 1 },
      ]),
    );
  }
}

/** Whether a file would give the same messages as when it was indexed. A mailbox is one whether or not it was named. */
export function isUnchanged(row: FileRow, { stats, role }: FileReading): boolean {
  const isMailbox =
    row.isClean && row.count > 1 && [role, row.role].every((each) => each === 'mail' || each === 'unknown');
  return row.state === stateOf(stats) && (row.role === role || isMailbox);
}
