import { chalk } from '../system/libraries';

type Paint = (text: string) => string;

/** How each kind of text is set off. */
export type Palette = Record<'heading' | 'fieldName' | 'marker' | 'quote' | 'partNumber', Paint>;

const unpainted: Paint = (text) => text;

export const NO_COLOUR: Palette = {
  heading: unpainted,
  fieldName: unpainted,
  marker: unpainted,
  quote: unpainted,
  partNumber: unpainted,
};

/** The palette for an output, after `NO_COLOR` and `FORCE_COLOR` have had their say. */
export function paletteFor(output: { showsColour: boolean }): Palette {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const wanted =
    FORCE_COLOR === undefined ? output.showsColour && TERM !== 'dumb' : !['0', 'false'].includes(FORCE_COLOR);
  if (NO_COLOR || !wanted) return NO_COLOUR;
  const { bold, cyan, yellow, green } = new (chalk().Chalk)({ level: 1 });
  return { heading: bold, fieldName: cyan, marker: yellow, quote: green, partNumber: cyan };
}
