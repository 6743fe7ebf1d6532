import { expect, test } from 'vitest';
import { createMachine, fromPromise, sendParent, sendTo } from 'xstate';
import { catalog } from '../../specs/catalog.ts';
import { check, sometimes } from '../../src/index.ts';

const helper = createMachine({
  id: 'helper',
  initial: 'new',
  states: {
    new: { on: { hello: 'working' } },
    working: { invoke: { src: fromPromise(async () => {}), id: 'work', onDone: 'done' } },
    done: { type: 'final', entry: sendParent({ type: 'helped' }) },
  },
});

const adopted = new WeakMap();
function withHelper(machine) {
  const { config, implementations } = machine;
  const entry = [config.entry ?? [], sendTo('helper', { type: 'hello' })].flat();
  if (!adopted.has(config)) adopted.set(config, { ...config, entry, invoke: { id: 'helper', src: helper } });
  if (!adopted.has(machine)) adopted.set(machine, createMachine(adopted.get(config), implementations));
  return adopted.get(machine);
}

test.each(['gms', 'placement', 'file-caching', 'numa', 'raft'])(
  'the properties of %s hold when each of its machines has a child',
  async (name) => {
    const spec = await catalog.specs[name]();
    const system = (parameters, seed) => {
      const { actors, properties, ...rest } = spec.system(parameters, seed);
      const standIns = { work: [{ output: 1, afterMicros: 300 }] };
      const changed = Object.entries(actors).map(([address, actor]) => [
        address,
        { ...actor, machine: withHelper(actor.machine), standIns },
      ]);
      const helped = sometimes('helped', (world) => world.all(helper).some(({ done }) => done));
      const kept = properties.filter(({ kind }) => kind !== 'sometimes');
      return { ...rest, actors: Object.fromEntries(changed), properties: [...kept, helped] };
    };
    const { ok, failure } = check({ ...spec, system }, { runs: 4 });
    expect([ok, failure?.reason]).toEqual([true, undefined]);
  },
);
