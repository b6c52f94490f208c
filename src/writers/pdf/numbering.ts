// The line at the foot of each page, with its running number under -bates.
import type { PDFDocument } from '@cantoo/pdf-lib';
import { Failure } from '../../system/errors';
import { pdfLib } from '../../system/libraries';
import { MARGIN } from './paper';

/** The fonts that every reader of PDFs has know no other characters. */
const LATIN = /^[ -~\xa1-\xff]*$/;
const FIRST_NUMBER = /^([^]{0,40}?)(\d{1,15})$/;
const BASELINE = 18;
const MAX_CAPTION = 45;

/** Running numbers, such as LEE-0001. They are counted from 0. */
export class Bates {
  private readonly prefix: string;
  private readonly digits: string;

  constructor(first: string) {
    const [, prefix, digits] = FIRST_NUMBER.exec(first) ?? [];
    if (prefix === undefined || digits === undefined || !LATIN.test(prefix))
      throw new Failure(
        `-bates takes the first number after up to 40 Latin letters or signs, such as LEE-0001, and not "${first}"`,
      );
    [this.prefix, this.digits] = [prefix, digits];
  }

  at(index: number): string {
    return this.prefix + String(Number(this.digits) + index).padStart(this.digits.length, '0');
  }
}

/** Adds the name of a file to a caption, if that can be written. */
export function withName(caption: string, name: string): string {
  if (!LATIN.test(name)) return caption;
  const whole = `${caption}: ${name}`;
  return whole.length > MAX_CAPTION ? `${whole.slice(0, MAX_CAPTION - 1)}\u2026` : whole;
}

/** `captions` say what each page belongs to. */
export function addFooters(
  document: PDFDocument,
  captions: string[],
  numberOf: ((page: number) => string) | undefined,
): void {
  const { StandardFonts, rgb } = pdfLib();
  const font = document.embedStandardFont(StandardFonts.Helvetica);
  const pages = document.getPages();
  for (const [index, page] of pages.entries()) {
    const width = page.getWidth();
    const count = `page ${index + 1} of ${pages.length}`;
    const small = { font, size: 8, y: BASELINE, color: rgb(0.3, 0.3, 0.3) };
    if (captions[index]) page.drawText(captions[index], { ...small, x: MARGIN });
    page.drawText(count, { ...small, x: (width - font.widthOfTextAtSize(count, small.size)) / 2 });
    const number = numberOf?.(index);
    if (number === undefined) continue;
    const size = Math.min(10, (width / 2 - 2 * MARGIN) / font.widthOfTextAtSize(number, 1));
    page.drawText(number, {
      font,
      size,
      y: BASELINE,
      x: width - MARGIN - font.widthOfTextAtSize(number, size),
    });
  }
}
