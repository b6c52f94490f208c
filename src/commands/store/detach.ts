// -detach: saves the chosen files of a message, and gives a copy of it that has stubs in their places.
import { isSignedData } from '../../containers/encryption';
import { OpenMessage } from '../../message/open-message';
import { type Range, chunksOf } from '../../mime/bytes/source';
import { canBeDetached, stubFor } from '../../mime/detached-stub';
import { type Part, descendants, fileNameOf, isMarkedAttachment, isTextual } from '../../mime/part';
import { decodedChunks } from '../../mime/part-content';
import { type Criteria, firstBranch, selectParts } from '../../mime/selection/select-parts';
import { absenceOf } from '../../mime/stubs';
import type { ReadContext } from '../../sources/read-context';
import { statOf } from '../../system/files/files';
import { counted, describeSize } from '../../system/words';
import { report } from '../../terminal/output';
import { timeForFromLine } from '../../writers/mbox/entry';
import type { Destinations, FileDestination } from './destinations';
import { digestOf } from './duplicates';
import type { StoreHost } from './store-host';

/** Does the work on one part, and reports it if that fails. */
type Attempt = (part: Part, work: () => Promise<void>) => Promise<void>;

export class Detacher {
  /** By the wanted path and the digest. A message that two sources have must get the same stubs both times. */
  private readonly saved: Map<string, string> = new Map();
  private readonly totals: Record<'files' | 'before' | 'after' | 'signed', number> = {
    files: 0,
    before: 0,
    after: 0,
    signed: 0,
  };

  constructor(
    private readonly host: StoreHost,
    private readonly destinations: Destinations,
    private readonly criteria: Criteria,
    private readonly context: ReadContext,
  ) {}

  /** Undefined if the message stays as it is. */
  async copyOf(open: OpenMessage, attempt: Attempt): Promise<OpenMessage | undefined> {
    const whole = open.asMime();
    const stubs = new Map<Part, Buffer>();
    const scanned = this.reopened(open, whole, true).prepare();
    for (const part of this.detachable(open, scanned.root, whole))
      await attempt(part, async () => {
        const stub = await this.save(open, part);
        if (stub) stubs.set(part, stub);
      });
    const range = stubs.size > 0 ? open.context.scratch.keep(withStubs(whole, stubs)) : whole;
    this.totals.files += stubs.size;
    this.totals.before += whole.end - whole.start;
    this.totals.after += range.end - range.start;
    return range === whole ? undefined : this.reopened(open, range, false);
  }

  sumUp(): void {
    const { files, before, after, signed } = this.totals;
    const { dryrun, verbose } = this.host.options;
    if (signed > 0)
      report(
        `warning: ${counted(signed, 'signed message')} ${signed === 1 ? 'is' : 'are'} left whole, since a change would break the signature`,
      );
    const change = `${describeSize(Math.abs(before - after))} ${after > before ? 'larger' : 'smaller'}`;
    if (verbose !== false)
      report(
        `${dryrun ? 'would detach' : 'detached'} ${counted(files, 'file')}, which makes the mail ${change}: ${describeSize(after)} in place of ${describeSize(before)}`,
      );
  }

  /** The message's own reading has given its warnings. */
  private reopened(open: OpenMessage, range: Range, attachments: boolean): OpenMessage {
    const message = {
      ...open.message,
      filterResult: open.filterResult,
      header: undefined,
      open: () => ({ range }),
    };
    const context = attachments ? this.context.reportingTo(() => undefined) : this.context;
    const copy = new OpenMessage(message, context, { prefer: this.host.options.prefer, attachments });
    open.onClose(() => copy.close());
    return copy;
  }

  /** In the order of their bytes. A file inside one that goes needs no stub of its own. */
  private detachable(open: OpenMessage, root: Part, { source }: Range): Part[] {
    // The text of a message may have a name, like a file.
    const body = descendants(root).find((part) => isTextual(part) && !isMarkedAttachment(part));
    const chosen = selectParts(root, { ...this.criteria, attachments: true }, firstBranch).filter(
      (part) => part !== body && !part.referent && absenceOf(part) === undefined,
    );
    const outermost = chosen.filter((part) => !ancestorsOf(part).some((above) => chosen.includes(above)));
    const isOwnSignature = (part: Part): boolean =>
      isSigned(part) && !ancestorsOf(part).some((above) => above.enclosed) && !part.enclosed;
    const free = descendants(root).some(isOwnSignature)
      ? []
      : outermost.filter((part) => !ancestorsOf(part).some(isSigned));
    if (free.length < outermost.length) this.totals.signed++;
    for (const part of free.filter((each) => !canBeDetached(each, source)))
      open.warn(
        part,
        `warning: ${fileNameOf(part) ?? 'the file'} stays in the copy, since it is packed inside another part`,
      );
    return free.filter((part) => canBeDetached(part, source)).sort((a, b) => a.start - b.start);
  }

  private async save(open: OpenMessage, part: Part): Promise<Buffer | undefined> {
    const content = (): Iterable<Buffer> => decodedChunks(part, 'exact');
    const wanted = this.destinations.of(part, open) as FileDestination;
    const key = `${digestOf(content())}${wanted.path}`;
    // Decoding may have passed over some of its bytes.
    if (part.damage) {
      open.warn(part, `warning: it stays in the copy, since ${part.damage}`);
      return;
    }
    const path = this.saved.get(key) ?? (await this.host.writePart(open, part, asOnlyCopy(wanted), content));
    if (path === undefined) return undefined;
    this.saved.set(key, path);
    // With the file's own time, a second run makes the same stub.
    return stubFor(part, path, timeForFromLine((statOf(path)?.mtimeMs ?? Date.now()) / 1000));
  }
}

function asOnlyCopy(destination: FileDestination): FileDestination {
  const { portable } = destination;
  return {
    ...destination,
    isOnlyCopy: true,
    isSynced: true,
    portable: portable && (() => asOnlyCopy(portable())),
  };
}

function isSigned(part: Part): boolean {
  return (part.enclosed ?? part).subtype === 'signed' || part.subtype === 'encrypted' || isSignedData(part);
}

function ancestorsOf({ parent }: Part): Part[] {
  return parent ? [parent, ...ancestorsOf(parent)] : [];
}

function* withStubs(whole: Range, stubs: Map<Part, Buffer>): Generator<Buffer> {
  let { start } = whole;
  for (const [part, stub] of stubs) {
    yield* chunksOf({ ...whole, start, end: part.headerStart });
    yield stub;
    start = part.end;
  }
  yield* chunksOf({ ...whole, start });
}
