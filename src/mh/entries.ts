// The profile, the context and sequence files share one format: `name: value`, with indented continuations.

export interface Entry {
  /** Undefined for a line that is no entry. */
  name: string | undefined;
  value: string;
  /** The entry as written, with its last newline. */
  text: string;
}

export function parseEntries(text: string): Entry[] {
  const blocks = text === '' ? [] : text.split(/(?<=\n)(?![ \t])/);
  return blocks.map((block) => {
    // The name of a private sequence holds its folder's path, colons and all.
    const name = (/^(atr-.*):(?=[ \t\d-]*\r?$)/m.exec(block) ?? /^([^:\n]+):/.exec(block))?.[1];
    const value = name === undefined ? '' : block.slice(name.length + 1);
    return { name: name?.trim(), value: value.replace(/\r?\n[ \t]*/g, ' ').trim(), text: block };
  });
}

/**
 * Sets one entry, or removes it if `value` is empty, and leaves every other byte as it is. A new entry
 * goes last, unless it is wanted `first`.
 */
export function withEntry(
  text: string,
  name: string,
  value: string,
  place: 'first' | 'last' = 'last',
): string {
  const entries = parseEntries(text);
  const same = entries.filter((entry) => entry.name === name);
  if (same.length <= 1 && (same[0]?.value ?? '') === value) return text;
  const line = value === '' ? '' : `${name}: ${value}\n`;
  if (same.length > 0) {
    const kept = entries.filter((entry) => entry === same[0] || entry.name !== name);
    return kept.map((entry) => (entry === same[0] ? line : entry.text)).join('');
  }
  if (place === 'first') return line + text;
  // nmh reads no further than a blank line.
  return text.trim() === '' ? line : `${text.trimEnd()}\n${line}`;
}
