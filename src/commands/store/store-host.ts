import { resolve } from 'node:path';
import { harmless } from '../../format/harmless';
import type { OpenMessage } from '../../message/open-message';
import type { Part } from '../../mime/part';
import { Failure } from '../../system/errors';
import type { FileHost } from '../../system/files/whole-file';
import { crypto } from '../../system/libraries';
import { print, printBytes, report } from '../../terminal/output';
import { FILE_HOST } from '../../terminal/signals';
import { STDOUT, isTerminal } from '../../terminal/terminal';
import type { Delivery, PendingFile, WriterHost } from '../../writers/writer';
import type { Form } from '../../writers/writers';
import type { StoreOptions } from '../options';
import type { Clobber } from './clobber';
import type { ContentWriter, Stored } from './content-writer';
import type { Destination, Destinations } from './destinations';
import { OutputFile } from './output-file';
import type { StoreLog } from './store-log';
import type { TemplateInput } from './template';

const STORING: [string, string] = ['storing', 'store'];

/** What a run of store is made of. */
export interface StoreHelpers {
  destinations: Destinations;
  writer: ContentWriter;
  clobber: Clobber;
  log: StoreLog;
}

/** Carries content to its place, for parts and for the writers of whole messages alike. */
export class StoreHost implements WriterHost {
  readonly files: FileHost = FILE_HOST;
  private hasFilledOutfile: boolean = false;

  constructor(
    readonly options: StoreOptions,
    private readonly forms: Form[],
    private readonly helpers: StoreHelpers,
  ) {}

  /** Returns the path that has the bytes, if that is known by now. */
  async write(
    origin: TemplateInput & { part: Part },
    destination: Destination,
    content: () => Iterable<Buffer>,
    describe: (stored: Stored) => [verb: [string, string], what: string],
  ): Promise<string | undefined> {
    const { writer, log } = this.helpers;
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
      log.enter(...describe(stored), log.wantsDigests ? { ...stored, sha256 } : stored, origin);
    });
    return path;
  }

  writePart(
    open: OpenMessage,
    part: Part,
    destination: Destination,
    content: () => Iterable<Buffer>,
  ): Promise<string | undefined> {
    const { message, root } = open;
    const name = open.nameOf(part);
    // What goes to the -outfile is announced at the end of the run.
    if (destination.kind === 'outfile') open.settleHeader();
    return this.write({ message, root, part }, destination, content, ({ isCommand }) => [
      STORING,
      `${isCommand ? 'msg' : 'message'} ${name}`,
    ]);
  }

  store(
    open: OpenMessage,
    type: string,
    suffix: string,
    content: () => Iterable<Buffer>,
  ): Promise<string | undefined> {
    if (this.hasFilledOutfile)
      throw new Failure(`-outfile takes the ${suffix} file of only one message; use -directory for more`);
    this.hasFilledOutfile =
      this.options.outfile !== undefined && !this.forms.every((form) => form.sharesOutfile);
    const part = wholeAs(open.root, type);
    return this.writePart(open, part, this.helpers.destinations.ofWhole(part, open, suffix), content);
  }

  directory(open?: OpenMessage): string {
    return this.helpers.destinations.storageDirectory(open);
  }

  async begin(wanted: string | undefined, kind: 'mailbox' | 'other'): Promise<PendingFile | undefined> {
    const { clobber, destinations } = this.helpers;
    const { outfile = '-', dryrun } = this.options;
    const isMailbox = kind === 'mailbox';
    if (wanted === undefined && outfile === '-') return unwrittenFile('-', dryrun ? undefined : printMail);
    const path = wanted ?? resolve(outfile);
    clobber.reserved.delete(path);
    const destination = {
      path,
      shown: destinations.shown(path),
      isSenders: wanted !== undefined,
      isSynced: isMailbox,
      mode: isMailbox ? 0o600 : undefined,
    };
    const file = await OutputFile.plan({ kind: 'file', ...destination }, clobber);
    if (isMailbox && file?.isRenamed) this.warnIfRenamed(path, file.path);
    if (file && dryrun) clobber.remember(file.path);
    return file && dryrun ? unwrittenFile(file.path) : file;
  }

  reserve(path: string): void {
    this.helpers.clobber.reserved.add(path);
  }

  remember(path: string): void {
    this.helpers.clobber.remember(path);
  }

  announce({ message, root }: OpenMessage, { path, content, size, isKnown }: Delivery): void {
    const { log, destinations } = this.helpers;
    const shown = path === '-' ? 'stdout' : destinations.shown(path);
    const hash = log.wantsDigests ? crypto().createHash('sha256') : undefined;
    if (hash) for (const chunk of content()) hash.update(chunk);
    const sha256 = hash?.digest('hex');
    log.enter(
      STORING,
      `message ${message.label}`,
      isKnown
        ? { where: `which is in ${shown} already`, file: { path: null, size }, duplicateOf: path, sha256 }
        : { where: `${log.countsEntries ? 'in' : 'as file'} ${shown}`, file: { path, size }, sha256 },
      { message, root, part: log.wantsDigests ? wholeAs(root, 'message/rfc822') : root },
    );
  }

  warnIfRenamed(wanted: string, path: string): void {
    const [old, own] = [wanted, path].map((each) => this.helpers.destinations.shown(each));
    if (old !== own)
      report(`warning: ${old} is there already and stays as it is, so its mail goes to ${own}`);
  }

  announceFile(what: string, path: string): void {
    this.helpers.log.say(STORING, `${what} as file ${this.helpers.destinations.shown(path)}`);
  }
}

/** A part that stands for the whole message in some form. */
function wholeAs(root: Part, media: string): Part {
  const [type = '', subtype = ''] = media.split('/');
  return { ...root, type, subtype, parameters: new Map(), disposition: undefined };
}

/** For a dry run, and for standard output. */
function unwrittenFile(path: string, take?: (chunk: Buffer) => void): PendingFile {
  return {
    path,
    write(chunks) {
      let size = 0;
      for (const chunk of chunks) {
        take?.(chunk);
        size += chunk.length;
      }
      return Promise.resolve(size);
    },
    commit: () => Promise.resolve(true),
    pause: () => undefined,
    dispose: () => undefined,
  };
}

function printMail(chunk: Buffer): void {
  if (isTerminal(STDOUT)) print(harmless(chunk.toString()));
  else printBytes(chunk);
}
