// Which messages are wanted. One switch given twice means either, and different switches must all hold.
import type { OpenMessage } from '../message/open-message';
import type { PartOptions } from '../mime/selection/criteria';
import { type FilterResult, NO_MATCH } from '../sources/stored-message';
import { Failure } from '../system/errors';
import { excerptOf } from './excerpt';
import { FileChooser } from './file-chooser';
import type { FilterOptions } from './filter-switches';
import { combined, compileTest } from './matcher';
import { parseQuery } from './parse-query';
import { startOfPeriod } from './period';
import { Probes } from './probes';
import { PEOPLE_FIELDS, type Query, type Term } from './query';
import { type Answer, SearchedMessage, type Test } from './searched-message';

export interface FilterSettings {
  prefer: string[];
  /** The time that an age counts back from, in milliseconds. */
  now: number;
  /** Whether each match is to get the words around it. */
  notesExcerpts?: boolean;
  /** The switches that choose parts, since `-containing` need not read the others. */
  parts?: PartOptions;
}

export class Filter {
  /** What every match passes, for an index. */
  readonly query: Query;
  /** What the kernel is to find out about each message. */
  readonly probes: Probes;
  private readonly own: Query;
  private readonly test: Test;
  private readonly testOfProbes: (failed: number) => Answer;
  private readonly chooser: FileChooser | undefined;

  /** A mistake in a switch is thrown here, before any mail is read. */
  constructor(private readonly settings: FilterOptions & FilterSettings) {
    const { containing, parts } = settings;
    this.own = queryOf(settings, settings.now);
    this.chooser = containing.length > 0 ? new FileChooser(containing, parts, settings) : undefined;
    this.query = this.chooser
      ? { kind: 'and', parts: [this.own, { kind: 'inFile', words: this.chooser.query }] }
      : this.own;
    this.probes = new Probes(this.own);
    this.test = compileTest(this.own, this.probes);
    this.testOfProbes = combined(this.own, (term) => (failed) => this.probes.answerFor(term, failed));
  }

  /** Whether the probes alone can show that a message matches, as for a date or a word that it must not have. */
  get mayMatchByProbes(): boolean {
    return this.probes.mayShow(this.own, true);
  }

  /** What follows from the probes that have `failed`. A match that needs its files or an excerpt stays unknown. */
  answerByProbes(failed: number): Answer {
    const answer = this.testOfProbes(failed);
    return answer && (this.chooser || this.settings.notesExcerpts) ? 'unknown' : answer;
  }

  /** It gives a promise only if it has to read a document. */
  resultFor(open: OpenMessage): FilterResult | Promise<FilterResult> {
    const message = new SearchedMessage(open, this.settings.prefer);
    const answer = this.test(message);
    if (answer === false) return NO_MATCH;
    const result = answer === 'unknown' ? this.resultWithDocuments(message) : this.resultOf(message, answer);
    return this.chooser ? withFiles(result, this.chooser, open) : result;
  }

  /** Documents are opened one by one, for only as long as the answer depends on them. */
  private async resultWithDocuments(message: SearchedMessage): Promise<FilterResult> {
    while (await message.openNextDocument()) {
      const answer = this.test(message);
      if (answer === 'unknown') continue;
      await message.close();
      return this.resultOf(message, answer);
    }
    const unsearched = message.giveUpOnUnreadable();
    return { ...this.resultOf(message, this.test(message) === true), unsearched };
  }

  private resultOf(message: SearchedMessage, isMatch: boolean): FilterResult {
    if (!isMatch) return NO_MATCH;
    return { isMatch, excerpt: this.settings.notesExcerpts ? excerptOf(message, this.own) : undefined };
  }
}

/** The files are looked at also where the message is in doubt, which matters only if one of them has the words. */
async function withFiles(
  pending: FilterResult | Promise<FilterResult>,
  chooser: FileChooser,
  open: OpenMessage,
): Promise<FilterResult> {
  const { isMatch, excerpt, unsearched = [] } = await pending;
  if (!isMatch && unsearched.length === 0) return NO_MATCH;
  const inFiles = await chooser.resultFor(open);
  if (!inFiles.isMatch && inFiles.unsearched?.length === 0) return NO_MATCH;
  const gaps = new Map([...unsearched, ...(inFiles.unsearched ?? [])].map((gap) => [gap.sentence, gap]));
  return {
    ...inFiles,
    isMatch: isMatch && inFiles.isMatch,
    excerpt: inFiles.excerpt ?? excerpt,
    unsearched: [...gaps.values()],
  };
}

function queryOf(
  { query, from, to, subject, field, search, after, before }: FilterOptions,
  now: number,
): Query {
  const switches: Query[][] = [
    from.map((text) => ({ kind: 'fieldText', names: PEOPLE_FIELDS.from, text })),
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
