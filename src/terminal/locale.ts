import { iconv } from '../system/libraries';

const UTF_8 = 'UTF-8';
const US_ASCII = 'US-ASCII';

/** The locales of glibc's list SUPPORTED that are not UTF-8 unless their name says so. All newer ones are. */
const LEGACY_LOCALES: readonly [names: RegExp, charset: string][] = [
  [
    /^(af|br|da|et|eu|fi|fo|fr|ga|gl|gv|id|is|it|kl|kw|ms|nb|nn|oc|pt|st|sv|tl|wa|xh|zu)_[A-Z]+$/,
    'ISO-8859-1',
  ],
  [
    /^(ca_ES|de_(?!LI)\w+|es_(?!CU)\w+|nl_(BE|NL)|sq_AL|uz_UZ|en_(AU|BW|CA|DK|GB|HK|IE|NZ|PH|SG|US|ZA|ZW))$/,
    'ISO-8859-1',
  ],
  [/^(bs|cs|hr|hsb|hu|pl|ro|sk|sl)_/, 'ISO-8859-2'],
  [/^(mk_MK|ru_RU)$/, 'ISO-8859-5'],
  [/^ar_(?!IN|SS)/, 'ISO-8859-6'],
  [/^el_/, 'ISO-8859-7'],
  [/^he_/, 'ISO-8859-8'],
  [/^(tr|ku)_/, 'ISO-8859-9'],
  [/^(lt|lv|mi)_/, 'ISO-8859-13'],
  [/^(an|ast|ca|gd|mg)_[A-Z]+$/, 'ISO-8859-15'],
  [/^(ru|uk)_UA$/, 'KOI8-U'],
  [/^(be|bg)_[A-Z]+$/, 'CP1251'],
  [/^zh_(CN|SG)$/, 'GB2312'],
  [/^zh_(TW|HK)$/, 'BIG5'],
  [/^th_/, 'TIS-620'],
];

let charset: string | undefined;

/** The charset of the user's display: `$MM_CHARSET`, else the locale's. */
export function localeCharset(): string {
  const { env } = process;
  return (charset ??= usable(env.MM_CHARSET || charsetOf(env.LC_ALL || env.LC_CTYPE || env.LANG)));
}

/** Sets the locale for this process and the programs it starts. */
export function setLocale(name: string): void {
  process.env.LC_ALL = name;
  charset = undefined;
}

/** Text in the display's charset, with `?` for what that lacks. */
export function encodeForLocale(text: string): Buffer {
  const target = localeCharset();
  if (target === UTF_8) return Buffer.from(text);
  if (target === US_ASCII) return Buffer.from(text.replace(/[^\0-\x7f]/gu, '?'));
  return iconv().encode(text, target);
}

export function sizeInLocale(text: string): number {
  return localeCharset() === UTF_8 ? Buffer.byteLength(text) : encodeForLocale(text).length;
}

function charsetOf(locale: string | undefined): string {
  // Containers and cron jobs set no locale, and would lose every accent to ASCII.
  if (!locale) return UTF_8;
  if (locale === 'C' || locale === 'POSIX') return US_ASCII;
  if (/^utf-?8$/i.test(locale)) return UTF_8;
  return (
    /\.([^@]+)/.exec(locale)?.[1] ??
    (locale.endsWith('@euro')
      ? 'ISO-8859-15'
      : (LEGACY_LOCALES.find(([names]) => names.test(locale))?.[1] ?? UTF_8))
  );
}

function usable(name: string): string {
  if (/^utf-?8$/i.test(name)) return UTF_8;
  if (/ascii/i.test(name) || !iconv().encodingExists(name)) return US_ASCII;
  return name.toUpperCase();
}
