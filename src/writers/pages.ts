import { readFileSync } from 'node:fs';
import { EVERY_PART } from '../message/body-text';
import { flagsOf, mailboxesOf } from '../message/filing';
import type { OpenMessage } from '../message/open-message';
import { FileSource } from '../mime/bytes/source';
import { type IndexEntry, captionOf, indexPages } from '../render/page/listing';
import { PageWriter, asBytes, citationOf, pageOf } from '../render/page/page';
import { openAnonymous } from '../system/files/temporary';
import { remembered } from '../system/memo';
import { basename, dirname, join, relative } from '../system/platform/paths';
import { isUntouched, outdatedIndexAmong, pagesDirectoryFor, sealed } from './earlier-index';
import { EarlierPages } from './earlier-pages';
import { SpooledEntry } from './spooled-entry';
import type { MessageFiles, MessageWriter, PendingFile, WriterHost } from './writer';

/** Each message as a page for a browser, and an index of them all. */
export class PagesWriter implements MessageWriter {
  readonly followsFiles: boolean = true;
  private readonly entries: IndexEntry[] = [];
  private readonly indexPath: string | undefined;
  /** Most messages are in the same mailboxes as many others. */
  private readonly sharedList: (json: string) => string[] = remembered(
    (json) => JSON.parse(json) as string[],
  );
  private readonly earlier: EarlierPages | undefined;
  private rows: FileSource | undefined;

  constructor(private readonly host: WriterHost) {
    this.indexPath = host.options.outfile === undefined ? join(host.directory(), 'index.html') : undefined;
    if (this.indexPath) host.reserve(this.indexPath);
    if (this.indexPath && host.options.unique) this.earlier = new EarlierPages(host.directory());
  }

  async write(open: OpenMessage, { saved }: MessageFiles): Promise<void> {
    const { host, indexPath } = this;
    const content = (): Iterable<Buffer> =>
      asBytes(
        pageOf(
          open.root,
          { label: citationOf(open.message), flags: flagsOf(open) },
          new PageWriter(EVERY_PART, host.options),
        ),
      );
    const earlier = this.earlier?.find(content);
    // -unique knows the earlier page by its own bytes.
    const page = await host.store(
      open,
      'text/html',
      '.html',
      earlier ? () => [readFileSync(earlier)] : content,
    );
    if (!page || !indexPath) return;
    const fromIndex = (path: string): string => relative(dirname(indexPath), path);
    this.rows ??= new FileSource(openAnonymous(), 0);
    this.entries.push(
      new SpooledEntry(this.rows, this.sharedList(JSON.stringify(mailboxesOf(open))), {
        ...captionOf(open),
        page: fromIndex(page),
        files: Array.from(saved.values(), fromIndex),
      }),
    );
  }

  async finish(): Promise<void> {
    const { host, indexPath, entries } = this;
    if (!indexPath || entries.length === 0) return;
    const outdated =
      host.options.clobber === undefined
        ? outdatedIndexAmong(host.earlierFiles(indexPath), entries)
        : undefined;
    const index = await host.begin({ path: outdated ?? indexPath, replaces: outdated !== undefined });
    if (!index) return;
    const directory = pagesDirectoryFor(index.path);
    const { front, others } = indexPages(entries, basename(index.path), basename(directory));
    for (const [name, pieces] of others) {
      const path = join(directory, name);
      await save(await host.begin({ path, replaces: isUntouched(path) }), pieces);
    }
    if (await save(index, front)) host.announceFile('the index', index.path);
  }

  close(): void {
    this.rows?.close();
  }
}

async function save(file: PendingFile | undefined, pieces: Iterable<string>): Promise<boolean> {
  try {
    await file?.write(sealed(asBytes(pieces)));
    return (await file?.commit()) === 'stored';
  } finally {
    file?.dispose();
  }
}
