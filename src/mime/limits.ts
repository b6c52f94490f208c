import { Failure } from '../system/errors';

const MAX_NESTING = 100;
export const MAX_PARTS = 10_000;
export const MAX_HEADER_BYTES = 4 * 1024 * 1024;
/** How much is rendered of one field, or of the fields of one name together. Filters see the rest too. */
export const MAX_SHOWN_FIELD = 256 * 1024;
export const MAX_SHOWN_FIELDS = 10_000;

/** Refuses the whole message, not just the part in which it was noticed. */
export class LimitExceeded extends Failure {}

/** Counts one message's parts, those in forwarded messages and winmail.dat included. */
export class PartBudget {
  private parts: number = 0;

  spend(depth: number): void {
    if (depth > MAX_NESTING)
      throw new LimitExceeded(`parts are nested deeper than the limit of ${MAX_NESTING} levels`);
    if (++this.parts > MAX_PARTS) throw tooManyParts();
  }
}

export function headerTooLarge(): LimitExceeded {
  return new LimitExceeded('a header block is larger than the limit of 4 MB');
}

export function tooManyParts(): LimitExceeded {
  return new LimitExceeded('there are more parts than the limit of 10,000');
}
