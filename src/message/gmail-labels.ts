// The X-Gmail-Labels field of a Takeout. Gmail writes its own labels there in the language of the account.
import type { Flag } from '../mime/message-state';
import { type Part, fieldText } from '../mime/part';
import { type GmailFiling, OWN_LABEL } from '../sources/filing/gmail-names';
import { FLAGS } from '../sources/filing/marks';
import { once } from '../system/memo';
import { getmailLabelsOf } from './getmail-labels';
import { CATEGORY_WORDS, CONFIRMED_LANGUAGES, LANGUAGES, MEANINGS } from './gmail-languages';

type Meaning = (typeof MEANINGS)[number];

export const CATEGORIES = Object.keys(CATEGORY_WORDS);
/** These are mailboxes, as the owner's own labels are. */
const FOLDERS: (Meaning | undefined)[] = [undefined, 'inbox', 'sent', 'trash', 'spam', 'drafts', 'chat'];

/** Many languages share their words for these, so they do not show that we know the account's language. */
const SHARED_WORDS: (Meaning | undefined)[] = [undefined, 'spam', 'important', 'category', 'chat'];

interface Translation {
  language: string;
  /** For each label. That of the owner's own is undefined. */
  meanings: (Meaning | undefined)[];
}

export interface GmailLabels extends GmailFiling {
  keywords?: string[];
  /** The label of the Inbox, in the account's language, if the message is there. */
  inbox?: string;
  isFromGetmail?: boolean;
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
  Object.entries(LANGUAGES).map(([language, labels]) => ({
    language,
    words: new Map(
      MEANINGS.flatMap(
        (meaning, index) => labels[index]?.split('|').map((label) => [label, meaning] as const) ?? [],
      ),
    ),
  })),
);

/** Undefined for a message that has no such field. */
export function gmailLabelsOf(message: Part): GmailLabels | undefined {
  const fetched = getmailLabelsOf(message);
  if (fetched) return { ...fetched, isFromGetmail: true };
  const text = fieldText(message, 'x-gmail-labels');
  if (text === undefined) return undefined;
  const all = Array.from(
    text.matchAll(LABEL),
    ([, quoted, bare = '']) => quoted?.replaceAll('""', '"') ?? bare.trim(),
  );
  const labels = all.filter((label) => label !== '' && !IMAP_KEYWORD.test(label));
  const { language, meanings } = translationOf(labels);
  const isFolder = (index: number): boolean => FOLDERS.includes(meanings[index]);
  const holds: Partial<Record<Flag, boolean>> = {
    seen: isRead(language, meanings),
    flagged: meanings.includes('starred'),
    draft: meanings.includes('drafts'),
  };
  const mailboxes = [...new Set(labels.filter((_, index) => isFolder(index)))];
  const named = meanings.map((meaning, index) =>
    meaning === 'category' ? categoryOf(labels[index] ?? '') : (meaning ?? OWN_LABEL),
  );
  return {
    mailboxes,
    flags: FLAGS.filter((flag) => holds[flag]),
    // An older Takeout has no label for mail that is only in the archive.
    labelMeanings: mailboxes.length > 0 ? named : [...named, 'archived'],
    keywords: all.filter((label) => IMAP_KEYWORD.test(label)).map((label) => label.replace(IMAP_KEYWORD, '')),
    inbox: labels[meanings.indexOf('inbox')],
  };
}

/** Older Takeouts note only that a message is unread. In a language that we do not know well, any label may say that. */
function isRead(language: string, meanings: (Meaning | undefined)[]): boolean {
  if (meanings.length === 0 || meanings.includes('unread')) return false;
  if (meanings.includes('opened') || !meanings.includes(undefined)) return true;
  return (
    CONFIRMED_LANGUAGES.includes(language) && meanings.some((meaning) => !SHARED_WORDS.includes(meaning))
  );
}

function categoryOf(label: string): string {
  const name = AFTER_CATEGORY.exec(label.normalize('NFC').toLowerCase())?.[0] ?? '';
  const known = CATEGORIES.find((each) => CATEGORY_WORDS[each]?.some((word) => name.includes(word)));
  return `category ${known ?? (ENGLISH_CATEGORY.test(label.toLowerCase()) ? name.slice(1) : 'other')}`;
}

/** In the language that explains most of the labels. So in an English account, "Wichtig" is the owner's own label. */
function translationOf(labels: string[]): Translation {
  const keys = labels.map((label) => label.normalize('NFC').toLowerCase());
  const known = ({ meanings }: Translation): number => meanings.filter(Boolean).length;
  return dictionaries()
    .map(({ language, words }) => ({ language, meanings: keys.map((key) => meaningIn(words, key)) }))
    .reduce((best, each) => (known(each) > known(best) ? each : best));
}

function meaningIn(dictionary: ReadonlyMap<string, Meaning>, key: string): Meaning | undefined {
  const meaning = dictionary.get(key);
  if (meaning) return meaning === 'category' ? undefined : meaning;
  const word = key.replace(AFTER_CATEGORY, '');
  const isCategory = word === 'category' ? ENGLISH_CATEGORY.test(key) : dictionary.get(word) === 'category';
  return isCategory ? 'category' : undefined;
}
