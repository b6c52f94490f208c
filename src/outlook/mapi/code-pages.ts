// Windows' numbers for charsets and languages.

const CHARSETS: Partial<Record<number, string>> = {
  874: 'windows-874',
  932: 'shift_jis',
  936: 'gbk',
  949: 'ks_c_5601-1987',
  950: 'big5',
  1200: 'utf-16le',
  10000: 'macintosh',
  20127: 'us-ascii',
  20866: 'koi8-r',
  21866: 'koi8-u',
  38598: 'iso-8859-8',
  50220: 'iso-2022-jp',
  50221: 'iso-2022-jp',
  50222: 'iso-2022-jp',
  50225: 'iso-2022-kr',
  51932: 'euc-jp',
  51949: 'euc-kr',
  52936: 'hz-gb-2312',
  54936: 'gb18030',
  65000: 'utf-7',
  65001: 'utf-8',
};

/** For each ANSI code page, the languages that use it, by the low ten bits of a locale's number. */
const LANGUAGES: Record<number, number[]> = {
  874: [0x1e],
  932: [0x11],
  936: [0x04],
  949: [0x12],
  1250: [0x05, 0x0e, 0x15, 0x18, 0x1a, 0x1b, 0x1c, 0x24, 0x42],
  1251: [0x02, 0x19, 0x22, 0x23, 0x28, 0x2f, 0x3f, 0x40, 0x44, 0x50],
  1253: [0x08],
  1254: [0x1f, 0x2c, 0x43],
  1255: [0x0d],
  1256: [0x01, 0x20, 0x29],
  1257: [0x25, 0x26, 0x27],
  1258: [0x2a],
};
/** The locales that are written otherwise than the rest of their language: Taiwan, Hong Kong, Macao, Serbia. */
const LOCALES: Partial<Record<number, number>> = {
  0x0404: 950,
  0x0c04: 950,
  0x1404: 950,
  0x0c1a: 1251,
  0x1c1a: 1251,
  0x281a: 1251,
};
/** The ANSI code page of those who send mail in each Internet code page. */
const BEHIND_INTERNET: Record<number, number[]> = {
  932: [50220, 50221, 50222, 51932],
  936: [52936, 54936],
  949: [50225, 51949],
  1250: [28592],
  1251: [20866, 21866, 28595],
  1253: [28597],
  1254: [28599],
  1255: [28598, 38598],
  1256: [28596],
  1257: [28594, 28603],
};

export function charsetOfCodePage(codePage: number | undefined): string | undefined {
  if (!codePage) return undefined;
  if (codePage >= 28591 && codePage <= 28606) return `iso-8859-${codePage - 28590}`;
  return (
    CHARSETS[codePage] ?? (codePage >= 1250 && codePage <= 1258 ? `windows-${codePage}` : `cp${codePage}`)
  );
}

/** The code page of 8-bit strings, from a message that does not state it. Undefined is for Western Europe too. */
export function impliedCodePage(locale: number = 0, internetCodePage: number = 0): number | undefined {
  const find = (table: Record<number, number[]>, value: number): number | undefined =>
    Number(Object.entries(table).find(([, members]) => members.includes(value))?.[0]) || undefined;
  const fromInternet =
    internetCodePage in LANGUAGES || internetCodePage === 950
      ? internetCodePage
      : find(BEHIND_INTERNET, internetCodePage);
  return LOCALES[locale] ?? find(LANGUAGES, locale & 0x3ff) ?? fromInternet;
}
