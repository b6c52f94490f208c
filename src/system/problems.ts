import { causeOf } from './errors';

/** Something that the user has to be told. */
export interface Problem {
  /** After an `error`, something is missing from the result. After a `warning`, all that there is was handled. */
  severity: 'error' | 'warning';
  /** It names the file or message, the part and the cause. */
  message: string;
  /** Whether it only tells of something that the caller asked for. */
  isNote?: boolean;
  /** Further lines. */
  details?: string[];
  /** What was thrown, if anything was. */
  error?: unknown;
}

/** The engine prints nothing. Whoever calls it passes one of these. */
export type ProblemListener = (problem: Problem) => void;

/** An error that was thrown, or a cause in words, as a problem with `place`. */
export function errorIn(place: string, error: unknown): Problem {
  return { severity: 'error', message: `${place}: ${causeOf(error)}`, error };
}
