// A supervisor that spawns a worker for each job, two at a time, and gives a job that fails a second try.
//   swapmeet check supervisor.ts --exhaustive
import { actor, always, eventually, sometimes, type System } from 'swapmeet';
import { assign, fromPromise, sendParent, setup, spawnChild, stopChild } from 'xstate';

type Job = { name: string; tries: number };

const worker = setup({
  types: {} as { context: Job; input: Job },
  actors: { resize: fromPromise(({ input }: { input: string }) => fetch(`/resize/${input}`)) },
}).createMachine({
  id: 'worker',
  context: ({ input }) => input,
  initial: 'working',
  states: {
    working: {
      tags: 'busy',
      invoke: {
        id: 'call',
        src: 'resize',
        input: ({ context }) => context.name,
        onDone: 'done',
        onError: 'failed',
      },
    },
    done: { type: 'final', entry: sendParent(({ context }) => ({ type: 'done', job: context })) },
    failed: { type: 'final', entry: sendParent(({ context }) => ({ type: 'failed', job: context })) },
  },
});

const supervisor = setup({
  types: {} as {
    context: { waiting: Job[]; running: number; ended: string[] };
    events: { type: 'done' | 'failed'; job: Job };
    input: string[];
  },
  actors: { worker },
  actions: {
    hire: spawnChild('worker', {
      id: ({ context }) => context.waiting[0]?.name ?? '',
      input: ({ context }) => context.waiting[0] as Job,
    }),
    take: assign(({ context }) => ({ waiting: context.waiting.slice(1), running: context.running + 1 })),
    dismiss: stopChild(({ event }) => event.job.name),
    retry: assign(({ context: { waiting, running }, event: { job } }) => ({
      waiting: [...waiting, { ...job, tries: job.tries + 1 }],
      running: running - 1,
    })),
    end: assign(({ context: { ended, running }, event }) => ({
      ended: [...ended, event.job.name],
      running: running - 1,
    })),
  },
}).createMachine({
  id: 'supervisor',
  context: ({ input }) => ({ waiting: input.map((name) => ({ name, tries: 1 })), running: 0, ended: [] }),
  always: {
    guard: ({ context }) => context.waiting.length > 0 && context.running < 2,
    actions: ['hire', 'take'],
  },
  on: {
    done: { actions: ['dismiss', 'end'] },
    failed: [
      { guard: ({ event }) => event.job.tries < 2, actions: ['dismiss', 'retry'] },
      { actions: ['dismiss', 'end'] },
    ],
  },
});

const photos = ['cat', 'dog', 'owl'];

export default {
  actors: {
    boss: actor(supervisor, {
      input: photos,
      standIns: {
        resize: [
          { output: 'small', afterMicros: 300_000, weight: 3 },
          { error: 'out of memory', afterMicros: 50_000 },
        ],
      },
    }),
  },
  // A crash takes the workers with it.
  explore: { faults: ['crash', 'restart'] },
  properties: [
    always(
      'at most two work at once',
      (world) => world.all(worker).filter((each) => each.hasTag('busy')).length <= 2,
    ),
    sometimes('a job is tried again', (world) =>
      world.all(worker).some(({ context }) => context.tries === 2),
    ),
    eventually('every job ends once', (world) => {
      const { up, context } = world.actor('boss', supervisor);
      return !up || context.ended.toSorted().join() === photos.join();
    }),
  ],
} satisfies System;
