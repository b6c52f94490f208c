// Stores the messages of one run, one by one, and ends the run.
import { type ExternalBodies, NotFetched, describeReference } from '../../external/external-bodies';
import { OpenMessage } from '../../message/open-message';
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
import { type StoredMessage, placeOf } from '../../sources/stored-message';
import { Abandoned, Failure } from '../../system/errors';
import { errorIn } from '../../system/problems';
import { note, reportProblem } from '../../terminal/output';
import type { MessageFiles, MessageWriter } from '../../writers/writer';
import type { Form } from '../../writers/writers';
import type { StoreOptions } from '../options';
import type { Detacher } from './detach';
import { warnOfAbsences } from './preparing';
import type { StoreHelpers, StoreHost } from './store-host';
import type { TemplateInput } from './template';

/** Ends a run in which whatever is left would fail too. */
export class RunStopped extends Abandoned {}

/** A part, with the message that it is in. All of it stays valid after the message is closed. */
interface Origin extends TemplateInput {
  part: Part;
}

export class StoreRun {
  private readonly partials: PartialSets<Origin>;

  constructor(
    private readonly options: StoreOptions,
    private readonly criteria: Criteria,
    private readonly context: ReadContext,
    private readonly helpers: StoreHelpers & {
      host: StoreHost;
      writers: MessageWriter[];
      external: ExternalBodies;
      forms: Form[];
      detacher: Detacher | undefined;
    },
  ) {
    this.partials = new PartialSets(new Scratch(context.buffers));
  }

  async storeMessage(open: OpenMessage): Promise<void> {
    const { setting, log, faults } = this.helpers;
    if (faults.isHopeless) throw new RunStopped();
    log.account.startMessage();
    await this.storeContent(open);
    if (setting.unsynced.isFull) this.sync();
  }

  /** Stores a message that a job has prepared for the only writer, without scanning it again. */
  storePrepared(message: StoredMessage, prepared: unknown): void {
    const { setting, log, faults, host, writers } = this.helpers;
    if (faults.isHopeless) throw new RunStopped();
    log.account.startMessage();
    log.account.mark('wanted');
    const open = new OpenMessage(message, this.context, this.options);
    try {
      writers[0]?.writePrepared?.(open, prepared);
    } catch (error) {
      log.account.mark('failed');
      host.failFor(placeOf(message), error);
    } finally {
      open.close();
    }
    if (setting.unsynced.isFull) this.sync();
  }

  /** Is called after the last message. */
  async finish(): Promise<void> {
    const { host, writers, writer, faults } = this.helpers;
    const wasHopeless = faults.isHopeless;
    for (const each of writers) each.flush?.();
    if (faults.isHopeless && !wasHopeless) throw new RunStopped();
    for (const [id, pieces] of this.partials.sets) {
      if (faults.isHopeless) throw new RunStopped();
      await this.reassemble(pieces).catch((error: unknown) => {
        if (error instanceof Abandoned) throw error;
        faults.note(error);
        reportProblem(errorIn(`unable to reassemble partials ${labelsOf(pieces)} (id "${id}")`, error));
      });
    }
    this.partials.close();
    for (const each of [...writers, writer]) {
      try {
        await each.finish?.();
      } catch (error) {
        host.fail(error);
      }
    }
  }

  /** Waits until all that has been stored is on the disk. */
  sync(): void {
    const { setting, log, host, faults } = this.helpers;
    try {
      setting.unsynced.sync();
      log.account.noteSync(true);
    } catch (error) {
      log.account.noteSync(false);
      host.fail(error);
      faults.isHopeless = true;
    }
  }

  private async storeContent(open: OpenMessage): Promise<void> {
    const { attachments, deep, outfile } = this.options;
    const { writers, forms, detacher } = this.helpers;
    // Under -detach, the switches for parts choose what leaves a message, and not which messages are copied.
    const isNarrowed = narrowsParts(this.criteria) && !detacher;
    const isBundle = outfile !== undefined && forms.some((form) => form.bundlesFiles);
    const storesParts = writers.length === 0 || (attachments && !isBundle);
    const parts = storesParts || isNarrowed ? partsToStore(open.root, this.criteria, deep) : [];
    if (isNarrowed && parts.length === 0) return;
    const files: MessageFiles = {
      chosen: () => selectParts(open.root, { ...this.criteria, attachments: true }, firstBranch),
      saved: new Map(),
    };
    const copy = (await detacher?.copyOf(open, (part, work) => this.attempt(open, part, work))) ?? open;
    // The files must be on the disk before any copy without them is.
    if (copy !== open) this.sync();
    for (const writer of writers)
      if (!writer.followsFiles)
        await this.attempt(open, open.root, () => this.storeWhole(open, writer, files, copy));
    if (storesParts)
      for (const part of parts) await this.attempt(open, part, () => this.storeFile(open, part, files));
    for (const writer of writers)
      if (writer.followsFiles)
        await this.attempt(open, open.root, () => this.storeWhole(open, writer, files, copy));
  }

  /** Does the work on one part. If that fails it says so, and the other parts go on unless they would fail too. */
  private attempt(open: OpenMessage, part: Part, work: () => Promise<void>): Promise<void> {
    const { log, faults } = this.helpers;
    if (faults.isHopeless) throw new RunStopped();
    log.account.mark('wanted');
    return open.tryPart(part, async () => {
      try {
        await work();
        faults.noteSuccess();
      } catch (error) {
        log.account.mark('failed');
        faults.note(error);
        throw error;
      }
    });
  }

  private storeWhole(
    open: OpenMessage,
    writer: MessageWriter,
    files: MessageFiles,
    copy: OpenMessage,
  ): Promise<void> {
    warnOfAbsences(open);
    return writer.write(copy, files);
  }

  private async storeFile(open: OpenMessage, part: Part, files: MessageFiles): Promise<void> {
    const path = await (part.referent ? this.storeExternal(open, part) : this.storePart(open, part));
    if (path) files.saved.set(part, path);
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
      await this.storeContent(open.prepare());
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
