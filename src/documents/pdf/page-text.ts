import { OPTIONAL_BREAK } from '../../text/patterns';
import { Glyphs, NEEDS_A_LOOK } from './glyphs';
import type { Pdfium } from './pdfium';

/** PDFium's mark for a hyphen at the end of a line, which may belong to the word or not. */
const LINE_END_HYPHEN = /[\x02\ufffe]/g;
const CONTROL = /[\0-\x08\x0b-\x1f]/g;
const PRIVATE_USE = /[\ue000-\uf8ff\ufffd]/g;
/** A page is garbled if this share of its characters have no known meaning. Below that, they are bullets and signs. */
const GARBLED_SHARE = 0.2;
const SAMPLES = 100;

/** `variants` has other readings of some of its lines. */
export function textOfPage(
  library: Pdfium,
  page: number,
): { text: string; variants: string; isGarbled: boolean } {
  const textPage = library.call('FPDFText_LoadPage', page);
  const count = Math.max(0, library.call('FPDFText_CountChars', textPage));
  let length = 0;
  const bytes = library.filled(
    2 * count + 2,
    (buffer) => (length = library.call('FPDFText_GetText', textPage, 0, count, buffer)),
  );
  const raw = bytes.toString('utf16le', 0, 2 * Math.max(0, length - 1));
  const { text, variants } = NEEDS_A_LOOK.some((sign) => sign.test(raw))
    ? new Glyphs(library, textPage, count).read()
    : { text: raw, variants: '' };
  const isGarbled =
    shareOfUnknown(library, textPage, count) > GARBLED_SHARE ||
    (raw.match(PRIVATE_USE)?.length ?? 0) > GARBLED_SHARE * raw.length;
  library.call('FPDFText_ClosePage', textPage);
  return { text: cleaned(text), variants: cleaned(variants), isGarbled };
}

function cleaned(text: string): string {
  return text.replace(LINE_END_HYPHEN, OPTIONAL_BREAK).replace(CONTROL, '');
}

function shareOfUnknown(library: Pdfium, textPage: number, count: number): number {
  const samples = Math.min(count, SAMPLES);
  let unknown = 0;
  for (let sample = 0; sample < samples; sample++)
    if (library.call('FPDFText_HasUnicodeMapError', textPage, Math.floor((sample * count) / samples)) === 1)
      unknown++;
  return samples === 0 ? 0 : unknown / samples;
}
