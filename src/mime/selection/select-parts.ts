import { type Part, fileNameOf, isMarkedAttachment, isMultipart, isTextual, mediaType } from '../part';
import { decodedSize } from '../part-content';
import { absenceOf } from '../stubs';
import { attachmentName } from './attachment-names';
import { isEmbeddedPicture } from './embedded-pictures';
import { effectiveType, usualSuffix } from './suffixes';

/** The switches that say which parts are meant. */
export interface Criteria {
  part: string[];
  type: string[];
  attachments?: boolean;
  /** A part's name must pass one of these, and none of the `exclusions`. */
  names?: ((name: string) => boolean)[];
  exclusions?: ((name: string) => boolean)[];
  sizes?: [least: number, most: number];
  leavesEmbedded?: boolean;
  /** Whether a part must be marked with `hasWantedWords`. */
  needsWords?: boolean;
  /** A reference to an external body is then a match by its own type. */
  listsOnly?: boolean;
}

/** One child of a multipart/alternative, with what matched in it. */
export interface Branch {
  root: Part;
  parts: Part[];
}

/** Picks the parts to use from an alternative's branches, which are in order of preference. */
export type Chooser = (branches: Branch[]) => Part[];

export const firstBranch: Chooser = (branches) => branches[0]?.parts ?? [];
export const everyBranch: Chooser = (branches) =>
  ([] as Part[]).concat(...branches.map((branch) => branch.parts));

/** PGP's first part says no more than "Version: 1". */
const MAX_CONTROL_PART = 64;

/** Puts alternatives in order of preference, the last `-prefer` first, and numbers every part. */
export function numberParts(part: Part, prefer: string[]): void {
  if (isAlternative(part) && !part.isOrdered) {
    part.isOrdered = true;
    part.children.reverse();
    if (prefer.length > 0) part.children.sort((a, b) => preferenceFor(b, prefer) - preferenceFor(a, prefer));
  }
  part.children.forEach((child, index) => {
    child.number = part.number ? `${part.number}.${index + 1}` : String(index + 1);
    numberParts(child, prefer);
  });
}

/** How high the part's type stands in `prefer`, or -1. */
export function preferenceFor(part: Part, prefer: string[]): number {
  return prefer.findLastIndex((type) => hasType(part, type));
}

/** The parts that the criteria select, in order, added to `found`. Multiparts are only walked through. */
export function selectParts(part: Part, criteria: Criteria, choose: Chooser, found: Part[] = []): Part[] {
  if (!isMultipart(part) && matches(part, criteria)) found.push(part);
  if (!isAlternative(part) || criteria.attachments || !isWithinParts(part, criteria.part)) {
    for (const child of part.children) selectParts(child, criteria, choose, found);
    return found;
  }
  const branches: Branch[] = [];
  for (const root of part.children) {
    const parts = selectParts(root, criteria, choose);
    if (parts.length > 0) branches.push({ root, parts });
  }
  const chosen = new Set(choose(branches));
  const namedBelow = criteria.part.filter(
    (number) => number !== part.number && isWithin(number, part.number),
  );
  for (const { parts } of branches) {
    for (const each of parts) {
      if (chosen.has(each) || namedBelow.some((named) => isWithin(each.number, named))) found.push(each);
    }
  }
  return found;
}

/** Whether any switch leaves parts out, apart from `-attachments`. */
export function narrowsParts({
  part,
  type,
  names,
  exclusions,
  sizes,
  leavesEmbedded,
  needsWords,
}: Criteria): boolean {
  return (
    part.length + type.length > 0 || Boolean(names ?? exclusions ?? sizes ?? (leavesEmbedded || needsWords))
  );
}

/** Whether `-part`, `-type` or `-name` asks for this very part, and not just for something around it. */
export function isAskedFor(part: Part, criteria: Criteria): boolean {
  return (
    criteria.part.includes(part.number) ||
    criteria.type.some((type) => hasType(part, type)) ||
    isNamedBy(part, criteria.names)
  );
}

function matches(part: Part, criteria: Criteria): boolean {
  if (
    !isWithinParts(part, criteria.part) ||
    !(matchesTypes(part, criteria.type) || matchesBySuffix(part, criteria))
  )
    return false;
  // An external body needs -type twice, for the reference and for its content, to be acted upon.
  if (part.referent && !criteria.listsOnly && !matchesTypes(part.referent, criteria.type)) return false;
  if ((criteria.attachments && !isFile(part)) || (criteria.needsWords && !part.hasWantedWords)) return false;
  const { names, exclusions, sizes, leavesEmbedded } = criteria;
  if ((names && !isNamedBy(part, names)) || isNamedBy(part, exclusions)) return false;
  return !(leavesEmbedded && isEmbeddedPicture(part)) && (!sizes || hasSizeWithin(part, sizes));
}

/** A file without a name is taken to be called by just the suffix that it would be stored with. */
function isNamedBy(part: Part, globs: Criteria['names']): boolean {
  if (!globs) return false;
  const stored = attachmentName(part) ?? (isFile(part) ? usualSuffix(part) : undefined);
  return [stored, fileNameOf(part)].some((name) => name !== undefined && globs.some((glob) => glob(name)));
}

/** Content that is absent or elsewhere has no size to be judged by, and must not be left out in silence. */
function hasSizeWithin(part: Part, [least, most]: [number, number]): boolean {
  if (part.referent || absenceOf(part) !== undefined) return true;
  const size = decodedSize(part, 'exact');
  return size >= least && size <= most;
}

function matchesBySuffix(part: Part, { attachments, type: types }: Criteria): boolean {
  if (!attachments) return false;
  const [type = '', subtype = ''] = effectiveType(part).split('/');
  return matchesTypes({ ...part, type, subtype }, types);
}

function matchesTypes(part: Part, types: string[]): boolean {
  return types.length === 0 || types.some((type) => hasType(part, type));
}

function isAlternative(part: Part): boolean {
  const { type, subtype, children } = part.enclosed ?? part;
  return subtype === 'alternative' && type === 'multipart' && children === part.children;
}

function hasType(part: Part, wanted: string): boolean {
  const type = wanted.toLowerCase();
  return type === part.type || type === mediaType(part) || type === `${part.type}/*`;
}

/** `-part` does not restrict a message that has no parts. */
function isWithinParts(part: Part, numbers: string[]): boolean {
  if (numbers.length === 0) return true;
  if (part.number === '') return part.children.length === 0;
  return numbers.some((number) => isWithin(part.number, number));
}

function isWithin(number: string, ancestor: string): boolean {
  return ancestor === '' || number === ancestor || number.startsWith(`${ancestor}.`);
}

/** Whether a person would call the part a file. */
export function isFile(part: Part): boolean {
  if (isSignature(part) || part.subtype === 'applefile') return false;
  if (part.subtype === 'pgp-encrypted' && part.end - part.start < MAX_CONTROL_PART) return false;
  if (part.wrapping === 'envelope') return part.damage !== undefined;
  return (
    fileNameOf(part) !== undefined ||
    isMarkedAttachment(part) ||
    !isTextual(part) ||
    absenceOf(part) !== undefined
  );
}

/** The mail's own signature. One that was attached under a name of its own is a file like any other. */
function isSignature(part: Part): boolean {
  if (part.parent?.subtype === 'signed' && part.parent.children[1] === part && part.type === 'application')
    return true;
  const name = fileNameOf(part) ?? 'signature';
  return (
    /^(x-)?(pgp|pkcs7)-signature$/.test(part.subtype) && /^(openpgp_)?(signature|smime|sig|pgp)\b/i.test(name)
  );
}
