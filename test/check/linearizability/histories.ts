/** Models, histories for them, and a judge that shares no code with the checker. */
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { lockModel, mapModel, Random, registerModel } from '../../../src/index.ts';
import { copyOfMemory } from '../../../src/kernel/invariants.ts';

const { readOnly, ...plainRegister } = registerModel();
const registerCall = (n) =>
  [{ type: 'read' }, { type: 'write', value: n % 2 }, { type: 'cas', from: n % 2, to: n % 5 }][n % 3];

/** Each has a model, and makes a call of a number. Several change their states in place. */
export const kinds = {
  register: [registerModel(), registerCall],
  'register without hints': [plainRegister, registerCall],
  map: [
    mapModel(),
    (n) => ({ type: ['get', 'put', 'get', 'put', 'delete'][n % 5], key: [n % 2], value: { n: n % 3 } }),
  ],
  lock: [lockModel(), (n) => ({ type: n % 2 ? 'acquire' : 'release', owner: n % 3 })],
  queue: [
    { initial: [], apply: (state, n) => ({ state, result: n ? void state.push(n) : state.shift() }) },
    (n) => n % 3,
  ],
  counter: [
    { initial: 0, apply: (state, n) => ({ state: (state + n) % 4, result: n ? null : state }) },
    (n) => n % 3,
  ],
  set: [
    {
      initial: new Set(),
      apply: (state, n) => (n ? { state: state.add(n), result: null } : { state, result: state }),
    },
    (n) => n % 4,
  ],
  'Map as a queue': [
    {
      initial: new Map(),
      apply(state, n) {
        if (n) return { state: state.set(n, {}), result: null };
        const [oldest] = state.keys();
        state.delete(oldest);
        return { state, result: oldest };
      },
    },
    (n) => n % 4,
  ],
};

/** An object that acts on each call at a random moment. `pick(n)` is below n. One result in `lies` is an older one. */
export function record(model, callOf, pick, { operations, processes, unsure = 6, lies = 0 }) {
  const [events, results, lost] = [[], [], []];
  const [states, open] = [new Map(), new Map()];
  const act = (call) => {
    const key = JSON.stringify(model.key?.(call));
    const before = states.has(key) ? states.get(key) : structuredClone(model.initial);
    const { state, result } = model.apply(before, call);
    states.set(key, state);
    return results[results.push(structuredClone(result)) - 1];
  };
  for (let begun = 0; begun < operations || (open.size > 0 && pick(12) > 0);) {
    const process = pick(processes);
    const operation = open.get(process);
    if (lost.length > 0 && pick(10) === 0) act(lost.pop());
    if (!operation) {
      if (begun === operations) continue;
      const call = callOf(pick(30), begun++);
      open.set(process, { call });
      events.push({ process, type: 'invoke', call });
    } else if (unsure && pick(2 * unsure) === 0) {
      const acted = 'result' in operation;
      const type = (!acted || (lies && pick(lies) === 0)) && pick(3) === 0 ? 'fail' : 'info';
      if (!acted && type === 'info' && pick(2)) lost.push(operation.call);
      events.push({ process, type });
      open.delete(process);
    } else if ('result' in operation) {
      const result = lies && pick(lies) === 0 ? results[pick(results.length)] : operation.result;
      events.push({ process, type: 'ok', result });
      open.delete(process);
    } else operation.result = act(operation.call);
  }
  return events;
}

export function picker(seed) {
  const random = new Random(seed, 'history');
  return (count) => random.below(count);
}

export const smallHistories = (model, callOf) =>
  fc
    .record({
      seed: fc.noBias(fc.nat()),
      operations: fc.integer({ min: 3, max: 7 }),
      processes: fc.integer({ min: 2, max: 4 }),
    })
    .map(({ seed, ...size }) => record(model, callOf, picker(seed), { ...size, lies: 2 }));

/** Tries every permutation. An operation whose invocation `isFree` may return anything, or have no effect. */
export function bruteForce(model, events, isFree = () => false) {
  const operations = events.flatMap(({ type, process, call }, from) => {
    if (type !== 'invoke') return [];
    const at = events.findIndex((other, index) => index > from && other.process === process);
    const end = events[at] ?? { type: 'info' };
    const to = end.type === 'ok' ? at : Infinity;
    return end.type === 'fail'
      ? []
      : [{ call, from, to, binds: end.type === 'ok' && !isFree(from), result: end.result }];
  });
  const extend = (states, left) =>
    left.every(({ binds }) => !binds) ||
    left.some((next) => {
      if (left.some(({ binds, to }) => binds && to < next.from)) return false;
      const key = JSON.stringify(model.key?.(next.call) ?? null);
      const { state, result } = model.apply(
        structuredClone(key in states ? states[key] : model.initial),
        next.call,
      );
      if (next.binds && !isDeepStrictEqual(result, next.result)) return false;
      return extend(
        { ...states, [key]: state },
        left.filter((other) => other !== next && other.to > next.from),
      );
    });
  return extend({}, operations);
}

/** Notes the events, and gives the first complaint and the memory. With `copying`, each note gets a new copy of that. */
export function hear(property, events, copying = false) {
  let memory = copyOfMemory(property, property.memory);
  for (const [at, { process, ...note }] of events.entries()) {
    if (copying) memory = copyOfMemory(property, memory);
    const reason = property.test({ by: `p${process}`, note }, undefined, memory);
    if (reason !== true) return { at, reason, memory };
  }
  return { memory };
}
