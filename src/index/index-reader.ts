// Answers a run from the indexes of its paths. Whatever goes wrong with one only makes the run read the mail.
import { ocrLanguages } from '../documents/ocr';
import type { OverviewRecord } from '../message/overview';
import type { Query } from '../query/query';
import type { FileReading } from '../sources/file-guide';
import type { ReadContext } from '../sources/read-context';
import type { KnownDocuments } from '../system/documents/guarded-reader';
import { CandidateFinder, type Candidates } from './candidates';
import { IndexDatabase, type FileRow, MARK, isUnchanged } from './index-database';
import { databasePath, readSeal } from './index-files';
import type { FileIndex, KnownFile } from './known-files';

/** What the run wants of the mail. */
export interface IndexUse {
  /** Present if only its matches are needed. */
  query: Query | undefined;
  /** Present if only the overview of all mail is needed. It is given that of the messages which are ruled out. */
  takeOverview: ((overview: OverviewRecord) => void) | undefined;
  mayLeaveEarly: boolean;
  ocr: boolean;
  /** Whether a count of the pictures in the messages that are ruled out is all that the run needs of them. */
  mayCountMedia: boolean;
}

interface OpenIndex {
  database: IndexDatabase;
  candidates: Candidates;
  /** Present if the index counts the pictures: the ids of the messages that it has ruled out. */
  ruledOut?: Uint8Array;
}

export class IndexReader implements FileIndex {
  readonly mayLeaveEarly: boolean;
  documents: KnownDocuments | undefined;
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
    const warnings = this.use.takeOverview && this.handOverOverview(row, file, index);
    const candidates = this.use.takeOverview && !warnings ? undefined : index.candidates;
    // A whole mbox is read faster in one go.
    if (!candidates && file.isWhole) return undefined;
    const { form, count, passedOver, isClean, firstId } = row;
    return {
      form,
      count,
      passedOver,
      isClean,
      warnings,
      rulesOut(ordinal) {
        const isRuledOut = candidates?.[firstId + ordinal] === 0 && ordinal < count;
        if (isRuledOut && index.ruledOut) index.ruledOut[firstId + ordinal] = 1;
        return isRuledOut;
      },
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

  /** Counts the pictures that a search of the messages which were ruled out would have met. */
  countMedia(context: ReadContext): void {
    for (const { database, ruledOut } of this.indexes.values()) {
      const sql = `SELECT json_group_array(json_array(id, media)) FROM messages WHERE marks > 0 AND marks & ${MARK.hasMedia}`;
      const rows = (ruledOut && orNothing(() => database.json<[id: number, media: number][]>(sql))) ?? [];
      const count = rows.reduce((sum, [id, media]) => sum + (ruledOut?.[id] ? media : 0), 0);
      if (count > 0) context.noteUnsearched([{ kind: 'media', count, sentence: '' }], false);
    }
  }

  close(): void {
    for (const { database } of this.indexes.values()) orNothing(() => database.close());
  }

  private open(root: string): OpenIndex {
    const { query, takeOverview, ocr, mayCountMedia } = this.use;
    const database = new IndexDatabase(databasePath(root));
    const languages = readSeal(databasePath(root))?.ocr;
    const lacksOcr = ocr && languages !== ocrLanguages();
    const countsMedia = mayCountMedia && !lacksOcr && query !== undefined && hasOnlyWords(query);
    const doubts =
      MARK.unsearchable |
      (countsMedia ? 0 : MARK.hasMedia) |
      (ocr ? 0 : MARK.recognised) |
      (lacksOcr ? MARK.hasFiles : 0);
    const finder = new CandidateFinder(database, doubts);
    const candidates = takeOverview
      ? finder.marked(MARK.unknown | MARK.uncounted)
      : query && finder.forQuery(query);
    const index = { database, candidates, ruledOut: countsMedia ? candidates?.map(() => 0) : undefined };
    const documents = lacksOcr || takeOverview ? undefined : database.documents(ocr);
    if (documents) this.documents = { ...this.documents, ...documents };
    this.indexes.set(root, index);
    return index;
  }

  /** Returns the warnings of the messages in it. Undefined, and hands nothing over, if it does not hold for this run. */
  private handOverOverview(row: FileRow, file: FileReading, { database }: OpenIndex): KnownFile['warnings'] {
    const { naming, count, firstId } = row;
    if (!file.isWhole || naming !== file.naming || count === 0) return undefined;
    const known = orNothing(() => ({
      overview: database.json<OverviewRecord>('SELECT overview FROM overviews WHERE firstId = ?', firstId),
      warnings: count === 1 ? [] : database.warningsOf(firstId, count),
    }));
    if (known) this.use.takeOverview?.(known.overview);
    return known && new Map(known.warnings);
  }
}

/** With such a query, each message that lacks the words and has pictures is in doubt, whatever else it has. */
function hasOnlyWords(query: Query): boolean {
  return 'parts' in query
    ? query.parts.every(hasOnlyWords)
    : query.kind === 'words' && query.field === 'anywhere';
}

function orNothing<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
