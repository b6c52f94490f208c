import { LimitExceeded } from '../mime/limits';
import type { Part } from '../mime/part';
import { decodedRange } from '../mime/part-content';
import { scanMessage } from '../mime/scanner';
import { describeDamage } from '../outlook/damage';
import { newConversion, toMime } from '../outlook/mapi/mail/to-mime';
import { hasMsgStreams, readMsg } from '../outlook/msg/msg';
import { enclose } from './forwarded';

/** A .msg that was attached stays the file that it is, and has the parts of its message below it. */
export function openMsg(part: Part): void {
  const file = decodedRange(part, part.context.scratch);
  if (!hasMsgStreams(file)) return;
  const conversion = newConversion(part.context);
  try {
    const item = readMsg(file);
    if (!item) return;
    enclose(part, scanMessage(part.context.scratch.keep(toMime(item, conversion)), part.context, part));
    part.wrapping = 'file';
    part.caveat = [...conversion.losses, ...conversion.warnings][0];
  } catch (error) {
    if (error instanceof LimitExceeded) throw error;
    part.caveat = `the Outlook message in it cannot be opened: ${describeDamage(error)}`;
  }
}
