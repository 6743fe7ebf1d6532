import { setup } from 'xstate';
import { actor, always, check, recipes, Simulation } from '../../src/index.ts';
import { inputErrorIn } from '../../src/errors.ts';

const { action, guard } = recipes();
const each = (functions, make) =>
  Object.fromEntries(Object.entries(functions).map(([name, run]) => [name, make(run)]));

/** A machine whose actions and guards are given as bare recipes. */
export const machineOf = (config, actions = {}, guards = {}) =>
  setup({ actions: each(actions, action), guards: each(guards, guard) }).createMachine(config);

const sender = (...events) =>
  actor(machineOf({ entry: 'go' }, { go: (_c, _e, io) => events.forEach((event) => io.send('b', event)) }));

export const holds = always('fine', () => true);
export const contextOfB = (world) => world.actor('b').context;

/** `b` gets `m` twice, in order. */
export const around = (b, rest = {}, options = {}) => ({
  actors: { a: sender({ type: 'm', hops: 0 }, { type: 'm', hops: 0 }), b: actor(b, options) },
  network: { order: 'fifo' },
  properties: [holds],
  ...rest,
});

/** `b` handles each `m` with the action `hit`. */
export const hitting = (context, hit, rest?, options?) =>
  around(machineOf({ id: 'b', context, on: { m: { actions: 'hit' } } }, { hit }), rest, options);

const timed = (executor) => (system) => {
  const simulation = new Simulation(system, { executor });
  try {
    return { ok: !!simulation.run(), warnings: simulation.warnings };
  } catch (error) {
    if (error.name !== 'ViolationError') throw error;
    return { ok: false, warnings: simulation.warnings };
  }
};

export const modes = {
  fast: timed('fast'),
  reference: timed('reference'),
  generated: (system) => check(system, { runs: 20 }),
  search: (system) => check(system, { exhaustive: true }),
};

/** What a user is told: `refused: …`, or `ok` or `failed` with any warnings. Each mode gets a system of its own. */
export function told(makeSystem, mode) {
  try {
    const { ok, warnings } = modes[mode](makeSystem());
    return [ok ? 'ok' : 'failed', ...warnings].join(', warned: ');
  } catch (error) {
    const refusal = inputErrorIn(error);
    if (!refusal) throw error;
    return `refused: ${refusal.message}`;
  }
}
