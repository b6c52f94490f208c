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
