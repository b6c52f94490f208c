// The pages of a sender's PDF, drawn anew on our paper. Only what can be seen is taken, so no script, action or link is.
import type { PDFDict, PDFDocument, PDFPage } from '@cantoo/pdf-lib';
import { DocumentFault } from '../../system/documents/document-text';
import { pdfLib } from '../../system/libraries';
import { MARGIN, type Paper } from './paper';

/** The flags Hidden and NoView (ISO 32000-1, 12.5.3). */
const UNSEEN = 2 | 32;
/** Kinds of annotation. */
const MAY_COVER = /^\/(Square|Circle|Polygon|Redact)$/;
const NO_NOTE = /^\/(Link|Popup|Widget)$/;
const SIDE_MARGIN = 12;

export interface Redrawn {
  pages: PDFDocument;
  /** Whether it has notes or marks that are missing from those. */
  lacksNotes: boolean;
}

/** Throws if any page cannot be drawn, or would show what the file hides. */
export async function redrawn(bytes: Uint8Array, paper: Paper): Promise<Redrawn> {
  const { PDFDocument, degrees } = pdfLib();
  // A file that only forbids changes has the empty password.
  const source = await PDFDocument.load(bytes, { password: '', updateMetadata: false, parseSpeed: Infinity });
  const pages = source.getPages();
  if (pages.length === 0) throw new Error('it has no pages');
  if (hasHiddenLayers(source)) throw new DocumentFault('has hidden layers');
  showFormValues(source);
  const undrawn = pages.flatMap(drawAnnotations);
  if (undrawn.some((kind) => MAY_COVER.test(kind)))
    throw new DocumentFault('has marks over its text that cannot be drawn');
  await source.flush();
  const drawn = await PDFDocument.create({ updateMetadata: false });
  const boxes = pages.map((page) => cornersOf(page.getCropBox()));
  for (const [index, picture] of (await drawn.embedPages(pages, boxes)).entries()) {
    const turns = ((Math.round((pages[index] as PDFPage).getRotation().angle / 90) % 4) + 4) % 4;
    const [width, height] =
      turns % 2 === 0 ? [picture.width, picture.height] : [picture.height, picture.width];
    const page = drawn.addPage(width > height ? [paper.height, paper.width] : [paper.width, paper.height]);
    const room = {
      width: page.getWidth() - 2 * SIDE_MARGIN,
      height: page.getHeight() - MARGIN - SIDE_MARGIN,
    };
    const scale = Math.min(1, room.width / width, room.height / height);
    const left = (page.getWidth() - scale * width) / 2;
    const top = page.getHeight() - SIDE_MARGIN;
    // It turns clockwise about its own lower left corner.
    page.drawPage(picture, {
      x: turns < 2 ? left : left + scale * width,
      y: turns === 1 || turns === 2 ? top : top - scale * height,
      xScale: scale,
      yScale: scale,
      rotate: degrees(-90 * turns),
    });
  }
  await drawn.flush();
  return { pages: drawn, lacksNotes: undrawn.some((kind) => !NO_NOTE.test(kind)) };
}

function cornersOf({
  x,
  y,
  width,
  height,
}: Record<'x' | 'y' | 'width' | 'height', number>): Record<'left' | 'bottom' | 'right' | 'top', number> {
  return {
    left: Math.min(x, x + width),
    bottom: Math.min(y, y + height),
    right: Math.max(x, x + width),
    top: Math.max(y, y + height),
  };
}

/** Some programs fill a form in and leave it to the reader to draw the values (ISO 32000-1, 12.7.2). */
function showFormValues(source: PDFDocument): void {
  const { PDFName, PDFBool, PDFTextField, PDFDropdown } = pdfLib();
  const dictionary = source.catalog.AcroForm();
  if (!dictionary) return;
  dictionary.delete(PDFName.of('XFA'));
  const form = source.getForm();
  const mayBeStale = dictionary.lookup(PDFName.of('NeedAppearances')) === PDFBool.True;
  for (const field of form.getFields()) {
    const hasValue =
      (field instanceof PDFTextField || field instanceof PDFDropdown) && field.acroField.V() !== undefined;
    if (hasValue && (mayBeStale || field.needsAppearancesUpdate()))
      field.defaultUpdateAppearances(form.getDefaultFont());
  }
}

/** A copy of the pages would show every layer. */
function hasHiddenLayers({ catalog }: PDFDocument): boolean {
  const { PDFArray, PDFDict, PDFName } = pdfLib();
  const settings = catalog
    .lookupMaybe(PDFName.of('OCProperties'), PDFDict)
    ?.lookupMaybe(PDFName.of('D'), PDFDict);
  const hidden = settings?.lookupMaybe(PDFName.of('OFF'), PDFArray)?.size() ?? 0;
  return hidden > 0 || settings?.lookup(PDFName.of('BaseState')) === PDFName.of('OFF');
}

/** Signatures, stamps and filled-in fields are no part of a page's own content (ISO 32000-1, 12.5.5). Returns the kinds of those that do not say how they look. */
function drawAnnotations(page: PDFPage): string[] {
  const undrawn: string[] = [];
  const { PDFArray, PDFDict, PDFName, PDFNumber, PDFRef, PDFStream, ...operators } = pdfLib();
  const { context } = page.doc;
  const numbersIn = (dictionary: PDFDict, name: string): number[] => {
    const list = dictionary.lookup(PDFName.of(name));
    return list instanceof PDFArray
      ? list.asArray().map((each) => context.lookupMaybe(each, PDFNumber)?.asNumber() ?? 0)
      : [];
  };
  // A page without any content could not be embedded.
  page.pushOperators(operators.pushGraphicsState(), operators.popGraphicsState());
  for (const annotation of (page.node.Annots()?.asArray() ?? []).map((each) => context.lookup(each))) {
    if (!(annotation instanceof PDFDict)) continue;
    const [flags, looks, state] = ['F', 'AP', 'AS'].map((name) => annotation.lookup(PDFName.of(name)));
    if (flags instanceof PDFNumber && flags.asNumber() & UNSEEN) continue;
    if (!(looks instanceof PDFDict)) {
      undrawn.push(String(annotation.lookup(PDFName.of('Subtype'))));
      continue;
    }
    const normal = looks.lookup(PDFName.of('N'));
    const reference =
      normal instanceof PDFDict && state instanceof PDFName ? normal.get(state) : looks.get(PDFName.of('N'));
    const look = context.lookup(reference);
    if (!(reference instanceof PDFRef) || !(look instanceof PDFStream)) continue;
    const from = boundsOf(numbersIn(look.dict, 'BBox'), numbersIn(look.dict, 'Matrix'));
    const to = boundsOf(numbersIn(annotation, 'Rect'), []);
    if (from.width === 0 || from.height === 0) continue;
    const across = to.width / from.width;
    const up = to.height / from.height;
    look.dict.set(PDFName.of('Subtype'), PDFName.of('Form'));
    page.pushOperators(
      operators.pushGraphicsState(),
      operators.concatTransformationMatrix(across, 0, 0, up, to.x - across * from.x, to.y - up * from.y),
      operators.drawObject(page.node.newXObject('Annotation', reference)),
      operators.popGraphicsState(),
    );
  }
  page.node.delete(PDFName.of('Annots'));
  return undrawn;
}

/** The upright box around a rectangle that a matrix has moved. */
function boundsOf(
  [left = 0, bottom = 0, right = 0, top = 0]: number[],
  [a = 1, b = 0, c = 0, d = 1, e = 0, f = 0]: number[],
): Record<'x' | 'y' | 'width' | 'height', number> {
  const corners = [left, right].flatMap((x) =>
    [bottom, top].map((y) => ({ x: a * x + c * y + e, y: b * x + d * y + f })),
  );
  const xs = corners.map(({ x }) => x);
  const ys = corners.map(({ y }) => y);
  const x = Math.min(...xs);
  const y = Math.min(...ys);
  return { x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y };
}
