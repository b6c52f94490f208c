// Which messages are wanted. One switch given twice means either, and different switches must all hold.
import { GuardedReader } from '../documents/guarded-reader';
import type { OpenMessage } from '../message/open-message';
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
  /** What an index knows of the documents that cannot be read. It may be set until the first message is matched. */
  knownFaults?: Record<string, string>;
}

export class Filter {
  readonly query: Query;
  private readonly documents: () => GuardedReader = once(() => new GuardedReader(this.settings.knownFaults));
  private readonly test: Test;
  private readonly rawTest: ReturnType<typeof compileRawTest>;

  /** A mistake in a switch is thrown here, before any mail is read. */
  constructor(
    options: FilterOptions,
    private readonly settings: FilterSettings,
  ) {
    this.query = queryOf(options, settings.now);
    this.test = compileTest(this.query);
    this.rawTest = compileRawTest(this.query);
  }

  /** Notes on the message what could not be searched, if that might have changed the answer. */
  matches(open: OpenMessage): boolean | Promise<boolean> {
    const header =
      this.rawTest && !open.message.header && open.context.charset === undefined
        ? rawHeaderOf(open.range)
        : undefined;
    if (header !== undefined && !this.rawTest?.(header)) return false;
    const message = new SearchedMessage(open, this.settings.prefer);
    const answer = this.test(message);
    return answer === 'unknown' ? this.matchesWithDocuments(message) : this.conclude(message, answer);
  }

  close(): void {
    this.documents().close();
  }

  /** Documents are opened one by one, for only as long as the answer depends on them. */
  private async matchesWithDocuments(message: SearchedMessage): Promise<boolean> {
    while (await message.openNextDocument(this.documents())) {
      const answer = this.test(message);
      if (answer !== 'unknown') return this.conclude(message, answer);
    }
    message.open.unsearched = message.giveUpOnUnreadable();
    return this.conclude(message, this.test(message) === true);
  }

  private conclude(message: SearchedMessage, isMatch: boolean): boolean {
    if (isMatch && this.settings.notesExcerpts) message.open.excerpt = excerptOf(message, this.query);
    return isMatch;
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
