import { lstatSync } from 'node:fs';
import type { Command } from '../../format/command';
import { type Escapes, expandCommand, expandPath, usesEscape, words } from '../../format/escapes';
import type { Folder } from '../../mh/folder';
import type { MailStore } from '../../mh/mail-store';
import { type Part, conversionOf, isForwarded, isPartial, isTar } from '../../mime/part';
import { attachmentName, automaticName } from '../../mime/selection/attachment-names';
import { usualSuffix } from '../../mime/selection/suffixes';
import { timeOfMessage } from '../../sources/filing/message-time';
import type { StoredMessage } from '../../sources/stored-message';
import { Failure } from '../../system/errors';
import { fitName, portableName, safeName, splitSuffix } from '../../system/files/file-names';
import { typeOfName } from '../../system/files/file-types';
import { expandTilde, statOf } from '../../system/files/files';
import {
  dirname,
  isAbsolute,
  join,
  resolve,
  withSlashes,
  workingDirectory,
} from '../../system/platform/paths';
import { report } from '../../terminal/output';
import { formsAskedFor } from '../../writers/writers';
import type { Operands, StoreOptions } from '../options';
import { type TemplateInput, expandTemplate, fixedStart, TIDY_TEMPLATES } from './template';

export interface FileDestination {
  kind: 'file';
  path: string;
  /** How notes name it. */
  shown: string;
  /** Whether the sender had a say in the name. */
  isSenders: boolean;
  /** The directory that `-unique` searches. */
  searched?: string;
  /** Without one, the umask decides. */
  mode?: number;
  /** Seconds since the epoch. */
  modified?: number;
  /** Whether it must be on the disk before it gets its name, so that even a crash leaves no torn one. */
  isSynced?: boolean;
  /** Whether a file that has the name is replaced, whatever `-clobber` says. */
  replaces?: boolean;
  /** Whether it takes no other file's place and is not stored beside its equal, whatever `-clobber` says. */
  isOnlyCopy?: boolean;
  /** This destination under names that every file system takes. */
  portable?: () => FileDestination;
}

export type Destination =
  | FileDestination
  | { kind: 'outfile'; file: FileDestination }
  | { kind: 'folder'; folder: Folder }
  | { kind: 'command'; command: Command; directory: string; shown: string }
  | { kind: 'stdout' };

/** Makes a name fit for the file system. */
type Adapter = (name: string) => string;

/** A name that needs no resolving. */
const SIMPLE_NAME = /^[^./][^/]*$/;
const TAR_SUFFIXES: Partial<Record<string, string>> = { compress: '.Z', gzip: '.gz' };

/** Decides where each part goes, from the switches and the profile. */
export class Destinations {
  private readonly folders: Map<string, Folder> = new Map();
  private hasWarnedOfSuffix: boolean = false;
  private readonly workingDirectory: string = workingDirectory();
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

  of(part: Part, origin: TemplateInput): Destination {
    const { profile } = this.store;
    const { outfile, as, attachments, auto = profile.dialect.usesSendersNames } = this.options;
    if (outfile === '-') return { kind: 'stdout' };
    if (outfile !== undefined)
      return {
        kind: 'outfile',
        file: {
          kind: 'file',
          path: resolve(outfile),
          shown: outfile,
          isSenders: false,
          ...this.attributesOf(origin),
        },
      };
    if (attachments || as !== undefined) {
      const name = attachmentName(part);
      const fileName =
        name ?? expandPath(`%m%P${usualSuffix(part)}`, escapesFor(part, origin.message, 'path'));
      return this.named({ fileName, isSenders: name !== undefined, template: as }, part, origin);
    }
    const name = auto && !isPartial(part) ? automaticName(part) : undefined;
    if (name) return this.named({ fileName: name, isSenders: true }, part, origin);
    return this.fromTemplate(
      profile.forType('mhstore-store', part) ?? this.fallback(part, origin.message),
      part,
      origin,
    );
  }

  /** Where a whole message goes as one file, such as an .eml. */
  ofWhole(whole: Part, origin: TemplateInput, suffix: string): Destination {
    if (this.options.outfile !== undefined) return this.of(whole, origin);
    const template = this.options.tidy ? TIDY_TEMPLATES.message : this.options.as;
    return this.named(
      { fileName: `${origin.message.stem}${suffix}`, isSenders: false, template },
      whole,
      origin,
    );
  }

  /** The storage directory of a message, or without one the directory that all of those lie in. */
  storageDirectory(origin?: TemplateInput): string {
    const { directory, portable } = this.options;
    if (!origin && directory !== undefined) return resolve(fixedStart(expandTilde(directory)));
    if (!origin) return resolve(this.profileStorage());
    const { base, given } = this.directory(origin, adapterFor(portable));
    return given === '' ? base : resolve(base, given);
  }

  /** As notes give a path. */
  shown(path: string): string {
    return path.startsWith(`${this.workingDirectory}/`) ? path.slice(this.workingDirectory.length + 1) : path;
  }

  /** A file that has `fileName`, unless a `template` makes something else of that. */
  private named(
    { fileName, isSenders, template }: { fileName: string; isSenders: boolean; template?: string },
    part: Part,
    { message, root }: TemplateInput,
  ): FileDestination {
    if (template === undefined)
      return this.file((_, adapt) => adapt(fitName(fileName)), { message, root }, isSenders);
    const as = this.templateFor(template, fileName);
    const input = { message, root, fileName: fitName(fileName) };
    const letters = escapesFor(part, message, 'path');
    return this.file(
      (base, adapt) => expandTemplate(expandTilde(as), { input, letters, base, endsInFile: true, adapt }),
      input,
      true,
    );
  }

  /** The suffix of a form, as in "%{subject}.pdf" with -pdf, is meant for the messages and not for their files. */
  private templateFor(template: string, fileName: string): string {
    const [fixed] = /\.[a-z\d]{1,5}$/i.exec(template) ?? [];
    const [, own] = splitSuffix(fileName);
    if (!fixed || fixed.toLowerCase() === own.toLowerCase() || /%\{(name|suffix)\}/.test(template))
      return template;
    const isOfForm = formsAskedFor(this.options).some(({ suffix }) => suffix === fixed.toLowerCase());
    const type = typeOfName(own);
    if (
      !this.hasWarnedOfSuffix &&
      type &&
      type !== 'application/octet-stream' &&
      type !== typeOfName(fixed)
    ) {
      this.hasWarnedOfSuffix = true;
      report(
        isOfForm
          ? `note: ${fileName} keeps its own suffix, as if -as had %{suffix} in place of ${fixed}`
          : `warning: -as gives the suffix ${fixed} to ${fileName} too; write %{suffix} in its place, so that each file keeps its own`,
      );
    }
    return isOfForm ? `${template.slice(0, -fixed.length)}%{suffix}` : template;
  }

  /** The kind is settled before the escapes are expanded, so a sender cannot change it. */
  private fromTemplate(template: string, part: Part, origin: TemplateInput): Destination {
    const { message } = origin;
    if (template === '-') return { kind: 'stdout' };
    if (/^[+@]/.test(template)) return { kind: 'folder', folder: this.folder(template, part, message) };
    if (/^[|!]/.test(template)) {
      const { base, given } = this.directory(origin, adapterFor(this.options.portable));
      const command = expandCommand(template.slice(1), escapesFor(part, message, 'command'));
      const directory = resolve(base, given);
      return {
        kind: 'command',
        command,
        directory,
        shown: base === this.workingDirectory ? directory : given,
      };
    }
    const name = expandPath(withSlashes(template), escapesFor(part, message, 'path'));
    const slash = name.lastIndexOf('/') + 1;
    const file = this.file(
      (_, adapt) => name.slice(0, slash) + adapt(fitName(name.slice(slash))),
      origin,
      usesEscape(template, 'ts'),
    );
    if (file.isSenders && template.includes('/')) refuseLinkedDirectories(template, file.path);
    return file;
  }

  private fallback(part: Part, origin: StoredMessage): string {
    const { profile } = this.store;
    if (isTar(part) && profile.dialect.namesTarFiles)
      return `%m%P.tar${TAR_SUFFIXES[conversionOf(part) ?? ''] ?? ''}`;
    if (part.type !== 'message') return '%m%P.%s';
    // Someone who names files or a -directory is not filing mail in MH folders.
    const usesFolders =
      origin.mailbox.folder !== undefined || (profile.exists && this.operands.paths.length === 0);
    if (usesFolders && this.options.directory === undefined) return '+';
    return isForwarded(part) || isPartial(part) ? '%m%P.eml' : '%m%P.%s';
  }

  private folder(template: string, part: Part, { mailbox }: StoredMessage): Folder {
    // The manuals put a reassembled message beside its pieces.
    const current =
      (isPartial(part) ? mailbox.folder?.place.name : undefined) ??
      this.previousFolder ??
      this.store.folder().name;
    const name = template.slice(1);
    const argument = `+${template.startsWith('@') ? join(current, name) : name || current}`;
    const folder = this.folders.get(argument) ?? this.store.folder(argument);
    this.folders.set(argument, folder);
    return folder;
  }

  /** `nameIn` gives the file's path in the storage directory. */
  private file(
    nameIn: (directory: string, adapt: Adapter) => string,
    origin: TemplateInput,
    isSenders: boolean,
    isPortable: boolean = this.options.portable,
  ): FileDestination {
    const adapt = adapterFor(isPortable);
    const { base, given } = this.directory(origin, adapt);
    const name = nameIn(given ? resolve(base, given) : base, adapt);
    const relative = isAbsolute(name) || !given ? name : join(given, name);
    const path =
      SIMPLE_NAME.test(relative) && !base.endsWith('/') ? `${base}/${relative}` : resolve(base, relative);
    let shown = path.startsWith(`${this.workingDirectory}/`)
      ? path.slice(this.workingDirectory.length + 1)
      : relative;
    // nmh names a file in a relative nmh-storage as the folder sees it.
    if (base !== this.workingDirectory && !isAbsolute(given) && !isAbsolute(name)) shown = `${given}/${name}`;
    const { mode, modified } = this.attributesOf(origin);
    const searched = this.options.unique ? this.searchedFrom(base, given) : undefined;
    const portable = isPortable
      ? undefined
      : (): FileDestination => this.file(nameIn, origin, isSenders, true);
    return { kind: 'file', path, shown, isSenders, mode, modified, searched, portable };
  }

  /** As in nmh, a file from an MH folder is as private as its message. */
  attributesOf({ message, root }: TemplateInput): Pick<FileDestination, 'mode' | 'modified'> {
    return {
      mode: message.mode?.(),
      modified: this.options.mtime ? timeOfMessage(root, message) : undefined,
    };
  }

  /** The storage directory up to its first escape, or the one that `-as` leads out of it to. */
  private searchedFrom(base: string, given: string): string {
    const { directory, as = '' } = this.options;
    const storage = resolve(base, directory === undefined ? given : fixedStart(expandTilde(directory)));
    const named = resolve(storage, dirname(`${fixedStart(expandTilde(as))}x`));
    return `${named}/`.startsWith(`${storage}/`) ? storage : named;
  }

  private profileStorage(): string {
    return expandTilde(withSlashes(this.store.profile.get('nmh-storage') ?? ''));
  }

  /** The storage directory as it was `given`, and what that is relative to. */
  private directory(input: TemplateInput, adapt: Adapter): { base: string; given: string } {
    const { directory } = this.options;
    const base = this.workingDirectory;
    if (directory !== undefined) {
      const letters = { m: () => input.message.stem };
      return {
        base,
        given: expandTemplate(expandTilde(directory), { input, letters, base, endsInFile: false, adapt }),
      };
    }
    const storage = this.profileStorage();
    return { base: (storage && input.message.mailbox.folder?.place.path) || base, given: storage };
  }
}

function adapterFor(isPortable: boolean): Adapter {
  return isPortable ? portableName : (name) => name;
}

function escapesFor(part: Part, message: StoredMessage, use: 'command' | 'path'): Escapes {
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
