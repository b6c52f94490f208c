import { type Part, isForwarded, isMarkedAttachment, isTextual, mediaType } from '../mime/part';
import { textChunks } from '../mime/part-content';
import { type Branch, preferenceFor } from '../mime/selection/select-parts';
import { foldCase } from '../text/patterns';
import { renderHtml } from './html/html';

/** What the choice among alternatives depends on. */
export interface Preferences {
  prefer: string[];
  isSuppressed(part: Part): boolean;
  hasConfiguredViewer(part: Part): boolean;
  hasFallbackViewer(part: Part): boolean;
}

const MAX_BLANK_TEXT = 4096;
const MAX_STUB_SIZE = 2000;
const MAX_STUB_WORDS = 70;
const URLS = /\bhttps?:\/\/\S+/g;
/** What a stub says in any language, or says in English about the mail program. */
const ABOUT_FORMATS =
  /\bhtml\b|\b(plain[- ]?text|text[- ]only|text version|mime)\b|\be?-?mail (client|reader|program|software|viewer)\b/i;
/** Such as "View this message in your browser", beside a link. */
const POINTS_TO_WEB =
  /\b(browser|online|web ?(version|page|site)|navigateur|navegador)\b|\b(view|see|read|display)\w* (this|the|our) (e-?mail|message|newsletter)/i;

/**
 * Chooses what to show of a multipart/alternative: what `-prefer` asks for, else plain text or a type
 * with a configured viewer, else whatever we can render. An invitation is always shown too, since the
 * text beside it often leaves out when and where.
 */
export function chooseAlternative(branches: Branch[], preferences: Preferences): Part[] {
  const candidates = branches.flatMap((branch) => {
    const lead = branch.parts.find((part) => !preferences.isSuppressed(part) && !isBlank(part));
    return lead ? { branch, lead, preference: preferenceOf(branch.root, lead, preferences.prefer) } : [];
  });
  const isBuiltIn = (part: Part): boolean =>
    isTextual(part) || isForwarded(part) || part.referent !== undefined;
  const canShow = (part: Part): boolean =>
    isBuiltIn(part) || preferences.hasConfiguredViewer(part) || preferences.hasFallbackViewer(part);
  const rich = candidates.find(({ lead }) => mediaType(lead) === 'text/html');
  const chosen =
    candidates
      .filter(({ lead, preference }) => preference >= 0 && canShow(lead))
      .sort((a, b) => b.preference - a.preference)[0] ??
    candidates.find(
      ({ lead }) =>
        (mediaType(lead) === 'text/plain' && !(rich && isStubFor(lead, rich.lead))) ||
        isForwarded(lead) ||
        preferences.hasConfiguredViewer(lead),
    ) ??
    rich ??
    candidates.find(({ lead }) => canShow(lead));
  const invitation = candidates.find((each) => each !== chosen && mediaType(each.lead) === 'text/calendar');
  return [...((chosen?.branch ?? branches[0])?.parts ?? []), ...(invitation ? [invitation.lead] : [])];
}

/** Chooses among alternatives for a reader who has no viewers, and wants only text. */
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

/** Whether plain text only says that the real message is the HTML. A reply that speaks of HTML stands in both. */
function isStubFor(plain: Part, html: Part): boolean {
  if (plain.end - plain.start > MAX_STUB_SIZE) return false;
  const text = [...textChunks(plain)].join('');
  const words = foldCase(text.replace(URLS, ' ')).trim();
  const hasLink = text.search(URLS) >= 0;
  const isPointer = hasLink && (words === '' || POINTS_TO_WEB.test(words));
  if (!(isPointer || ABOUT_FORMATS.test(words)) || words.split(' ').length > MAX_STUB_WORDS) return false;
  let rich = '';
  for (const piece of renderHtml(textChunks(html), Infinity)) {
    rich += piece;
    if (rich.length > 4 * MAX_STUB_SIZE) break;
  }
  rich = foldCase(rich.replace(URLS, ' '));
  const wordsIn = (each: string): string[] => each.match(/[\p{L}\d]+/gu) ?? [];
  const own = wordsIn(words);
  const other = wordsIn(rich);
  const isRepeated = other.join(' ').includes(own.slice(0, 8).join(' '));
  // A newsletter has its "view in browser" line in both, and so is told by how much more the HTML says.
  const isNewsletterLine =
    isPointer &&
    (own.length === 0 || /\b(view|see|read|display)/.test(words)) &&
    other.length > 3 * own.length + 40;
  return other.length > 0 && (!isRepeated || isNewsletterLine);
}
