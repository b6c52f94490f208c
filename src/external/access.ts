import { closeSync, constants, fstatSync, openSync } from 'node:fs';
import type { Command } from '../format/command';
import type { Profile } from '../mh/profile';
import { FileSource } from '../mime/bytes/source';
import type { Part } from '../mime/part';
import { Failure } from '../system/errors';
import { writeAll } from '../system/files/descriptors';
import { statOf } from '../system/files/files';
import { inTemporaryRoot, openAnonymous } from '../system/files/temporary';
import type { FileHost } from '../system/files/whole-file';

/** One way to get at an external body, worked out from its reference. */
export interface Access {
  /** What would be done, naming the exact target. Absent if neither network nor mail is used. */
  consentFor?: string;
  /** Returns undefined if the content was only requested, and will come by mail. */
  retrieve(): Promise<FileSource | undefined> | FileSource;
}

/** What fetching needs from the program around it: someone to ask, and a way to run other programs. */
export interface FetchHost {
  files: FileHost;
  canAsk(): boolean;
  /** Whether a question would be both seen and answered. */
  hasTerminal(): boolean;
  /** Is called before anything is asked or run. */
  takeTerminal(): Promise<void> | void;
  ask(question: string): Promise<string | undefined>;
  askSecret(question: string): Promise<string | undefined>;
  confirm(question: string): Promise<boolean>;
  /** Runs a command with its output going to the descriptor `output`, or else beside the warnings. */
  run(command: Command, output?: number): Promise<void>;
  /** Runs a command with `input` as its standard input. */
  feed(command: Command, input: Buffer[]): Promise<void>;
  temporaryDirectory(): { path: string; remove(): void };
  onDownload(size: number, expectedSize: number | undefined): void;
}

/** Checks a reference, and throws if it cannot be followed safely. */
export type AccessType = (reference: Part, profile: Profile, host: FetchHost) => Access;

const DEFAULT_TIMEOUT_SECONDS = 15;

/** A parameter that may be passed to a program or a server: one line, and not an option. */
export function safeParameter(reference: Part, name: string, fallback?: string): string {
  const value = reference.parameters.get(name) || fallback;
  if (value === undefined) throw new Failure(`the reference has no ${name} parameter`);
  if (/^-|[\0-\x1f\x7f-\x9f]/.test(value))
    throw new Failure(`the reference's ${name} "${value}" is not safe to use`);
  return value;
}

/** How long a server may stay silent, in milliseconds. */
export function timeoutOf(profile: Profile): number {
  const seconds = Number(profile.get('nmh-access-timeout') ?? DEFAULT_TIMEOUT_SECONDS);
  if (!(seconds > 0 && seconds < 1e6))
    throw new Failure('the profile entry nmh-access-timeout must be a number of seconds');
  return seconds * 1000;
}

/** Opens a regular file, and never a device or a FIFO. */
export function openRegular(path: string, flags: number = 0): FileSource {
  const irregular = new Failure(`${path} is not a regular file`);
  if (statOf(path)?.isFile() === false) throw irregular;
  const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK | flags);
  const stats = fstatSync(fd);
  if (stats.isFile()) return new FileSource(fd, stats.size);
  closeSync(fd);
  throw irregular;
}

/** A nameless file that `fill` writes. Nothing is left of it if that fails. */
export async function download(
  host: FetchHost,
  fill: (file: Download) => Promise<void>,
): Promise<FileSource> {
  const file = new Download(host);
  try {
    await fill(file);
    return new FileSource(file.fd, fstatSync(file.fd).size);
  } catch (error) {
    closeSync(file.fd);
    throw error;
  }
}

export class Download {
  readonly fd: number = openAnonymous();
  size: number = 0;
  expectedSize: number | undefined;

  constructor(private readonly host: FetchHost) {}

  write(bytes: Uint8Array): void {
    inTemporaryRoot(() => writeAll(this.fd, bytes));
    this.size += bytes.length;
    this.host.onDownload(this.size, this.expectedSize);
  }
}
