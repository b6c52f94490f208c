import { iconv } from '../system/libraries';

const UTF_8 = 'UTF-8';
const US_ASCII = 'US-ASCII';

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
  return /\.([^@]+)/.exec(locale)?.[1] ?? (locale.endsWith('@euro') ? 'ISO-8859-15' : 'ISO-8859-1');
}

function usable(name: string): string {
  if (/^utf-?8$/i.test(name)) return UTF_8;
  if (/ascii/i.test(name) || !iconv().encodingExists(name)) return US_ASCII;
  return name.toUpperCase();
}
