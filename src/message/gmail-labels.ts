// The X-Gmail-Labels field of a Takeout. Gmail writes its own labels there in the language of the account.
import type { Flag } from '../mime/message-state';
import { type Part, fieldText } from '../mime/part';
import { FLAGS } from '../sources/marks';
import { once } from '../system/memo';
import { CATEGORY_WORDS, LANGUAGES, MEANINGS } from './gmail-languages';

type Meaning = (typeof MEANINGS)[number];

export const CATEGORIES = Object.keys(CATEGORY_WORDS);
/** The meaning of any label that the owner has made. */
export const OWN_LABEL = '(own label)';
/** These are mailboxes, as the owner's own labels are. */
const FOLDERS: (Meaning | undefined)[] = [undefined, 'inbox', 'sent', 'trash', 'spam', 'drafts', 'chat'];

export interface GmailLabels {
  mailboxes: string[];
  flags: Flag[];
  /** What they mean in any language, such as "inbox", "important" or "category social". */
  meanings: Set<string>;
}

/** A label in quotes, in which a quote is doubled, or one up to the next comma. */
const LABEL = /\s*"((?:[^"]|"")*)"\s*(?:,|$)|([^,]+)/g;
/** What follows the word in a category's label, as in "Category Updates" and "Catégorie : Forums". */
const AFTER_CATEGORY = /[\s:\uff1a_"\u201c\u201e\u00ab\u300c].*$/s;
const ENGLISH_CATEGORY =
  /^category[ _](personal|primary|social|promotions|updates|forums|purchases|travel|bills|finance|reservations)$/;
/** A keyword that a mail program has set through IMAP, such as IMAP_$Forwarded. */
const IMAP_KEYWORD = /^IMAP_/;

const dictionaries = once(() =>
  Object.values(LANGUAGES).map(
    (labels): ReadonlyMap<string, Meaning> =>
      new Map(
        MEANINGS.flatMap(
          (meaning, index) => labels[index]?.split('|').map((label) => [label, meaning] as const) ?? [],
        ),
      ),
  ),
);

/** Undefined for a message that has no such field. */
export function gmailLabelsOf(message: Part): GmailLabels | undefined {
  const text = fieldText(message, 'x-gmail-labels');
  if (text === undefined) return undefined;
  const labels = Array.from(
    text.matchAll(LABEL),
    ([, quoted, bare = '']) => quoted?.replaceAll('""', '"') ?? bare.trim(),
  ).filter((label) => label !== '' && !IMAP_KEYWORD.test(label));
  const meanings = meaningsOf(labels);
  const isFolder = (index: number): boolean => FOLDERS.includes(meanings[index]);
  // Gmail notes only that a message is unread. Without a label that we know, we would not have understood that one.
  const holds: Partial<Record<Flag, boolean>> = {
    seen: meanings.some(Boolean) && !meanings.includes('unread'),
    flagged: meanings.includes('starred'),
    draft: meanings.includes('drafts'),
  };
  const mailboxes = [...new Set(labels.filter((_, index) => isFolder(index)))];
  const named = meanings.map((meaning, index) =>
    meaning === 'category' ? categoryOf(labels[index] ?? '') : (meaning ?? OWN_LABEL),
  );
  // An older Takeout has no label for mail that is only in the archive.
  return {
    mailboxes,
    flags: FLAGS.filter((flag) => holds[flag]),
    meanings: new Set(mailboxes.length > 0 ? named : [...named, 'archived']),
  };
}

function categoryOf(label: string): string {
  const name = AFTER_CATEGORY.exec(label.normalize('NFC').toLowerCase())?.[0] ?? '';
  const known = CATEGORIES.find((each) => CATEGORY_WORDS[each]?.some((word) => name.includes(word)));
  return `category ${known ?? (ENGLISH_CATEGORY.test(label.toLowerCase()) ? name.slice(1) : 'other')}`;
}

/** In the language that explains most of the labels. So in an English account, "Wichtig" is the owner's own label. */
function meaningsOf(labels: string[]): (Meaning | undefined)[] {
  const keys = labels.map((label) => label.normalize('NFC').toLowerCase());
  const known = (meanings: (Meaning | undefined)[]): number => meanings.filter(Boolean).length;
  return dictionaries()
    .map((dictionary) => keys.map((key) => meaningIn(dictionary, key)))
    .reduce((best, meanings) => (known(meanings) > known(best) ? meanings : best));
}

function meaningIn(dictionary: ReadonlyMap<string, Meaning>, key: string): Meaning | undefined {
  const meaning = dictionary.get(key);
  if (meaning) return meaning === 'category' ? undefined : meaning;
  const word = key.replace(AFTER_CATEGORY, '');
  const isCategory = word === 'category' ? ENGLISH_CATEGORY.test(key) : dictionary.get(word) === 'category';
  return isCategory ? 'category' : undefined;
}
