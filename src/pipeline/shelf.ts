import { fstatSync, openSync } from 'node:fs';
import type { OpenMessage } from '../message/open-message';
import { diskPlaceOf, versionOf } from '../mime/bytes/disk-place';
import { appendTo } from '../mime/bytes/scratch';
import { FileSource, type Range, chunksOf, memoryRange } from '../mime/bytes/source';
import { type PackedMessage, pack, unpack } from '../sources/packed-message';
import type { FilterResult, Mailbox, OpenFile, StoredMessage } from '../sources/stored-message';
import { Failure, attempt } from '../system/errors';
import { openAnonymous } from '../system/files/temporary';
import { once } from '../system/memo';
import { NumberList } from '../system/number-list';
import { WINDOW_SIZE } from '../system/tuning';

/** Where the bytes of a message are: in a file on the disk as it was then, or else in the shelf's own file. */
interface Place {
  start: number;
  end: number;
  file?: { path: string; version: string };
}

interface Entry {
  mailbox: number;
  /** A message of an MH folder needs nothing but its number. */
  number?: number;
  packed?: PackedMessage;
  place?: Place;
  converted?: Pick<OpenFile, 'warnings' | 'losses'> & { place: Place };
  match: Pick<FilterResult, 'excerpt' | 'files'>;
}

const BUFFER_SIZE = WINDOW_SIZE / 4;

/** Keeps messages in a nameless file, to be taken down in any order. Memory holds only where each one's entry lies. */
export class Shelf {
  private readonly starts: NumberList = new NumberList();
  private readonly lengths: NumberList = new NumberList(Int32Array);
  private readonly mailboxes: Mailbox[] = [];
  private readonly file: () => FileSource = once(() => (this.opened = new FileSource(openAnonymous(), 0)));
  private opened: FileSource | undefined;
  private readonly pending: Buffer = Buffer.allocUnsafeSlow(BUFFER_SIZE);
  private pendingSize: number = 0;
  private size: number = 0;
  private lastOnDisk: { path: string; source: FileSource } | undefined;

  /** Messages are numbered from 0 as they are put. */
  put(open: OpenMessage): void {
    const { message } = open;
    const match = { excerpt: open.filterResult?.excerpt, files: open.filterResult?.files };
    if (this.mailboxes.at(-1) !== message.mailbox) this.mailboxes.push(message.mailbox);
    const entry: Entry = { mailbox: this.mailboxes.length - 1, number: message.number, match };
    if (!message.mailbox.folder) {
      const converted = open.file.converted?.();
      entry.packed = pack(message, open.file);
      entry.place = open.file.onDisk ?? this.placeFor(open.range);
      entry.converted = converted && {
        warnings: converted.warnings,
        losses: converted.losses,
        place: this.placeFor(converted.range),
      };
    }
    const { start, end } = this.append([Buffer.from(JSON.stringify(entry))]);
    this.starts.push(start);
    this.lengths.push(end - start);
  }

  take(index: number): StoredMessage {
    const start = this.starts.get(index);
    const bytes = this.rangeAt({ start, end: start + this.lengths.get(index) });
    const {
      mailbox: own,
      number = 0,
      packed,
      place,
      converted,
      match,
    } = JSON.parse(bytes.source.view(bytes.start, bytes.end).toString()) as Entry;
    const mailbox = this.mailboxes[own] as Mailbox;
    const read = (at: Place): Pick<OpenFile, 'range' | 'converted'> => ({
      range: this.rangeAt(at),
      converted: converted && (() => ({ ...converted, range: this.rangeAt(converted.place) })),
    });
    const message =
      packed && place
        ? unpack(packed, mailbox, () => read(place))
        : (mailbox.folder?.message(number) as StoredMessage);
    return { ...message, filterResult: { isMatch: true, ...match } };
  }

  close(): void {
    this.opened?.close();
    this.lastOnDisk?.source.close();
  }

  private placeFor(range: Range): Place {
    return diskPlaceOf(range) ?? this.append(chunksOf(range));
  }

  private rangeAt({ start, end, file }: Place): Range {
    // A short run never needs the file.
    if (!file && !this.opened) return memoryRange(this.pending.subarray(start, end));
    this.flush();
    const source = file ? this.onDisk(file.path, file.version) : this.file();
    return end - start <= WINDOW_SIZE ? memoryRange(source.copy(start, end - start)) : { source, start, end };
  }

  private onDisk(path: string, version: string): FileSource {
    if (this.lastOnDisk?.path !== path) {
      this.lastOnDisk?.source.close();
      this.lastOnDisk = undefined;
      const fd = attempt('open it again', () => openSync(path, 'r'));
      this.lastOnDisk = { path, source: new FileSource(fd, fstatSync(fd).size) };
    }
    if (versionOf(fstatSync(this.lastOnDisk.source.fd)) !== version)
      throw new Failure('its file changed while the mail was being put in order');
    return this.lastOnDisk.source;
  }

  private append(chunks: Iterable<Buffer>): Place {
    const start = this.size;
    for (const chunk of chunks) {
      if (this.pendingSize + chunk.length > BUFFER_SIZE) {
        this.file();
        this.flush();
      }
      if (chunk.length > BUFFER_SIZE) appendTo(this.file(), chunk);
      else this.pendingSize += chunk.copy(this.pending, this.pendingSize);
      this.size += chunk.length;
    }
    return { start, end: this.size };
  }

  private flush(): void {
    if (!this.opened || this.pendingSize === 0) return;
    appendTo(this.opened, this.pending.subarray(0, this.pendingSize));
    this.pendingSize = 0;
  }
}
