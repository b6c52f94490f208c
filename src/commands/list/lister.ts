// The text that `mh list` has for one message, in whichever layout the switches ask for.
import type { KernelLayout } from '../../kernel/orders';
import type { OpenMessage } from '../../message/open-message';
import type { UserSettings } from '../../mh/user-settings';
import { type Part, descendants, isMultipart } from '../../mime/part';
import { criteriaOf } from '../../mime/selection/criteria';
import {
  type Criteria,
  everyBranch,
  firstBranch,
  isFile,
  narrowsParts,
  selectParts,
} from '../../mime/selection/select-parts';
import { Failure } from '../../system/errors';
import type { ListOptions } from '../options';
import type { Layout, Listed } from './layout';
import { PartListing } from './part-listing';

const NO_BODIES: ReadonlyMap<Part, Part> = new Map();

export class Lister {
  private readonly criteria: Criteria;

  private constructor(
    readonly layout: Layout,
    private readonly options: ListOptions,
  ) {
    this.criteria = criteriaOf(options);
  }

  static async of(settings: UserSettings, options: ListOptions): Promise<Lister> {
    if (options.csv) return new Lister(new (await import('./sheet')).MessageSheet(options), options);
    if (options.json) return new Lister(new (await import('./records')).Records(options), options);
    if (asksForSummary(options))
      return new Lister(new (await import('./summary')).Summary(settings, options), options);
    return new Lister(new PartListing(options, settings.profile.dialect), options);
  }

  /** The kernel can give the text of an ordinary message only while no switch chooses or opens parts. */
  readonly kernelLayout = (): KernelLayout | undefined => {
    const { attachments, deep, prefer, check, containing } = this.options;
    const isPlain = !(attachments || deep || check || narrowsParts(this.criteria));
    return isPlain && prefer.length + containing.length === 0 ? this.layout.kernelLayout : undefined;
  };

  /** The parts that the message's text names. Undefined if it gets no text. */
  listedIn(open: OpenMessage): Listed | undefined {
    const { criteria, options } = this;
    if ((options.csv || asksForSummary(options)) && !hasWantedPart(open, criteria)) return undefined;
    if (!this.layout.namesParts) return { parts: [], bodies: NO_BODIES };
    const isNarrowed = narrowsParts(criteria) || options.attachments;
    return {
      parts: isNarrowed ? partsToList(open.root, criteria) : descendants(open.root),
      bodies: NO_BODIES,
    };
  }

  /** Reports what `-body` has met, and carries out `-check`. It follows the message's text. */
  check(open: OpenMessage, listed: Listed | undefined): void {
    const { body, check, csv } = this.options;
    if (body && listed) open.reportDamage(open.readable);
    if (!check || csv) return;
    const named = listed ? [...listed.parts, ...listed.bodies.values()] : [];
    for (const part of this.layout.namesParts ? named : descendants(open.root)) open.verify(part);
  }

  /** Under `-documents`, reads the files among the parts. */
  async withTexts(open: OpenMessage, listed: Listed): Promise<Listed> {
    if (!this.options.documents) return listed;
    const { printedTextOf } = await import('../../documents/printed-text');
    const texts = new Map<Part, string | null>();
    for (const part of listed.parts.filter((each) => !isMultipart(each) && isFile(each)))
      await open.tryPart(part, async () => void texts.set(part, await printedTextOf(open, part)));
    return { ...listed, texts };
  }

  /** All of it, for a job. */
  readonly work = (open: OpenMessage): string | undefined | Promise<string | undefined> => {
    const listed = this.listedIn(open);
    if (listed?.parts.some((part) => part.referent))
      throw new Failure('only the main thread reads the cache');
    const textOf = (whole: Listed | undefined): string | undefined => {
      const text = whole && this.layout.textOf(open, whole);
      this.check(open, whole);
      return text;
    };
    return listed && this.options.documents ? this.withTexts(open, listed).then(textOf) : textOf(listed);
  };
}

export function asksForSummary({ summary, format, form }: ListOptions): boolean {
  return summary || (format ?? form) !== undefined;
}

/** Where a message is one row, the switches that choose parts choose the messages that have such a part. */
export function hasWantedPart({ root }: OpenMessage, criteria: Criteria): boolean {
  return (
    !(criteria.attachments || narrowsParts(criteria)) || selectParts(root, criteria, everyBranch).length > 0
  );
}

/** The selected parts and what holds them, in order. As in nmh, a multipart is listed even if empty. */
function partsToList(root: Part, criteria: Criteria): Part[] {
  const keepsEmpty = !criteria.attachments && !narrowsParts({ ...criteria, part: [], type: [] });
  const choose = criteria.type.length > 0 ? firstBranch : everyBranch;
  const selected = new Set(selectParts(root, { ...criteria, listsOnly: true }, choose));
  const listed: Part[] = [];
  const walk = (each: Part): void => {
    const count = listed.push(each);
    each.children.forEach(walk);
    if (listed.length === count && !selected.has(each) && !(keepsEmpty && isMultipart(each))) listed.pop();
  };
  walk(root);
  return listed;
}
