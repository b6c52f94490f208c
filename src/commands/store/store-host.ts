import type { OpenMessage } from '../../message/open-message';
import type { Part } from '../../mime/part';
import type { RunTotals } from '../../sources/read-context';
import { Abandoned, Failure, HopelessFailure, causeOf } from '../../system/errors';
import { type NameRules, USUAL_NAME_RULES, nameRulesIn } from '../../system/files/name-rules';
import type { SyncGroup } from '../../system/files/sync-group';
import type { FileHost } from '../../system/files/whole-file';
import { crypto } from '../../system/libraries';
import { once } from '../../system/memo';
import { resolve } from '../../system/platform/paths';
import { errorIn } from '../../system/problems';
import { print, printBytes, report, reportProblem } from '../../terminal/output';
import { FILE_HOST } from '../../terminal/signals';
import { STDOUT, isTerminal } from '../../terminal/terminal';
import { harmless } from '../../text/harmless';
import type { Delivery, FileRequest, PageRange, PendingFile, Target, WriterHost } from '../../writers/writer';
import type { Form } from '../../writers/writers';
import type { StoreOptions } from '../options';
import { publicCitationOf } from './citation';
import type { ContentWriter, Stored } from './content-writer';
import type { Destination, Destinations } from './destinations';
import { HeldNotes } from './held-notes';
import { type FileSetting, OutputFile } from './output-file';
import type { StoreLog, Subject } from './store-log';
import type { TemplateInput } from './template';
import type { WriteFaults } from './write-faults';

const STORING: [string, string] = ['storing', 'store'];

/** What a run of store is made of. */
export interface StoreHelpers {
  destinations: Destinations;
  writer: ContentWriter;
  setting: FileSetting;
  log: StoreLog;
  faults: WriteFaults;
}

/** A delivery of which the user has not heard yet. */
interface HeldDelivery extends Pick<Delivery, 'size' | 'isKnown'> {
  subject: Subject;
  label: string;
  /** Its index among the targets. */
  target: number;
  sha256: string | undefined;
}

/** Carries content to its place, for parts and for the writers of whole messages alike. */
export class StoreHost implements WriterHost {
  readonly files: FileHost = FILE_HOST;
  private hasFilledOutfile: boolean = false;
  private readonly held: HeldNotes<HeldDelivery> = new HeldNotes();
  private readonly targets: Map<Target, number> = new Map();

  constructor(
    readonly options: StoreOptions,
    private readonly forms: Form[],
    private readonly helpers: StoreHelpers,
    private readonly run: { paths: string[]; totals: RunTotals },
  ) {}

  get unsynced(): SyncGroup {
    return this.helpers.setting.unsynced;
  }

  /** Returns the path that has the bytes, if that is known by now. */
  async write(
    origin: TemplateInput & { part: Part },
    destination: Destination,
    content: () => Iterable<Buffer>,
    describe: (stored: Stored) => [verb: [string, string], what: string],
    pages?: PageRange,
  ): Promise<string | undefined> {
    const { writer, log } = this.helpers;
    const subject = log.subjectOf(origin);
    let sha256: string | undefined;
    let path: string | undefined;
    function* digested(): Generator<Buffer> {
      const hash = crypto().createHash('sha256');
      for (const chunk of content()) {
        hash.update(chunk);
        yield chunk;
      }
      sha256 = hash.digest('hex');
    }
    await writer.write(destination, log.wantsDigests ? digested : content, (stored) => {
      path = stored.file?.path ?? stored.duplicateOf;
      log.enter(...describe(stored), log.wantsDigests ? { ...stored, sha256, pages } : stored, subject);
    });
    return path;
  }

  writePart(
    open: OpenMessage,
    part: Part,
    destination: Destination,
    content: () => Iterable<Buffer>,
    pages?: PageRange,
  ): Promise<string | undefined> {
    const { message, root } = open;
    const name = open.nameOf(part);
    return this.write(
      { message, root, part },
      destination,
      content,
      ({ isCommand }) => [STORING, `${isCommand ? 'msg' : 'message'} ${name}`],
      pages,
    );
  }

  store(
    open: OpenMessage,
    type: string,
    suffix: string,
    content: () => Iterable<Buffer>,
    pages?: PageRange,
  ): Promise<string | undefined> {
    if (this.hasFilledOutfile)
      throw new Failure(`-outfile takes the ${suffix} file of only one message; use -directory for more`);
    this.hasFilledOutfile =
      this.options.outfile !== undefined && !this.forms.every((form) => form.sharesOutfile);
    const part = wholeAs(open.root, type);
    return this.writePart(open, part, this.helpers.destinations.ofWhole(part, open, suffix), content, pages);
  }

  pathFor(open: OpenMessage, type: string, suffix: string): string {
    const destination = this.helpers.destinations.ofWhole(wholeAs(open.root, type), open, suffix);
    return destination.kind === 'file' ? destination.path : resolve(this.options.outfile ?? '-');
  }

  citationOf({ message }: OpenMessage): string {
    return publicCitationOf(message, this.run.paths);
  }

  hasMissedMail(): boolean {
    return this.run.totals.unreadable > 0;
  }

  directory(open?: OpenMessage): string {
    return this.helpers.destinations.storageDirectory(open);
  }

  readonly nameRules: () => NameRules = once(() => {
    const { portable, dryrun } = this.options;
    const found = dryrun ? USUAL_NAME_RULES : nameRulesIn(this.directory());
    return { ...found, needsPortableNames: found.needsPortableNames || portable };
  });

  async begin({
    path: wanted,
    isMailbox,
    replaces,
    binaryFor,
  }: FileRequest): Promise<PendingFile | undefined> {
    const { setting, destinations } = this.helpers;
    const { outfile = '-', dryrun } = this.options;
    if (binaryFor && outfile === '-' && isTerminal(STDOUT))
      throw new HopelessFailure('will not write a binary file to the terminal; name a file with -outfile');
    if (wanted === undefined && outfile === '-') return standardOutput(dryrun ? undefined : printMail);
    const path = wanted ?? resolve(outfile);
    setting.clobber.reserved.delete(path);
    const destination = {
      path,
      shown: destinations.shown(path),
      isSenders: wanted !== undefined,
      isSynced: isMailbox,
      mode: isMailbox ? 0o600 : undefined,
      replaces,
      ...(binaryFor && destinations.attributesOf(binaryFor)),
    };
    return OutputFile.plan({ kind: 'file', ...destination }, setting);
  }

  earlierFiles(path: string): string[] {
    return this.helpers.setting.clobber.earlierFiles.named(resolve(path)).map((file) => file.path);
  }

  reserve(path: string): void {
    this.helpers.setting.clobber.reserved.add(path);
  }

  remember(path: string): void {
    this.helpers.setting.clobber.remember(path);
  }

  hold(open: OpenMessage, { target, content, size, isKnown, type = 'message/rfc822' }: Delivery): void {
    const { log } = this.helpers;
    const { message } = open;
    const hash = log.wantsDigests ? crypto().createHash('sha256') : undefined;
    if (hash) for (const chunk of content()) hash.update(chunk);
    if (!this.targets.has(target)) this.targets.set(target, this.targets.size);
    this.held.add({
      subject: hash
        ? log.subjectOf({ message, root: open.root, part: wholeAs(open.root, type) })
        : { message: log.account.current },
      label: log.isVerbose ? message.label : '',
      target: this.targets.get(target) as number,
      size,
      isKnown,
      sha256: hash?.digest('hex'),
    });
  }

  announceDeliveries(): void {
    const { log } = this.helpers;
    const targets = [...this.targets.keys()];
    this.targets.clear();
    for (const { subject, label, target, isKnown, ...own } of this.held.takeAll()) {
      const { path, outcome, inDocument } = targets[target] as Target;
      const { size, sha256 } = inDocument ?? own;
      const pages = inDocument && { firstPage: inDocument.firstPage, lastPage: inDocument.lastPage };
      const shown = path === '-' ? 'stdout' : this.shown(path);
      const preposition = path === '-' ? 'to' : 'as file';
      const stored: Stored =
        isKnown || outcome === 'known'
          ? {
              where: `which is in ${shown} already`,
              file: { path: isKnown ? null : path, size },
              duplicateOf: path,
            }
          : {
              where: `${log.countsEntries ? 'in' : preposition} ${shown}`,
              file: { path, size },
            };
      if (outcome === 'failed') log.account.mark('failed', subject.message);
      else log.enter(STORING, `message ${label}`, { ...stored, sha256, pages }, subject);
    }
  }

  announceFile(what: string, path: string): void {
    this.helpers.log.say(STORING, `${what} as file ${this.shown(path)}`);
  }

  attemptFor(place: string, work: () => void): boolean {
    const { faults } = this.helpers;
    if (faults.isHopeless) return false;
    try {
      work();
      faults.noteSuccess();
    } catch (error) {
      this.failFor(place, error);
    }
    return true;
  }

  failFor(place: string, error: unknown): void {
    if (error instanceof Abandoned) throw error;
    this.helpers.faults.note(error);
    reportProblem(errorIn(place, error));
  }

  fail(error: unknown): void {
    if (error instanceof Abandoned) throw error;
    this.helpers.faults.note(error);
    reportProblem({ severity: 'error', message: causeOf(error), error });
  }

  warn(text: string): void {
    report(`warning: ${text}`);
  }

  shown(path: string): string {
    return this.helpers.destinations.shown(path);
  }
}

/** A part that stands for the whole message in some form. */
function wholeAs(root: Part, media: string): Part {
  const [type = '', subtype = ''] = media.split('/');
  return { ...root, type, subtype, parameters: new Map(), disposition: undefined };
}

/** A dry run takes nothing. */
function standardOutput(take?: (chunk: Buffer) => void): PendingFile {
  return {
    path: '-',
    isRenamed: false,
    isSpoilt: false,
    write(chunks) {
      let size = 0;
      for (const chunk of chunks) {
        take?.(chunk);
        size += chunk.length;
      }
      return Promise.resolve(size);
    },
    commit: () => Promise.resolve('stored'),
    pause: () => undefined,
    dispose: () => undefined,
  };
}

function printMail(chunk: Buffer): void {
  if (isTerminal(STDOUT)) print(harmless(chunk.toString()));
  else printBytes(chunk);
}
