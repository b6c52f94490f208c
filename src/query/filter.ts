// Which messages are wanted. One switch given twice means either, and different switches must all hold.
import { GuardedReader } from '../documents/guarded-reader';
import type { OpenMessage } from '../message/open-message';
import type { FilterResult } from '../sources/stored-message';
import { Failure } from '../system/errors';
import { once } from '../system/memo';
import { excerptOf } from './excerpt';
import type { FilterOptions } from './filter-switches';
import { compileRawTest, compileTest } from './matcher';
import { parseQuery } from './parse-query';
import { startOfPeriod } from './period';
import type { Query, Term } from './query';
import { SearchedMessage, type Test } from './searched-message';
import { rawHeaderOf } from './shortcut';

export interface FilterSettings {
  prefer: string[];
  /** The time that an age counts back from, in milliseconds. */
  now: number;
  /** Whether each match is to get the words around it. */
  notesExcerpts?: boolean;
  /** Whether each message is read in full, without the shortcuts. That changes only the time, and is for tests. */
  isCareful?: boolean;
}

const NO_MATCH: FilterResult = { isMatch: false };

export class Filter {
  readonly query: Query;
  /** What an index knows of the documents that cannot be read. It may be set until the first message is matched. */
  knownFaults: Record<string, string> | undefined;
  private readonly documents: () => GuardedReader = once(() => new GuardedReader(this.knownFaults));
  private readonly test: Test;
  private readonly rawTest: ReturnType<typeof compileRawTest>;

  /** A mistake in a switch is thrown here, before any mail is read. */
  constructor(private readonly settings: FilterOptions & FilterSettings) {
    this.query = queryOf(settings, settings.now);
    this.test = compileTest(this.query, !settings.isCareful);
    this.rawTest = settings.isCareful ? undefined : compileRawTest(this.query);
  }

  /** It gives a promise only if it has to read a document. */
  resultFor(open: OpenMessage): FilterResult | Promise<FilterResult> {
    if (this.isRuledOutByBytes(open)) return NO_MATCH;
    const message = new SearchedMessage(open, this.settings.prefer);
    const answer = this.test(message);
    return answer === 'unknown' ? this.resultWithDocuments(message) : this.resultOf(message, answer);
  }

  close(): void {
    this.documents().close();
  }

  /** Looks at the raw header, before the message is scanned. */
  private isRuledOutByBytes(open: OpenMessage): boolean {
    // An Outlook item's bytes are costly, and under -charset the same bytes may be other letters.
    if (!this.rawTest || open.message.header || open.context.charset !== undefined) return false;
    const header = rawHeaderOf(open.range);
    return header !== undefined && !this.rawTest(header);
  }

  /** Documents are opened one by one, for only as long as the answer depends on them. */
  private async resultWithDocuments(message: SearchedMessage): Promise<FilterResult> {
    while (await message.openNextDocument(this.documents())) {
      const answer = this.test(message);
      if (answer !== 'unknown') return this.resultOf(message, answer);
    }
    const unsearched = message.giveUpOnUnreadable();
    return { ...this.resultOf(message, this.test(message) === true), unsearched };
  }

  private resultOf(message: SearchedMessage, isMatch: boolean): FilterResult {
    if (!isMatch) return NO_MATCH;
    return { isMatch, excerpt: this.settings.notesExcerpts ? excerptOf(message, this.query) : undefined };
  }
}

function queryOf(
  { query, from, to, subject, field, search, after, before }: FilterOptions,
  now: number,
): Query {
  const switches: Query[][] = [
    from.map((text) => ({ kind: 'fieldText', names: ['from'], text })),
    to.map((text) => ({ kind: 'fieldText', names: ['to', 'cc'], text })),
    subject.map((text) => ({ kind: 'fieldText', names: ['subject'], text })),
    field.map(namedFieldTerm),
    after.map((text) => ({ kind: 'time', least: startOfPeriod(text, '-after', now), limit: Infinity })),
    before.map((text) => ({ kind: 'time', least: -Infinity, limit: startOfPeriod(text, '-before', now) })),
    query.map((text) => parseQuery(text, now)),
    search.map((text) => ({ kind: 'bodyText', text })),
  ];
  return {
    kind: 'and',
    parts: switches.filter((parts) => parts.length > 0).map((parts) => ({ kind: 'or', parts })),
  };
}

function namedFieldTerm(argument: string): Term {
  const [, name, text = ''] = /^([!-9;-~]+):\s*(.*)$/s.exec(argument) ?? [];
  if (!name) throw new Failure(`-field takes NAME:TEXT, as in X-Gmail-Labels:tax, and not "${argument}"`);
  return { kind: 'fieldText', names: [name.toLowerCase()], text };
}
