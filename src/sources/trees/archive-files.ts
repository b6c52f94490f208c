// The members of an archive as the files of a tree. Side files may come in any order, so each is kept until the end.
// One that has not come yet is looked for in a second pass, or where there can be none, by reading ahead.
import { Scratch } from '../../mime/bytes/scratch';
import { Failure, failTo, rethrowIfInternal } from '../../system/errors';
import { type Input, type TreeFile, below } from '../input';
import { LayoutFinder, pathOfNames } from '../layouts/layouts';
import type { ReadContext } from '../read-context';
import { ByteStream } from '../streams/byte-stream';
import type { OpenStream } from '../streams/disk';
import { type Member, failInArchive, piecesOf } from './archive';
import { ArchiveContents, ArchiveDirectory } from './archive-directory';

/** So much of a pipe is put aside in a temporary file while a side file is waited for. */
const MAX_READ_AHEAD = 2 ** 31;

export interface SecondPass {
  /** Gives all the members again, and says nothing of their faults. */
  members(): AsyncIterable<Member>;
  /** Whether it unpacks nothing, as where a zip has its list of members. */
  isCheap: boolean;
}

export async function* filesOfArchive(
  input: Input,
  context: ReadContext,
  members: AsyncIterable<Member>,
  secondPass?: SecondPass,
): AsyncGenerator<TreeFile> {
  const archive = new ArchiveFiles(input, context, members[Symbol.asyncIterator](), secondPass);
  try {
    for (let file = await archive.next(); file; file = await archive.next()) yield file;
    yield* archive.sideFiles();
  } finally {
    await archive.close();
  }
}

/** A member that can be opened only until the next is asked for, unless it has been put aside. */
class ArchiveFile implements TreeFile {
  readonly directories: string[];
  readonly name: string;
  readonly modified: number;
  readonly role: Member['role'];
  isRepeatable: boolean | undefined;
  isBeingRead: boolean = false;
  /** Present if only its head has been looked at. */
  private opened: ByteStream | undefined;

  constructor(
    private member: Member,
    private readonly contents: ArchiveContents,
  ) {
    this.directories = piecesOf(member.name);
    this.name = this.directories.pop() ?? '';
    ({ modified: this.modified, role: this.role, isRepeatable: this.isRepeatable } = member);
  }

  get pathInArchive(): string {
    return [...this.directories, this.name].join('/');
  }

  directory(): ArchiveDirectory {
    return new ArchiveDirectory(this.contents, this.directories);
  }

  async head(): Promise<string> {
    this.opened ??= await this.member.open();
    return this.opened.head;
  }

  async open(): Promise<OpenStream> {
    const content = this.opened ?? (await this.member.open());
    this.opened = undefined;
    this.isBeingRead = true;
    const close = (): Promise<void> => {
      this.isBeingRead = false;
      return content.close();
    };
    return { content, close };
  }

  /** Returns the number of bytes that it has copied. A fault is thrown when the file is opened. */
  async putAside(scratch: Scratch): Promise<number> {
    if (this.isRepeatable) return 0;
    const { member } = this;
    this.isRepeatable = true;
    try {
      const opened = await this.open();
      const { content } = opened;
      const range = await content.whole(scratch, Infinity);
      await opened.close();
      const copy = (): ByteStream => Object.assign(ByteStream.ofRange(range), { damage: content.damage });
      this.member = { ...member, open: copy };
      return range.end - range.start;
    } catch (error) {
      this.member = { ...member, open: () => failTo('read it', error) };
      return 0;
    }
  }
}

class ArchiveFiles {
  private readonly contents: ArchiveContents;
  private readonly finder: LayoutFinder = new LayoutFinder();
  private readonly kept: Scratch;
  private readonly waitingSideFiles: ArchiveFile[] = [];
  /** The side files that a second pass has put aside. */
  private readonly surveyed: Map<string, ArchiveFile> = new Map();
  private current: ArchiveFile | undefined;
  private ahead: { files: ArchiveFile[]; taken: number; scratch: Scratch; bytes: number } | undefined;
  private hasEnded: boolean = false;

  constructor(
    private readonly input: Input,
    private readonly context: ReadContext,
    private readonly members: AsyncIterator<Member>,
    private readonly secondPass: SecondPass | undefined,
  ) {
    this.kept = new Scratch(context.buffers);
    this.contents = new ArchiveContents(
      input.label,
      () => input.directory?.(),
      (isExpected, isFound) => this.search(isExpected, isFound),
    );
  }

  /** The next file that is no side file. */
  async next(): Promise<ArchiveFile | undefined> {
    const { ahead } = this;
    if (ahead && ahead.taken < ahead.files.length) return (this.current = ahead.files[ahead.taken++]);
    ahead?.scratch.close();
    this.ahead = undefined;
    this.current = undefined;
    while (!this.current && !this.hasEnded) this.current = await this.pull();
    return this.current;
  }

  *sideFiles(): Generator<TreeFile> {
    for (const file of this.waitingSideFiles) {
      if (this.contents.missed.has(file.pathInArchive))
        this.context.warn(
          below(this.input.label, file.pathInArchive),
          'warning: it came after its mail, which was read without its folders and flags; unpack the archive first',
        );
      yield file;
    }
  }

  async close(): Promise<void> {
    this.kept.close();
    this.ahead?.scratch.close();
    await this.members.return?.();
  }

  /** Takes one more member. Undefined for a side file, and at the end. */
  private async pull(): Promise<ArchiveFile | undefined> {
    const step = await this.members
      .next()
      .catch((error: unknown) => failInArchive(this.input, this.context, error));
    if (!step || step.done) {
      this.hasEnded = true;
      this.contents.isComplete = true;
      return undefined;
    }
    const file = new ArchiveFile(step.value, this.contents);
    if (!this.note(file)) return file;
    this.waitingSideFiles.push(this.surveyed.get(file.pathInArchive) ?? (await this.keep(file)));
    return undefined;
  }

  /** Notes the name of a file that fits a layout, and returns whether it may be a side file. */
  private note({ directories, name }: ArchiveFile): boolean {
    const fit = this.finder.fit(pathOfNames(directories), name);
    if (fit) this.contents.addName(directories, name);
    return fit?.maySupport ?? false;
  }

  private async keep(file: ArchiveFile): Promise<ArchiveFile> {
    const path = file.pathInArchive;
    await file.putAside(this.kept);
    this.contents.sideFiles.set(path, { label: below(this.input.label, path), open: () => file.open() });
    return file;
  }

  private async search(isExpected: boolean, isFound: () => boolean): Promise<void> {
    const { secondPass } = this;
    if (secondPass && (isExpected || secondPass.isCheap)) await this.survey(secondPass);
    else if (isExpected) await this.readAhead(isFound);
  }

  private async survey(secondPass: SecondPass): Promise<void> {
    try {
      for await (const member of secondPass.members()) {
        const file = new ArchiveFile(member, this.contents);
        const isNew = this.note(file) && !this.contents.sideFiles.has(file.pathInArchive);
        if (isNew) this.surveyed.set(file.pathInArchive, await this.keep(file));
      }
    } catch (error) {
      // The first pass names the damage when it comes to it.
      if (!(error instanceof Failure)) rethrowIfInternal(error);
    }
    this.contents.isComplete = true;
  }

  private async readAhead(isFound: () => boolean): Promise<void> {
    this.ahead ??= {
      files: [],
      taken: 0,
      scratch: new Scratch(this.context.buffers),
      bytes: 0,
    };
    const { ahead } = this;
    // A member that is an archive itself may be half read, and then nothing can be read past it.
    const isBlocked = this.current?.isBeingRead && !this.current.isRepeatable;
    if (isBlocked || ahead.bytes >= MAX_READ_AHEAD) return;
    ahead.bytes += (await this.current?.putAside(ahead.scratch)) ?? 0;
    while (!isFound() && !this.hasEnded && ahead.bytes < MAX_READ_AHEAD) {
      const file = await this.pull();
      if (!file) continue;
      ahead.bytes += await file.putAside(ahead.scratch);
      ahead.files.push(file);
    }
  }
}
