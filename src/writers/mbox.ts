// mboxrd, with flags in the fields Status and X-Status.
import { flagsOf } from '../message/filing';
import type { OpenMessage } from '../message/open-message';
import { type Range, chunksOf, totalSize } from '../mime/bytes/source';
import { isWide } from '../mime/charsets/charsets';
import type { Flag } from '../mime/message-state';
import { type Part, descendants, fileNameOf, isMultipart, isTextual } from '../mime/part';
import { withoutCr } from '../render/text/lines';
import { FILED_LINE } from '../sources/readers/from-line';
import { Failure, causeOf } from '../system/errors';
import { portableName, safeName } from '../system/files/file-names';
import { KeyNumbers } from '../system/key-numbers';
import { ownCopy } from '../system/memo';
import { NumberList } from '../system/number-list';
import { WINDOW_SIZE } from '../system/tuning';
import {
  type FiledMessage,
  arrivalOf,
  digestOfMessage,
  distinctName,
  filedMessageOf,
  mailboxesToWrite,
  makeDirectoryFor,
} from './filed-message';
import type { MessageWriter, PendingFile, WriterHost } from './writer';

const X_STATUS: [Flag, string][] = [
  ['answered', 'A'],
  ['flagged', 'F'],
  ['draft', 'T'],
  ['deleted', 'D'],
];
const FROM_AT_LINE_START = /\n(?=>*From )/g;
/** What may turn out to be such a line once more bytes have come. */
const UNDECIDED_END = /\n>*(?:F(?:r(?:om?)?)?)?$/;
const MAX_OPEN_FILES = 32;
const MAX_NAME_BYTES = 200;

export class MboxWriter implements MessageWriter {
  /** By the path that was wanted. One that the user has refused is undefined. */
  private readonly files: Map<string | undefined, PendingFile | undefined> = new Map();
  /** The files that may have a descriptor, the last used last. */
  private readonly recent: Set<PendingFile> = new Set();
  private readonly keys: KeyNumbers = new KeyNumbers();
  private readonly counts: NumberList = new NumberList(Int32Array);

  constructor(private readonly host: WriterHost) {}

  async write(open: OpenMessage): Promise<void> {
    const filed = filedMessageOf(open);
    const isSingle = this.host.options.outfile !== undefined;
    const start = `${isSingle ? 'From MAILER-DAEMON ' : FILED_LINE}${timeForFromLine(arrivalOf(open))}\n${statusFields(flagsOf(open))}`;
    const content = (): Iterable<Buffer> => entryOf(start, filed);
    const isKnown = isSingle && this.isInOtherMailbox(open, filed);
    const paths = isSingle ? [undefined] : mailboxesToWrite(open).map((name) => this.pathFor(open, name));
    for (const path of paths) {
      const file = await this.fileAt(path);
      if (!file) continue;
      const size = isKnown ? totalSize(content()) : await file.write(content());
      this.host.announce(open, { path: file.path, content, size, isKnown });
    }
  }

  async finish(): Promise<void> {
    const faults: unknown[] = [];
    for (const file of this.files.values()) {
      if (!file) continue;
      const planned = file.path;
      try {
        if (await file.commit()) this.host.warnIfRenamed(planned, file.path);
      } catch (error) {
        faults.push(error);
      }
    }
    if (faults.length > 0) throw new Failure(faults.map(causeOf).join('; '));
  }

  close(): void {
    for (const file of this.files.values()) file?.dispose();
  }

  /** A message with two labels lies in two mailboxes, but is one. Two equal messages in one mailbox stay two. */
  private isInOtherMailbox(open: OpenMessage, filed: FiledMessage): boolean {
    const digest = digestOfMessage(filed);
    const [written, here] = [this.slotFor(digest), this.slotFor(digest + open.message.mailbox.name)];
    const count = this.counts.get(here) + 1;
    this.counts.set(here, count);
    if (count <= this.counts.get(written)) return true;
    this.counts.set(written, count);
    return false;
  }

  private slotFor(key: string): number {
    const number = this.keys.numberOf(key);
    return number < this.counts.length ? number : this.counts.push(0);
  }

  private pathFor(open: OpenMessage, mailbox: string): string {
    const { dryrun, portable } = this.host.options;
    const names = mailbox.split('/').map((name, index, all) => {
      const safe = safeName(name.replaceAll('\\', '_'));
      // A directory must not be called like the file of another mailbox.
      const fit = index < all.length - 1 ? safe.replace(/\.mbox$/i, '_mbox') : safe;
      return distinctName(name, portable ? portableName(fit) : fit, MAX_NAME_BYTES);
    });
    const top = this.host.directory(open);
    const path = `${top}/${names.join('/')}.mbox`;
    for (let depth = 1; depth < names.length && !this.files.has(path); depth++)
      makeDirectoryFor(`${top}/${names.slice(0, depth).join('/')}`, dryrun);
    return path;
  }

  private async fileAt(path: string | undefined): Promise<PendingFile | undefined> {
    if (!this.files.has(path)) this.files.set(path && ownCopy(path), await this.host.begin(path, 'mailbox'));
    const file = this.files.get(path);
    if (!file) return undefined;
    this.recent.delete(file);
    const [oldest] = this.recent.add(file);
    if (oldest && this.recent.size > MAX_OPEN_FILES) {
      this.recent.delete(oldest);
      oldest.pause();
    }
    return file;
  }
}

/** Such as "Mon Mar  2 10:00:00 2026", in UTC. */
function timeForFromLine(clock: number): string {
  const [weekday = '', day = '', month, year, time] = new Date(clock * 1000).toUTCString().split(' ');
  return `${weekday.slice(0, 3)} ${month} ${day.replace(/^0/, ' ')} ${time} ${year}`;
}

/** Unread mail gets an empty Status, since Thunderbird takes the usual O for read. */
function statusFields(flags: Flag[]): string {
  const letters = X_STATUS.map(([flag, letter]) => (flags.includes(flag) ? letter : '')).join('');
  return `Status:${flags.includes('seen') ? ' RO' : ''}\n${letters && `X-Status: ${letters}\n`}`;
}

function* entryOf(start: string, filed: FiledMessage): Generator<Buffer> {
  let ready = start.slice(0, -1);
  let held = '\n';
  for (const piece of textOfMessage(filed)) {
    const text = held + piece;
    held = UNDECIDED_END.exec(text.slice(-1000))?.[0] ?? '';
    ready += text.slice(0, text.length - held.length).replace(FROM_AT_LINE_START, '\n>');
    if (ready.length < WINDOW_SIZE) continue;
    yield Buffer.from(ready, 'latin1');
    ready = '';
  }
  yield Buffer.from(`${ready}${held}${held === '\n' ? '' : '\n'}\n`, 'latin1');
}

/** An mbox has Unix line ends. A file that travels without an encoding keeps its own, since they are among its bytes. */
function* textOfMessage({ root, header, body }: FiledMessage): Generator<string> {
  const hasBlankLine = /(^|\n)\r*\n$/.test(header);
  yield header.replace(/\r+\n/g, '\n') + (hasBlankLine ? '' : /[^\n]$/.test(header) ? '\n\n' : '\n');
  const isKept = (part: Part): boolean =>
    !isMultipart(part) &&
    part.source === body.source &&
    part.encoding !== 'base64' &&
    (!isTextual(part) || fileNameOf(part) !== undefined || isWide(part.parameters.get('charset')));
  let start = body.start;
  for (const kept of root.header.usesCrlf ? [...descendants(root).filter(isKept), undefined] : [body]) {
    yield* withoutCr(asText({ ...body, start, end: kept?.start ?? body.end }));
    if (kept) yield* asText(kept);
    start = kept?.end ?? start;
  }
}

function* asText(range: Range): Generator<string> {
  for (const chunk of chunksOf(range)) yield chunk.toString('latin1');
}
