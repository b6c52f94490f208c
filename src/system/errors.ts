/** An error whose message is written for the user. */
export class Failure extends Error {}

/** Nobody reads the output any more: the pipe closed, or the user quit. Ends the run quietly. */
export class Abandoned extends Error {}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** The reason for an error as the C library words it, without Node's code, call and path. */
export function causeOf(error: unknown): string {
  const message = (error as Partial<Error> | undefined)?.message ?? String(error);
  const reason = /^E[A-Z0-9]+: ([^,]+),/.exec(message)?.[1];
  return reason ? reason.charAt(0).toUpperCase() + reason.slice(1) : message;
}

/** Runs `action`, turning a system error into "unable to `goal`: cause". */
export function attempt<T>(goal: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    return failTo(goal, error);
  }
}

/** What `attempt` does with an error, for work that cannot be passed to it. */
export function failTo(goal: string, error: unknown): never {
  if (error instanceof Failure || error instanceof Abandoned) throw error;
  throw new Failure(`unable to ${goal}: ${causeOf(error)}`, { cause: error });
}
