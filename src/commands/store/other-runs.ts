// Runs that share a directory under -unique take turns, and tell each other of their files through a ledger there.
// It is locked for a turn, has one line of JSON for each entry, and is removed by the last run to leave.
import { closeSync, constants, fstatSync, openSync, readSync, rmSync } from 'node:fs';
import { rethrowIfInternal } from '../../system/errors';
import { sleep, writeAll } from '../../system/files/descriptors';
import { mayBeRunning, thisProcess } from '../../system/files/leftovers';
import { LOCK_METHODS } from '../../system/files/locks';
import { join, relative } from '../../system/platform/paths';
import { onExit } from '../../terminal/signals';

const LEDGER = '.mh-unique.tmp';
const APPENDING = constants.O_RDWR | constants.O_CREAT | constants.O_APPEND | constants.O_NOFOLLOW;
const POLL_MILLISECONDS = 3;
/** A run that ends does not wait for long. At worst the ledger stays, until the next run removes it. */
const TRIES_TO_LEAVE = 100;

type Entry = { joins: string } | { leaves: string } | { file: string; size: number };

export class OtherRuns {
  private readonly path: string;
  private readonly present: Set<string> = new Set();
  /** How much of the ledger has been read. Undefined until this run has joined. */
  private position: number | undefined;
  private turn: { fd: number; unlock: () => void } | undefined;
  /** Without a ledger, as in a directory that cannot be written to, each run goes on by itself. */
  private isBroken: boolean = false;

  /** `onFile` hears of each file that another run has stored since this one joined. */
  constructor(
    private readonly directory: string,
    private readonly onFile: (path: string, size: number) => void = () => undefined,
  ) {
    this.path = join(directory, LEDGER);
    onExit(() => this.leave());
  }

  async takeTurn(): Promise<void> {
    while (!this.tryTurn()) await new Promise((resume) => setTimeout(resume, POLL_MILLISECONDS));
  }

  /** `stored` is the file that has been added in this turn. */
  endTurn(stored?: { path: string; size: number }): void {
    if (stored)
      this.guarded(() => this.append({ file: relative(this.directory, stored.path), size: stored.size }));
    const { turn } = this;
    this.turn = undefined;
    turn?.unlock();
    if (turn) closeSync(turn.fd);
  }

  leave(): void {
    if (this.position === undefined) return;
    this.isBroken = false;
    for (let tries = 0; tries < TRIES_TO_LEAVE && !this.tryTurn(); tries++) sleep(POLL_MILLISECONDS);
    this.present.delete(thisProcess());
    this.guarded(() => {
      if (![...this.present].some(mayBeRunning) && this.turn) rmSync(this.path, { force: true });
      else this.append({ leaves: thisProcess() });
    });
    this.endTurn();
    this.position = undefined;
  }

  /** Returns false if another run has its turn. */
  private tryTurn(): boolean {
    if (this.turn || this.isBroken) return true;
    this.guarded(() => {
      const fd = openSync(this.path, APPENDING, 0o666);
      let unlock: (() => void) | undefined;
      try {
        unlock = LOCK_METHODS.fcntl(fd, this.path);
      } finally {
        if (!unlock) closeSync(fd);
      }
      if (!unlock) return;
      this.turn = { fd, unlock };
      const { nlink, size } = fstatSync(fd);
      // The last run has removed the ledger while this one was opening it.
      if (nlink === 0) this.endTurn();
      else this.catchUp(fd, size);
    });
    return this.turn !== undefined || this.isBroken;
  }

  private catchUp(fd: number, size: number): void {
    const hasJoined = this.position !== undefined;
    const news = Buffer.alloc(Math.max(0, size - (this.position ?? 0)));
    if (news.length > 0) readSync(fd, news, 0, news.length, this.position ?? 0);
    this.position = size;
    for (const entry of entriesIn(news.toString())) {
      if ('joins' in entry) this.present.add(entry.joins);
      else if ('leaves' in entry) this.present.delete(entry.leaves);
      else if (hasJoined) this.onFile(join(this.directory, entry.file), entry.size);
    }
    if (!hasJoined) this.append({ joins: thisProcess() });
  }

  /** The newline comes first, so that a line which a full disk has cut spoils no other. */
  private append(entry: Entry): void {
    if (!this.turn) return;
    const line = Buffer.from(`\n${JSON.stringify(entry)}`);
    writeAll(this.turn.fd, line);
    this.position = (this.position ?? 0) + line.length;
  }

  private guarded(action: () => void): void {
    try {
      action();
    } catch (error) {
      rethrowIfInternal(error);
      this.isBroken = true;
    }
  }
}

function entriesIn(text: string): Entry[] {
  return text.split('\n').flatMap((line) => {
    try {
      return line.startsWith('{') ? (JSON.parse(line) as Entry) : [];
    } catch {
      return [];
    }
  });
}
