// A character that no font on this machine has is printed as an empty box.

type Metrics = Record<'width' | `actualBoundingBox${'Left' | 'Right' | 'Ascent' | 'Descent'}`, number>;

declare const document: { body: { innerText: string } };
declare const OffscreenCanvas: new (
  width: number,
  height: number,
) => { getContext(kind: '2d'): { font: string; measureText(text: string): Metrics } };

/** The browser runs this, as it does `fitToSheet`. It gives the characters of the page that have the shape of that box. */
export function missingGlyphs(): string[] {
  const characters = new Set(document.body.innerText.match(/(?![\0-\u024f])[\p{L}\p{N}\p{S}]/gu));
  if (characters.size === 0) return [];
  const canvas = new OffscreenCanvas(1, 1).getContext('2d');
  canvas.font = '200px sans-serif';
  const shapeOf = (character: string): string => {
    const each = canvas.measureText(character);
    return [
      each.width,
      each.actualBoundingBoxLeft,
      each.actualBoundingBoxRight,
      each.actualBoundingBoxAscent,
      each.actualBoundingBoxDescent,
    ].join();
  };
  const box = shapeOf('\u{10fffd}');
  return [...characters].filter((character) => shapeOf(character) === box);
}
