/** Makes the control characters of running text visible, except tab and newline. */
export function harmless(text: string): string {
  return text.replace(/[\0-\x08\x0b-\x1f\x7f-\x9f]/g, visible);
}

/** Disarms a name or label, so that it can neither break its line nor reorder it. */
export function harmlessLine(text: string): string {
  return text.replace(/[\0-\x08\x0a-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g, visible);
}

/** For a header, whose lines may break, but in which a sender must not turn an address round. */
export function harmlessHeader(text: string): string {
  return harmless(text).replace(/[\u202a-\u202e\u2066-\u2069]/g, visible);
}

function visible(character: string): string {
  const code = character.charCodeAt(0);
  if (code < 0x80) return `^${String.fromCharCode(code ^ 0x40)}`;
  return `<U+${code.toString(16).toUpperCase().padStart(4, '0')}>`;
}
