import { scanForwarded } from '../../containers/forwarded';
import { type ExternalBodies, NotFetched, describeReference } from '../../external/external-bodies';
import type { OpenMessage } from '../../message/open-message';
import type { Profile } from '../../mh/profile';
import {
  type Part,
  fileNameOf,
  isForwarded,
  isMarkedAttachment,
  isMultipart,
  isPartial,
  isTextual,
  mediaType,
} from '../../mime/part';
import {
  type Branch,
  type Criteria,
  everyBranch,
  isAskedFor,
  isFile,
  selectParts,
} from '../../mime/selection/select-parts';
import { absenceOf } from '../../mime/stubs';
import { chooseAlternative, isBlank } from '../../render/alternatives';
import { convertedSize, renderText } from '../../render/render';
import { withWrappedLines } from '../../render/text/wrap';
import { Failure } from '../../system/errors';
import { sizeInLocale } from '../../terminal/locale';
import type { ShowOptions } from '../options';
import type { Screen } from '../screen';
import type { Captions } from './captions';
import type { Headers } from './headers';
import type { Launcher } from './launcher';
import type { Viewer, Viewers } from './viewers';

/** What lasts for the whole run. */
export interface ShowContext {
  profile: Profile;
  options: ShowOptions;
  screen: Screen;
  captions: Captions;
  headers: Headers;
  viewers: Pick<Viewers, 'configured' | 'fallback' | 'forProgram'>;
  launcher: Pick<Launcher, 'launch'>;
  external: Pick<ExternalBodies, 'fetch'>;
}

const EVERYTHING: Criteria = { part: [], type: [] };

/** Shows the parts of one message, or of a message forwarded in it. */
export class Display {
  private readonly selected: Set<Part> = new Set();
  /** The parts that hold a selected one. */
  private readonly holders: Set<Part> = new Set();
  /** Files in the alternatives that were not chosen. */
  private readonly passedOver: Set<Part> = new Set();
  /** The viewers that are running side by side, while in a multipart/parallel. */
  private running: Promise<void>[] | undefined;
  private readonly textOnly: boolean;
  private readonly inlineOnly: boolean;

  constructor(
    private readonly context: ShowContext,
    private readonly open: OpenMessage,
    private readonly criteria: Criteria,
  ) {
    const hidesByDefault =
      criteria.part.length + criteria.type.length === 0 &&
      !criteria.names &&
      context.profile.dialect.showsOnlyText;
    this.textOnly = context.options.textonly ?? hidesByDefault;
    this.inlineOnly = context.options.inlineonly ?? hidesByDefault;
  }

  async show(root: Part): Promise<void> {
    for (const part of selectParts(root, this.criteria, (branches) => this.choose(branches))) {
      this.selected.add(part);
      for (let above = part.parent; above && !this.holders.has(above); above = above.parent)
        this.holders.add(above);
    }
    await this.context.captions.aroundParts(() => this.walk(root));
  }

  private choose(branches: Branch[]): Part[] {
    const { options, viewers } = this.context;
    for (const part of everyBranch(branches).filter((each) => this.isWorthNaming(each)))
      this.passedOver.add(part);
    return chooseAlternative(branches, {
      prefer: options.prefer,
      isSuppressed: (part) => this.isSuppressed(part),
      hasConfiguredViewer: (part) => viewers.configured(part) !== undefined,
      hasFallbackViewer: (part) => viewers.fallback(part) !== undefined,
    });
  }

  /** Whether a part is named although its alternative was not chosen. Markers leave out nameless pictures, such as logos. */
  private isWorthNaming(part: Part): boolean {
    if (fileNameOf(part) !== undefined) return true;
    if (this.context.captions.isLetter) return isFile(part);
    return isFile(part) && (isForwarded(part) || part.type === 'application');
  }

  private async walk(part: Part): Promise<void> {
    const { options, viewers, screen } = this.context;
    const multipartViewer =
      isMultipart(part) && this.holders.has(part) ? viewers.configured(part) : undefined;
    if (multipartViewer) return this.open.tryPart(part, () => this.view(multipartViewer, part));
    if (this.selected.has(part)) {
      await this.open.tryPart(part, () => this.showPart(part));
      if (screen.isBehind) await screen.keepUp();
      if (this.isShownAsMessage(part)) return;
    } else if (this.passedOver.has(part)) {
      if (options.documents && this.isDocument(part))
        await this.open.tryPart(part, () => this.showDocument(part));
      else this.suppress(part);
    }
    const isParallel = mediaType(part) === 'multipart/parallel' && !options.serialonly && !this.running;
    if (isParallel) this.running = [];
    const isInUse = (child: Part): boolean => this.selected.has(child) || this.holders.has(child);
    const isAlternative = part.subtype === 'alternative';
    // The alternatives that were not chosen come last, and an invitation after its text.
    const rank = (child: Part): number => (!isInUse(child) ? 2 : Number(child.subtype === 'calendar'));
    try {
      for (const child of isAlternative ? part.children.toSorted((a, b) => rank(a) - rank(b)) : part.children)
        await this.walk(child);
    } finally {
      if (isParallel)
        await Promise.all(this.running?.splice(0) ?? []).finally(() => (this.running = undefined));
    }
  }

  private async showPart(part: Part): Promise<void> {
    const { options, viewers, profile } = this.context;
    if (options.check) this.open.verify(part);
    if (part.referent) return this.showExternal(part, part.referent);
    if (isPartial(part)) return this.showPartial(part);
    const absence = absenceOf(part);
    if (absence !== undefined) return this.suppress(part, `This file is absent: ${absence}.`);
    if (options.documents && this.isDocument(part)) return this.showDocument(part);
    if (this.isSuppressed(part)) return this.suppress(part);
    const viewer = viewers.configured(part);
    if (viewer) return this.view(viewer, part);
    if (isTextual(part)) return this.showText(part);
    if (this.isShownAsMessage(part)) return this.showForwarded(part);
    const isAsked = isAskedFor(part, this.criteria) || (part.number === '' && this.criteria.part.length > 0);
    const isInsisted = (isAsked || options.textonly === false) && part.children.length === 0;
    const fallback = isInsisted || profile.dialect.startsDefaultViewers ? viewers.fallback(part) : undefined;
    if (fallback) return this.view(fallback, part);
    if (!isInsisted) return this.suppress(part);
    throw new Failure(
      `don't know how to display ${mediaType(part)}; name a viewer in the profile entry mhshow-show-${mediaType(part)}, or save it with "mh store"`,
    );
  }

  /** A file that is not shown as text anyway. Of one that has been opened, the parts are shown instead. */
  private isDocument(part: Part): boolean {
    const isShown = this.isShownAsMessage(part) || (isTextual(part) && !isMarkedAttachment(part));
    return isFile(part) && !isShown && (part.children.length === 0 || isTextual(part));
  }

  private async showDocument(part: Part): Promise<void> {
    const { screen } = this.context;
    const text = await (await import('../../documents/printed-text')).printedTextOf(this.open, part);
    if (!text) return this.suppress(part);
    this.announce(part);
    for (const line of screen.isTerminal ? withWrappedLines([text], screen.columns) : [text]) {
      screen.write(screen.guard(line));
      if (screen.isBehind) await screen.keepUp();
    }
    if (!text.endsWith('\n')) screen.write('\n');
  }

  private isSuppressed(part: Part): boolean {
    if (this.isShownAsMessage(part)) return false;
    // An envelope that was opened unasked shows its text once.
    if (
      part.repeats &&
      this.open.level === 'envelopes' &&
      !isAskedFor(part, this.criteria) &&
      !isBlank(part.repeats)
    )
      return true;
    const content = part.referent ?? part;
    return (this.textOnly && !isTextual(content)) || (this.inlineOnly && isMarkedAttachment(part));
  }

  /** Forwarded mail, or a .msg that has been opened. In a letter, also an opened .eml of any type. */
  private isShownAsMessage(part: Part): boolean {
    if (isForwarded(part)) return true;
    if (part.enclosed === undefined) return false;
    return part.wrapping === 'file' || (this.context.captions.isLetter && isFile(part));
  }

  private suppress(part: Part, ...reasons: string[]): void {
    this.context.captions.nameHiddenPart(this.open.message.number, part, reasons);
  }

  private announce(part: Part, { isConverted = false }: { isConverted?: boolean } = {}): void {
    const size = isConverted ? convertedSize(part, sizeInLocale) : undefined;
    this.context.captions.announcePart(this.open.message.number, part, size);
  }

  private async view(viewer: Viewer, part: Part): Promise<void> {
    if (viewer.isMarked) this.announce(part, { isConverted: viewer.takesConverted });
    const { ended } = await this.context.launcher.launch(viewer, part);
    if (!this.running || viewer.isExclusive) return ended;
    const reported = this.open.tryPart(part, () => ended);
    // It is awaited at the end of the multipart, which is too late for Node to count it as handled.
    reported.catch(() => undefined);
    this.running.push(reported);
  }

  private async showText(part: Part): Promise<void> {
    const { screen, options } = this.context;
    this.announce(part, { isConverted: mediaType(part) === 'text/plain' });
    if (!options.concat) await screen.release();
    for (const text of renderText(part, screen)) {
      screen.write(text);
      if (screen.isBehind) await screen.keepUp();
    }
    if (!options.concat) await screen.finishPage();
  }

  private async showForwarded(part: Part): Promise<void> {
    const message = part.enclosed ?? scanForwarded(part);
    if (!part.enclosed) this.open.expand(message);
    this.announce(part);
    const showproc = isForwarded(part) && this.context.headers.showprocFor(message);
    if (showproc) return this.view(this.context.viewers.forProgram(showproc, part), part);
    if (this.context.headers.showEnclosed(this.open.nameOf(part), message).includesBody) return;
    await new Display(this.context, this.open, EVERYTHING).show(message);
    if (!part.enclosed) this.open.reportDamage(message);
  }

  private showPartial(part: Part): void {
    const total = part.parameters.get('total');
    this.suppress(
      part,
      `This is piece ${part.parameters.get('number') ?? '?'}${total ? ` of ${total}` : ''} of a split message.`,
      'To read it, first reassemble it by giving all the pieces to "mh store" (mhstore).',
    );
  }

  private async showExternal(reference: Part, referent: Part): Promise<void> {
    const describe = (...reasons: string[]): void =>
      this.suppress(reference, ...reasons, ...describeReference(reference));
    if (this.isSuppressed(reference) || isMultipart(referent)) return describe();
    let body: Part | undefined;
    try {
      body = await this.context.external.fetch(this.open, reference);
    } catch (error) {
      if (error instanceof NotFetched) return describe(`Not fetched: ${error.message}.`);
      describe();
      throw error;
    }
    if (body) return this.showPart(body);
    this.suppress(reference, 'The request was sent, and the content will come by mail.');
  }
}
