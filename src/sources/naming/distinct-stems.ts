import { safeName } from '../../system/files/file-names';
import { basename, resolve } from '../../system/platform/paths';
import type { Mailbox } from '../stored-message';

const MAX_NAME_LENGTH = 50;

/** Gives out what `%m` stands for, so that no two messages of a run share one. */
export class DistinctStems {
  /** What stands before the numbers of each mailbox, such as "Inbox-". */
  private readonly prefixes: WeakMap<Mailbox, string> = new WeakMap();
  private readonly takenPrefixes: Set<string> = new Set();
  private readonly takenByFiles: Set<string> = new Set();
  /** A file called "Inbox-2" rules out the prefix "Inbox-". */
  private readonly prefixesOfFiles: Set<string> = new Set();
  /** The last copy of each name, so that many mailboxes of one name take linear time. */
  private readonly copies: Map<string, number> = new Map();

  inMailbox(mailbox: Mailbox, number: number): string {
    if (!mailbox.isOneOfMany) return String(number);
    let prefix = this.prefixes.get(mailbox);
    if (prefix === undefined) {
      const isTaken = (name: string): boolean =>
        this.takenPrefixes.has(`${name}-`) || this.prefixesOfFiles.has(`${name}-`);
      prefix = `${this.distinct(nameOf(mailbox), isTaken)}-`;
      this.takenPrefixes.add(prefix);
      this.prefixes.set(mailbox, prefix);
    }
    return prefix + number;
  }

  /** For a mailbox whose messages may all be left out. Later mail gets the same stems as if they had been read. */
  reserve(mailbox: Mailbox): void {
    this.inMailbox(mailbox, 0);
  }

  forFile(name: string): string {
    const stem = this.distinct(
      name,
      (each) => this.takenByFiles.has(each) || this.takenPrefixes.has(withoutNumber(each)),
    );
    this.takenByFiles.add(stem);
    this.prefixesOfFiles.add(withoutNumber(stem));
    return stem;
  }

  /** The name itself, or else the name with ~2, ~3 and so on. */
  private distinct(name: string, isTaken: (name: string) => boolean): string {
    let result = name;
    while (isTaken(result)) {
      const copy = (this.copies.get(name) ?? 1) + 1;
      this.copies.set(name, copy);
      result = `${name}~${copy}`;
    }
    return result;
  }
}

/** A name from the command line stays as it is. One from an export is not to be trusted. */
function nameOf(mailbox: Mailbox): string {
  if (mailbox.givenName !== undefined) return mailbox.givenName;
  const name = safeName((mailbox.trail.at(-1) ?? basename(resolve(mailbox.name))).replace(/[/\\]/g, '_'));
  return [...name].slice(0, MAX_NAME_LENGTH).join('') || 'mail';
}

function withoutNumber(name: string): string {
  return name.replace(/\d+$/, '');
}
