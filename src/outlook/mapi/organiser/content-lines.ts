// The lines of iCalendar and vCard (RFC 5545, 3.1). An empty line stands for one that is left out.

export function textLine(name: string, text: string): string {
  return text && `${name}:${escapedValue(text)}`;
}

export function escapedValue(text: string): string {
  return text
    .replace(/[\\;,]/g, '\\$&')
    .replace(/\r\n?|\n/g, '\\n')
    .replace(/[\0-\x08\x0b-\x1f]/g, ' ');
}

/** Such as "20260302T100000". */
export function compactTime(clock: number): string {
  return new Date(clock * 1000).toISOString().slice(0, 19).replace(/[-:]/g, '');
}

export function joinedLines(lines: string[]): string {
  return lines
    .filter(Boolean)
    .map((line) => `${folded(line)}\r\n`)
    .join('');
}

/** Lines may have 75 bytes, and a character up to four. */
function folded(line: string): string {
  if (Buffer.byteLength(line) <= 75) return line;
  return (line.match(/[\0-\x7f]{1,74}$|[\0-\x7f]{19,74}|[^]{1,18}/gu) ?? []).join('\r\n ');
}
