// Finds out which messages a folder holds. Each file is read, since a crash can leave a name without its bytes.
import { readdirSync } from 'node:fs';
import { FileSource, type Range, chunksOf, copyAt, peek } from '../../mime/bytes/source';
import { COMPRESSIONS } from '../../sources/archives/compressions';
import { DIGEST_IN_NAME } from '../../sources/trees/names';
import type { BufferPool } from '../../system/buffer-pool';
import { attempt, rethrowIfInternal } from '../../system/errors';
import { statOf } from '../../system/files/files';
import { splitMessage } from '../message-identity';
import { digestsOf } from './names';

export interface SurveyedFile {
  path: string;
  /** The start of its name, if we gave it that. */
  ownName: string | undefined;
  /** Undefined if a server has compressed the file. */
  identity: string | undefined;
  /** The digest in its name, if its bytes do not have that digest. */
  otherDigest: string | undefined;
}

/** A file that cannot be read is left out. At worst, its message is added once more. */
export function* filesInFolder(folder: string, buffers: BufferPool): Generator<SurveyedFile> {
  for (const directory of [`${folder}/new`, `${folder}/cur`]) {
    if (!statOf(directory)) continue;
    for (const name of attempt(`read the directory ${directory}`, () => readdirSync(directory))) {
      const path = `${directory}/${name}`;
      const [ownName, inName] = DIGEST_IN_NAME.exec(name) ?? [];
      const surveyed = withFile(path, buffers, (file) => survey(file, inName));
      if (surveyed) yield { path, ownName, ...surveyed };
    }
  }
}

/** Whether a file has nothing but the start of the message, or zeros in place of some of its bytes. */
export function isTornCopy(path: string, message: Range, buffers: BufferPool): boolean {
  const isTorn = (file: Range): boolean => {
    if (file.end > message.end - message.start) return false;
    let position = 0;
    for (const chunk of chunksOf(file)) {
      const own = copyAt(message, position, chunk.length);
      if (!chunk.every((byte, index) => byte === 0 || byte === own[index])) return false;
      position += chunk.length;
    }
    return true;
  };
  return withFile(path, buffers, isTorn) ?? false;
}

function survey(file: Range, inName: string | undefined): Pick<SurveyedFile, 'identity' | 'otherDigest'> {
  const head = peek(file, 0, 32);
  if (COMPRESSIONS.some(({ start }) => start.test(head))) return { identity: undefined, otherDigest: inName };
  const digests = digestsOf(splitMessage(file));
  return { identity: digests.identity, otherDigest: inName === digests.inName ? undefined : inName };
}

function withFile<Result>(
  path: string,
  buffers: BufferPool,
  use: (file: Range) => Result,
): Result | undefined {
  try {
    const source = FileSource.open(path, buffers);
    try {
      return use({ source, start: 0, end: source.size });
    } finally {
      source.close();
    }
  } catch (error) {
    rethrowIfInternal(error);
    return undefined;
  }
}
