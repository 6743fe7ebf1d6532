import { createRequire } from 'node:module';
import * as rxjs from 'rxjs';
import { actor } from '../../src/index.ts';
import { reacting } from './machines.ts';

/** The bundle shares no class and no `config` with the copy that the kernel uses. */
const otherRxjs: typeof rxjs = createRequire(import.meta.url)(
  '../../node_modules/rxjs/dist/bundles/rxjs.umd.js',
);

export const copies = [
  ['our', rxjs],
  ['another', otherRxjs],
] as const;

/** A system whose actor `a` makes the notes 0, 1, … at these times, in milliseconds. */
export function notingAt(millis: readonly number[], extra = {}) {
  const machine = reacting((_context, event, io) => {
    if (event.type === 'start') millis.forEach((at, n) => io.after(at * 1000, { type: 'tick', n }));
    else io.note({ type: 'noted', n: event.n });
  });
  return { actors: { a: actor(machine) }, ...extra };
}

export const numbers = (simulation) => simulation.notes$.pipe(rxjs.map(({ note }) => note.n));

export function collect(observable) {
  const values: unknown[] = [];
  observable.subscribe((value) => values.push(value));
  return values;
}

export const traceOf = ({ digest, steps, events, nowMicros }) => ({ digest, steps, events, nowMicros });

/** Ways to take a run to its end. */
export const paces = {
  run: (simulation) => simulation.run(),
  advance(simulation) {
    while (!simulation.advance(2).finished);
    return simulation.run();
  },
  step(simulation) {
    while (!simulation.finished) simulation.step();
    return simulation.run();
  },
};
