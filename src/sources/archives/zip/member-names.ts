// Unless a name is UTF-8, Windows has written it in its OEM code page, and the zip does not say which that is.
import { isUtf8 } from 'node:buffer';
import { type CharsetOverride, decodeExactly, guessedCharset } from '../../../mime/charsets/charsets';
import { hasLegacyBytes } from '../../../mime/part';
import { once } from '../../../system/memo';

/** The bytes of a Russian word in code page 866. Western names never have so many accents in a row. */
const CYRILLIC_WORD = /[\x80-\xaf\xe0-\xf1]{4}/;
const NOT_CYRILLIC = /[\xb0-\xdf\xf8-\xff]/;
/** Code page 850 has its small letters below A6 and its sharp s at E1. Latin-1, as old Unix wrote it, has them from E0 on. */
const SMALL_LETTER_OF_DOS = /[\x80-\xa5\xe1]/;

/** Reads the names of one archive, which are given with one character for each byte. The more there are, the surer the guess. */
export function nameDecoder(names: string[], override: CharsetOverride): (raw: string) => string {
  const charset = once(() => {
    const sample = names.filter(hasLegacyBytes).join('\n');
    const guess = guessedCharset(Buffer.from(sample, 'latin1'));
    if (guess) return guess;
    if (CYRILLIC_WORD.test(sample) && !NOT_CYRILLIC.test(sample)) return 'cp866';
    return SMALL_LETTER_OF_DOS.test(sample) ? 'cp850' : 'windows-1252';
  });
  return (raw) => {
    const bytes = Buffer.from(raw, 'latin1');
    const name = isUtf8(bytes) ? bytes.toString() : decodeExactly(bytes, override ?? charset());
    return name.replaceAll('\\', '/');
  };
}
