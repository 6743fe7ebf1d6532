// npm refuses an XState that is too old, but other package managers only warn.
import * as xstate from 'xstate';
import { InputError } from './errors.ts';

// XState does not tell its version. This export came in 5.19, the oldest that the tests run on.
if (!(xstate as Partial<typeof xstate>).initialTransition) {
  throw new InputError(
    'swapmeet needs XState 5.19 or later, and an older one is installed; install xstate@5.19 or a later one',
  );
}
