/** Such as "1 file" and "2,500 files". */
export function counted(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${withCommas(count)} ${count === 1 ? noun : plural}`;
}

export function withCommas(count: number): string {
  return count < 1000 ? String(count) : String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** Such as "512 bytes" and "3.4 MB". */
export function describeSize(bytes: number): string {
  const unit = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 4);
  return unit === 0
    ? counted(bytes, 'byte')
    : `${(bytes / 1000 ** unit).toFixed(1)} ${' kMGT'.charAt(unit)}B`;
}

/** Text from a format that ends it, or pads it, with zeros. */
export function untilNul(text: string): string {
  const end = text.indexOf('\0');
  return end < 0 ? text : text.slice(0, end);
}
