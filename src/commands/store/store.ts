import { ExternalBodies, NotFetched, describeReference } from '../../external/external-bodies';
import { OpenMessage } from '../../message/open-message';
import type { MailStore } from '../../mh/mail-store';
import { Scratch } from '../../mime/bytes/scratch';
import { chunksOf } from '../../mime/bytes/source';
import { asUtf8 } from '../../mime/charsets/to-utf8';
import { type Part, descendants, fileNameOf, isPartial } from '../../mime/part';
import { decodedChunks } from '../../mime/part-content';
import { PartialSets, type Piece, inOrder } from '../../mime/partial';
import {
  type Criteria,
  firstBranch,
  isAskedFor,
  narrowsParts,
  selectParts,
} from '../../mime/selection/select-parts';
import { describeAbsence } from '../../mime/stubs';
import type { ReadContext } from '../../sources/read-context';
import { Abandoned, Failure } from '../../system/errors';
import { errorIn } from '../../system/problems';
import { hasFailed, note, report, reportProblem } from '../../terminal/output';
import { STDERR, isTerminal } from '../../terminal/terminal';
import type { MessageWriter } from '../../writers/writer';
import { type NamedForm, formsAskedFor } from '../../writers/writers';
import { checkedCriteriaOf } from '../criteria';
import { fetchHost } from '../fetch-host';
import type { Operands, StoreOptions } from '../options';
import type { RunProgress } from '../run-progress';
import { Visit } from '../visit';
import { Clobber } from './clobber';
import { ContentWriter } from './content-writer';
import { Destinations } from './destinations';
import { Duplicates } from './duplicates';
import { MailBeingRead } from './mail-being-read';
import { type StoreHelpers, StoreHost } from './store-host';
import { StoreLog } from './store-log';
import { type TemplateInput, checkTemplate } from './template';

/** `mh store`: decodes parts into files, folders and commands. Returns the exit status. */
export async function store(mailStore: MailStore, operands: Operands, given: StoreOptions): Promise<number> {
  const forms = formsAskedFor(given);
  // With a form for whole messages, -containing only chooses those that have such a file.
  const options = given.containing.length > 0 && forms.length === 0 ? { ...given, attachments: true } : given;
  checkOptions(options, forms);
  const criteria = checkedCriteriaOf(options);
  const visit = new Visit(
    mailStore,
    operands,
    {
      ...options,
      usesStems: true,
      deep: options.deep || forms.some((form) => form.opensContainers),
      keepsMuch: forms.some((form) => form.keepsMuch),
    },
    (stats) => clobber.hasWritten(stats),
  );
  const sources = new MailBeingRead(options.recurse, visit.context);
  for (const path of [...operands.paths, options.file]) if (path) sources.add(path);
  const { attachments, unique, as } = options;
  const keepsOthers = attachments || forms.length > 0 || unique || as !== undefined;
  const clobber: Clobber = new Clobber(
    options.clobber ?? (keepsOthers ? 'auto' : 'always'),
    sources,
    options.dryrun,
  );
  const helpers = {
    destinations: new Destinations(mailStore, operands, options),
    writer: new ContentWriter(options, clobber, new Duplicates((path) => sources.hasFileAt(path))),
    clobber,
    log: new StoreLog(options, forms),
  };
  const host = new StoreHost(options, forms, helpers);
  const writers: MessageWriter[] = [];
  const run = new StoreRun(options, criteria, visit.context, {
    ...helpers,
    host,
    writers,
    external: new ExternalBodies(mailStore.profile, options, fetchHost()),
  });
  try {
    for (const form of forms) writers.push(await form.load(host));
    await visit.each({
      records: options.dryrun ? 'nothing' : 'everything',
      startMailbox: ({ folder }) => folder && sources.add(folder.place.path),
      visit: (open) => run.storeMessage(open),
    });
    await run.finish(visit.progress);
  } catch (error) {
    // When the reader of the output goes away there is no need of a complaint, but not all was stored.
    if (error instanceof Abandoned) return 1;
    throw error;
  } finally {
    for (const writer of writers) await writer.close?.();
  }
  return clobber.refusals;
}

function checkOptions(options: StoreOptions, forms: NamedForm[]): void {
  const { json, csv, outfile, directory, as } = options;
  const printers = [json && '-json', csv && '-csv', outfile === '-' && '"-outfile -"'].filter(Boolean);
  if (printers.length > 1) throw new Failure(`${printers[0]} and ${printers[1]} both need standard output`);
  checkForms(options, forms);
  if (outfile !== undefined && (directory ?? as) !== undefined)
    throw new Failure(
      `-outfile names one file, so it cannot be used with ${directory === undefined ? '-as' : '-directory'}`,
    );
  if (directory !== undefined) checkTemplate('directory', directory);
  if (as !== undefined) checkTemplate('as', as);
}

function checkForms(options: StoreOptions, forms: NamedForm[]): void {
  const [form, second] = [
    ...forms.filter((each) => each.isMailbox),
    ...forms.filter((each) => !each.isMailbox),
  ];
  if (!form) return;
  const other = second?.name ?? (options.attachments ? 'attachments' : undefined);
  if (form.isMailbox && (other ?? options.as) !== undefined)
    throw new Failure(`-${form.name} writes whole mailboxes, so it cannot be used with -${other ?? 'as'}`);
  if (options.outfile === undefined) return;
  if (form.outfileRefusal) throw new Failure(form.outfileRefusal);
  if (other && !forms.every((each) => each.sharesOutfile))
    throw new Failure(`-outfile names one file, so it cannot take both -${form.name} and -${other}`);
}

/** A part, with the message that it is in. All of it stays valid after the message is closed. */
interface Origin extends TemplateInput {
  part: Part;
}

class StoreRun {
  private readonly partials: PartialSets<Origin>;

  private hasSelected: boolean = false;

  constructor(
    private readonly options: StoreOptions,
    private readonly criteria: Criteria,
    private readonly context: ReadContext,
    private readonly helpers: StoreHelpers & {
      host: StoreHost;
      writers: MessageWriter[];
      external: ExternalBodies;
    },
  ) {
    this.partials = new PartialSets(new Scratch(context.buffers));
  }

  async storeMessage(open: OpenMessage): Promise<void> {
    const { attachments, deep } = this.options;
    const { writers } = this.helpers;
    const isNarrowed = narrowsParts(this.criteria);
    const parts =
      writers.length === 0 || attachments || isNarrowed ? partsToStore(open.root, this.criteria, deep) : [];
    const files: string[] = [];
    const isWanted = parts.length > 0 || !isNarrowed;
    const storeWhole = async (these: MessageWriter[]): Promise<void> => {
      if (!isWanted) return;
      for (const writer of these) await open.tryPart(open.root, () => this.storeWhole(open, writer, files));
    };
    await storeWhole(writers.filter((each) => !each.followsFiles));
    if (writers.length === 0 || attachments) {
      for (const part of parts) {
        this.hasSelected = true;
        await open.tryPart(part, async () => {
          const path = await (part.referent ? this.storeExternal(open, part) : this.storePart(open, part));
          if (path) files.push(path);
        });
      }
    }
    await storeWhole(writers.filter((each) => each.followsFiles));
  }

  async finish(progress: RunProgress): Promise<void> {
    for (const [id, pieces] of this.partials.sets) {
      await this.reassemble(pieces).catch((error: unknown) => {
        if (error instanceof Abandoned) throw error;
        reportProblem(errorIn(`unable to reassemble partials ${labelsOf(pieces)} (id "${id}")`, error));
      });
    }
    this.partials.close();
    for (const writer of this.helpers.writers) await writer.finish?.();
    await this.helpers.writer.finish();
    this.helpers.log.finish();
    if (this.options.verbose === false) return;
    if (!this.hasSelected && !hasFailed() && isTerminal(STDERR) && this.criteria.part.length === 0) {
      const isPlain = this.options.attachments && !narrowsParts(this.criteria);
      report(`${isPlain ? 'no attachments were found' : 'no part matches'}; "mh list" shows the parts`);
    }
    progress.sumUp(this.helpers.log.describe());
  }

  private storeWhole(open: OpenMessage, writer: MessageWriter, files: string[]): Promise<void> {
    this.hasSelected = true;
    for (const each of descendants(open.root)) {
      const absence = describeAbsence(each);
      if (absence) open.warn(each, `warning: ${absence}`);
    }
    return writer.write(open, files);
  }

  /** Returns the path of the file that has its bytes. */
  private async storePart(open: OpenMessage, part: Part): Promise<string | void> {
    const { check, attachments, utf8 } = this.options;
    const { message, root } = open;
    const absence = describeAbsence(part);
    if (absence) throw new Failure(absence);
    if (check) open.verify(part);
    if (isPartial(part)) open.settleHeader();
    if (isPartial(part)) return this.partials.add(part, root.header, { message, root, part });
    const decoded = (): Iterable<Buffer> => decodedChunks(part, attachments ? 'exact' : 'native');
    return this.helpers.host.writePart(
      open,
      part,
      this.helpers.destinations.of(part, open),
      utf8 ? () => asUtf8(part, decoded()) : decoded,
    );
  }

  private async storeExternal(open: OpenMessage, reference: Part): Promise<string | void> {
    if (this.options.dryrun)
      return note(`would fetch the external body of message ${open.nameOf(reference)}`);
    try {
      const body = await this.helpers.external.fetch(open, reference);
      if (!body) return open.warn(reference, 'the request was sent, and the content will come by mail');
      if (this.options.attachments && !fileNameOf(body))
        body.parameters.set('name', fileNameOf(reference) ?? '');
      const path = await this.storePart(open, body);
      open.reportDamage(body);
      return path;
    } catch (error) {
      if (!(error instanceof NotFetched)) throw error;
      open.fail(reference, `not fetched: ${error.message}`, ...describeReference(reference));
    }
  }

  private async reassemble(pieces: Piece<Origin>[]): Promise<void> {
    const ordered = inOrder(pieces);
    const range = this.partials.join(ordered);
    const { origin } = ordered[0] as Piece<Origin>;
    await this.helpers.host.write(
      origin,
      this.helpers.destinations.of(origin.part, origin),
      () => chunksOf(range),
      () => [['reassembling', 'reassemble'], `partials ${labelsOf(ordered)}`],
    );
    if (!this.options.attachments) return;
    const open = new OpenMessage({ ...origin.message, open: () => ({ range }) }, this.context, this.options);
    try {
      await this.storeMessage(open.prepare());
      open.reportDamage(open.root);
    } finally {
      open.close();
    }
  }
}

/** With `-deep` alone, the parts inside a container are stored instead of it, unless it is text, a file or asked for. */
function partsToStore(root: Part, criteria: Criteria, isDeep: boolean): Part[] {
  const selected = selectParts(root, criteria, firstBranch);
  if (criteria.attachments || !isDeep) return selected;
  const covered = new Set<Part>();
  return selected.filter((part) => {
    if (covered.has(part)) return false;
    if (part.children.length === 0 || part.type === 'text') return true;
    if (!isAskedFor(part, criteria)) return part.wrapping === 'file';
    for (const below of descendants(part)) if (!criteria.part.includes(below.number)) covered.add(below);
    return true;
  });
}

function labelsOf(pieces: Piece<Origin>[]): string {
  return [...new Set(pieces.map(({ origin }) => origin.message.label))].join(',');
}
