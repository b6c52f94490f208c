import type { OpenMessage } from '../../message/open-message';
import type { MailStore } from '../../mh/mail-store';
import { UserSettings } from '../../mh/user-settings';
import type { Part } from '../../mime/part';
import { type Criteria, narrowsParts } from '../../mime/selection/select-parts';
import { Failure } from '../../system/errors';
import { once } from '../../system/memo';
import { printResult, report } from '../../terminal/output';
import { STDERR, STDOUT, isTerminal } from '../../terminal/terminal';
import { checkedCriteriaOf } from '../criteria';
import type { ListOptions, Operands } from '../options';
import { printJson } from '../print-data';
import { Visit } from '../visit';
import type { Visitor } from '../visitor';
import type { Listed } from './layout';
import { Lister, asksForSummary } from './lister';
import type { ListingPager } from './listing-pager';

/** `mh list`: a listing of contents for each message. */
export async function list(store: MailStore, operands: Operands, options: ListOptions): Promise<void> {
  const { json, csv } = options;
  if (options.body && !json && !csv)
    throw new Failure('-body adds the text to each record, so it needs -json or -csv');
  if (options.documents && (!json || options.stats))
    throw new Failure('-documents adds the text of files to each record, so it needs -json without -stats');
  if (csv && (json || options.stats))
    throw new Failure(`-csv cannot be used with -${json ? 'json' : 'stats'}`);
  const criteria = checkedCriteriaOf(options);
  if (options.stats) return listStats(store, operands, options, criteria);
  if (json && (options.format ?? options.form) !== undefined && isTerminal(STDERR))
    report('warning: -json has fields of its own, so the format is not used');
  const settings = UserSettings.of(store);
  const lister = await Lister.of(settings, options);
  const { layout } = lister;
  const isOneRowEach = csv || asksForSummary(options);
  const visit = new Visit(store, operands, {
    ...options,
    attachments: options.attachments || csv,
    notesExcerpts: json || (isOneRowEach && !csv && isTerminal(STDOUT)),
  });
  const pager = json || csv ? undefined : await pagerFor(store);
  const printText = (text: string | undefined): void => (text === undefined ? undefined : layout.print(text));
  const printEntry = (open: OpenMessage, listed: Listed | undefined): void => {
    printText(listed && layout.textOf(open, listed));
    lister.check(open, listed);
  };
  const withBodies = bodyFinder(store, options);
  const listOne = (open: OpenMessage): Promise<void> | void => {
    const listed = lister.listedIn(open);
    if (!listed || !(options.documents || listed.parts.some((part) => part.referent)))
      return printEntry(open, listed);
    return withBodies(open, listed.parts)
      .then((whole) => lister.withTexts(open, whole))
      .then((whole) => printEntry(open, whole));
  };
  const task: Visitor<string | Uint8Array | undefined>['task'] = {
    orders: () => ({ name: 'list', options, settings: settings.data() }),
    work: lister.work,
    kernelLayout: lister.kernelLayout,
    take: (result) => (typeof result === 'string' ? layout.print(result) : printResult(result)),
  };
  const run = visit.each({
    // Like scan, a summary leaves the current message as it is.
    records: options.changecur && !isOneRowEach ? 'everything' : 'all but cur',
    readsAll: isOneRowEach,
    startMailbox: (mailbox) => layout.start?.(mailbox),
    visit: pager ? (open) => pager.keepUp().then(() => listOne(open)) : listOne,
    // On a terminal, a row's layout depends on the rows above it.
    task: isTerminal(STDOUT) ? undefined : task,
  });
  await run.finally(() => pager?.finish());
  visit.progress.sumUp();
  if (layout.hint && isTerminal(STDERR)) report(layout.hint);
  const isNarrowed = narrowsParts(criteria) || options.attachments;
  const isPlain = !isOneRowEach && !isNarrowed && operands.paths.length > 0 && operands.messages.length === 0;
  if (pager && isPlain && visit.progress.handled > 1 && isTerminal(STDERR))
    report('-summary gives one line for each message, and -stats an overview');
}

async function listStats(
  store: MailStore,
  operands: Operands,
  options: ListOptions,
  criteria: Criteria,
): Promise<void> {
  const { printOverview, statsWork } = await import('./stats');
  const overview = new (await import('../../message/overview')).Overview();
  const work = statsWork(options);
  const take = (facts: ReturnType<typeof work>): void => facts && overview.add(facts);
  await new Visit(store, operands, { ...options, attachments: true }).each({
    records: 'all but cur',
    readsAll: true,
    visit: (open) => take(work(open)),
    task: { orders: () => ({ name: 'stats', options }), work, take },
    takeOverview:
      !criteria.attachments && !narrowsParts(criteria) ? (known) => overview.merge(known) : undefined,
  });
  const record = overview.record();
  if (options.json) printJson(record);
  else if (record.messages > 0) {
    const pager = await pagerFor(store);
    printOverview(record);
    await pager?.finish();
  }
}

/** Looks for the content of external parts in the caches and on the disk. It fetches nothing. */
function bodyFinder(
  store: MailStore,
  options: ListOptions,
): (open: OpenMessage, parts: Part[]) => Promise<Listed> {
  const external = once(async () => {
    const { ExternalBodies } = await import('../../external/external-bodies');
    return new ExternalBodies(store.profile, options, (await import('../fetch-host')).fetchHost());
  });
  return async (open, parts) => {
    const bodies = new Map<Part, Part>();
    for (const part of parts.filter((each) => each.referent)) {
      await open.tryPart(part, async () => {
        const body = await (await external()).atHand(open, part);
        if (body) bodies.set(part, body);
      });
    }
    return { parts, bodies };
  };
}

async function pagerFor({ profile }: MailStore): Promise<ListingPager | undefined> {
  return isTerminal(STDOUT) ? new (await import('./listing-pager')).ListingPager(profile) : undefined;
}
