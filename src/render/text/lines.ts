const MAX_PIECE = 65536;

/** Re-cuts text into lines, each with its newline. A very long line comes in pieces, the last with the newline. */
export function* linesOf(chunks: Iterable<string>): Generator<string> {
  let held = '';
  for (const chunk of chunks) {
    let start = 0;
    for (let end = chunk.indexOf('\n') + 1; end > 0; end = chunk.indexOf('\n', start) + 1) {
      yield held + chunk.slice(start, end);
      held = '';
      start = end;
    }
    held += chunk.slice(start);
    if (held.length < MAX_PIECE) continue;
    yield held;
    held = '';
  }
  if (held !== '') yield held;
}

/** Turns CRLF into LF, wherever the chunks are cut. */
export function* withoutCr(chunks: Iterable<string>): Generator<string> {
  let held = '';
  for (const chunk of chunks) {
    const text = (held + chunk).replaceAll('\r\n', '\n');
    held = text.endsWith('\r') ? '\r' : '';
    yield held ? text.slice(0, -1) : text;
  }
  yield held;
}
