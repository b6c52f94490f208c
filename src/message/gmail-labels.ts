// The X-Gmail-Labels field of a Takeout. Gmail writes its own labels there in the language of the account.
import type { Flag } from '../mime/message-state';
import { type Part, fieldText } from '../mime/part';
import { FLAGS } from '../sources/marks';
import { once } from '../system/memo';

/** What each of Gmail's own labels means. `folder` is for Inbox, Sent and the like, and `state` for Archived and Important. */
const MEANINGS = ['folder', 'drafts', 'state', 'opened', 'unread', 'starred', 'category'] as const;

type Meaning = (typeof MEANINGS)[number];

/**
 * For each language, its labels in the order of `MEANINGS`, in lower case and with bars between the choices.
 * A category's label only starts with its word.
 */
const LANGUAGES: Record<string, string[]> = {
  English: [
    'inbox|sent|trash|bin|spam|chat',
    'draft|drafts',
    'archived|important|snoozed|muted',
    'opened',
    'unread',
    'starred',
    'category',
  ],
  Chinese: [
    '收件箱|收件匣|已发邮件|已发送|寄件備份|已删除邮件|垃圾邮件|垃圾郵件|垃圾桶',
    '草稿',
    '已归档|已封存|重要|重要邮件|重要郵件',
    '已打开|已開啟',
    '未读|未讀|未讀取',
    '已加星标|已加星號',
    '类别|類別',
  ],
  Czech: [
    'doručená pošta|odeslané|odesláno|koš|spam',
    'koncepty|koncept',
    'archivováno|archivované|důležité',
    'otevřeno|otevřené',
    'nepřečtené|nepřečteno',
    's hvězdičkou|označené hvězdičkou',
    'kategorie',
  ],
  Danish: [
    'indbakke|sendt|papirkurv|spam',
    'kladder|kladde',
    'arkiveret|vigtig|vigtigt',
    'åbnet',
    'ulæst|ulæste',
    'stjernemarkeret|stjernemarkerede',
    'kategori|kategorien',
  ],
  Dutch: [
    'inbox|postvak in|verzonden|prullenbak|spam',
    'concepten|concept',
    'gearchiveerd|belangrijk',
    'geopend',
    'ongelezen',
    'met ster',
    'categorie',
  ],
  Finnish: [
    'postilaatikko|lähetetyt|roskakori|roskaposti',
    'luonnokset',
    'arkistoitu|arkistoidut|tärkeä|tärkeät',
    'avattu|avatut',
    'lukematon|lukemattomat',
    'tähdellä merkityt|tähdellä merkitty',
    'luokka|kategoria',
  ],
  French: [
    'boîte de réception|envoyé|envoyés|messages envoyés|corbeille|spam',
    'brouillons|brouillon',
    'archivé|archivés|important|importants',
    'ouvert|ouverts',
    'non lu|non lus',
    'favoris|suivi|suivis|messages suivis',
    'catégorie',
  ],
  German: [
    'posteingang|gesendet|papierkorb|spam',
    'entwürfe|entwurf',
    'archiviert|wichtig',
    'geöffnet',
    'ungelesen',
    'markiert',
    'kategorie',
  ],
  Italian: [
    'posta in arrivo|posta inviata|inviati|cestino|spam',
    'bozze|bozza',
    'archiviato|archiviati|importante|importanti',
    'aperto|aperti',
    'da leggere|non letto|non letti',
    'speciali|speciale',
    'categoria',
  ],
  Japanese: [
    '受信トレイ|送信済み|ゴミ箱|迷惑メール',
    '下書き',
    'アーカイブ済み|重要',
    '開封済み',
    '未読',
    'スター付き',
    'カテゴリ',
  ],
  Korean: [
    '받은편지함|보낸편지함|휴지통|스팸함',
    '임시보관함',
    '보관처리됨|중요|중요편지함',
    '열림|열어봄|읽음',
    '읽지않음|읽지 않음',
    '별표편지함|별표',
    '카테고리',
  ],
  Norwegian: [
    'innboks|sendt|papirkurv|søppelpost',
    'utkast',
    'arkivert|viktig',
    'åpnet',
    'ulest|uleste',
    'stjernemerket',
    'kategori|kategorien',
  ],
  Polish: [
    'odebrane|wysłane|kosz|spam',
    'wersje robocze|wersja robocza',
    'zarchiwizowane|ważne',
    'otwarte',
    'nieprzeczytane',
    'oznaczone gwiazdką',
    'kategoria',
  ],
  Portuguese: [
    'caixa de entrada|enviado|enviados|lixeira|lixo|spam',
    'rascunhos|rascunho',
    'arquivado|arquivada|arquivados|arquivadas|importante',
    'aberto|aberta|abertos|abertas',
    'não lido|não lida|não lidos|não lidas',
    'com estrela|marcado com estrela',
    'categoria',
  ],
  Russian: [
    'входящие|отправленные|корзина|спам',
    'черновики|черновик',
    'в архиве|архивированные|заархивировано|важные|важное',
    'открытые|открыто|прочитанные',
    'непрочитанные|не прочитано',
    'помеченные',
    'категория',
  ],
  Spanish: [
    'recibidos|enviado|enviados|papelera|spam',
    'borradores|borrador',
    'archivado|archivados|importante|importantes',
    'abierto|abiertos',
    'no leído|no leídos|sin leer',
    'destacado|destacados',
    'categoría',
  ],
  Swedish: [
    'inkorg|inkorgen|skickat|papperskorgen|skräppost',
    'utkast',
    'arkiverat|arkiverade|viktigt',
    'öppnat|öppnad|öppnade',
    'oläst|olästa',
    'stjärnmärkt|stjärnmärkta',
    'kategori|kategorin',
  ],
  Turkish: [
    'gelen kutusu|gönderildi|gönderilmiş postalar|çöp kutusu|spam',
    'taslaklar|taslak',
    'arşivlendi|arşivlenmiş|önemli',
    'açıldı|açılmış',
    'okunmadı|okunmamış',
    'yıldızlı',
    'kategori',
  ],
};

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
        MEANINGS.flatMap((meaning, index) =>
          (labels[index] ?? '').split('|').map((label) => [label, meaning]),
        ),
      ),
  ),
);

/** Undefined for a message that has no such field. */
export function gmailLabelsOf(message: Part): { mailboxes: string[]; flags: Flag[] } | undefined {
  const text = fieldText(message, 'x-gmail-labels');
  if (text === undefined) return undefined;
  const labels = Array.from(
    text.matchAll(LABEL),
    ([, quoted, bare = '']) => quoted?.replaceAll('""', '"') ?? bare.trim(),
  ).filter((label) => label !== '' && !IMAP_KEYWORD.test(label));
  const meanings = meaningsOf(labels);
  const isFolder = (index: number): boolean => [undefined, 'folder', 'drafts'].includes(meanings[index]);
  // Gmail notes only that a message is unread. Without a label that we know, we would not have understood that one.
  const holds: Partial<Record<Flag, boolean>> = {
    seen: meanings.some(Boolean) && !meanings.includes('unread'),
    flagged: meanings.includes('starred'),
    draft: meanings.includes('drafts'),
  };
  return {
    mailboxes: [...new Set(labels.filter((_, index) => isFolder(index)))],
    flags: FLAGS.filter((flag) => holds[flag]),
  };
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
