import { decodedChunks, isEncoded } from './content';
import { addEmbedded } from './embedded';
import { FIELD_START } from './header';
import { type Part, fileNameOf, isForwarded, isMultipart, mediaType } from './part';
import { type ScanContext, scanMessage } from './scanner';
import { type Range, nextLine, peek } from './source';
import { TNEF_SIGNATURE, readTnef } from './tnef';
import { uuencodedBlocks } from './uuencoded-blocks';

/** Opens forwarded messages, winmail.dat and uuencoded blocks, at every level, as subparts. */
export function openDeep(part: Part, context: ScanContext): void {
  if (isMultipart(part)) {
    // Its children were found by the scanner.
  } else if (
    isForwarded(part) ||
    (/\.eml$/i.test(fileNameOf(part) ?? '') && FIELD_START.test(startOf(part)))
  ) {
    const message = scanForwarded(part, context);
    part.enclosed = message;
    // Numbered as in IMAP: the parts of a forwarded multipart stand directly below the forwarded part.
    part.children = isMultipart(message) ? message.children : [message];
  } else if (isTnef(part)) {
    openTnef(part, context);
  } else if (mediaType(part) === 'text/plain' && mayHoldBlock(part)) {
    for (const block of uuencodedBlocks(decodedRange(part, context), part.parameters.get('charset'))) {
      addEmbedded(part, block, context.budget);
    }
  }
  for (const child of part.children) openDeep(child, context);
}

/** The part tree of the message inside a forwarded part. */
export function scanForwarded(part: Part, context: ScanContext): Part {
  const { source, start, end } = decodedRange(part, context);
  const range = { source, start, end };
  const [preamble = '', fromLine] =
    /^(?:\xef\xbb\xbf)?[\r\n]*(?=(>?From [^:])|[\w-]+:)/.exec(peek(range, start, 200)) ?? [];
  range.start = fromLine ? nextLine(range, start + preamble.length) : start + preamble.length;
  return scanMessage(range, context, part);
}

/** Whether the part is a winmail.dat by its label. */
function claimsTnef(part: Part): boolean {
  return part.subtype.endsWith('ms-tnef') || /^(winmail|win|att\d+)\.dat$/i.test(fileNameOf(part) ?? '');
}

export function isTnef(part: Part): boolean {
  return claimsTnef(part) && startOf(part).startsWith(TNEF_SIGNATURE);
}

function openTnef(part: Part, context: ScanContext): void {
  const isWhole = readTnef(decodedRange(part, context), (embedded) =>
    addEmbedded(part, embedded, context.budget),
  );
  if (!isWhole) part.damage = 'its TNEF data is cut short or damaged, so files in it may be missing';
}

function decodedRange(part: Part, { scratch }: ScanContext): Range {
  return isEncoded(part) ? scratch.keep(decodedChunks(part, 'exact')) : part;
}

function startOf(part: Part): string {
  const [first] = decodedChunks(part, 'exact', 1024);
  return first?.toString('latin1', 0, 256) ?? '';
}

/** Spares the copy of encoded text that has no begin line. */
function mayHoldBlock(part: Part): boolean {
  if (!isEncoded(part)) return true;
  let tail = '\n';
  for (const chunk of decodedChunks(part, 'exact')) {
    if (chunk.includes('\nbegin') || (tail + chunk.toString('latin1', 0, 5)).includes('\nbegin')) return true;
    tail = (tail + chunk.toString('latin1', Math.max(0, chunk.length - 5))).slice(-5);
  }
  return false;
}
