import type { Part } from '../../mime/part';
import type { StoredMessage } from '../../sources/stored-message';

/** What show prints around a message and its parts. `number` is always that of the message. */
export interface Captions {
  /** A letter names more parts than the markers do. Scripts rely on those, so they stay as they are. */
  readonly isLetter: boolean;
  announceMessage(message: StoredMessage): void;
  /** Comes before a part that is shown. `convertedSize` is that of its text in the locale's charset. */
  announcePart(number: number | undefined, part: Part, convertedSize?: number): void;
  /** Names a part that is not shown. The `reasons` are lines for the reader. */
  nameHiddenPart(number: number | undefined, part: Part, reasons?: string[]): void;
  /** Calls `showParts`, which shows those of a message or of one that is forwarded in it. */
  aroundParts(showParts: () => Promise<void>): Promise<void>;
}
