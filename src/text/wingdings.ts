// Outlook writes smileys, arrows and bullets as letters in the font Wingdings, which few other programs have.

const SYMBOLS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    '(': '\u260e',
    ')': '\u2706',
    '*': '\u2709',
    C: '\u{1f44d}',
    D: '\u{1f44e}',
    F: '\u261e',
    J: '\u263a',
    K: '\u{1f610}',
    L: '\u2639',
    l: '\u25cf',
    n: '\u25a0',
    o: '\u25a1',
    q: '\u2751',
    u: '\u25c6',
    v: '\u2756',
    '\xa7': '\u25aa',
    '\xa8': '\u25fb',
    '\xab': '\u2605',
    '\xd8': '\u27a2',
    '\xdf': '\u2190',
    '\xe0': '\u2192',
    '\xe1': '\u2191',
    '\xe2': '\u2193',
    '\xe7': '\u2190',
    '\xe8': '\u2192',
    '\xef': '\u21e6',
    '\xf0': '\u21e8',
    '\xf3': '\u2b04',
    '\xfb': '\u2717',
    '\xfc': '\u2713',
    '\xfd': '\u2612',
    '\xfe': '\u2611',
  }),
);
/** Windows gives a symbol font's characters a second place, from this code on. */
const PRIVATE_COPY = 0xf000;
/** Longer text is what someone typed on after a smiley, and was meant as words. */
const WORD = /[a-z]{2}/;
/** In a style or a face attribute. Wingdings 2 and 3 are other fonts. */
const FIRST_FONT = /(^|(?<![\w-])font-family\s*:|\bface\s*=)\s*(["']|&quot;)?wingdings(?!\s*\d)/i;

export function namesWingdings(fonts: string): boolean {
  return FIRST_FONT.test(fonts);
}

/** The symbols that `text` shows as in Wingdings. */
export function fromWingdings(text: string): string {
  if (WORD.test(text)) return text;
  return text.replace(
    /[!-\xff\uf021-\uf0ff]/g,
    (character) => SYMBOLS.get(String.fromCharCode(character.charCodeAt(0) % PRIVATE_COPY)) ?? character,
  );
}
