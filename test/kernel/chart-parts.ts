/** The actions and guards of generated statecharts. Each is written once, and wrapped for whoever runs it. */
import { and, assign, not, or, raise, sendTo, stateIn } from 'xstate';
import { recipes } from '../../src/index.ts';

export const freshContext = (exotic) => ({
  spare: 0,
  n: 0,
  fuel: 4,
  armed: false,
  marks: '',
  zero: 0,
  list: [],
  kept: null,
  nested: { first: 0, second: 0 },
  map: new Map([
    [0, { hits: 0 }],
    [1, { hits: 0 }],
  ]),
  set: new Set([0, 1]),
  ...(exotic && { date: new Date(0), bytes: new Uint8Array(2) }),
});

export const changes = {
  count: (context) => context.n++,
  burn: (context) => context.fuel--,
  toggle: (context) => Object.assign(context, { armed: !context.armed, fuel: 4 }),
  draw: (context, _event, io) => (context.n += io.choose(3)),
  // The payload aliases the context, which then changes.
  share(context, _event, io) {
    io.send('sink', { type: 'note', list: context.list, zero: context.zero, map: context.map });
    if (context.list.push(context.n) > 2) context.list.shift();
  },
  keepEvent: (context, event) => event.payload && (context.kept = event),
  keepPart: (context, event) => event.payload && (context.kept = event.payload),
  changeKept: ({ kept }) => kept && (kept.payload ?? kept).hits++,
  remove: (context) => delete context.spare,
  restore: (context) => (context.spare ??= context.n),
  moveField({ nested }) {
    const [[key, value]] = Object.entries(nested);
    Reflect.deleteProperty(nested, key);
    nested[key] = value;
  },
  changeMap({ map, n }) {
    if (map.has(n % 3)) map.get(n % 3).hits++;
    else map.set(n % 3, { hits: 0 });
  },
  changeSet: ({ set, n }) => set.delete(n % 3) || set.add(n % 3),
  reorder({ map, set }) {
    const [[key, value]] = map;
    map.delete(key);
    map.set(key, value);
    const [first] = set;
    if (set.delete(first)) set.add(first);
  },
  negate: (context) => (context.zero = -context.zero),
  changeDate: ({ date }) => date?.setTime(date.getTime() + 1),
  changeBytes: ({ bytes, n }) => bytes && bytes[n % 2]++,
};

export const tests = {
  fuelled: ({ fuel }) => fuel > 0,
  armed: ({ armed }) => armed,
  even: ({ n }) => n % 2 === 0,
  onA: (_context, event) => event.type === 'a',
  hasSpare: (context) => 'spare' in context,
  untouched: (_context, event) => !event.payload?.hits,
};

/** Each action leaves a mark of itself and of what it saw, so any difference in order shows in the context. */
const marking = (name) => (context, event, io) => {
  changes[name](context, event, io);
  context.marks += ` ${name}:${event.type}${event.payload?.hits ? '!' : ''}${'spare' in context ? '' : '-'}`;
};

const inlineGuard = (name) => (args) => tests[name](args.context, args.event);

function partsOf(action, guard) {
  const compound = {
    both: () => and([guard('even'), not(guard('onA'))]),
    either: () => or([guard('armed'), not(guard('hasSpare'))]),
    inFirst: () => stateIn('#s1'),
  };
  const one = (name) => compound[name]?.() ?? guard(name);
  return {
    action: (name) => (name === 'raise' ? raise({ type: 'b' }) : action(name)),
    guard: (names) => (names.length > 1 ? and(names.map(one)) : names[0] && one(names[0])),
  };
}

const each = (functions, make) =>
  Object.fromEntries(Object.keys(functions).map((name) => [name, make(name)]));
const { action, guard } = recipes();

/** Leaves the names in the chart, for `asRecipes` or `inPlace` to implement. */
export const named = partsOf(String, String);

export const asRecipes = {
  actions: each(changes, (name) => action(marking(name))),
  guards: each(tests, (name) => guard(tests[name])),
};

/**
 * Plain JavaScript on XState's own context. Each is an `assign` of nothing, since a recipe counts as one for the
 * eventless loop, and since XState would put a plain action off until after the guards of the first step.
 */
export const inPlace = (io) => ({
  actions: each(changes, (name) => assign(({ context, event }) => (marking(name)(context, event, io), {}))),
  guards: each(tests, inlineGuard),
});

const note = sendTo(
  ({ system }) => system.get('sink'),
  ({ context: { list, zero, map } }) => ({ type: 'note', list, zero, map }),
);
const immutable = (name) =>
  assign(({ context, event }) => {
    const copy = structuredClone({ context, event });
    marking(name)(copy.context, copy.event, { choose: () => 1 });
    return copy.context;
  });

/** An ordinary machine, which knows nothing of swapmeet. */
export const ordinary = partsOf((name) => (name === 'share' ? note : immutable(name)), inlineGuard);
