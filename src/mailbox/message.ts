import { fstatSync, openSync } from 'node:fs';
import type { Scratch } from '../mime/scratch';
import { FileSource, type Range } from '../mime/source';
import { readAll } from '../system/descriptors';
import { Failure, attempt } from '../system/errors';
import { describeBytes, showProgress } from '../system/progress';
import { STDIN } from '../system/terminal';
import { normalized } from './saved-file';

/** A message that has been named, and can be opened. */
export interface Message {
  /** Its number in its folder or mailbox. A file on its own has none. */
  number: number | undefined;
  /** What `%m` stands for. */
  stem: string;
  /** How notes and errors name it, after the word "message". */
  label: string;
  /** The name of its folder or mailbox, or its own path. */
  place: string;
  /** The file that holds it. */
  path: string;
  open(scratch: Scratch): OpenFile;
}

export interface OpenFile {
  range: Range;
  close(): void;
}

/** Opens a file of mail, or standard input for `-`. What cannot be read twice is copied first. */
export function openMailFile(path: string, scratch: Scratch): OpenFile {
  const fd = path === '-' ? STDIN : attempt('open it', () => openSync(path, 'r'));
  const stats = fstatSync(fd);
  const source = new FileSource(fd, stats.size);
  const close = (): void => (fd === STDIN ? undefined : source.close());
  try {
    if (stats.isDirectory()) throw new Failure('this is a directory, not a message');
    const isSeekable = stats.isFile() && fd !== STDIN;
    const whole = isSeekable
      ? { source, start: 0, end: stats.size }
      : attempt('read it', () => scratch.keep(withProgress(readAll(fd))));
    return { range: normalized(whole, scratch), close };
  } catch (error) {
    close();
    throw error;
  }
}

function* withProgress(chunks: Iterable<Buffer>): Generator<Buffer> {
  let size = 0;
  for (const chunk of chunks) {
    size += chunk.length;
    showProgress(() => `reading: ${describeBytes(size, undefined)}`);
    yield chunk;
  }
}
