// The text of a message as a person reads it, apart from any screen.
import { type OpeningLevel, openContainers } from '../containers/containers';
import { openForwarded } from '../containers/forwarded';
import { PartBudget } from '../mime/limits';
import {
  type Part,
  descendants,
  fieldText,
  isForwarded,
  isMarkedAttachment,
  isMultipart,
  isTextual,
} from '../mime/part';
import type { ScanContext } from '../mime/scan-context';
import { type Criteria, everyBranch, numberParts, selectParts } from '../mime/selection/select-parts';
import { absenceOf } from '../mime/stubs';
import { isBlank, readableOf } from '../render/alternatives';
import { UNWRAPPED, renderText } from '../render/render';
import { withoutCr } from '../render/text/lines';

export const EVERY_PART: Criteria = { part: [], type: [] };
export const EVERY_FILE: Criteria = { ...EVERY_PART, attachments: true };
const FORWARDED_FIELDS = ['From', 'Date', 'Subject', 'To', 'Cc'];

/**
 * A copy of a message's part tree with its envelopes open. The command's own tree may have to stay as nmh
 * would have it, and copying is far cheaper than scanning again.
 */
export function readableCopyOf(root: Part, prefer: string[], level: OpeningLevel = 'envelopes'): Part {
  const context: ScanContext = { ...root.context, budget: new PartBudget() };
  const copyOf = (part: Part, parent: Part | undefined): Part => {
    const copy: Part = { ...part, context, parent, children: [], enclosed: undefined, wrapping: undefined };
    if (parent) context.budget.spend(part.depth);
    if (isMultipart(part)) copy.children = part.children.map((child) => copyOf(child, copy));
    return copy;
  };
  const copy = copyOf(root, undefined);
  if (level === 'envelopes') openToRead(copy);
  else openContainers(copy, level);
  numberParts(copy, prefer);
  return copy;
}

/** The parts that show would render as text, and the forwarded messages that they stand in. */
export function readablePartsOf(readable: Part, prefer: string[]): Part[] {
  return selectParts(readable, EVERY_PART, (branches) => readableOf(branches, prefer)).filter(
    (part) => isForwarded(part) || (isTextual(part) && !isMarkedAttachment(part)),
  );
}

/** The parts that make up the body: none that repeats another, and no stub. */
export function printedPartsOf(readable: Part, prefer: string[]): Part[] {
  return readablePartsOf(readable, prefer).filter(
    (part) => !(part.repeats && !isBlank(part.repeats)) && absenceOf(part) === undefined,
  );
}

/** The body as plain text, with its lines as long as they are. A forwarded message follows under its main fields. */
export function bodyTextOf(
  readable: Part,
  { prefer, quotes }: { prefer: string[]; quotes: boolean },
): string {
  const medium = { ...UNWRAPPED, hidesQuotes: !quotes };
  return printedPartsOf(readable, prefer)
    .map((part) =>
      part.enclosed ? mainFieldsOf(part.enclosed) : [...withoutCr(renderText(part, medium))].join(''),
    )
    .filter((text) => text.trim() !== '')
    .join('\n');
}

/** Returns whether `store -attachments` would find anything. It opens containers only while that is in doubt. */
export function openUntilFileFound(root: Part): boolean {
  const isFound = (): boolean => selectParts(root, EVERY_FILE, everyBranch).length > 0;
  openContainers(root, 'envelopes');
  if (isFound()) return true;
  openContainers(root, 'files');
  return isFound();
}

function openToRead(part: Part): void {
  openContainers(part, 'envelopes');
  for (const each of descendants(part)) {
    if (!isForwarded(each) || each.enclosed) continue;
    openForwarded(each);
    each.children.forEach(openToRead);
  }
}

export function mainFieldsOf(message: Part): string {
  return FORWARDED_FIELDS.map((name) => {
    const text = fieldText(message, name.toLowerCase());
    return text ? `${name}: ${text}\n` : '';
  }).join('');
}
