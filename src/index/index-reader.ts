// Answers a run from the indexes of its paths. Whatever goes wrong with one only makes the run read the mail.
import type { OverviewRecord } from '../message/overview';
import type { Query } from '../query/query';
import type { FileReading } from '../sources/file-guide';
import { CandidateFinder, type Candidates } from './candidates';
import { IndexDatabase, type FileRow, MARK, isUnchanged } from './index-database';
import { databasePath } from './index-files';
import type { FileIndex, KnownFile } from './known-files';

/** What the run wants of the mail. */
export interface IndexUse {
  /** Present if only its matches are needed. */
  query: Query | undefined;
  /** Present if only the overview of all mail is needed. It is given that of the messages which are ruled out. */
  takeOverview: ((overview: OverviewRecord) => void) | undefined;
  mayLeaveEarly: boolean;
}

interface OpenIndex {
  database: IndexDatabase;
  candidates: Candidates;
}

export class IndexReader implements FileIndex {
  readonly mayLeaveEarly: boolean;
  /** Why each document that cannot be read cannot be, by its digest. */
  readonly faults: Record<string, string> = {};
  private readonly indexes: Map<string, OpenIndex> = new Map();
  private readonly files: { rows: Map<string, FileRow>; index: OpenIndex }[] = [];

  constructor(private readonly use: IndexUse) {
    this.mayLeaveEarly = use.mayLeaveEarly;
  }

  /** Takes in what the index of `root` knows of the mail at `path`. */
  add(root: string, path: string): void {
    orNothing(() => {
      const index = this.indexes.get(root) ?? this.open(root);
      this.files.push({ rows: index.database.filesAt(path), index });
    });
  }

  lookUp(file: FileReading): KnownFile | undefined {
    const { rows, index } = this.files.find((each) => each.rows.has(file.path)) ?? {};
    const row = rows?.get(file.path);
    if (!row || !index || !isUnchanged(row, file)) return undefined;
    const candidates =
      this.use.takeOverview && !this.handOverOverview(row, file, index) ? undefined : index.candidates;
    // A whole mbox is read faster in one go.
    if (!candidates && file.isWhole) return undefined;
    const { form, count, passedOver, isClean, firstId } = row;
    return {
      form,
      count,
      passedOver,
      isClean,
      rulesOut: (ordinal) => candidates?.[firstId + ordinal] === 0 && ordinal < count,
      offsets: () =>
        orNothing(() => {
          const bytes = index.database.value(
            'SELECT offsets FROM places WHERE firstId = ?',
            firstId,
          ) as Buffer;
          return new Float64Array(new Uint8Array(bytes).buffer);
        }),
    };
  }

  close(): void {
    for (const { database } of this.indexes.values()) orNothing(() => database.close());
  }

  private open(root: string): OpenIndex {
    const { query, takeOverview } = this.use;
    const database = new IndexDatabase(databasePath(root));
    const finder = new CandidateFinder(database);
    const index = {
      database,
      candidates: takeOverview
        ? finder.marked(MARK.unknown | MARK.uncounted)
        : query && finder.forQuery(query),
    };
    if (query)
      Object.assign(this.faults, database.json('SELECT json_group_object(digest, fault) FROM faults'));
    this.indexes.set(root, index);
    return index;
  }

  /** Returns false, and hands nothing over, if the file's overview does not hold for this run. */
  private handOverOverview(row: FileRow, file: FileReading, { database }: OpenIndex): boolean {
    if (!file.isWhole || row.naming !== file.naming || row.count === 0) return false;
    const overview = orNothing(() =>
      database.json<OverviewRecord>('SELECT overview FROM overviews WHERE firstId = ?', row.firstId),
    );
    if (overview) this.use.takeOverview?.(overview);
    return overview !== undefined;
  }
}

function orNothing<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
