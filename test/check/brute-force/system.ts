/** A protocol as XState machines and properties, for swapmeet. */
import { setup } from 'xstate';
import { actor, always, alwaysEventually, eventually, monitor, recipes } from '../../../src/index.ts';
import { allHold, isWithin, remember } from './protocols.ts';

const { action, guard } = recipes();

function perform(effect, context, event, io) {
  const { does, to, type, value, copies, name, patient, weights, branches } = effect;
  if (does === 'count') context.count = (context.count + 1) % 3;
  if (does === 'climb') context.count = Math.min(context.count + 1, 2);
  if (does === 'keep') context.count = event.value ?? 0;
  if (does === 'after') io.after(1, { type: 'tick' }, { name, patient });
  if (does === 'cancel') io.cancel(name);
  if (does === 'note') io.note({ type: 'noted', value: context.count });
  if (does === 'halt') io.halt();
  if (does === 'choose') perform(branches[weights ? io.weighted(weights) : io.choose(2)], context, event, io);
  if (does === 'send')
    for (let sent = 0; sent < copies; sent++) io.send(to === 'sender' ? io.sender : to, { type, value });
}

const actionOf = ({ effects, burns = false }) =>
  action((context, event, io) => {
    if (burns) context.fuel--;
    for (const effect of effects) perform(effect, context, event, io);
  });

const guardOf = ({ ifCount, ifValue, burns }) =>
  guard(
    ({ count, fuel }, { value }) =>
      (ifCount ?? count) === count && (ifValue ?? value) === value && (!burns || fuel > 0),
  );

function machineOf({ address, start, rules, fuel }) {
  const byName = (make) => Object.fromEntries(rules.map((rule, index) => [`rule${index}`, make(rule)]));
  const stateOf = (name) => {
    const on = {};
    for (const [index, { type, state = name, target }] of rules.entries())
      if (state === name) (on[type] ??= []).push({ guard: `rule${index}`, actions: `rule${index}`, target });
    return { on };
  };
  return setup({
    actions: { start: actionOf({ effects: start }), ...byName(actionOf) },
    guards: byName(guardOf),
  }).createMachine({
    id: address,
    context: ({ input }) => ({ count: 0, fuel, ...input }),
    entry: 'start',
    initial: 'idle',
    states: { idle: stateOf('idle'), busy: stateOf('busy'), done: { type: 'final' } },
  });
}

export const actorsOf = (world) =>
  world.actors.map(({ up, state, context: { count, fuel } }) => ({
    state: up ? state : 'down',
    count,
    fuel,
  }));

/** With no property, and no actor awaited, so that nothing ends a search early. */
export function systemOf(protocol) {
  const { actors, network, faults, maxFaults, fallible, offline, maxInFlight, maxCount } = protocol;
  const specOf = (each) =>
    actor(machineOf(each), {
      host: each.host,
      ...(each.durable && {
        recover: (context) => Object.fromEntries(each.durable.map((field) => [field, context[field]])),
      }),
      ...(each.rules.some(({ type }) => type === 'poke') && { spontaneous: [{ type: 'poke' }] }),
    });
  const boundary = (world) => isWithin(protocol, actorsOf(world), () => world.inFlight.length);
  return {
    actors: Object.fromEntries(actors.map((each) => [each.address, specOf(each)])),
    network,
    offline,
    explore: { faults, maxFaults, hosts: fallible, ...((maxInFlight || maxCount) && { boundary }) },
  };
}

/** Gives `judge` each note with the memory from before it. */
export const remembering = (judge) =>
  monitor(
    'notes',
    ({ by, note }, world, memory) => {
      const verdict = judge(by, note.value, memory.value, world);
      memory.value = remember(memory.value, note.value);
      return verdict;
    },
    { value: 0 },
  );

/** The system with this claim as the one thing that can fail. */
export function withClaim(system, { actors }, { kind, facts, memory }) {
  if (kind === 'deadlock') {
    const specs = actors.map(({ address, awaited }) => [address, { ...system.actors[address], awaited }]);
    return { ...system, actors: Object.fromEntries(specs) };
  }
  const holds = (world) => allHold(facts, actorsOf(world));
  const property = {
    always: always('claim', (world) => !holds(world)),
    monitor: remembering((_by, _value, before) => before !== memory),
    eventually: eventually('claim', holds),
    alwaysEventually: alwaysEventually('claim', holds),
  }[kind];
  return { ...system, properties: [property] };
}
