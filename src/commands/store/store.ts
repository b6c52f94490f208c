import { ExternalBodies, NotFetched, describeReference } from '../../external/external-bodies';
import type { MailStore } from '../../mh/mail-store';
import { type Range, chunksOf } from '../../mime/bytes/source';
import { decodedChunks } from '../../mime/content';
import { type Part, descendants, fileNameOf, isPartial, mediaType } from '../../mime/part';
import { PartialSets, type Piece, inOrder } from '../../mime/partial';
import { firstBranch, isAskedFor, narrowsParts, selectParts } from '../../mime/selection';
import { absenceOf } from '../../mime/stubs';
import type { Message } from '../../sources/message';
import { Abandoned, Failure, causeOf } from '../../system/errors';
import { hasFailed, note, report, reportFailure } from '../../system/terminal/output';
import { STDERR, isTerminal } from '../../system/terminal/terminal';
import { counted, describeSize } from '../../system/words';
import type { Headway } from '../headway';
import { printJson, whereabouts } from '../json';
import { OpenMessage } from '../open-message';
import type { Operands, StoreOptions } from '../options';
import { visitMessages } from '../visit';
import { Clobber } from './clobber';
import { type Destination, Destinations } from './destinations';
import { MailBeingRead } from './mail-being-read';
import { type Stored, Writer } from './writer';

/** Where a piece of a split message came from. */
interface PieceOrigin {
  message: Message;
  part: Part;
}

/** `mh store`: decodes parts into files, folders and commands. Returns the exit status. */
export async function store(
  mailStore: MailStore,
  operands: Operands,
  options: StoreOptions,
): Promise<number> {
  if (options.json && options.outfile === '-')
    throw new Failure('-json and "-outfile -" both need standard output');
  if (options.outfile !== undefined && options.directory !== undefined) {
    throw new Failure('-outfile names one file, so it cannot be used with -directory');
  }
  const sources = new MailBeingRead(options.recurse);
  for (const path of [...operands.paths, options.file]) if (path) sources.add(path);
  const clobber = new Clobber(
    options.clobber ?? (options.attachments || options.eml ? 'auto' : 'always'),
    sources,
    options.dryrun,
  );
  const run = new StoreRun(options, {
    destinations: new Destinations(mailStore, operands, options),
    writer: new Writer(options, clobber),
    external: new ExternalBodies(mailStore.profile, options),
  });
  try {
    const headway = await visitMessages(mailStore, operands, options, {
      records: options.dryrun ? 'nothing' : 'everything',
      startMailbox: ({ folder }) => folder && sources.add(folder.path),
      visit: (open) => run.storeMessage(open),
      hasWritten: (stats) => clobber.hasWritten(stats),
    });
    await run.finish(headway);
  } catch (error) {
    // When the reader of the output goes away there is no need of a complaint, but not all was stored.
    if (error instanceof Abandoned) return 1;
    throw error;
  }
  return clobber.refusals;
}

class StoreRun {
  private readonly partials: PartialSets<PieceOrigin> = new PartialSets();
  private hasSelected: boolean = false;
  private readonly stored: { files: number; bytes: number } = { files: 0, bytes: 0 };

  constructor(
    private readonly options: StoreOptions,
    private readonly helpers: { destinations: Destinations; writer: Writer; external: ExternalBodies },
  ) {}

  async storeMessage(open: OpenMessage): Promise<void> {
    const parts = partsToStore(open.root, this.options);
    const { eml, attachments } = this.options;
    if (eml && (parts.length > 0 || !narrowsParts(this.options)))
      await open.tryPart(open.root, () => this.storeWhole(open));
    for (const part of eml && !attachments ? [] : parts) {
      this.hasSelected = true;
      await open.tryPart(part, () =>
        part.referent ? this.storeExternal(open, part) : this.storePart(open, part),
      );
    }
  }

  async finish(headway: Headway): Promise<void> {
    for (const [id, pieces] of this.partials.sets) {
      await this.reassemble(pieces).catch((error: unknown) => {
        if (error instanceof Abandoned) throw error;
        reportFailure(`unable to reassemble partials ${labelsOf(pieces)} (id "${id}"): ${causeOf(error)}`);
      });
    }
    this.partials.close();
    await this.helpers.writer.finish();
    if (!this.hasSelected && !hasFailed() && isTerminal(STDERR) && this.options.verbose !== false) {
      report(
        `${this.options.attachments ? 'no attachments were found' : 'no part matches'}; "mh list" shows the parts`,
      );
    }
    const { files, bytes } = this.stored;
    const verb = this.options.dryrun ? 'would store' : 'stored';
    if (this.options.verbose !== false)
      headway.sumUp(`${verb} ${counted(files, 'file')}, ${describeSize(bytes)}, from`);
  }

  private async storeWhole(open: OpenMessage): Promise<void> {
    this.hasSelected = true;
    const whole: Part = {
      ...open.root,
      type: 'message',
      subtype: 'rfc822',
      parameters: new Map(),
      disposition: undefined,
    };
    for (const part of descendants(open.root)) {
      const absence = absenceOf(part);
      if (absence !== undefined)
        open.warn(part, `warning: ${fileNameOf(part) ?? 'the file'} is absent: ${absence}`);
    }
    await this.write(
      open,
      whole,
      this.helpers.destinations.ofWhole(whole, open.message),
      chunksOf(open.asMime()),
    );
  }

  private async storePart(open: OpenMessage, part: Part): Promise<void> {
    const absence = absenceOf(part);
    if (absence !== undefined) throw new Failure(`${fileNameOf(part) ?? 'the file'} is absent: ${absence}`);
    if (this.options.check) open.verify(part);
    if (isPartial(part)) return this.partials.add(part, open.root.header, { message: open.message, part });
    const content = decodedChunks(part, this.options.attachments ? 'exact' : 'native');
    await this.write(open, part, this.helpers.destinations.of(part, open.message), content);
  }

  private write(
    open: OpenMessage,
    part: Part,
    destination: Destination,
    content: Iterable<Buffer>,
  ): Promise<void> {
    return this.helpers.writer.write(destination, content, (stored) => {
      const verb = this.options.dryrun ? 'would store' : 'storing';
      this.announce(
        `${verb} ${stored.isCommand ? 'msg' : 'message'} ${open.nameOf(part)}`,
        stored,
        open.message,
        part,
      );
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

  private async reassemble(pieces: Piece<PieceOrigin>[]): Promise<void> {
    const ordered = inOrder(pieces);
    const whole = this.partials.join(ordered);
    const { origin } = ordered[0] as Piece<PieceOrigin>;
    await this.helpers.writer.write(
      this.helpers.destinations.of(origin.part, origin.message),
      chunksOf(whole),
      (stored) => {
        const verb = this.options.dryrun ? 'would reassemble' : 'reassembling';
        this.announce(`${verb} partials ${labelsOf(ordered)}`, stored, origin.message, origin.part);
      },
    );
    if (this.options.attachments) await this.storeAttachmentsOf(whole, origin.message);
  }

  private async storeAttachmentsOf(range: Range, message: Message): Promise<void> {
    const open = new OpenMessage({ ...message, open: () => ({ range }) });
    try {
      await this.storeMessage(open.prepare(this.options));
      open.reportDamage(open.root);
    } finally {
      open.close();
    }
  }

  private announce(deed: string, { where, file }: Stored, origin: Message, part: Part): void {
    const { json, dryrun, verbose = !json } = this.options;
    if (verbose || (dryrun && !json)) note(`${deed} ${where}`);
    if (file) this.stored.files++;
    this.stored.bytes += file?.size ?? 0;
    if (json && file) {
      printJson({
        ...whereabouts(origin),
        part: part.number,
        type: mediaType(part),
        filename: fileNameOf(part) ?? null,
        ...file,
      });
    }
  }
}

/** Under `-deep` alone, an opened part gives way to its subparts, unless it is text, a file or asked for itself. */
function partsToStore(root: Part, options: StoreOptions): Part[] {
  const selected = selectParts(root, options, firstBranch);
  if (options.attachments || !options.deep) return selected;
  const covered = new Set<Part>();
  return selected.filter((part) => {
    if (covered.has(part)) return false;
    if (part.children.length === 0 || part.type === 'text' || part.wrapping === 'file') return true;
    if (!isAskedFor(part, options)) return false;
    for (const below of descendants(part)) if (!options.part.includes(below.number)) covered.add(below);
    return true;
  });
}

function labelsOf(pieces: Piece<PieceOrigin>[]): string {
  return [...new Set(pieces.map(({ origin }) => origin.message.label))].join(',');
}
