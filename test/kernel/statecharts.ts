/** Random statecharts, whose actions and guards are names that `chart-parts.ts` gives a meaning. */
import fc from 'fast-check';
import { changes, tests } from './chart-parts.ts';

const action = fc.constantFrom(...Object.keys(changes).filter((name) => !['burn', 'toggle'].includes(name)));
const actions = fc.array(action, { maxLength: 2 });
const guard = fc.oneof(
  { weight: 3, arbitrary: fc.constant(undefined) },
  { weight: 2, arbitrary: fc.constantFrom(...Object.keys(tests).filter((name) => name !== 'fuelled')) },
  fc.constantFrom('both', 'either', 'inFirst'),
);
const transition = fc.record({
  reach: fc.constantFrom('none', 'sibling', 'sibling', 'sibling', 'anywhere', 'history'),
  target: fc.nat(30),
  guard,
  reenter: fc.boolean(),
  raises: fc.constantFrom(false, false, false, true),
  actions,
});

/** A list of one, or else of none, at these odds. */
const maybe = (arbitrary, some, none) =>
  fc.oneof({ weight: none, arbitrary: fc.constant([]) }, { weight: some, arbitrary: fc.tuple(arbitrary) });

const node = (kinds, fields) =>
  fc.record({
    kind: fc.constantFrom(...kinds),
    entry: maybe(action, 1, 1),
    exit: maybe(action, 1, 1),
    always: maybe(transition, 1, 7),
    after: maybe(transition, 1, 5),
    ...fields,
  });
const leaf = node(['plain', 'plain', 'plain', 'final', 'final', 'shallow', 'deep'], {
  a: fc.array(transition, { maxLength: 2 }),
  b: maybe(transition, 1, 1),
  // Eventless transitions that wait for the same flag, so that one event enables them in several regions.
  armed: maybe(action, 4, 1),
});
// A parent's transitions are rarer, since they put all its regions back in step.
const parent = (kinds, child, maxLength) =>
  node(kinds, {
    children: fc.array(child, { minLength: 2, maxLength }),
    a: maybe(transition, 1, 4),
    b: maybe(transition, 1, 4),
    onDone: maybe(transition, 3, 1),
  });
const mostly = (usual, rare) => fc.oneof(rare, { weight: 6, arbitrary: usual });
const lower = parent(['plain', 'plain', 'parallel'], leaf, 2);
const upper = parent(['plain'], mostly(leaf, lower), 3);
const regions = parent(['parallel'], upper, 2);
// Regions that all end, so that a parallel state is done.
const ending = node(['plain'], {
  children: fc.tuple(
    leaf,
    leaf.map((last) => ({ ...last, kind: 'final' })),
  ),
  a: fc.constant([]),
  b: fc.constant([]),
  onDone: maybe(transition, 1, 4),
});
const fork = parent(['parallel'], ending, 2);

export const shapes = fc.oneof(
  { weight: 3, arbitrary: regions },
  parent(['parallel'], parent(['plain'], leaf, 2), 3),
  { weight: 3, arbitrary: parent(['plain'], fc.oneof(leaf, leaf, lower, upper, fork), 2) },
);

/** Gives each state an id, and its kind where that is allowed: a region or an initial state is a plain one. */
function label({ children = [], ...shape }, all, special = false) {
  const kind = special || children.length > 0 ? shape.kind : 'plain';
  const state = { armed: [], ...shape, kind, id: `s${all.length}` };
  all.push(state);
  state.children = children.map((child, index) => label(child, all, kind !== 'parallel' && index > 0));
  return state;
}

const isHistory = ({ kind }) => kind === 'shallow' || kind === 'deep';

/** The config of a machine, with the actions and guards that `parts` makes of names. Whatever could loop burns fuel. */
export function statechart(shape, parts) {
  const all = [];
  const root = label(shape, all);
  const actionsOf = (names) => names.map(parts.action);

  const build = (state, siblings) => {
    const { id, kind, children } = state;
    if (isHistory(state)) return { id, type: 'history', history: kind };
    const common = { id, entry: actionsOf(state.entry), exit: actionsOf(state.exit) };
    if (kind === 'final') return { ...common, type: 'final' };

    const targets = { none: [], sibling: siblings, anywhere: all.slice(1), history: all.filter(isHistory) };
    const edge = (loops) => (each) => {
      const { reach, target, reenter, raises } = each;
      const to = targets[reach][target % targets[reach].length];
      const limited = loops || raises;
      return {
        ...(to && { target: `#${to.id}`, reenter }),
        guard: parts.guard([...(limited ? ['fuelled'] : []), ...(each.guard ? [each.guard] : [])]),
        actions: actionsOf([...(limited ? ['burn'] : []), ...each.actions, ...(raises ? ['raise'] : [])]),
      };
    };
    const target = siblings.indexOf(state) + 1;
    const armed = state.armed.map((name) => ({ reach: 'sibling', target, guard: 'armed', actions: [name] }));
    const always = [...armed, ...(state === root ? [] : state.always)];
    // The root declares each event, since swapmeet refuses one that no state does.
    const declared = state === root ? [{}] : [];
    return {
      ...common,
      ...(children.length > 0 && {
        states: Object.fromEntries(children.map((child) => [child.id, build(child, children)])),
        ...(kind === 'parallel' ? { type: 'parallel' } : { initial: children[0].id }),
      }),
      on: {
        a: [...state.a.map(edge(false)), ...declared],
        b: [...state.b.map(edge(false)), ...declared],
        ...(state === root && { toggle: { actions: actionsOf(['toggle']) } }),
      },
      ...(always.length > 0 && { always: always.map(edge(true)) }),
      ...(state.after.length > 0 && { after: { 2: state.after.map(edge(true)) } }),
      ...(children.length > 0 && state !== root && { onDone: state.onDone.map(edge(true)) }),
    };
  };
  return build(root, []);
}
