/** Random families of plain XState machines, three generations deep. Whatever could loop burns fuel. */
import fc from 'fast-check';
import { and, assign, cancel, createMachine, enqueueActions, forwardTo, fromTransition, raise } from 'xstate';
import { sendParent, sendTo, spawnChild, stateIn, stopChild } from 'xstate';

export const plainId = (text) => text.replace(/x:\d+/g, 'x');
/** An actor has none while it starts. */
function snapshotOf(ref) {
  try {
    return ref?.getSnapshot();
  } catch {
    return undefined;
  }
}

/** XState leaves the status of a child that was stopped before its start at `active`. */
const isActive = (ref) => snapshotOf(ref)?.status === 'active' && ref._processingStatus !== 2;
const input = ({ context }) => ({ n: context.n });
const ifActive = (find, action) =>
  enqueueActions((args) => void (isActive(find(args)) && args.enqueue(action)));
const theKid = ({ self }) => snapshotOf(self)?.children.kid;
const theRef = ({ context }) => context.ref;
const bySystemId = ({ system }) => system.get('famous');
const withRef = (action) => enqueueActions(({ context, enqueue }) => void (context.ref && enqueue(action)));

const anywhere = {
  count: assign({ n: ({ context }) => (context.n + 1) % 3 }),
  add: { type: 'add', params: ({ context }) => ({ by: context.n + 1 }) },
  note: sendTo(
    ({ system }) => system.get('sink'),
    ({ context, self }) => ({ type: 'note', by: plainId(self.id), n: context.n }),
  ),
  raise: raise(({ context }) => ({ type: context.n ? 'a' : 'b' })),
  toSelf: sendTo(({ self }) => self, { type: 'b' }),
  later: raise({ type: 'a' }, { delay: ({ context }) => 1 + context.n, id: 'later' }),
  cancel: cancel('later'),
  toSystem: ifActive(bySystemId, sendTo(bySystemId, { type: 'b' })),
  enqueue: enqueueActions(({ enqueue, check }) => {
    if (check(stateIn('s1'))) enqueue.raise({ type: 'b' });
    if (check({ type: 'is', params: { n: 0 } })) enqueue.assign({ n: 2 });
  }),
  keepSender: assign({ ref: ({ context, event }) => event.sender ?? context.ref }),
  toRef: withRef(sendTo(theRef, { type: 'a' })),
  toRefLater: withRef(sendTo(theRef, { type: 'b' }, { delay: 3, id: 'later' })),
  sendAtOnce: ({ context }) => context.ref?.send({ type: 'b' }),
  peek: assign({ n: ({ context: { ref, n } }) => (isActive(ref) ? (ref.getSnapshot().context?.n ?? n) : n) }),
  peekAtEnded: assign({
    n: ({ context: { ref, n } }) =>
      snapshotOf(ref)?.status === 'done' ? (snapshotOf(ref).output ?? 0) % 3 : n,
  }),
  compare: assign({ n: ({ context, event }) => Number(!!event.sender && event.sender === context.ref) }),
};
const ofParents = {
  spawn: assign({ ref: ({ spawn }) => spawn('child', { input }) }),
  spawnNamed: assign({ ref: ({ spawn }) => spawn('child', { id: 'worker', input, syncSnapshot: true }) }),
  spawnChild: spawnChild('child', { id: 'worker', input }),
  spawnAndForget: spawnChild('promise', { input }),
  stopWorker: stopChild('worker'),
  stopRef: enqueueActions(({ context: { ref }, self, enqueue }) => {
    if (ref && snapshotOf(self)?.children[ref.id] === ref && isActive(ref)) enqueue.stopChild(ref);
  }),
  toKid: sendTo('kid', { type: 'a' }),
  toActiveKid: ifActive(theKid, sendTo(theKid, { type: 'b' })),
  forward: enqueueActions(({ enqueue, ...args }) => {
    if (isActive(theKid(args)) && args.event.type.length === 1) enqueue(forwardTo(theKid));
  }),
};
const ofChildren = {
  toParent: sendParent({ type: 'a' }),
  toParentLater: sendParent({ type: 'b' }, { delay: 2 }),
  introduce: sendParent(({ self }) => ({ type: 'b', sender: self })),
  fail() {
    throw new Error('broken');
  },
};
const actions = { ...anywhere, ...ofParents, ...ofChildren };
/** These use no reference, and a family with no others lets a child share its own with the one that it replaces. */
const blindNames =
  'count add raise later cancel enqueue spawnChild spawnAndForget stopWorker toKid toParent toParentLater fail';
export const actionNames = Object.keys(actions);

const maybe = (arbitrary, some = 1, none = 1) =>
  fc.oneof({ weight: none, arbitrary: fc.constant(undefined) }, { weight: some, arbitrary });

function shapeAt(depth) {
  const own = { ...(depth < 2 && ofParents), ...(depth > 0 && ofChildren) };
  const often = Object.keys(own).filter((name) => name !== 'toKid' && name !== 'fail');
  const action = fc.constantFrom(...Object.keys({ ...anywhere, ...own }), ...often, 'note', 'keepSender');
  const some = fc.array(action, { maxLength: 3 });
  const transition = fc.record({
    target: fc.constantFrom(undefined, undefined, 's0', 's1', 's1', depth > 0 ? 'end' : 's0'),
    reenter: fc.boolean(),
    guard: fc.constantFrom(undefined, undefined, undefined, 0, 1),
    actions: some,
  });
  const invoke = fc.record({
    src: fc.constantFrom(...(depth < 2 ? ['child', 'child', 'child'] : []), 'promise', 'callback', 'reducer'),
    systemId: fc.constantFrom(undefined, undefined, depth === 0 ? 'famous' : undefined),
    greets: fc.boolean(),
    onDone: maybe(transition, 4),
    onError: maybe(transition, depth > 0 ? 1 : 12),
    onSnapshot: maybe(transition, 1, 2),
  });
  const state = fc.record({
    entry: fc.array(action, { maxLength: 1 }),
    exit: fc.array(action, { maxLength: 1 }),
    invoke: maybe(invoke, depth < 2 ? 3 : 1),
    after: maybe(transition),
    always: maybe(transition, 1, 9),
    a: transition,
    b: transition,
  });
  return fc.record({ s0: state, s1: state, spawnsFirst: fc.constantFrom(false, false, false, depth < 2) });
}

export const families = fc.record({
  shapes: fc.tuple(shapeAt(0), shapeAt(1), shapeAt(2)),
  blind: fc.constantFrom(false, false, false, true),
});

/** What a `promise` gives for its input, and what a `callback` sends. */
export const outcomesOf = ({ n }) => [{ output: n + 1 }, { error: new Error('declined') }];
export const CALLBACK_EVENTS = [{ type: 'b' }, { type: 'a' }];

const describe = ({ type, output, error, snapshot }) =>
  plainId([type, output, error?.message, snapshot?.context?.n, snapshot?.value].join(' ').trim());

/** With `logs`, each machine keeps all the events that it has acted on, so that any difference in order shows. */
export function machineOf(family, options, depth = 0) {
  const { shapes, blind } = family;
  const { services, fuel, logs, used } = options;
  const { spawnsFirst, ...states } = shapes[depth];
  const burn = assign(({ context, event }) => ({
    fuel: context.fuel - 1,
    log: logs ? `${context.log}, ${describe(event)}` : describe(event),
  }));
  const named = (names) =>
    names
      .filter((name) => !blind || blindNames.split(' ').includes(name))
      .flatMap((name) => [actions[name], () => used?.add(name)]);
  const edge = (shape) =>
    shape && {
      target: shape.target,
      reenter: shape.reenter,
      guard:
        shape.guard === undefined
          ? 'fuelled'
          : and(['fuelled', { type: 'is', params: () => ({ n: shape.guard }) }]),
      actions: [burn, ...named(shape.actions)],
    };
  const build = ({ entry, exit, invoke, after, always, a, b }) => ({
    entry: named([...entry, ...(invoke?.greets ? ['toKid'] : [])]),
    exit: named(exit),
    ...(invoke && {
      invoke: {
        id: 'kid',
        src: invoke.src,
        systemId: invoke.systemId,
        input,
        onDone: edge(invoke.onDone),
        onError: invoke.onError && [edge(invoke.onError), {}],
        // A callback's never changes. Its stand-in repeats it a moment later than XState would.
        onSnapshot: invoke.src === 'callback' ? undefined : edge(invoke.onSnapshot),
      },
    }),
    ...(after && { after: { wait: edge(after) } }),
    ...(always && { always: edge(always) }),
    on: {
      a: edge(a),
      b: edge(b),
      'xstate.snapshot.worker': edge({ actions: [] }),
      'xstate.done.actor.*': edge({ actions: [] }),
    },
  });
  const fresh = (input) => ({ n: input?.n ?? 0, fuel: fuel[depth], log: '' });
  return createMachine(
    {
      id: `m${depth}`,
      context: blind
        ? ({ input }) => fresh(input)
        : ({ input, spawn }) => ({
            ...fresh(input),
            ref: spawnsFirst ? spawn('child', { input: { n: 1 } }) : undefined,
          }),
      initial: 's0',
      states: {
        s0: build(states.s0),
        s1: build(states.s1),
        end: { type: 'final', output: ({ context }) => context.n },
      },
      on: depth === 0 ? { 'xstate.error.actor.*': { guard: ({ event }) => event.actorId !== 'kid' } } : {},
      output: ({ event }) => event.output + 10,
    },
    {
      actors: {
        ...services,
        reducer: fromTransition(
          (state, { type }) => (type === 'a' ? { n: (state.n + 1) % 2 } : state),
          ({ input }) => ({ n: input.n % 2 }),
        ),
        ...(depth < 2 && { child: machineOf(family, options, depth + 1) }),
      },
      actions: { add: assign(({ context }, { by }) => ({ n: (context.n + by) % 3 })) },
      guards: { fuelled: ({ context }) => context.fuel > 0, is: ({ context }, { n }) => context.n === n },
      delays: { wait: ({ context }) => 2 + context.n },
    },
  );
}
