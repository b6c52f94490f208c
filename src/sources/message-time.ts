import { timeOf } from '../mime/header/envelope';
import type { Part } from '../mime/part';
import type { StoredMessage } from './stored-message';

/** The time in the message's header, or else that of its arrival, or else that of its file. */
export function timeOfMessage(heading: Part, { filing }: StoredMessage): number | undefined {
  return timeOf(heading) ?? filing.arrivedAt?.() ?? filing.modifiedAt?.();
}
