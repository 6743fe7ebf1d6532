/**
 * Starts a machine's processes as they arrive. Each needs one of a fixed set of process actors. While all
 * are taken, later arrivals wait their turn, and the wait counts towards their response time.
 */
import { setup } from 'xstate';
import { present, recipes, type Address, type Effects } from '../../src/index.ts';
import type { Exited, Job, ProcessMessage } from './messages.ts';

export type Chance = Pick<Effects, 'choose' | 'weighted' | 'exponential'>;

/** The processes of one machine, numbered from 0. */
export interface Workload {
  readonly count: number;
  /** The time since the arrival before. */
  gapMicros(index: number, chance: Chance): number;
  job(index: number, atMicros: number, chance: Chance): Job;
}

interface ArrivalsSettings {
  readonly workload: Workload;
  readonly processes: readonly Address[];
}

interface ArrivalsContext {
  settings: ArrivalsSettings;
  /** For each of `processes`. */
  busy: boolean[];
  started: number;
  arrivesAt: number;
}

type ArrivalsEvent = Exited | { type: 'arrive' };

export const arrivalsRecipes = recipes<ArrivalsContext, ArrivalsEvent, ProcessMessage>();
const { action, guard } = arrivalsRecipes;

export const arrivals = setup({
  types: {} as { context: ArrivalsContext; events: ArrivalsEvent; input: ArrivalsSettings },
  guards: {
    allStarted: guard(({ started, settings }) => started >= settings.workload.count),
    hasRoom: guard(({ busy }) => busy.includes(false)),
  },
  actions: {
    startClock: action((context, _event, io) => {
      context.arrivesAt = io.now;
    }),
    awaitArrival: action((context, _event, io) => {
      context.arrivesAt += context.settings.workload.gapMicros(context.started, io);
      io.after(Math.max(0, context.arrivesAt - io.now), { type: 'arrive' });
    }),
    startProcess: action((context, _event, io) => {
      const { settings, busy, arrivesAt } = context;
      const free = busy.indexOf(false);
      busy[free] = true;
      const job = settings.workload.job(context.started++, arrivesAt, io);
      io.send(present(settings.processes[free], 'a free process'), {
        type: 'start',
        job,
        arrivedAt: arrivesAt,
      });
    }),
    freeProcess: action(({ settings, busy }, _event, io) => {
      busy[settings.processes.indexOf(io.sender)] = false;
    }),
    markFull: action((_context, _event, io) => io.level('arrivals.full', 1)),
    markRoom: action((_context, _event, io) => io.level('arrivals.full', 0)),
  },
}).createMachine({
  id: 'arrivals',
  context: ({ input }) => ({
    settings: input,
    busy: input.processes.map(() => false),
    started: 0,
    arrivesAt: 0,
  }),
  entry: 'startClock',
  initial: 'looking',
  states: {
    looking: {
      always: [
        { guard: 'allStarted', target: 'exhausted' },
        { guard: 'hasRoom', target: 'waiting' },
        { target: 'full' },
      ],
    },
    waiting: { entry: 'awaitArrival', on: { arrive: { target: 'looking', actions: 'startProcess' } } },
    full: { entry: 'markFull', exit: 'markRoom', always: { guard: 'hasRoom', target: 'waiting' } },
    exhausted: {},
  },
  on: { exited: { actions: 'freeProcess' } },
});
