// The tables of an index. A message's id is its file's first id plus its place in that file.
import type Libsql from 'libsql';
import type { FileReading } from '../sources/file-guide';
import type { KnownDocuments } from '../system/documents/guarded-reader';
import { libsql } from '../system/libraries';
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
CREATE TABLE files (
  path TEXT PRIMARY KEY, state TEXT, role TEXT, naming TEXT, form TEXT,
  firstId INTEGER, count INTEGER, passedOver INTEGER, isClean INTEGER
) WITHOUT ROWID;
CREATE TABLE overviews (firstId INTEGER PRIMARY KEY, overview TEXT);
CREATE TABLE places (firstId INTEGER PRIMARY KEY, offsets BLOB);
CREATE TABLE messages (id INTEGER PRIMARY KEY, time REAL, size INTEGER, marks INTEGER, media INTEGER);
CREATE INDEX marked ON messages (marks) WHERE marks > 0;
CREATE VIRTUAL TABLE words USING fts5(${WORD_COLUMNS.join(', ')}, content='', contentless_delete=1, detail=column, tokenize=ascii);
CREATE TABLE warnings (id INTEGER PRIMARY KEY, texts TEXT);
CREATE TABLE vocabulary (word TEXT);
CREATE TABLE documents (id INTEGER, digest TEXT, usedOcr INTEGER, text TEXT, PRIMARY KEY (id, digest)) WITHOUT ROWID;
`;

export interface FileRow extends FileSummary {
  state: string;
  role: string;
  naming: string;
  firstId: number;
}

type Parameter = string | number | Buffer | null;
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

export class IndexDatabase {
  private readonly connection: Libsql.Database;
  private readonly statements: Map<string, Libsql.Statement> = new Map();

  /**
   * libsql keeps its own file open until every statement has been collected as garbage. A file that is only
   * attached can be closed at once, which a program that reads many times needs.
   */
  constructor(
    path: string,
    private readonly use: 'reading' | 'writing' = 'reading',
  ) {
    this.connection = new (libsql())(use === 'writing' ? path : ':memory:');
    if (use === 'reading') this.run('ATTACH ? AS mail', path);
  }

  script(sql: string): void {
    this.connection.exec(sql);
  }

  run(sql: string, ...parameters: Parameter[]): void {
    this.prepared(sql).run(parameters);
  }

  /** The first value of the first row. Rows are slow to fetch one by one, so SQLite joins those of a long answer. */
  value(sql: string, ...parameters: Parameter[]): unknown {
    return (this.prepared(sql).raw().get(parameters) as unknown[] | undefined)?.[0] ?? undefined;
  }

  json<Result>(sql: string, ...parameters: Parameter[]): Result {
    return JSON.parse(this.value(sql, ...parameters) as string) as Result;
  }

  /** What reading gave for the documents that are not worth reading again. Undefined if there are none. */
  documents(ocr: boolean): KnownDocuments | undefined {
    const known = this.json<KnownDocuments>(
      'SELECT json_group_object(digest, json(text)) FROM documents WHERE usedOcr <= ?',
      Number(ocr),
    );
    return ocr || Object.keys(known).length > 0 ? known : undefined;
  }

  /** Those of one file, each with the ordinal of its message. */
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
    const rows = this.json<StoredFile[]>(
      'SELECT json_group_array(json_array(path, state, role, naming, form, firstId, count, passedOver, isClean)) FROM files WHERE path = ? OR (path > ? AND path < ?)',
      top,
      below,
      // In the order of characters, 0 comes right after the slash.
      `${below.slice(0, -1)}0`,
    );
    return new Map(
      rows.map(([path, state, role, naming, form, firstId, count, passedOver, isClean]) => [
        path,
        { state, role, naming, form, firstId, count, passedOver, isClean: isClean === 1 },
      ]),
    );
  }

  close(): void {
    if (this.use === 'reading') this.script('DETACH mail');
    this.connection.close();
  }

  private prepared(sql: string): Libsql.Statement {
    const statement = this.statements.get(sql) ?? this.connection.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }
}

/** Whether a file would give the same messages as when it was indexed. A mailbox is one whether or not it was named. */
export function isUnchanged(row: FileRow, { stats, role }: FileReading): boolean {
  const isMailbox =
    row.isClean && row.count > 1 && [role, row.role].every((each) => each === 'mail' || each === 'unknown');
  return row.state === stateOf(stats) && (row.role === role || isMailbox);
}
