import { chmodSync, mkdirSync, readdirSync } from 'node:fs';
import { attempt, errorCode } from '../system/errors';
import { statOf } from '../system/files/files';
import { type FileHost, WholeFile } from '../system/files/whole-file';
import { once } from '../system/memo';
import { dirname } from '../system/platform/paths';
import type { Context } from './context';
import type { Profile } from './profile';
import { Sequences } from './sequences';

/** An MH folder: a directory of numbered messages. */
export class Folder {
  readonly sequences: () => Sequences;
  /** Where the search for a free number resumes, so that adding many messages lists the folder once. */
  private nextNumber: number | undefined;

  constructor(
    private readonly profile: Profile,
    context: Context,
    readonly name: string,
    readonly path: string,
  ) {
    this.sequences = once(() => new Sequences(profile, context, path));
  }

  messageNumbers(): Uint32Array {
    return numberedFiles(attempt(`change directory to ${this.path}`, () => readdirSync(this.path)));
  }

  /** The number that a new message would get. Each call gives a higher one. */
  takeNumber(): number {
    this.nextNumber ??= (statOf(this.path) ? (this.messageNumbers().at(-1) ?? 0) : 0) + 1;
    return this.nextNumber++;
  }

  /** Adds a message, whole or not at all, without ever replacing one (mh-folders(5)). */
  async add(chunks: Iterable<Uint8Array>, host: FileHost): Promise<{ number: number; size: number }> {
    const { profile } = this;
    createFolder(this.path, profile.mode('Folder-Protect', 0o700));
    const file = new WholeFile(host, this.path, profile.mode('Msg-Protect', 0o600));
    try {
      const size = await file.write(chunks);
      file.sync();
      for (;;) {
        const number = this.takeNumber();
        if (file.claim(`${this.path}/${number}`)) return { number, size };
      }
    } finally {
      file.dispose();
    }
  }
}

export function isMessageFile(name: string): boolean {
  return /^[1-9]\d{0,8}$/.test(name);
}

/** The message numbers among file names, in ascending order. */
export function numberedFiles(names: string[]): Uint32Array {
  const numbers = new Uint32Array(names.length);
  let count = 0;
  for (const name of names) if (isMessageFile(name)) numbers[count++] = Number(name);
  return numbers.subarray(0, count).sort();
}

function createFolder(path: string, mode: number): void {
  if (statOf(path)) return;
  createFolder(dirname(path), mode);
  try {
    mkdirSync(path, mode);
    chmodSync(path, mode);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
  }
}
