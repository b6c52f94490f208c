/** An error whose message is written for the user. */
export class Failure extends Error {}

/** A failure that every further message would meet too. */
export class HopelessFailure extends Failure {}

/** Nobody reads the output any more: the pipe closed, or the user quit. Ends the run quietly. */
export class Abandoned extends Error {}

/** A fault of ours, such as a missing piece of the installation. It says nothing about the mail. */
export class InternalError extends Error {}

/** What JavaScript throws for a mistake in a program. */
const PROGRAM_ERRORS = ['TypeError', 'RangeError', 'ReferenceError', 'SyntaxError', 'RuntimeError'];
/** Node's codes for such mistakes. Its other errors of those classes, as for a faulty URL, are about the input. */
const PROGRAM_ERROR_CODE = /^ERR_(INVALID_ARG|OUT_OF_RANGE|BUFFER_OUT_OF_BOUNDS)/;
/** Such as "ENOENT: no such file or directory, open 'x'". */
const SYSTEM_ERROR = /^E[A-Z0-9]+: ([^,]+),/;

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function isInternal(error: unknown): boolean {
  if (error instanceof InternalError) return true;
  const code = errorCode(error);
  const name = (error as Partial<Error> | undefined)?.name ?? '';
  return PROGRAM_ERRORS.includes(name) && (code === undefined || PROGRAM_ERROR_CODE.test(code));
}

/** For code that takes any other error for damage in the mail. */
export function rethrowIfInternal(error: unknown): void {
  if (isInternal(error)) throw error;
}

/** The reason for an error as the C library words it, without Node's code, call and path. */
export function causeOf(error: unknown): string {
  const message = (error as Partial<Error> | undefined)?.message ?? String(error);
  if (isInternal(error)) return `internal error, which is a fault in mh and not in the mail: ${message}`;
  const reason = SYSTEM_ERROR.exec(message)?.[1];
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
  if (error instanceof Failure || error instanceof Abandoned || isInternal(error)) throw error;
  throw new Failure(`unable to ${goal}: ${causeOf(error)}`, { cause: error });
}
