/** The half of `rld` that collects broadcasts. It is a file, so it outlives a crash, and goes stale meanwhile. */
import { setup } from 'xstate';
import { placementRecipes, type Heard } from './messages.ts';
import type { Cluster } from './site.ts';

type LoadTableEvent = Heard<'load' | 'silent' | 'leastLoaded'>;

interface LoadTableContext {
  cluster: Cluster;
  /** By machine, as last heard. */
  loads: number[];
  /** Machines that did not answer, and until when they are passed over. */
  shunnedUntilMicros: Map<number, number>;
}

const shunMicros = 300e6;

/** The machines other than `asker` with the lowest load. */
function lightest(
  { loads, shunnedUntilMicros }: LoadTableContext,
  asker: number,
  nowMicros: number,
): number[] {
  let machines: number[] = [];
  let lowest = Infinity;
  for (let machine = 0; machine < loads.length; machine++) {
    const load = loads[machine] ?? Infinity;
    if (load > lowest || machine === asker) continue;
    if (shunnedUntilMicros.size > 0 && (shunnedUntilMicros.get(machine) ?? 0) > nowMicros) continue;
    if (load < lowest) machines = [];
    lowest = load;
    machines.push(machine);
  }
  return machines;
}

export const loadTableRecipes = placementRecipes<LoadTableContext, LoadTableEvent>();
const { action } = loadTableRecipes;

export const loadTable = setup({
  types: {} as { context: LoadTableContext; events: LoadTableEvent; input: LoadTableContext },
  actions: {
    record: action<'load'>(({ loads, shunnedUntilMicros }, { machine, load }) => {
      loads[machine] = load;
      shunnedUntilMicros.delete(machine);
    }),
    shun: action<'silent'>(({ cluster, shunnedUntilMicros }, { host }, io) => {
      shunnedUntilMicros.set(cluster.hosts.indexOf(host), io.now + shunMicros);
    }),
    pickTarget: action<'leastLoaded'>((context, { tag, load, machine, client }, io) => {
      const tied = lightest(context, machine, io.now);
      const picked = tied[tied.length > 1 ? io.choose(tied.length) : 0] ?? -1;
      const [target, targetLoad = load] = [context.cluster.hosts[picked], context.loads[picked]];
      io.send(client, { type: 'advice', tag, load, target, targetLoad });
    }),
  },
}).createMachine({
  id: 'loadTable',
  context: ({ input }) => input,
  initial: 'listening',
  states: {
    listening: {
      on: {
        load: { actions: 'record' },
        silent: { actions: 'shun' },
        leastLoaded: { actions: 'pickTarget' },
      },
    },
  },
});
