import { setup } from 'xstate';
import { actor, recipes, type ActorSpec, type Effects, type System } from '../../src/index.ts';

type Event = { type: string; n?: number };
type Handlers<C> = Record<string, (context: C, io: Effects<Event, Event>, event: Event) => unknown>;

/** A one-state machine with a recipe for each event. `start` runs on entry, and `finish` ends it. */
export function reactor<C extends object>(
  context: C,
  { start = () => {}, ...handlers }: Handlers<C>,
  options: Omit<ActorSpec, 'machine'> = {},
): ActorSpec {
  const { action } = recipes<C, Event>();
  const all = Object.entries({ start, ...handlers });
  const machine = setup({
    actions: Object.fromEntries(
      all.map(([name, run]) => [name, action((c, event, io) => void run(c, io, event))]),
    ) as never,
  }).createMachine({
    id: 'reactor',
    context: ({ input }: { input: unknown }) => input ?? context,
    initial: 'on',
    states: {
      on: {
        entry: 'start',
        on: {
          finish: 'off',
          ...Object.fromEntries(Object.keys(handlers).map((name) => [name, { actions: name }])),
        },
      },
      off: { type: 'final' },
    },
  } as never);
  return { ...actor(machine), ...options };
}

export const contextOf = <C>(world: { actor(address: string): { context: unknown } }, address: string) =>
  world.actor(address).context as C;

/** `a` sends the numbers from 1 to `count`, and `b` lists what it hears. */
export function stream(count: number, rest: Partial<System> = {}): System {
  return {
    actors: {
      a: reactor(
        {},
        {
          start(_, io) {
            for (let n = 1; n <= count; n++) io.send('b', { type: 'item', n });
          },
        },
      ),
      b: reactor({ heard: [] as number[] }, { item: ({ heard }, _, { n }) => heard.push(n!) }),
    },
    ...rest,
  };
}

export const heard = (world: Parameters<typeof contextOf>[0]) =>
  contextOf<{ heard: number[] }>(world, 'b').heard;

/** A client asks a server and finishes on the answer. With a `timer`, it asks again when that fires. */
export function request(timer: { patient: boolean } | undefined, rest: Partial<System> = {}): System {
  const ask = (_: unknown, io: Effects<Event, Event>) => {
    io.send('server', { type: 'ask' });
    if (timer) io.after(1000, { type: 'timeout' }, { name: 'retry', ...timer });
  };
  const answer = (_: unknown, io: Effects<Event, Event>) => {
    io.cancel('retry');
    io.send(io.self, { type: 'finish' });
  };
  return {
    actors: {
      client: reactor({}, { start: ask, timeout: ask, answer }, { awaited: true }),
      server: reactor({}, { ask: (_, io) => io.send(io.sender, { type: 'answer' }) }),
    },
    ...rest,
  };
}
