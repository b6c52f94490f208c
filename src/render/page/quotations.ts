// A long quotation is folded on a screen, and printed whole. The style sheet does that, with no script.

/** It folds the element that follows it. */
const FOLD = '<details class="mh-fold"><summary></summary></details>';
const MIN_FOLDED_LINES = 12;
const MIN_FOLDED_CHARACTERS = 1000;
const MAX_HELD_LINES = 100_000;

/** `html` has been sanitised, so that its tags are balanced and plain. */
export function withFoldedQuotes(html: string): string {
  const pieces: string[] = [];
  let depth = 0;
  let start = 0;
  let copied = 0;
  for (const { 0: tag, index } of html.matchAll(/<\/?blockquote\b/g)) {
    const isEnd = tag.includes('/');
    if (!isEnd && depth++ === 0) start = index;
    if (
      !isEnd ||
      --depth > 0 ||
      html.slice(start, index).replace(/<[^>]*>|\s/g, '').length < MIN_FOLDED_CHARACTERS
    )
      continue;
    pieces.push(html.slice(copied, start), FOLD);
    copied = start;
  }
  return pieces.join('') + html.slice(copied);
}

/** Gives the HTML of each line of plain text, as `toHtml` makes it. */
export function* withFoldedLines(
  lines: Iterable<string>,
  toHtml: (line: string) => string,
): Generator<string> {
  const quoted: string[] = [];
  const take = (): string => {
    const isLong = quoted.length >= MIN_FOLDED_LINES;
    const html = quoted.splice(0).map(toHtml).join('');
    return isLong ? `${FOLD}<div>${html}</div>` : html;
  };
  for (const line of lines) {
    if (line.startsWith('>') && quoted.length < MAX_HELD_LINES) quoted.push(line);
    else yield take() + toHtml(line);
  }
  yield take();
}
