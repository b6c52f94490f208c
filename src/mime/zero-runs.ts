// A disk or a download leaves zeros where it has lost a sector. Mail has them only in a part that is not encoded.
import { find, peek, type Range } from './bytes/source';
import { ZERO_RUN, ZEROED } from './decoders/decoder';
import { descendants, isMultipart, type Part } from './part';

/** A part in base64 above this size is left to its decoder, which spares reading it once more. */
const MAX_SEARCHED = 1 << 20;

/** The offset of the first run of zeros, or -1. */
export function zeroRunIn(range: Range): number {
  return find(range, ZERO_RUN, range.start);
}

/** Whether a message that has not been scanned declares a part that may have any bytes. */
export function mayHaveBinaryPart(message: Range): boolean {
  return ['binary', 'BINARY', 'Binary'].some(
    (label) => find(message, `ncoding: ${label}`, message.start) >= 0,
  );
}

/** Notes the damage on the part that a run of zeros lies in. `range` is the whole message. */
export function noteZeroRuns(root: Part, range: Range): void {
  const isLarge = range.end - range.start > MAX_SEARCHED;
  if (!isLarge && zeroRunIn(range) < 0) return;
  const leaves = descendants(root).filter((part) => !isMultipart(part) && part.source === range.source);
  let start = range.start;
  for (const skipped of [...leaves.filter(isLeftOut), undefined]) {
    const at = zeroRunIn({ source: range.source, start, end: skipped?.start ?? range.end });
    if (at >= 0) (leaves.find((part) => part.start <= at && at < part.end) ?? root).damage = ZEROED;
    start = skipped?.end ?? start;
  }
}

function isLeftOut(part: Part): boolean {
  if (part.encoding === 'base64') return part.end - part.start > MAX_SEARCHED;
  // Zeros that break a header off may have taken the part's encoding with them.
  if (!/\n\r?\n$/.test(peek(part, Math.max(0, part.start - 3), Math.min(3, part.start)))) return false;
  if (part.encoding === 'binary') return true;
  if (part.type === 'message') return mayHaveBinaryPart(part);
  return part.type !== 'text' && part.encoding !== 'uuencode';
}
