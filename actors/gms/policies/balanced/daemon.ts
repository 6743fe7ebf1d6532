/**
 * The load-balancing daemon, which finds the parameters of section 6.3 of Voelker et al. Each period it
 * samples its node, follows it from class to class, and hands back the estimates. Replies carry a server's
 * status to its clients; a change that would give it new clients, or none, is announced to every node.
 */
import { setup, type AnyStateMachine } from 'xstate';
import { present, recipes, type Address } from '../../../../src/index.ts';
import type { DaemonInput } from '../../policy.ts';
import type { BalancingHint, BalancingOptions, Sample, Status } from './messages.ts';

/** A trial holds b for this many periods, and then moves it by one step. */
const trialPeriods = 4;
const step = 0.25;
/** A change of G by this share of the node's frames is announced. */
const notableShare = 1 / 8;

interface DaemonContext {
  options: BalancingOptions;
  host: Address;
  sample: Sample | undefined;
  announced: { view: number; replaceable: number; limit: number } | undefined;
  b: number;
  trial: { periods: number; evictions: number; previous: number };
}

type DaemonEvent = Sample | { type: 'tick' };

const { action, guard } = recipes<DaemonContext, DaemonEvent, { type: 'hint'; hint: BalancingHint }>();
const sampleOf = (context: Readonly<DaemonContext>): Sample => present(context.sample, 'the sample');

function statusOf(context: Readonly<DaemonContext>): Status {
  const { nodeClass, frames, idlePages, served, clients, oldUse } = sampleOf(context);
  const { localLimit, serviceMicros, periodMicros } = context.options;
  const limit = nodeClass === 'idle' ? 1 : localLimit;
  return {
    replaceable: { idle: frames, local: idlePages, global: 0 }[nodeClass],
    limit,
    clients: Math.max(1, clients.length),
    unused: Math.max(0, limit - (served * serviceMicros) / periodMicros),
    oldUse,
  };
}

const report = ['keepSample', 'estimate', 'announce'] as const;

const parts = setup({
  types: {} as { context: DaemonContext; events: DaemonEvent; input: DaemonInput },
  guards: {
    isIdle: guard<'sample'>((_context, { nodeClass }) => nodeClass === 'idle'),
    isLocal: guard<'sample'>((_context, { nodeClass }) => nodeClass === 'local'),
    staysGlobal: guard<'sample'>((_context, { nodeClass }) => nodeClass === 'global'),
    tunes: guard(({ options }) => options.tune),
    trialIsOver: guard(({ trial }) => trial.periods === trialPeriods),
    // A job's local misses do not depend on b, so the faster it pages, the faster it runs.
    trialWasSlower: guard(({ trial }) => trial.periods === trialPeriods && trial.evictions < trial.previous),
  },
  actions: {
    askNode: action(({ host, options }, _event, io) => {
      io.send(host, { type: 'hint', hint: { kind: 'sample' } });
      io.after(options.periodMicros, { type: 'tick' }, { patient: true });
    }),
    keepSample: action<'sample'>((context, sample) => {
      context.sample = sample;
    }),
    estimate: action((context, _event, io) => {
      const { host, b, options } = context;
      const intervalMicros = options.periodMicros / sampleOf(context).requests;
      io.send(host, {
        type: 'hint',
        hint: { kind: 'estimates', b, intervalMicros, status: statusOf(context) },
      });
    }),
    announce: action((context, _event, io) => {
      const { view, others, frames } = sampleOf(context);
      const status = statusOf(context);
      const { replaceable, limit } = status;
      const last = context.announced;
      if (last?.view === view && last.limit === limit && (last.replaceable === 0) === (replaceable === 0)) {
        if (Math.abs(replaceable - last.replaceable) < frames * notableShare) return;
      }
      context.announced = { view, replaceable, limit };
      for (const other of others)
        io.send(other, { type: 'hint', hint: { kind: 'announcement', server: context.host, status } });
    }),
    forgetTrials: action((context) => {
      context.trial = { periods: 0, evictions: 0, previous: 0 };
    }),
    extendTrial: action<'sample'>(({ trial, options }, { evictions }) => {
      if (!options.tune) return;
      trial.periods++;
      trial.evictions += evictions;
    }),
    endTrial: action((context, _event, io) => {
      io.observe('b', context.b);
      context.trial = { periods: 0, evictions: 0, previous: context.trial.evictions };
    }),
    raiseB: action((context) => {
      context.b = Math.min(1, context.b + step);
    }),
    lowerB: action((context) => {
      context.b = Math.max(0, context.b - step);
    }),
  },
});

/** The daemon machine of a policy with these options. */
export function balancingDaemon(options: BalancingOptions): AnyStateMachine {
  return parts.createMachine({
    id: 'daemon',
    context: ({ input: { host } }) => ({
      options,
      host,
      sample: undefined,
      announced: undefined,
      b: options.b,
      trial: { periods: 0, evictions: 0, previous: 0 },
    }),
    entry: 'askNode',
    initial: 'idle',
    states: {
      idle: {},
      local: {},
      global: {
        entry: 'forgetTrials',
        initial: 'holding',
        states: {
          holding: { always: { guard: 'tunes', target: 'raising' } },
          raising: {
            always: [
              { guard: 'trialWasSlower', target: 'lowering', actions: ['endTrial', 'lowerB'] },
              { guard: 'trialIsOver', actions: ['endTrial', 'raiseB'] },
            ],
          },
          lowering: {
            always: [
              { guard: 'trialWasSlower', target: 'raising', actions: ['endTrial', 'raiseB'] },
              { guard: 'trialIsOver', actions: ['endTrial', 'lowerB'] },
            ],
          },
        },
        on: { sample: { guard: 'staysGlobal', actions: ['extendTrial', ...report] } },
      },
    },
    on: {
      tick: { actions: 'askNode' },
      sample: [
        { guard: 'isIdle', target: '.idle', actions: report },
        { guard: 'isLocal', target: '.local', actions: report },
        { target: '.global', actions: report },
      ],
    },
  });
}
