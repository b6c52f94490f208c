import { constants } from 'node:fs';
import type { Profile } from '../mh/profile';
import { type FileSource, chunksOf } from '../mime/bytes/source';
import { Failure, causeOf } from '../system/errors';
import { expandTilde, makeDirectories } from '../system/files/files';
import { type FileHost, WholeFile } from '../system/files/whole-file';
import { crypto } from '../system/libraries';
import { dirname, join, resolve } from '../system/platform/paths';
import { openRegular } from './access';

export type CacheKind = 'private' | 'public';

const MODES: Record<CacheKind, { directory: number; file: number }> = {
  private: { directory: 0o700, file: 0o600 },
  public: { directory: 0o755, file: 0o644 },
};

/** External content by Content-ID. An entry is the bare content, named by the SHA-256 of its ID. */
export class ContentCache {
  constructor(
    private readonly profile: Profile,
    private readonly host: FileHost,
  ) {}

  /** An entry that is a link, or anything else but a regular file, counts as absent. */
  open(kind: CacheKind, contentId: string): FileSource | undefined {
    const path = this.pathOf(kind, contentId);
    try {
      return path === undefined ? undefined : openRegular(path, constants.O_NOFOLLOW);
    } catch {
      return undefined;
    }
  }

  /** The entry is renamed into place, so a link that someone planted there is replaced, not followed. */
  async save(kind: CacheKind, contentId: string, content: FileSource): Promise<void> {
    const path = this.pathOf(kind, contentId);
    if (path === undefined)
      throw new Failure('-wcache public needs a directory in the profile entry nmh-cache');
    let file: WholeFile | undefined;
    try {
      makeDirectories(dirname(path), MODES[kind].directory);
      file = new WholeFile(this.host, dirname(path), MODES[kind].file);
      await file.write(chunksOf({ source: content, start: 0, end: content.size }));
      file.replace(path);
    } catch (error) {
      throw new Failure(`unable to write to the cache ${dirname(path)}: ${causeOf(error)}`);
    } finally {
      file?.dispose();
    }
  }

  private pathOf(kind: CacheKind, contentId: string): string | undefined {
    const { profile } = this;
    const directory =
      kind === 'public' ? profile.get('nmh-cache') : (profile.get('nmh-private-cache') ?? '.cache');
    const key = crypto().createHash('sha256').update(contentId.replace(/^<|>$/g, '')).digest('hex');
    return directory && join(resolve(profile.mailDirectory, expandTilde(directory)), key);
  }
}
