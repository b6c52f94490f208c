// What the HTML standard and browsers' own style sheets say about each element.

const HEADINGS = 'h1 h2 h3 h4 h5 h6';
const TABLE_PARTS = 'caption colgroup tbody thead tfoot tr td th';
const BOUNDARIES = 'applet caption marquee object table td th template';
const ENDS_PARAGRAPH = `address article aside blockquote center dd details dialog dir div dl dt fieldset figcaption figure footer form ${HEADINGS} header hgroup hr li listing main menu nav ol p plaintext pre search section summary table ul xmp`;

/** Each trait, with the elements that have it. */
const TRAITS = {
  isVoid:
    'area base basefont bgsound br col embed frame hr img input keygen link meta param source track wbr',
  /** A browser draws nothing of what it holds. */
  isUnseen: 'script style title template iframe noembed noframes datalist rp audio video',
  isUnseenInSvg: 'desc metadata defs symbol',
  /** A browser has it open from first to last, wherever its tags stand. */
  isFramework: 'html head body',
  /** It has an empty line above and below. */
  isSpaced: `p ${HEADINGS} blockquote pre dl figure listing xmp`,
  startsLine:
    'address article aside caption center dd details dir div dt fieldset figcaption footer form header hgroup legend li main menu nav ol option plaintext section summary td textarea th tr ul',
  isList: 'ul ol dir menu',
  isPreformatted: 'pre listing xmp plaintext',
  isStruck: 's del strike',
  isRaised: 'sup sub',
  isHeading: HEADINGS,
  /** It has no place in a cell of data. */
  showsLayout: `table ${HEADINGS} blockquote pre ul ol dl hr`,
  isTablePart: TABLE_PARTS,
  /** Its start tag ends an open paragraph. */
  endsParagraph: ENDS_PARAGRAPH,
  /** No end tag reaches through it. */
  isBoundary: BOUNDARIES,
  /** The end tag of an element of running text does not reach through it. */
  isBlock: `${ENDS_PARAGRAPH} ${TABLE_PARTS} ${BOUNDARIES} button select noscript`,
  /** It ends where its end tag stands, even in the middle of a block that it holds. */
  isFormatting: 'a b big code em font i nobr s small strike strong tt u',
  /** Its start tag shows that an <svg> was never closed. */
  leavesSvg: `${ENDS_PARAGRAPH} b br em i img span strong u`,
};
const MAX_UNKNOWN = 700;
/** No element's index reaches this. */
export const MAX_ELEMENTS = 1024;

/** `index` is a small number of its own, to look it up by. */
export type Element = { name: string; index: number } & Record<keyof typeof TRAITS, boolean>;

/** The other elements that the renderer looks for, or that most mail has. */
const WITHOUT_TRAITS = 'foreignobject rt span svg';

/** The elements that the standard knows, by name. */
const KNOWN: ReadonlyMap<string, Element> = knownElements();

export function knownElement(name: string): Element {
  return KNOWN.get(name) as Element;
}

/** The elements of one document: one object for each name, so that a tag costs one look-up. */
export class Elements {
  private readonly unknown: Map<string, Element> = new Map();

  called(name: string): Element {
    return KNOWN.get(name) ?? this.unknown.get(name) ?? this.add(name);
  }

  /** Endless invented names end up as one element. */
  private add(name: string): Element {
    if (this.unknown.size === MAX_UNKNOWN) return knownElement('span');
    const element = plainElement(name, KNOWN.size + this.unknown.size);
    this.unknown.set(name, element);
    return element;
  }
}

function knownElements(): Map<string, Element> {
  const elements = new Map<string, Element>();
  const called = (name: string): Element => {
    if (!elements.has(name)) elements.set(name, plainElement(name, elements.size));
    return elements.get(name) as Element;
  };
  for (const [trait, names] of Object.entries(TRAITS))
    for (const name of names.split(' ')) called(name)[trait as keyof typeof TRAITS] = true;
  WITHOUT_TRAITS.split(' ').forEach(called);
  return elements;
}

/** One literal gives all elements one shape, with which V8 is much quicker. */
function plainElement(name: string, index: number): Element {
  return {
    name,
    index,
    isVoid: false,
    isUnseen: false,
    isUnseenInSvg: false,
    isFramework: false,
    isSpaced: false,
    startsLine: false,
    isList: false,
    isPreformatted: false,
    isStruck: false,
    isRaised: false,
    isHeading: false,
    showsLayout: false,
    isTablePart: false,
    endsParagraph: false,
    isBoundary: false,
    isBlock: false,
    isFormatting: false,
    leavesSvg: false,
  };
}
