import { checkHistory } from 'swapmeet';
import { publicHistories } from '../support/histories.ts';

/** The time includes the explanation of each failure, and not the reading of the files. */
export function measureHistories() {
  const histories = publicHistories();
  const start = performance.now();
  const wrong = histories.filter(
    ({ model, events, expected }) => checkHistory(model, events).linearizable !== expected,
  );
  return { wrong: wrong.length, seconds: (performance.now() - start) / 1000 };
}
