// A machine that cannot do a job has not failed it, since another may. To a sweep on its own threads it is bad input.
import { InputError } from '../errors.ts';

/** The kind is the name of the cause, which outlasts the way from another thread. */
const errorOf = (name: string, message: string): InputError =>
  new InputError(message, { cause: Object.assign(new Error(message), { name }) });

const kindOf = (error: unknown): string | undefined =>
  error instanceof Error && error.cause instanceof Error ? error.cause.name : undefined;

export const unfit = (message: string): InputError => errorOf('Unfit', message);

/** A thread has loaded other code than the job's, which a new thread might not. */
export const outdated = (message: string): InputError => errorOf('Outdated', message);

export const isOutdated = (error: unknown): boolean => kindOf(error) === 'Outdated';
export const isUnfit = (error: unknown): boolean => kindOf(error) === 'Unfit' || isOutdated(error);

export const changed = (what: string): string => `${what} has changed since the work began`;
