import { lstatSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { type Escapes, expandCommand, expandPath, usesEscape, words } from '../../format/escapes';
import type { Folder } from '../../mh/folder';
import type { MailStore } from '../../mh/mail-store';
import { type Part, conversionOf, isForwarded, isPartial, isTar } from '../../mime/part';
import { usualSuffix } from '../../mime/suffixes';
import type { Message } from '../../sources/message';
import { Failure } from '../../system/errors';
import { expandTilde, statOf } from '../../system/files/files';
import { fitName, safeName } from '../../system/files/names';
import type { Command } from '../../system/processes/processes';
import type { Operands, StoreOptions } from '../options';
import { attachmentName, automaticName } from './names';

export interface FileDestination {
  kind: 'file';
  path: string;
  /** How notes name it. */
  shown: string;
  /** Whether the sender had a say in the name. */
  isSenders: boolean;
}

export type Destination =
  | FileDestination
  | { kind: 'outfile'; path: string }
  | { kind: 'folder'; folder: Folder }
  | { kind: 'command'; command: Command; directory: string }
  | { kind: 'stdout' };

const TAR_SUFFIXES: Partial<Record<string, string>> = { compress: '.Z', gzip: '.gz' };

/** Decides where each part goes, from the switches and the profile. */
export class Destinations {
  private readonly folders: Map<string, Folder> = new Map();
  private readonly workingDirectory: string = process.cwd();
  /** As in nmh, `+` and `@` refer to the folder that was current before this command. */
  private readonly previousFolder: string | undefined;

  constructor(
    private readonly store: MailStore,
    private readonly operands: Operands,
    private readonly options: StoreOptions,
  ) {
    const changesFolder = operands.folder !== undefined && options.file === undefined;
    this.previousFolder = changesFolder
      ? store.folder().name
      : operands.folder && store.folder(operands.folder).name;
  }

  of(part: Part, origin: Message): Destination {
    const { profile } = this.store;
    const { outfile, attachments, auto = profile.dialect.name === 'mmh' } = this.options;
    if (outfile === '-') return { kind: 'stdout' };
    if (outfile !== undefined) return { kind: 'outfile', path: outfile };
    if (attachments) {
      const name = attachmentName(part);
      return name
        ? this.file(name, origin, true)
        : this.fromTemplate(`%m%P${usualSuffix(part)}`, part, origin);
    }
    const name = auto && !isPartial(part) ? automaticName(part) : undefined;
    if (name) return this.file(name, origin, true);
    return this.fromTemplate(
      profile.forType('mhstore-store', part) ?? this.fallback(part, origin),
      part,
      origin,
    );
  }

  /** Where `-eml` puts a whole message. */
  ofWhole(whole: Part, origin: Message): Destination {
    return this.options.outfile === undefined
      ? this.fromTemplate('%m.eml', whole, origin)
      : this.of(whole, origin);
  }

  /** The kind is settled before the escapes are expanded, so a sender cannot change it. */
  private fromTemplate(template: string, part: Part, origin: Message): Destination {
    if (template === '-') return { kind: 'stdout' };
    if (/^[+@]/.test(template)) return { kind: 'folder', folder: this.folder(template, part, origin) };
    if (/^[|!]/.test(template)) {
      const { base, given } = this.directory(origin);
      const command = expandCommand(template.slice(1), escapesFor(part, origin, 'command'));
      return { kind: 'command', command, directory: resolve(base, given) };
    }
    const name = expandPath(template, escapesFor(part, origin, 'path'));
    const file = this.file(name, origin, usesEscape(template, 'ts'));
    if (file.isSenders && template.includes('/')) refuseLinkedDirectories(template, file.path);
    return file;
  }

  private fallback(part: Part, origin: Message): string {
    const { profile } = this.store;
    if (isTar(part) && profile.dialect.name === 'nmh')
      return `%m%P.tar${TAR_SUFFIXES[conversionOf(part) ?? ''] ?? ''}`;
    if (part.type !== 'message') return '%m%P.%s';
    // Someone who names files or a -directory is not filing mail in MH folders.
    const usesFolders =
      origin.mailbox.folder !== undefined || (profile.exists && this.operands.paths.length === 0);
    if (usesFolders && this.options.directory === undefined) return '+';
    return isForwarded(part) || isPartial(part) ? '%m%P.eml' : '%m%P.%s';
  }

  private folder(template: string, part: Part, { mailbox }: Message): Folder {
    // The manuals put a reassembled message beside its pieces.
    const current =
      (isPartial(part) ? mailbox.folder?.name : undefined) ?? this.previousFolder ?? this.store.folder().name;
    const name = template.slice(1);
    const argument = `+${template.startsWith('@') ? join(current, name) : name || current}`;
    const folder = this.folders.get(argument) ?? this.store.folder(argument);
    this.folders.set(argument, folder);
    return folder;
  }

  private file(name: string, origin: Message, isSenders: boolean): FileDestination {
    const { base, given } = this.directory(origin);
    const slash = name.lastIndexOf('/') + 1;
    const fitted = name.slice(0, slash) + fitName(name.slice(slash));
    const relative = isAbsolute(fitted) || !given ? fitted : join(given, fitted);
    const path = resolve(base, relative);
    const shown = path.startsWith(`${this.workingDirectory}/`)
      ? path.slice(this.workingDirectory.length + 1)
      : relative;
    return { kind: 'file', path, shown, isSenders };
  }

  /** The storage directory as it was `given`, and what that is relative to. */
  private directory(message: Message): { base: string; given: string } {
    const { directory } = this.options;
    if (directory !== undefined) {
      const named = (stem: string): string => expandPath(expandTilde(directory), { m: () => stem });
      // With `-directory %m`, the directory for a.eml would be a.eml itself.
      const isTaken = usesEscape(directory, 'm') && statOf(named(message.stem))?.isFile();
      return { base: this.workingDirectory, given: named(isTaken ? `${message.stem}.d` : message.stem) };
    }
    const storage = expandTilde(this.store.profile.get('nmh-storage') ?? '');
    return { base: (storage && message.mailbox.folder?.path) || this.workingDirectory, given: storage };
  }
}

function escapesFor(part: Part, message: Message, use: 'command' | 'path'): Escapes {
  const fromSender = (text: string): string => (use === 'path' ? safeName(text) || '_' : text);
  const parameters = (): ReturnType<typeof words> =>
    words(Array.from(part.parameters, ([name, value]) => [name, { syntax: '="' }, value, { syntax: '"' }]));
  return {
    a: use === 'command' ? parameters : undefined,
    m: () => message.stem,
    p: () => part.number,
    P: () => part.number && `.${part.number}`,
    t: () => fromSender(part.type),
    s: () => fromSender(part.subtype),
  };
}

/** In a template such as `%t/%m`, the sender picks a directory, which must not be a way out. */
function refuseLinkedDirectories(template: string, path: string): void {
  let directory = path;
  for (const piece of template
    .split('/')
    .filter((each) => each !== '' && each !== '.')
    .slice(0, -1)
    .reverse()) {
    directory = dirname(directory);
    if (usesEscape(piece, 'ts') && statOf(directory) && lstatSync(directory).isSymbolicLink()) {
      throw new Failure(
        `will not follow the symbolic link ${directory}, which the sender's content type chose`,
      );
    }
  }
}
