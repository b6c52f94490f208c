import { ExternalBodies } from '../../external/external-bodies';
import type { MailStore } from '../../mh/mail-store';
import { type Criteria, narrowsParts } from '../../mime/selection/select-parts';
import { Abandoned } from '../../system/errors';
import { SyncGroup } from '../../system/files/sync-group';
import { dirname, resolve } from '../../system/platform/paths';
import { PLATFORM } from '../../system/platform/platform';
import { counted } from '../../system/words';
import { hasFailed, outliveReader, report, reportFailure } from '../../terminal/output';
import { STDERR, isTerminal } from '../../terminal/terminal';
import type { MessageWriter } from '../../writers/writer';
import { type NamedForm, formsAskedFor } from '../../writers/writers';
import { checkedCriteriaOf } from '../criteria';
import { fetchHost } from '../fetch-host';
import type { Operands, StoreOptions } from '../options';
import { Visit } from '../visit';
import { checkOptions } from './check-options';
import { Clobber } from './clobber';
import { ContentWriter } from './content-writer';
import { Destinations } from './destinations';
import { Duplicates } from './duplicates';
import { MailBeingRead } from './mail-being-read';
import { OwnOutput } from './own-output';
import { preparingTask } from './preparing';
import { type StoreHelpers, StoreHost } from './store-host';
import { StoreLog } from './store-log';
import { RunStopped, StoreRun } from './store-run';
import { TIDY_TEMPLATES } from './template';
import { WriteFaults } from './write-faults';

/** From this many messages on, a move that names each file ends with its account even without a terminal. */
const LONG_MOVE = 20;

/** `mh store`: decodes parts into files, folders and commands. Returns the exit status. */
export async function store(mailStore: MailStore, operands: Operands, given: StoreOptions): Promise<number> {
  const forms = formsAskedFor(given);
  const options = withImpliedSwitches(given, forms);
  checkOptions(options, forms);
  const criteria = checkedCriteriaOf(options);
  const visit = new Visit(
    mailStore,
    operands,
    {
      ...options,
      usesStems: true,
      deep: options.deep || forms.some((form) => form.opensContainers),
    },
    (stats, path): boolean =>
      helpers.setting.clobber.recognisesAsOwn(path, stats) || ownOutput.countIfOwn(path),
  );
  const sources = new MailBeingRead(options.recurse, visit.context);
  const named = [...operands.paths, ...(options.file ? [options.file] : [])];
  for (const path of named) sources.add(path);
  const helpers = helpersFor(new Destinations(mailStore, operands, options), options, forms, sources);
  const host = new StoreHost(options, forms, helpers, { paths: named, totals: visit.context.totals });
  const isGiven = options.directory !== undefined;
  const ownOutput = new OwnOutput(host.directory(), options.outfile === undefined ? forms : [], {
    isGiven,
    sources,
  });
  sources.isLeftOut = (path) => ownOutput.has(path);
  const writers: MessageWriter[] = [];
  const external = new ExternalBodies(mailStore.profile, options, fetchHost());
  const detacher =
    options.detach === undefined
      ? undefined
      : new (await import('./detach')).Detacher(
          host,
          new Destinations(mailStore, operands, {
            ...options,
            directory: options.detach,
            outfile: undefined,
            attachments: true,
          }),
          criteria,
          visit.context,
        );
  const run = new StoreRun(options, criteria, visit.context, {
    ...helpers,
    host,
    writers,
    external,
    forms,
    detacher,
  });
  // The files are what the run is for, and the list of them only comes with it.
  if (helpers.log.wantsDigests && !options.dryrun) outliveReader();
  let isStopped = false;
  try {
    await waitForOtherRuns(options, forms, helpers);
    for (const form of forms) writers.push(await form.load(host));
    // A message of an MH folder would be read twice, and might change in between.
    const task = named.length > 0 ? await preparingTask(options) : undefined;
    await visit.each({
      records: options.dryrun ? 'nothing' : 'everything',
      startMailbox: ({ folder }) => folder && sources.add(folder.place.path),
      visit: (open) => run.storeMessage(open),
      task: task && {
        ...task,
        orders: () => ({ name: 'store', options }),
        take: (prepared, message) => run.storePrepared(message(), prepared),
      },
    });
    await run.finish();
  } catch (error) {
    isStopped = error instanceof RunStopped;
    if (!(error instanceof Abandoned)) throw error;
    // When the reader of the content goes away there is no need of a complaint, but not all was stored.
    if (!isStopped) return 1;
    for (const writer of writers) writer.stop?.();
  } finally {
    run.sync();
    for (const writer of writers) await writer.close?.();
  }
  helpers.log.finish();
  const unread = ownOutput.describe((path) => host.shown(path));
  // A mailbox has that mail already. Other files may only lie there.
  if (unread && !forms.some((form) => form.isMailbox)) report(`warning: ${unread}`);
  else if (unread && options.verbose !== false) report(`note: ${unread}`);
  if (ownOutput.isAmongMail && helpers.log.account.countOf('stored') > 0 && !options.dryrun)
    report(
      'warning: the messages are stored among the mail that was read, so another run would copy them too',
    );
  if (!isStopped) detacher?.sumUp();
  if (isStopped) explainStop(options, forms, helpers.log);
  else if (options.verbose !== false) sumUp(options, criteria, forms, helpers.log, visit);
  return helpers.setting.clobber.refusals;
}

function withImpliedSwitches(given: StoreOptions, forms: NamedForm[]): StoreOptions {
  // An -as on the command line must be able to override a -tidy in the profile.
  const tidy =
    given.tidy && given.as === undefined && (given.detach !== undefined || namesEachFile(given, forms));
  // With a form for whole messages, -containing only chooses those that have such a file.
  const attachments = given.attachments || (given.containing.length > 0 && forms.length === 0);
  const portable = given.portable || PLATFORM.hasWindowsPaths;
  return { ...given, attachments, portable, tidy, as: tidy ? TIDY_TEMPLATES.file : given.as };
}

function namesEachFile({ outfile }: StoreOptions, forms: NamedForm[]): boolean {
  return outfile === undefined && !forms.some((form) => form.isMailbox);
}

function helpersFor(
  destinations: Destinations,
  options: StoreOptions,
  forms: NamedForm[],
  sources: MailBeingRead,
): StoreHelpers {
  const { attachments, unique, as, dryrun } = options;
  const keepsOthers = attachments || forms.length > 0 || unique || as !== undefined;
  const policy = options.clobber ?? (keepsOthers ? 'auto' : 'always');
  const setting = {
    clobber: new Clobber(policy, forms.length > 0 && options.clobber === undefined, sources, dryrun),
    unsynced: new SyncGroup(),
    isDryRun: dryrun,
    tidied: (forms.length > 0 || unique) && !dryrun ? new Set<string>() : undefined,
  };
  return {
    destinations,
    setting,
    writer: new ContentWriter(options, setting, new Duplicates((path) => sources.hasFileAt(path))),
    log: new StoreLog(options, forms),
    faults: new WriteFaults(() => destinations.storageDirectory()),
  };
}

/** What a mailbox holds is read only once, so under -unique the run takes one turn for all its mail. */
async function waitForOtherRuns(
  options: StoreOptions,
  forms: NamedForm[],
  helpers: StoreHelpers,
): Promise<void> {
  const { unique, dryrun, outfile } = options;
  if (!unique || dryrun || outfile === '-' || !forms.some((form) => form.isMailbox)) return;
  await helpers.writer.takeTurnIn(
    outfile === undefined ? helpers.destinations.storageDirectory() : dirname(resolve(outfile)),
  );
}

function explainStop(options: StoreOptions, forms: NamedForm[], { account }: StoreLog): void {
  const wouldDouble =
    forms.length === 0 && !options.unique && (options.attachments || options.as !== undefined);
  reportFailure(
    `stopped after ${counted(account.count, 'message')}, since the rest would fail too: ${account.describe(options.dryrun)}. Once that is mended, run the same command again${wouldDouble ? ' with -unique' : ''}`,
  );
}

function sumUp(
  options: StoreOptions,
  criteria: Criteria,
  forms: NamedForm[],
  log: StoreLog,
  { progress, folders }: Visit,
): void {
  const { account } = log;
  const hasNothing = account.countOf('unwanted') === account.count && !hasFailed();
  if (hasNothing && isTerminal(STDERR) && criteria.part.length === 0) {
    const isPlain = options.attachments && !narrowsParts(criteria);
    report(`${isPlain ? 'no attachments were found' : 'no part matches'}; "mh list" shows the parts`);
  }
  if (forms.length === 0) return progress.sumUp({ deeds: log.describeFiles() });
  const isLong = log.isVerbose && !folders && account.count >= LONG_MOVE;
  progress.sumUp({ account: account.describe(options.dryrun), isWanted: isLong });
}
