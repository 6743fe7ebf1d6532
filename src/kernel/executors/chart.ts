import {
  createMachine,
  type AnyMachineSnapshot,
  type AnyStateMachine,
  type AnyStateNode,
  type AnyTransitionDefinition,
  type EventObject,
  type MachineContext,
  type StateValue,
} from 'xstate';
import { InputError } from '../../errors.ts';
import { hashText } from '../digest.ts';
import type { Part } from '../rules/delivery-watch.ts';
import type { Call, Host } from './calls.ts';
import { Clauses } from './clauses.ts';
import { nameOf, stateNodes, transitionName, transitionsOf } from './nodes.ts';
import { actorRef, refuseSpawn } from './scope.ts';
import { Supervisor } from './supervisor.ts';

export interface EventKind {
  readonly type: string;
  readonly index: number;
  readonly hash: number;
}

/** Where a statechart stands, apart from its context. There is one object for each such place. */
export interface ChartState {
  readonly index: number;
  readonly label: string;
  readonly hash: number;
  readonly done: boolean;
  /** Missing before the machine has started. */
  readonly snapshot: AnyMachineSnapshot | undefined;
  /** By `EventKind.index`. */
  readonly plans: (Plan | undefined)[];
  /** Properties ask the same at every step. */
  readonly matched: Map<string, boolean>;
}

export type Test = (context: MachineContext, event: EventObject) => unknown;

/** What XState does up to the next guard whose outcome is open, or else to the end of the macrostep. */
export interface Plan {
  readonly outcomes: readonly boolean[];
  first: Call | undefined;
  test: Test | undefined;
  /** Where the test comes from. */
  guard: Part;
  yes: Plan | undefined;
  no: Plan | undefined;
  next: ChartState | undefined;
  /** The macrostep has come round to `next` again, and goes on with that state's plan for the start event. */
  loops: boolean;
  taken: readonly string[];
  rulings: readonly string[];
}

export function isIn({ snapshot, matched }: ChartState, state: StateValue): boolean {
  if (typeof state !== 'string') return snapshot?.matches(state) ?? false;
  let answer = matched.get(state);
  if (answer === undefined) matched.set(state, (answer = snapshot?.matches(state) ?? false));
  return answer;
}

/** The part of an actor that an executor moves on. */
export interface Local {
  place: ChartState;
  context: MachineContext;
  /** The transitions that the last event took. */
  taken: readonly string[];
}

export type Executor = (local: Local, kind: EventKind, event: EventObject, io: Host) => void;

function leaves(value: StateValue): string[] {
  if (typeof value === 'string') return [value];
  return Object.entries(value).flatMap(([key, inner]) => {
    const below = leaves(inner ?? {});
    return below.length ? below.map((leaf) => `${key}.${leaf}`) : [key];
  });
}

/**
 * XState tries the eventless transitions of parallel regions in the order in which their states were entered, so that
 * order is part of where a statechart stands. Runs that were saved without a transcript may rest on the document's.
 */
export type RegionOrder = 'entry' | 'document';

/** Whether it is a leaf from which an eventless transition can start. The order of the others has no effect. */
function mayMoveAlone(leaf: AnyStateNode): boolean {
  if (leaf.type !== 'atomic' && leaf.type !== 'final') return false;
  for (let node: AnyStateNode | undefined = leaf; node; node = node.parent)
    if (node.always?.length) return true;
  return false;
}

function lineage(node: AnyStateNode): AnyStateNode[] {
  return node.parent ? [node, ...lineage(node.parent)] : [node];
}

function descriptorsOf(nodes: readonly AnyStateNode[]): string[] {
  return [...new Set(nodes.flatMap((node) => [...node.transitions.keys()]))];
}

function covers(descriptor: string, type: string): boolean {
  return (
    descriptor === type ||
    descriptor === '*' ||
    (descriptor.endsWith('.*') && `${type}.`.startsWith(descriptor.slice(0, -1)))
  );
}

/** What is known of one machine, whichever actors run it. */
export class Chart {
  readonly source: AnyStateMachine;
  /** The same machine, starting from the context that its executor hands it. */
  readonly machine: AnyStateMachine;
  readonly unstarted: ChartState = {
    index: 0,
    label: 'down',
    hash: 0,
    done: false,
    snapshot: undefined,
    plans: [],
    matched: new Map(),
  };
  readonly start: EventKind = { type: 'xstate.init', index: 0, hash: 0 };
  /** Made once, since coverage compares them at every step. */
  readonly transitionNames: ReadonlyMap<AnyTransitionDefinition, string>;
  readonly clauses: Clauses;
  private readonly supervisor: Supervisor;
  private readonly order: RegionOrder;
  private readonly descriptors: readonly string[];
  /** The descriptors of the states that are active in each place. */
  private readonly heard = new Map<ChartState, readonly string[]>();
  private readonly kinds = new Map<string, EventKind>();
  private readonly states = new Map<string, ChartState>();

  constructor(source: AnyStateMachine, order: RegionOrder) {
    const nodes = stateNodes(source.root);
    const invoking = nodes.find((node) => node.invoke.length > 0);
    if (invoking) {
      const child = nameOf(invoking.invoke[0]?.src) ?? 'an actor';
      throw new InputError(
        `${invoking.id} invokes ${child}: invoked actors, such as promises and callbacks, cannot run on ` +
          'virtual time or be branched; make it an actor of the system, or use a timer',
      );
    }
    this.source = source;
    this.order = order;
    this.descriptors = descriptorsOf(nodes);
    const context = ({ self }: { self: unknown }): MachineContext =>
      (self as { context: MachineContext }).context;
    this.machine = createMachine({ ...source.config, context }, source.implementations);
    const transitions = stateNodes(this.machine.root).flatMap(transitionsOf);
    this.transitionNames = new Map(transitions.map((each) => [each, transitionName(each)]));
    this.supervisor = new Supervisor(this.machine);
    this.clauses = new Clauses(this.machine, this.transitionNames);
  }

  /** For work in which XState calls the actor's own actions and guards. */
  during<T>(io: Host, work: () => T): T {
    return this.supervisor.during(io, () => this.clauses.noting(io.rulings, work));
  }

  /** As the machine gives it, so not yet the actor's own. */
  initialContext(address: string, input: unknown): MachineContext {
    const { context = {} } = this.source.config as { context?: unknown };
    if (typeof context !== 'function') return context as MachineContext;
    return context({ input, self: actorRef(address), spawn: refuseSpawn }) as MachineContext;
  }

  namesOf(taken: readonly AnyTransitionDefinition[]): string[] {
    return taken.map((each) => this.transitionNames.get(each) ?? transitionName(each));
  }

  /** Undefined for an event that no state of the machine declares. */
  kindOf(type: string): EventKind | undefined {
    return this.kinds.get(type) ?? this.declare(type);
  }

  get declared(): readonly string[] {
    return this.descriptors.filter((type) => !type.startsWith('xstate.'));
  }

  intern(snapshot: AnyMachineSnapshot): ChartState {
    const history = Object.entries(snapshot.historyValue).map(([id, nodes]) => [
      id,
      nodes.map((node) => node.id),
    ]);
    const nodes =
      this.order === 'entry' ? snapshot._nodes : snapshot._nodes.toSorted((a, b) => a.order - b.order);
    const numbers = (some: readonly AnyStateNode[]): number[] => some.map(({ order }) => order);
    // The value does not settle the nodes: a move to a history state can leave an ancestor out of them.
    const members = numbers(nodes).sort((a, b) => a - b);
    const key = JSON.stringify([snapshot.value, history, members, numbers(nodes.filter(mayMoveAlone))]);
    let state = this.states.get(key);
    if (!state) {
      const label = leaves(snapshot.value as StateValue).join(', ');
      const done = snapshot.status === 'done';
      const bare = { ...snapshot, _nodes: nodes, context: {} } as AnyMachineSnapshot;
      state = {
        index: this.states.size + 1,
        label,
        hash: hashText(label),
        done,
        snapshot: bare,
        plans: [],
        matched: new Map(),
      };
      this.states.set(key, state);
    }
    return state;
  }

  /** Whether the machine would act on the event. */
  can({ place, context }: Pick<Local, 'place' | 'context'>, event: EventObject, io: Host): boolean {
    // XState is slow to say no, and the checker asks about every spontaneous event.
    let heard = this.heard.get(place);
    if (!heard) this.heard.set(place, (heard = descriptorsOf(place.snapshot?._nodes.flatMap(lineage) ?? [])));
    if (!heard.some((descriptor) => covers(descriptor, event.type))) return false;
    return this.during(io, () => (({ ...place.snapshot, context }) as AnyMachineSnapshot).can(event));
  }

  private declare(type: string): EventKind | undefined {
    if (typeof type !== 'string' || !this.descriptors.some((descriptor) => covers(descriptor, type)))
      return undefined;
    const kind = { type, index: this.kinds.size + 1, hash: hashText(type) };
    this.kinds.set(type, kind);
    return kind;
  }
}
