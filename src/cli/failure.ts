import { inputErrorIn, messageOf } from '../errors.ts';
import { memoryFailureIn, smaller } from '../out-of-memory.ts';
import { tell } from './output.ts';
import { Exit, isSearch, type ExitStatus, type Session } from './session.ts';

const OUR_FRAME = /[\\/]src[\\/](kernel|check|cli|stepper)[\\/]|node_modules[\\/](xstate|immer|rxjs)[\\/]/;

/** A stack helps only with a bug: in an actor, where it is the cause's, or in this program. */
function describe(error: unknown): string {
  if (!(error instanceof Error) || error.name === 'ViolationError') return messageOf(error);
  if (error.name !== 'SimulationError') return error.stack ?? error.message;
  const stack = error.cause instanceof Error ? (error.cause.stack ?? '') : '';
  return [
    error.message,
    ...stack.split('\n').filter((line) => /^\s+at /.test(line) && !OUR_FRAME.test(line)),
  ].join('\n');
}

export function reportFailure(session: Session, error: unknown, words: readonly string[]): ExitStatus {
  const lackOfMemory = memoryFailureIn(error, isSearch(words) ? smaller.search : smaller.run);
  if (lackOfMemory !== undefined) {
    tell(session, lackOfMemory);
    return isSearch(words) ? Exit.outOfBudget : Exit.badInput;
  }
  const inputError = inputErrorIn(error);
  tell(session, inputError ? (session.locate?.(inputError) ?? inputError.message) : describe(error));
  return inputError ? Exit.badInput : Exit.failed;
}
