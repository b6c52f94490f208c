import { decodedRange, startOf } from '../mime/content';
import { type Part, fileNameOf } from '../mime/part';
import type { ScanContext } from '../mime/scanner';
import { TNEF_SIGNATURE, readTnef } from '../outlook/tnef';
import { addEmbedded } from './embedded';

/** Outlook calls it winmail.dat, and some gateways win.dat or ATT00001.dat. */
const TNEF_NAME = /^(winmail|win|att\d+)\.dat$/i;

export function isTnef(part: Part): boolean {
  const claimsTnef = part.subtype.endsWith('ms-tnef') || TNEF_NAME.test(fileNameOf(part) ?? '');
  return claimsTnef && startOf(part).startsWith(TNEF_SIGNATURE);
}

export function openTnef(part: Part, context: ScanContext): void {
  part.isWrapper = true;
  const isWhole = readTnef(decodedRange(part, context.scratch), (embedded) =>
    addEmbedded(part, embedded, context.budget),
  );
  if (!isWhole) part.damage = 'its TNEF data is cut short or damaged, so files in it may be missing';
}
