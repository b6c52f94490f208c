import { timeOf } from '../../mime/header/envelope';
import type { Part } from '../../mime/part';
import type { StoredMessage } from '../stored-message';

/** The time in the message's header, or else that of its arrival. */
export function recordedTimeOf(heading: Part, { filing }: StoredMessage): number | undefined {
  return timeOf(heading) ?? filing.arrivedAt?.();
}

/** That time, or else that of its file. */
export function timeOfMessage(heading: Part, message: StoredMessage): number | undefined {
  return recordedTimeOf(heading, message) ?? message.filing.modifiedAt?.();
}
