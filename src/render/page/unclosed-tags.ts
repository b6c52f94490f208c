// Mends HTML whose unclosed tags would cost its text, or make the sanitiser's time grow with their square.
/** The page leaves out what is in these. Left open, they would take the rest of the message with them. */
const ISLAND_TAG = /<(\/?)(xml|svg|audio|video)(?=[\s/>])/gi;
const ANY_TAG = /<(\/?)([a-z][\w:-]{0,40})(?=[\s/>])/gi;
/** Browsers end these by themselves, or they have no content. */
const NEEDS_NO_END =
  /^(br|hr|img|input|meta|link|col|wbr|area|base|p|li|dd|dt|tr|td|th|tbody|thead|tfoot|option)$/;
const MAX_OPEN_OF_A_NAME = 20;

/** Turns each island that is never closed into an empty element, so that the text after it is shown as a browser shows it. */
export function withoutOpenIslands(html: string): string {
  const open = new Map<string, number[]>();
  for (const { 1: slash, 2: written = '', index } of html.matchAll(ISLAND_TAG)) {
    const name = written.toLowerCase();
    if (slash) open.get(name)?.pop();
    else if (!open.get(name)?.push(index)) open.set(name, [index]);
  }
  const unclosed = new Set([...open.values()].flat());
  return unclosed.size === 0
    ? html
    : html.replace(ISLAND_TAG, (tag, _, __, index: number) => (unclosed.has(index) ? '<wbr' : tag));
}

/** Where many elements of one name are open, each further one ends the one before. */
export function withLessNesting(html: string): string {
  const counts = new Map<string, number>();
  return html.replace(ANY_TAG, (tag, slash: string, written: string) => {
    const name = written.toLowerCase();
    const count = counts.get(name) ?? 0;
    if (NEEDS_NO_END.test(name)) return tag;
    if (!slash && count === MAX_OPEN_OF_A_NAME) return `</${name}>${tag}`;
    counts.set(name, slash ? Math.max(0, count - 1) : count + 1);
    return tag;
  });
}
