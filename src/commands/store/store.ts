import { describeReference, ExternalBodies, NotFetched } from '../../external/external-bodies';
import { OpenMessage } from '../../message/open-message';
import type { MailStore } from '../../mh/mail-store';
import { Scratch } from '../../mime/bytes/scratch';
import { chunksOf } from '../../mime/bytes/source';
import { asUtf8 } from '../../mime/charsets/to-utf8';
import { descendants, fileNameOf, isPartial, type Part } from '../../mime/part';
import { decodedChunks } from '../../mime/part-content';
import { inOrder, PartialSets, type Piece } from '../../mime/partial';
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
import { isTerminal, STDERR } from '../../terminal/terminal';
import { criteriaOf } from '../criteria';
import { fetchHost } from '../fetch-host';
import type { Operands, StoreOptions } from '../options';
import type { RunProgress } from '../run-progress';
import { Visit } from '../visit';
import { Clobber } from './clobber';
import { type Destination, Destinations } from './destinations';
import { Duplicates } from './duplicates';
import { MailBeingRead } from './mail-being-read';
import { StoreLog } from './store-log';
import { checkTemplate, type TemplateInput } from './template';
import { Writer } from './writer';

/** `mh store`: decodes parts into files, folders and commands. Returns the exit status. */
export async function store(
  mailStore: MailStore,
  operands: Operands,
  options: StoreOptions,
): Promise<number> {
  checkOptions(options);
  const criteria = criteriaOf(options);
  const visit = new Visit(mailStore, operands, options, (stats) => clobber.hasWritten(stats));
  const sources = new MailBeingRead(options.recurse, visit.context);
  for (const path of [...operands.paths, options.file]) if (path) sources.add(path);
  const { attachments, eml, unique, as } = options;
  const keepsOthers = attachments || eml || unique || as !== undefined;
  const clobber: Clobber = new Clobber(
    options.clobber ?? (keepsOthers ? 'auto' : 'always'),
    sources,
    options.dryrun,
  );
  const run = new StoreRun(options, criteria, visit.context, {
    destinations: new Destinations(mailStore, operands, options),
    writer: new Writer(options, clobber, new Duplicates((path) => sources.hasFileAt(path))),
    external: new ExternalBodies(mailStore.profile, options, fetchHost()),
  });
  try {
    await visit.each({
      records: options.dryrun ? 'nothing' : 'everything',
      startMailbox: ({ folder }) => folder && sources.add(folder.path),
      visit: (open) => run.storeMessage(open),
    });
    await run.finish(visit.progress);
  } catch (error) {
    // When the reader of the output goes away there is no need of a complaint, but not all was stored.
    if (error instanceof Abandoned) return 1;
    throw error;
  }
  return clobber.refusals;
}

function checkOptions({ json, outfile, directory, as }: StoreOptions): void {
  if (json && outfile === '-') throw new Failure('-json and "-outfile -" both need standard output');
  if (outfile !== undefined && (directory ?? as) !== undefined)
    throw new Failure(
      `-outfile names one file, so it cannot be used with ${directory === undefined ? '-as' : '-directory'}`,
    );
  if (directory !== undefined) checkTemplate('directory', directory);
  if (as !== undefined) checkTemplate('as', as);
}

/** A part, with the message that it is in. All of it stays valid after the message is closed. */
interface Origin extends TemplateInput {
  part: Part;
}

class StoreRun {
  private readonly partials: PartialSets<Origin>;
  private readonly log: StoreLog;
  private hasSelected: boolean = false;

  constructor(
    private readonly options: StoreOptions,
    private readonly criteria: Criteria,
    private readonly context: ReadContext,
    private readonly helpers: { destinations: Destinations; writer: Writer; external: ExternalBodies },
  ) {
    this.partials = new PartialSets(new Scratch(context.buffers));
    this.log = new StoreLog(options);
  }

  async storeMessage(open: OpenMessage): Promise<void> {
    const { eml, attachments, deep } = this.options;
    const parts = partsToStore(open.root, this.criteria, deep);
    if (eml && (parts.length > 0 || !narrowsParts(this.criteria)))
      await open.tryPart(open.root, () => this.storeWhole(open));
    for (const part of eml && !attachments ? [] : parts) {
      this.hasSelected = true;
      await open.tryPart(part, () =>
        part.referent ? this.storeExternal(open, part) : this.storePart(open, part),
      );
    }
  }

  async finish(progress: RunProgress): Promise<void> {
    for (const [id, pieces] of this.partials.sets) {
      await this.reassemble(pieces).catch((error: unknown) => {
        if (error instanceof Abandoned) throw error;
        reportProblem(errorIn(`unable to reassemble partials ${labelsOf(pieces)} (id "${id}")`, error));
      });
    }
    this.partials.close();
    await this.helpers.writer.finish();
    if (this.options.verbose === false) return;
    if (!this.hasSelected && !hasFailed() && isTerminal(STDERR)) {
      const isPlain = this.options.attachments && !narrowsParts(this.criteria);
      report(`${isPlain ? 'no attachments were found' : 'no part matches'}; "mh list" shows the parts`);
    }
    progress.sumUp(this.log.describe());
  }

  private async storeWhole(open: OpenMessage): Promise<void> {
    this.hasSelected = true;
    const { message, root } = open;
    const part: Part = {
      ...root,
      type: 'message',
      subtype: 'rfc822',
      parameters: new Map(),
      disposition: undefined,
    };
    for (const each of descendants(root)) {
      const absence = describeAbsence(each);
      if (absence) open.warn(each, `warning: ${absence}`);
    }
    const range = open.asMime();
    await this.write(open, part, this.helpers.destinations.ofWhole(part, { message, root }), () =>
      chunksOf(range),
    );
  }

  private async storePart(open: OpenMessage, part: Part): Promise<void> {
    const { check, attachments, utf8 } = this.options;
    const { message, root } = open;
    const absence = describeAbsence(part);
    if (absence) throw new Failure(absence);
    if (check) open.verify(part);
    if (isPartial(part)) open.settleHeader();
    if (isPartial(part)) return this.partials.add(part, root.header, { message, root, part });
    const decoded = (): Iterable<Buffer> => decodedChunks(part, attachments ? 'exact' : 'native');
    await this.write(
      open,
      part,
      this.helpers.destinations.of(part, open),
      utf8 ? () => asUtf8(part, decoded()) : decoded,
    );
  }

  private write(
    open: OpenMessage,
    part: Part,
    destination: Destination,
    content: () => Iterable<Buffer>,
  ): Promise<void> {
    const { message, root } = open;
    // What goes to the -outfile is announced at the end of the run.
    if (destination.kind === 'outfile') open.settleHeader();
    return this.helpers.writer.write(destination, content, (stored) => {
      const what = `${stored.isCommand ? 'msg' : 'message'} ${open.nameOf(part)}`;
      this.log.enter(['storing', 'store'], what, stored, { message, root, part });
    });
  }

  private async storeExternal(open: OpenMessage, reference: Part): Promise<void> {
    if (this.options.dryrun)
      return note(`would fetch the external body of message ${open.nameOf(reference)}`);
    try {
      const body = await this.helpers.external.fetch(open, reference);
      if (!body) return open.warn(reference, 'the request was sent, and the content will come by mail');
      if (this.options.attachments && !fileNameOf(body))
        body.parameters.set('name', fileNameOf(reference) ?? '');
      await this.storePart(open, body);
      open.reportDamage(body);
    } catch (error) {
      if (!(error instanceof NotFetched)) throw error;
      open.fail(reference, `not fetched: ${error.message}`, ...describeReference(reference));
    }
  }

  private async reassemble(pieces: Piece<Origin>[]): Promise<void> {
    const ordered = inOrder(pieces);
    const range = this.partials.join(ordered);
    const { origin } = ordered[0] as Piece<Origin>;
    await this.helpers.writer.write(
      this.helpers.destinations.of(origin.part, origin),
      () => chunksOf(range),
      (stored) =>
        this.log.enter(['reassembling', 'reassemble'], `partials ${labelsOf(ordered)}`, stored, origin),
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

/** Under `-deep` alone, an opened part gives way to its subparts, unless it is text, a file or asked for itself. */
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
