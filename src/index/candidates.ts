// The messages that may match a query, or may make it warn. All others surely do neither.
import { keyOfLiteral } from '../query/literal-text';
import { localPartsOf } from '../query/people';
import { type Query, type Term, type WordField, addressAskedFor, readsContent } from '../query/query';
import { type IndexDatabase, MARK, WORD_COLUMNS, type WordColumn } from './index-database';

/** A 1 at the id of each candidate. Undefined stands for all messages. */
export type Candidates = Uint8Array | undefined;

const COLUMNS: Record<WordField, readonly WordColumn[]> = {
  from: ['sender'],
  to: ['recipients'],
  cc: ['recipients'],
  bcc: ['recipients'],
  with: ['sender', 'recipients'],
  subject: ['subject'],
  body: ['body'],
  filename: ['names'],
  anywhere: WORD_COLUMNS,
};
export const HEADER_COLUMNS: ReadonlyMap<string, WordColumn> = new Map([
  ['from', 'sender'],
  ['sender', 'sender'],
  ['to', 'recipients'],
  ['cc', 'recipients'],
  ['bcc', 'recipients'],
  ['subject', 'subject'],
]);
/** A date without a zone was read in that of the indexing. */
export const ZONE_MARGIN = 2 * 86_400;
/** Text that stands inside more words than this is not worth looking up. */
const MAX_WORDS = 2000;

export class CandidateFinder {
  private readonly size: number;

  /** A message with one of the marks in `doubts` may have words that the index lacks, or a gap that a query must name. */
  constructor(
    private readonly database: IndexDatabase,
    private readonly doubts: number,
  ) {
    this.size = Number(database.value('SELECT max(id) FROM messages') ?? 0) + 1;
  }

  forQuery(query: Query): Candidates {
    const candidates = this.of(query);
    return candidates && this.marked(MARK.unknown, candidates);
  }

  /** Adds the messages that have a mark. */
  marked(mark: number, found: Uint8Array = new Uint8Array(this.size)): Uint8Array {
    return this.selected(
      'SELECT json_group_array(id) FROM messages WHERE marks > 0 AND marks & ?',
      [mark],
      found,
    );
  }

  private of(query: Query): Candidates {
    const found = this.ofTerms(query);
    const asked = 'parts' in query || query.kind === 'not' ? undefined : addressAskedFor(query);
    if (!found || !asked) return found;
    // The words of a person without an address include how one would start.
    const columns = asked.names.flatMap((name) => HEADER_COLUMNS.get(name) ?? []);
    const named = this.matching(
      columns,
      localPartsOf(asked.address)
        .map((part) => `"${part}"`)
        .join(' OR '),
    );
    return found.map((bit, id) => bit | (named[id] as number));
  }

  private ofTerms(query: Query): Candidates {
    switch (query.kind) {
      case 'and':
        return query.parts
          .map((part) => this.of(part))
          .reduce(
            (all, each) => (all && each ? all.map((bit, id) => bit & (each[id] as number)) : (all ?? each)),
            undefined,
          );
      case 'or':
        return query.parts
          .map((part) => this.of(part))
          .reduce((all, each) => all && each && all.map((bit, id) => bit | (each[id] as number)));
      case 'words': {
        const { words, written } = query.phrase;
        const expression = words
          .map(({ text }) => `"${text}"${written.includes('*') ? '*' : ''}`)
          .join(' AND ');
        return this.withUnsearchable(
          query,
          words.length > 0 ? this.matching(COLUMNS[query.field], expression) : undefined,
        );
      }
      case 'bodyText':
        return this.withUnsearchable(query, this.containing(['body'], query.text));
      case 'fieldText': {
        const columns = query.names.flatMap((name) => HEADER_COLUMNS.get(name) ?? []);
        return columns.length === query.names.length ? this.containing(columns, query.text) : undefined;
      }
      case 'time':
        return this.between('time', query.least - ZONE_MARGIN, query.limit + ZONE_MARGIN);
      case 'size':
        return this.between('size', query.least, query.limit);
      case 'attachment':
        return this.marked(MARK.hasFiles);
      case 'inFile': {
        const found = this.of(query.words);
        const withFiles = this.marked(MARK.hasFiles);
        return found && withFiles.map((bit, id) => bit & (found[id] as number));
      }
      default:
        // Flags and mailboxes can change while a file does not, and a word in the index does not prove a match.
        return undefined;
    }
  }

  private withUnsearchable(term: Term, found: Candidates): Candidates {
    const isInFiles = term.kind === 'words' && term.field === 'anywhere';
    return found && readsContent(term)
      ? this.marked(isInFiles ? this.doubts : MARK.unsearchable, found)
      : found;
  }

  /** Text that may stand in the middle of a word is first looked for among all words. */
  private containing(columns: WordColumn[], text: string): Candidates {
    const key = keyOfLiteral(text);
    const words =
      key.length < 2
        ? undefined
        : this.database.json<string[]>(
            'SELECT json_group_array(word) FROM vocabulary WHERE instr(word, ?)',
            key,
          );
    if (!words || words.length > MAX_WORDS) return undefined;
    return this.matching(columns, [key, ...words].map((word) => `"${word}"`).join(' OR '));
  }

  private matching(columns: readonly WordColumn[], expression: string): Uint8Array {
    return this.selected('SELECT json_group_array(rowid) FROM words WHERE words MATCH ?', [
      `{${columns.join(' ')}}: (${expression})`,
    ]);
  }

  private between(column: 'time' | 'size', least: number, limit: number): Uint8Array {
    const bounds = [least, limit].map((each) =>
      Math.max(-Number.MAX_VALUE, Math.min(each, Number.MAX_VALUE)),
    );
    return this.selected(`SELECT json_group_array(id) FROM messages WHERE ${column} BETWEEN ? AND ?`, bounds);
  }

  private selected(
    sql: string,
    parameters: (string | number)[],
    found: Uint8Array = new Uint8Array(this.size),
  ): Uint8Array {
    for (const id of this.database.json<number[]>(sql, ...parameters)) found[id] = 1;
    return found;
  }
}
