import type { OpenMessage } from '../../message/open-message';
import type { MailStore } from '../../mh/mail-store';
import { type Part, descendants, isMultipart } from '../../mime/part';
import {
  type Criteria,
  everyBranch,
  firstBranch,
  narrowsParts,
  selectParts,
} from '../../mime/selection/select-parts';
import { Failure } from '../../system/errors';
import { once } from '../../system/memo';
import { report, requireTurn } from '../../terminal/output';
import { STDERR, STDOUT, isTerminal } from '../../terminal/terminal';
import { criteriaOf } from '../criteria';
import type { ListOptions, Operands } from '../options';
import { printJson } from '../print-data';
import { Visit } from '../visit';
import { standsAsRow } from './headline';
import type { ListingPager } from './listing-pager';
import { PartListing } from './part-listing';

const NO_BODIES: ReadonlyMap<Part, Part> = new Map();

/** `mh list`: a listing of contents for each message. */
export async function list(store: MailStore, operands: Operands, options: ListOptions): Promise<void> {
  if (options.body && !options.json && !options.csv)
    throw new Failure('-body adds the text to each record, so it needs -json or -csv');
  if (options.csv && (options.json || options.stats))
    throw new Failure(`-csv cannot be used with -${options.json ? 'json' : 'stats'}`);
  const criteria = criteriaOf(options);
  if (options.stats) return listStats(store, operands, options, criteria);
  if (options.csv) return listSheet(store, operands, options, criteria);
  if (options.json && (options.format ?? options.form) !== undefined && isTerminal(STDERR))
    report('warning: -json has fields of its own, so the format is not used');
  const isSummary = options.summary || (options.format ?? options.form) !== undefined;
  const summary =
    isSummary && !options.json ? new (await import('./summary')).Summary(store, options) : undefined;
  const listing = new PartListing(options, store.profile.dialect);
  const isNarrowed = narrowsParts(criteria) || options.attachments;
  const { printRecord } = options.json ? await import('./print-record') : {};
  const external = once(async () => {
    const [{ ExternalBodies }, { fetchHost }] = await Promise.all([
      import('../../external/external-bodies'),
      import('../fetch-host'),
    ]);
    return new ExternalBodies(store.profile, options, fetchHost());
  });

  const print = (open: OpenMessage, listed: Part[], bodies: ReadonlyMap<Part, Part>): void => {
    if (printRecord) printRecord(open, { listed: new Set(listed), bodies }, options);
    else listing.add(open, messageNumber(open), listed, bodies);
    if (options.check) [...listed, ...bodies.values()].forEach((part) => open.verify(part));
  };
  const printWithBodies = async (open: OpenMessage, listed: Part[]): Promise<void> => {
    requireTurn();
    const bodies = new Map<Part, Part>();
    for (const part of listed.filter((each) => each.referent)) {
      await open.tryPart(part, async () => {
        const body = await (await external()).atHand(open, part);
        if (body) bodies.set(part, body);
      });
    }
    print(open, listed, bodies);
  };

  const visit = new Visit(store, operands, {
    ...options,
    notesExcerpts: summary !== undefined && isTerminal(STDOUT),
  });
  const pager = options.json ? undefined : await pagerFor(store);
  const listOne = (open: OpenMessage): Promise<void> | void => {
    if (!summary) {
      if (isSummary && !hasWantedPart(open, criteria)) return undefined;
      const listed = isNarrowed ? partsToList(open.root, criteria) : descendants(open.root);
      return listed.some((part) => part.referent)
        ? printWithBodies(open, listed)
        : print(open, listed, NO_BODIES);
    }
    if (hasWantedPart(open, criteria)) summary.add(open, messageNumber(open));
    return options.check ? descendants(open.root).forEach((part) => open.verify(part)) : undefined;
  };
  const run = visit.each({
    // Like scan, a summary leaves the current message as it is.
    records: options.changecur && !isSummary ? 'everything' : 'all but cur',
    readsAll: isSummary,
    worksInJobs: !isTerminal(STDOUT),
    startMailbox(mailbox) {
      if (!options.json)
        (summary ?? listing).start(mailbox.isOneOfMany && !standsAsRow(mailbox) ? mailbox.name : undefined);
    },
    visit: pager ? (open) => pager.keepUp().then(() => listOne(open)) : listOne,
  });
  await run.finally(() => pager?.finish());
  visit.progress.sumUp();
  const isPlain = !isSummary && !isNarrowed && operands.paths.length > 0 && operands.messages.length === 0;
  if (pager && isPlain && visit.progress.handled > 1 && isTerminal(STDERR))
    report('-summary gives one line for each message, and -stats an overview');
}

async function listStats(
  store: MailStore,
  operands: Operands,
  options: ListOptions,
  criteria: Criteria,
): Promise<void> {
  const { Overview, factsOf } = await import('../../message/overview');
  const overview = new Overview();
  const visit = new Visit(store, operands, { ...options, attachments: true });
  await visit.each({
    records: 'all but cur',
    readsAll: true,
    visit: (open) => (hasWantedPart(open, criteria) ? factsOf(open, criteria) : undefined),
    worksInJobs: true,
    takeOverview:
      !criteria.attachments && !narrowsParts(criteria) ? (known) => overview.merge(known) : undefined,
    collect: (_, facts) => facts && overview.add(facts),
  });
  const record = overview.record();
  if (options.json) printJson(record);
  else if (record.messages > 0) {
    const { printOverview } = await import('./stats');
    const pager = await pagerFor(store);
    printOverview(record);
    await pager?.finish();
  }
}

async function listSheet(
  store: MailStore,
  operands: Operands,
  options: ListOptions,
  criteria: Criteria,
): Promise<void> {
  const sheet = new (await import('./sheet')).MessageSheet(options, criteria);
  const visit = new Visit(store, operands, { ...options, attachments: true });
  await visit.each({
    records: 'all but cur',
    readsAll: true,
    worksInJobs: !isTerminal(STDOUT),
    startMailbox: () => sheet.start(),
    visit: (open) => (hasWantedPart(open, criteria) ? sheet.add(open) : undefined),
  });
  visit.progress.sumUp();
}

async function pagerFor({ profile }: MailStore): Promise<ListingPager | undefined> {
  return isTerminal(STDOUT) ? new (await import('./listing-pager')).ListingPager(profile) : undefined;
}

/** Where a message is one row, the switches that choose parts choose the messages that have such a part. */
function hasWantedPart({ root }: OpenMessage, criteria: Criteria): boolean {
  return (
    !(criteria.attachments || narrowsParts(criteria)) || selectParts(root, criteria, everyBranch).length > 0
  );
}

/** The selected parts and what holds them, in order. As in nmh, a multipart is listed even if empty. */
function partsToList(root: Part, criteria: Criteria): Part[] {
  const keepsEmpty = !criteria.attachments && !narrowsParts({ ...criteria, part: [], type: [] });
  const choose = criteria.type.length > 0 ? firstBranch : everyBranch;
  const selected = new Set(selectParts(root, { ...criteria, listsOnly: true }, choose));
  const listed: Part[] = [];
  const walk = (each: Part): void => {
    const count = listed.push(each);
    each.children.forEach(walk);
    if (listed.length === count && !selected.has(each) && !(keepsEmpty && isMultipart(each))) listed.pop();
  };
  walk(root);
  return listed;
}

/** As in nmh, a file on its own is numbered by the digits that its name starts with. */
function messageNumber({ message }: OpenMessage): number {
  return message.number ?? Number(/^\d{0,9}/.exec(message.stem)?.[0]);
}
