/** The source of all processes. It streams arrivals from its feed, and numbers them from 1. */
import { setup } from 'xstate';
import { present, type Address } from '../../src/index.ts';
import { placementRecipes, type Launcher, type PlacementNote } from './messages.ts';
import type { Tie } from './process.ts';

export interface Arrival {
  readonly atMicros: number;
  readonly host: string;
  /** A whole number. */
  readonly demandMicros: number;
  readonly tie?: Tie | undefined;
}

interface UsersEvent {
  type: 'due';
}

interface UsersContext {
  on: Address;
  launcher: Launcher;
  pid: number;
  next: Arrival | undefined;
}

export const usersRecipes = placementRecipes<UsersContext, UsersEvent>();
const { action, guard } = usersRecipes;
const upcoming = ({ next }: UsersContext): Arrival => present(next, 'an arrival');

export const users = setup({
  types: {} as { context: UsersContext; events: UsersEvent; input: UsersContext },
  guards: { hasNext: guard(({ next }) => next !== undefined) },
  actions: {
    readNext: action((context, _event, io) => {
      context.next ??= io.read() as Arrival | undefined;
    }),
    awaitArrival: action((context, _event, io) => {
      io.after(Math.max(0, upcoming(context).atMicros - io.now), { type: 'due' });
    }),
    arrive: action((context, _event, io) => {
      const { on, pid, launcher } = context;
      const { atMicros, host, demandMicros, tie } = upcoming(context);
      io.note<PlacementNote>({ type: 'arrived', pid, dueMicros: atMicros });
      io.count('processes');
      io.count('demandMicros', demandMicros);
      const process = { pid, demandMicros, arrivedAtMicros: io.now, tie, dumps: 0, doneElsewhereMicros: 0 };
      io.send(on, { type: 'post', to: host, process, launcher });
      context.pid++;
      context.next = undefined;
    }),
  },
}).createMachine({
  id: 'users',
  context: ({ input }) => input,
  initial: 'reading',
  states: {
    reading: { entry: 'readNext', always: [{ guard: 'hasNext', target: 'waiting' }, { target: 'gone' }] },
    waiting: { entry: 'awaitArrival', on: { due: { target: 'reading', actions: 'arrive' } } },
    gone: { type: 'final' },
  },
});
