/** Something wrong in what a user gave. The command line prints its message alone and exits with 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** The error or a cause of it. It goes by name, since an error may come from another thread. */
export function inputErrorIn(error: unknown): Error | undefined {
  if (!(error instanceof Error)) return undefined;
  return error.name === 'InputError' ? error : inputErrorIn(error.cause);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** For lookups that the caller knows to succeed: a miss is a bug, and says what was missing. */
export function present<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Error(`${what} is missing`);
  return value;
}
