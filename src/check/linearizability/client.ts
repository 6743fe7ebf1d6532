/** The stock client: it makes its calls one at a time, and notes each for `linearizable`. */
import { setup } from 'xstate';
import { InputError, present } from '../../errors.ts';
import { constant } from '../../kernel/data.ts';
import type { Effects } from '../../kernel/effects.ts';
import { recipes } from '../../kernel/recipes.ts';
import { actor, type ActorSpec } from '../../kernel/system.ts';
import { requireKnown } from '../../kernel/validate.ts';
import { preview } from '../../kernel/values.ts';
import type { Address } from '../../kernel/world.ts';

/** `id` grows with each operation of a client, also across its crashes. A resent request keeps it. */
export interface ClientRequest<Call = unknown> {
  readonly type: 'request';
  readonly id: number;
  readonly call: Call;
}

/** A redirect says that the server did not act. `to` is whom to ask instead, if it knows. */
export type ClientAnswer<Result = unknown> =
  | { readonly type: 'reply'; readonly id: number; readonly result: Result }
  | { readonly type: 'redirect'; readonly id: number; readonly to?: Address | undefined };

interface ClientOptions<Call> {
  readonly servers: readonly Address[];
  readonly calls: readonly Call[];
  /** How long it waits for an answer: a second by default, and for ever if Infinity. */
  readonly timeoutMicros?: number;
  /** Before each call, and after a redirect to nobody: a millisecond by default. */
  readonly pauseMicros?: number;
  /** After this many timeouts the outcome is unknown. With 1, the default, servers need not look for repeats. */
  readonly attempts?: number;
  readonly host?: string;
  /** True by default. */
  readonly awaited?: boolean;
}

type Settings = Required<Omit<ClientOptions<unknown>, 'host' | 'awaited'>>;

interface Durable {
  settings: Settings;
  /** How many calls it has begun, which is the `id` of the last. */
  begun: number;
}

interface Context extends Durable {
  server: Address | undefined;
  /** Set only between a redirect and the transition that it causes. */
  redirected: 'sentOn' | 'turnedAway' | undefined;
  timeouts: number;
  invokedAt: number;
}

type Event = ClientAnswer | { type: 'wake' } | { type: 'timeout' };
type Io = Effects<Event, ClientRequest>;

const { action, guard } = recipes<Context, Event, ClientRequest>();

const callOf = ({ settings, begun }: Context): unknown => settings.calls[begun - 1];

function end(context: Context, io: Io, outcome: 'ok' | 'info'): void {
  io.count(outcome === 'ok' ? 'operationsOk' : 'operationsUnknown');
  context.timeouts = context.invokedAt = 0;
}

const hearReply = { guard: 'isCurrent', target: '#client.next', actions: 'succeed' } as const;

const machine = setup({
  types: {} as { context: Context; events: Event; input: Durable },
  guards: {
    hasCalls: guard(({ settings, begun }) => begun < settings.calls.length),
    isCurrent: guard<'reply'>(({ begun }, { id }) => id === begun),
    isSentOn: guard(({ redirected }) => redirected === 'sentOn'),
    isTurnedAway: guard(({ redirected }) => redirected === 'turnedAway'),
    mayResend: guard(({ settings, timeouts }) => timeouts + 1 < settings.attempts),
  },
  actions: {
    pause: action(({ settings }, _event, io) =>
      io.after(settings.pauseMicros, { type: 'wake' }, { name: 'pause' }),
    ),
    endPause: action((_context, _event, io) => io.cancel('pause')),
    invoke: action((context, _event, io) => {
      const { servers } = context.settings;
      context.begun++;
      context.server ??= servers[io.choose(servers.length)];
      context.invokedAt = io.stopwatch;
      io.note({ type: 'invoke', call: callOf(context) });
    }),
    ask: action((context, _event, io) => {
      const { timeoutMicros } = context.settings;
      io.send(present(context.server, 'the server'), {
        type: 'request',
        id: context.begun,
        call: callOf(context),
      });
      if (timeoutMicros < Infinity) io.after(timeoutMicros, { type: 'timeout' }, { name: 'timeout' });
    }),
    stopWaiting: action((context, _event, io) => {
      context.redirected = undefined;
      io.cancel('timeout');
    }),
    hearRedirect: action<'redirect'>((context, { id, to }, io) => {
      // To follow a duplicate would send the request twice.
      if (id !== context.begun || io.sender !== context.server) return;
      context.redirected = to === undefined ? 'turnedAway' : 'sentOn';
      context.server = to ?? context.server;
    }),
    moveOn: action((context) => {
      const { servers } = context.settings;
      context.server = servers[(servers.indexOf(context.server ?? '') + 1) % servers.length];
    }),
    countTimeout: action((context) => {
      // A count without a limit would make a search endless.
      if (context.settings.attempts < Infinity) context.timeouts++;
    }),
    succeed: action<'reply'>((context, { result }, io) => {
      if (context.settings.servers.includes(io.sender)) context.server = io.sender;
      io.note({ type: 'ok', result });
      io.observe('operationMicros', io.stopwatch - context.invokedAt);
      end(context, io, 'ok');
    }),
    giveUp: action((context, _event, io) => {
      io.note({ type: 'info' });
      end(context, io, 'info');
    }),
  },
}).createMachine({
  id: 'client',
  context: ({ input }) => ({ ...input, server: undefined, redirected: undefined, timeouts: 0, invokedAt: 0 }),
  initial: 'next',
  states: {
    next: { always: [{ guard: 'hasCalls', target: 'pausing' }, { target: 'finished' }] },
    pausing: { entry: 'pause', on: { wake: { target: 'waiting', actions: 'invoke' } } },
    waiting: {
      entry: 'ask',
      exit: 'stopWaiting',
      always: [
        { guard: 'isSentOn', target: 'waiting', reenter: true },
        { guard: 'isTurnedAway', target: 'turnedAway', actions: 'moveOn' },
      ],
      on: {
        reply: hearReply,
        redirect: { actions: 'hearRedirect' },
        timeout: [
          { guard: 'mayResend', target: 'waiting', reenter: true, actions: ['countTimeout', 'moveOn'] },
          { target: 'next', actions: ['giveUp', 'moveOn'] },
        ],
      },
    },
    turnedAway: { entry: 'pause', exit: 'endPause', on: { wake: 'waiting', reply: hearReply } },
    finished: { type: 'final' },
  },
});

export function client<Call>(options: ClientOptions<Call>): ActorSpec {
  const known = ['servers', 'calls', 'timeoutMicros', 'pauseMicros', 'attempts', 'host', 'awaited'];
  requireKnown('a client', Object.keys(options), known);
  const {
    servers,
    calls,
    timeoutMicros = 1e6,
    pauseMicros = 1000,
    attempts = 1,
    host,
    awaited = true,
  } = options;
  const need = (holds: boolean, what: string, given: unknown): void => {
    if (!holds) throw new InputError(`a client needs ${what}, not ${preview(given)}`);
  };
  need(Array.isArray(servers) && servers.length > 0, 'a list of one or more servers', servers);
  need(Array.isArray(calls), 'a list of calls', calls);
  need(timeoutMicros > 0, 'a timeoutMicros above 0', timeoutMicros);
  need(pauseMicros >= 0 && pauseMicros < Infinity, 'a finite pauseMicros of 0 or more', pauseMicros);
  need(attempts >= 1 && Math.floor(attempts) === attempts, 'a whole number of attempts from 1', attempts);
  const settings = constant({ servers, calls, timeoutMicros, pauseMicros, attempts });
  return actor(machine, {
    input: { settings, begun: 0 },
    recover: ({ begun }) => ({ settings, begun }),
    awaited,
    ...(host === undefined ? {} : { host }),
  });
}
