// Builds or updates the index of one path. It works on a copy, so that a run never meets a half-built one.

import { constants, copyFileSync, fstatSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { Overview } from '../message/overview';
import type { FileReading } from '../sources/file-guide';
import type { KnownDocuments } from '../system/documents/guarded-reader';
import { InternalError, errorCode } from '../system/errors';
import { syncPath } from '../system/files/descriptors';
import { makeDirectories, statOf } from '../system/files/files';
import type { FileHost } from '../system/files/whole-file';
import { join } from '../system/platform/paths';
import { IndexDatabase, type FileRow, MARK, SCHEMA, WORD_COLUMNS, isUnchanged } from './index-database';
import {
  databasePath,
  hasSoundIndex,
  indexDirectory,
  readSeal,
  sealOf,
  sealPath,
  stateOf,
} from './index-files';
import type { FileIndex, FileRecorder, FileSummary, KnownFile } from './known-files';
import type { MessageEntry } from './message-entry';

/** A file whose messages have been read, or are being read. Their entries may come later. */
interface NewFile {
  reading: FileReading;
  /** A message of an MH folder has none. */
  label: string | undefined;
  firstId: number;
  offsets: number[];
  overview: Overview;
  summary?: FileSummary;
}

/** Some file systems note the time of a change only to the nearest two seconds. */
const COARSE_TIME = 2000;
const DRAFT_NAME = /\.sqlite\.(\d+)\.tmp$/;

export class IndexBuilder implements FileIndex {
  readonly mayLeaveEarly: boolean = true;
  readonly documents: KnownDocuments | undefined;
  /** How many messages have been read. */
  added: number = 0;
  private readonly path: string;
  private readonly draftPath: string;
  private readonly old: Map<string, FileRow>;
  private readonly isUpdate: boolean;
  /** The files being indexed. One that has been saved is undefined. */
  private readonly files: (NewFile | undefined)[] = [];
  /** The index in `files` of the one whose entries are coming in. */
  private current: number = 0;
  private readonly firstId: number;
  private nextId: number;
  private draft: IndexDatabase | undefined;
  private readonly cancelCleanup: () => void;

  /** `ocr` has the languages in which pictures are read, if they are. An index made in another way is made anew. */
  constructor(
    private readonly root: string,
    host: FileHost,
    private readonly ocr: string | undefined,
  ) {
    this.path = databasePath(root);
    this.draftPath = `${this.path}.${process.pid}.tmp`;
    const old =
      hasSoundIndex(root) && readSeal(this.path)?.ocr === ocr
        ? readOld(this.path, ocr !== undefined)
        : undefined;
    this.documents = old?.documents;
    this.isUpdate = old !== undefined;
    this.old = old?.files ?? new Map<string, FileRow>();
    this.firstId = (old?.lastId ?? 0) + 1;
    this.nextId = this.firstId;
    this.cancelCleanup = host.onExit(() => this.discardDraft());
  }

  /** A file that is as it was is left out whole. */
  lookUp(file: FileReading): KnownFile | undefined {
    const row = this.old.get(file.path);
    if (!row || !isUnchanged(row, file) || row.naming !== file.naming) return undefined;
    return { ...row, rulesOut: () => true, offsets: () => new Float64Array(row.count) };
  }

  readonly record = (reading: FileReading, label?: string): FileRecorder => {
    const file: NewFile = { reading, label, firstId: this.nextId, offsets: [], overview: new Overview() };
    this.files.push(file);
    return {
      add: (offset = 0) => {
        file.offsets.push(offset);
        this.nextId++;
      },
      end: (summary) => (file.summary = summary),
    };
  };

  /** Entries must come in the order in which their messages were recorded. */
  add({ words, time, size, marks, media, facts, warnings = [], documents }: MessageEntry): void {
    const id = this.firstId + this.added++;
    this.saveFilesBefore(id);
    const database = this.database();
    const file = this.files[this.current];
    const isCounted = facts !== undefined && file !== undefined && this.keepWarnings(file, id, warnings);
    if (isCounted) file.overview.add(facts);
    const allMarks = facts && !isCounted ? marks | MARK.uncounted : marks;
    database.run('INSERT INTO messages VALUES (?, ?, ?, ?, ?)', id, time, size, allMarks, media);
    database.run(
      `INSERT INTO words (rowid, ${WORD_COLUMNS.join()}) VALUES (?${', ?'.repeat(WORD_COLUMNS.length)})`,
      id,
      ...WORD_COLUMNS.map((name) => words[name]),
    );
    for (const [digest, text] of Object.entries(documents))
      database.run(
        'INSERT INTO documents VALUES (?, ?, ?, ?)',
        id,
        digest,
        Number(text.usedOcr),
        JSON.stringify(text),
      );
  }

  /** Returns how many messages the index has. */
  finish(): number {
    if (this.firstId + this.added !== this.nextId)
      throw new InternalError('the index has not been given each message once');
    this.saveFilesBefore(Infinity);
    for (const [path, row] of this.old) {
      const stats = statOf(path);
      if (!stats || stateOf(stats) !== row.state) this.forget(path);
    }
    if (!this.draft) return [...this.old.values()].reduce((sum, { count }) => sum + count, 0);
    const messages = Number(this.draft.value('SELECT count(*) FROM messages'));
    this.draft.script(`CREATE VIRTUAL TABLE temp.terms USING fts5vocab(file, words, row);
      DELETE FROM vocabulary; INSERT INTO vocabulary SELECT term FROM temp.terms; COMMIT`);
    this.draft.close();
    this.draft = undefined;
    this.publish(messages);
    return messages;
  }

  close(): void {
    this.discardDraft();
    this.cancelCleanup();
  }

  private discardDraft(): void {
    try {
      this.draft?.close();
    } catch {
      // An unfinished draft cannot be detached, but its connection has been closed.
    }
    this.draft = undefined;
    rmSync(this.draftPath, { force: true });
  }

  /** Returns false if they cannot be kept. The label of a file's first message depends on whether it is the only one. */
  private keepWarnings({ label, firstId }: NewFile, id: number, warnings: string[]): boolean {
    if (warnings.length === 0) return true;
    const start = `message ${label}`;
    if (label === undefined || id === firstId || !warnings.every((text) => text.startsWith(start)))
      return false;
    const texts = warnings.map((text) => text.slice(start.length));
    this.database().run('INSERT INTO warnings VALUES (?, ?)', id, JSON.stringify(texts));
    return true;
  }

  private publish(messages: number): void {
    syncPath(this.draftPath, (fd) => {
      renameSync(this.draftPath, this.path);
      // The descriptor is still that of this run's database, even if another run has replaced it by now.
      const seal = sealOf(this.root, messages, fstatSync(fd), this.ocr);
      writeFileSync(sealPath(this.path), JSON.stringify(seal), { mode: 0o600 });
    });
  }

  private saveFilesBefore(id: number): void {
    for (; this.current < this.files.length; this.current++) {
      const file = this.files[this.current];
      if (!file?.summary || file.firstId + file.summary.count > id) return;
      this.save(file, file.summary);
      this.files[this.current] = undefined;
    }
  }

  private save(
    { reading, firstId, offsets, overview }: NewFile,
    { form, count, passedOver, isClean }: FileSummary,
  ): void {
    const { path, stats, role, naming } = reading;
    const mayChangeUnseen = stats.ctimeMs % 1000 === 0 && Date.now() - stats.ctimeMs < COARSE_TIME;
    const database = this.database();
    this.forget(path);
    database.run(
      'INSERT INTO files VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)',
      path,
      mayChangeUnseen ? '' : stateOf(stats),
      role,
      naming,
      form,
      firstId,
      count,
      passedOver,
      Number(isClean),
    );
    if (count > 0)
      database.run('INSERT INTO overviews VALUES (?, ?)', firstId, JSON.stringify(overview.record()));
    if (form === 'mbox')
      database.run(
        'INSERT INTO places VALUES (?, ?)',
        firstId,
        Buffer.from(Float64Array.from(offsets).buffer),
      );
  }

  private forget(path: string): void {
    const row = this.old.get(path);
    if (!row) return;
    const database = this.database();
    const last = row.firstId + row.count - 1;
    this.old.delete(path);
    database.run('DELETE FROM files WHERE path = ?', path);
    // libsql binds each number as a real, and FTS5 uses a bound on its rowid only if that is an integer.
    const range = 'BETWEEN CAST(? AS INTEGER) AND CAST(? AS INTEGER)';
    for (const [table, key] of [
      ['words', 'rowid'],
      ['messages', 'id'],
      ['documents', 'id'],
      ['warnings', 'id'],
      ['overviews', 'firstId'],
      ['places', 'firstId'],
    ])
      database.run(`DELETE FROM ${table} WHERE ${key} ${range}`, row.firstId, last);
  }

  /** The copy is made when the first thing changes. */
  private database(): IndexDatabase {
    if (this.draft) return this.draft;
    makeDirectories(indexDirectory(), 0o700);
    removeStaleDrafts();
    if (this.isUpdate) copyFileSync(this.path, this.draftPath, constants.COPYFILE_FICLONE);
    else writeFileSync(this.draftPath, '', { mode: 0o600 });
    this.draft = new IndexDatabase(this.draftPath);
    this.draft.script(
      `PRAGMA file.journal_mode = OFF; PRAGMA file.synchronous = OFF; BEGIN; ${this.isUpdate ? '' : SCHEMA}`,
    );
    return this.draft;
  }
}

function readOld(
  path: string,
  ocr: boolean,
): { files: Map<string, FileRow>; lastId: number; documents?: KnownDocuments } | undefined {
  try {
    const database = new IndexDatabase(path);
    const old = {
      files: database.allFiles(),
      documents: database.documents(ocr),
      lastId: Number(database.value('SELECT max(id) FROM messages') ?? 0),
    };
    database.close();
    return old;
  } catch (error) {
    if (error instanceof InternalError) throw error;
    return undefined;
  }
}

/** Removes the drafts of runs that were killed. */
function removeStaleDrafts(): void {
  for (const name of readdirSync(indexDirectory())) {
    const owner = DRAFT_NAME.exec(name)?.[1];
    try {
      if (owner) process.kill(Number(owner), 0);
    } catch (error) {
      if (errorCode(error) === 'ESRCH') rmSync(join(indexDirectory(), name), { force: true });
    }
  }
}
