import { chalk } from '../system/libraries';
import { NO_COLOUR, type Palette } from '../text/palette';

/** The palette for an output, after `NO_COLOR` and `FORCE_COLOR` have had their say. */
export function paletteFor(output: { showsColour: boolean }): Palette {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const wanted =
    FORCE_COLOR === undefined ? output.showsColour && TERM !== 'dumb' : !['0', 'false'].includes(FORCE_COLOR);
  if (NO_COLOR || !wanted) return NO_COLOUR;
  const { bold, cyan, yellow, green } = new (chalk().Chalk)({ level: 1 });
  return { heading: bold, fieldName: cyan, marker: yellow, quote: green, partNumber: cyan };
}
