import type { Pdfium } from './pdfium';

/** The numbers of fpdf_edit.h and fpdfview.h. */
const OBJECT = { image: 3, form: 5 };
const GREY = 1;
const WITH_ANNOTATIONS = 1;
const WHITE = 0xffffffff;
/** tesseract reads best at 300 dots to the inch, and a PDF measures in 72nds. */
const DOTS_PER_POINT = 300 / 72;
const MAX_DOTS = 20_000_000;

/** For each picture on a page, the share of the page that it covers. */
export function sharesOfPictures(library: Pdfium, page: number): number[] {
  const area = library.call('FPDF_GetPageWidthF', page) * library.call('FPDF_GetPageHeightF', page);
  const shares: number[] = [];
  // A form has measures of its own, so a picture in it is taken to be no larger than the form.
  const visit = (object: number, most: number): void => {
    const type = library.call('FPDFPageObj_GetType', object);
    if (type !== OBJECT.image && type !== OBJECT.form) return;
    const [left = 0, bottom = 0, right = 0, top = 0] = library.numbers(
      'FPDFPageObj_GetBounds',
      4,
      'float',
      object,
    );
    const share = Math.min(most, ((right - left) * (top - bottom)) / area);
    const inside = type === OBJECT.form ? library.call('FPDFFormObj_CountObjects', object) : 0;
    if (type === OBJECT.image) shares.push(share);
    for (let index = 0; index < inside; index++)
      visit(library.call('FPDFFormObj_GetObject', object, index), share);
  };
  const count = library.call('FPDFPage_CountObjects', page);
  for (let index = 0; index < count; index++) visit(library.call('FPDFPage_GetObject', page, index), 1);
  return shares;
}

/** The page as a grey picture in the format PGM. */
export function pictureOfPage(library: Pdfium, page: number): Buffer {
  const across = library.call('FPDF_GetPageWidthF', page);
  const down = library.call('FPDF_GetPageHeightF', page);
  const scale = Math.min(DOTS_PER_POINT, Math.sqrt(MAX_DOTS / (across * down)));
  const width = Math.ceil(across * scale);
  const height = Math.ceil(down * scale);
  const dots = library.filled(width * height, (buffer) => {
    const bitmap = library.call('FPDFBitmap_CreateEx', width, height, GREY, buffer, width);
    library.call('FPDFBitmap_FillRect', bitmap, 0, 0, width, height, WHITE);
    library.call('FPDF_RenderPageBitmap', bitmap, page, 0, 0, width, height, 0, WITH_ANNOTATIONS);
    library.call('FPDFBitmap_Destroy', bitmap);
  });
  return Buffer.concat([Buffer.from(`P5\n${width} ${height}\n255\n`), dots]);
}
