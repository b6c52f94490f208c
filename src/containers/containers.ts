// The table of parts that hold parts. To add a format, write its reader and give it a row.
import { type Part, isMultipart } from '../mime/part';
import type { ScanContext } from '../mime/scanner';
import { holdsMessage, openForwarded } from './forwarded';
import { mayHoldBlocks, openUuencoded } from './uuencoded-blocks';
import { isTnef, openTnef } from './winmail';

/** How much is to be opened: what `-deep` opens, or beyond that everything that may be a file. */
export type Reach = 'deep' | 'files';

interface Container {
  name: string;
  recognises(part: Part): boolean;
  /** Gives the part its children. */
  open(part: Part, context: ScanContext): void;
}

/** The first row that recognises a part opens it. */
const CONTAINERS: Container[] = [
  { name: 'forwarded mail', recognises: holdsMessage, open: openForwarded },
  { name: 'winmail.dat', recognises: isTnef, open: openTnef },
  { name: 'uuencode', recognises: mayHoldBlocks, open: openUuencoded },
];

/** Opens the containers at and below `part`, at every level, as subparts. */
export function openContainers(part: Part, context: ScanContext, reach: Reach): void {
  if (!isMultipart(part)) CONTAINERS.find((each) => each.recognises(part))?.open(part, context);
  for (const child of part.children) openContainers(child, context, reach);
}
