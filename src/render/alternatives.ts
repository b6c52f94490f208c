import { textChunks } from '../mime/content';
import { type Part, isForwarded, isMarkedAttachment, isTextual, mediaType } from '../mime/part';
import { type Branch, preferenceFor } from '../mime/selection/selection';

/** What the choice among alternatives depends on. */
export interface Taste {
  prefer: string[];
  isSuppressed(part: Part): boolean;
  hasConfiguredViewer(part: Part): boolean;
  hasFallbackViewer(part: Part): boolean;
}

const MAX_BLANK_TEXT = 4096;

/**
 * Chooses what to show of a multipart/alternative: what `-prefer` asks for, else plain text or a type
 * with a configured viewer, else whatever we can render. An invitation is always shown too, since the
 * text beside it often leaves out when and where.
 */
export function chooseAlternative(branches: Branch[], taste: Taste): Part[] {
  const candidates = branches.flatMap((branch) => {
    const lead = branch.parts.find((part) => !taste.isSuppressed(part) && !isBlank(part));
    return lead ? { branch, lead, preference: preferenceOf(branch.root, lead, taste.prefer) } : [];
  });
  const isBuiltIn = (part: Part): boolean =>
    isTextual(part) || isForwarded(part) || part.referent !== undefined;
  const canShow = (part: Part): boolean =>
    isBuiltIn(part) || taste.hasConfiguredViewer(part) || taste.hasFallbackViewer(part);
  const chosen =
    candidates
      .filter(({ lead, preference }) => preference >= 0 && canShow(lead))
      .sort((a, b) => b.preference - a.preference)[0] ??
    candidates.find(
      ({ lead }) => mediaType(lead) === 'text/plain' || isForwarded(lead) || taste.hasConfiguredViewer(lead),
    ) ??
    candidates.find(({ lead }) => mediaType(lead) === 'text/html') ??
    candidates.find(({ lead }) => canShow(lead));
  const invitation = candidates.find((each) => each !== chosen && mediaType(each.lead) === 'text/calendar');
  return [...((chosen?.branch ?? branches[0])?.parts ?? []), ...(invitation ? [invitation.lead] : [])];
}

/** The same choice for a reader who has no viewers, and wants only text. */
export function readableOf(branches: Branch[], prefer: string[]): Part[] {
  const isSuppressed = (part: Part): boolean =>
    !isForwarded(part) && (!isTextual(part) || isMarkedAttachment(part));
  return chooseAlternative(branches, {
    prefer,
    isSuppressed,
    hasConfiguredViewer: () => false,
    hasFallbackViewer: () => false,
  });
}

/** A bare `-prefer text` orders the parts, but does not ask for HTML over plain text. */
function preferenceOf(root: Part, lead: Part, prefer: string[]): number {
  const specific = prefer.map((type) => (type.toLowerCase() === 'text' ? 'text/plain' : type));
  return Math.max(preferenceFor(root, specific), preferenceFor(lead, specific));
}

export function isBlank(part: Part): boolean {
  return (
    part.type === 'text' &&
    part.end - part.start < MAX_BLANK_TEXT &&
    [...textChunks(part)].join('').trim() === ''
  );
}
