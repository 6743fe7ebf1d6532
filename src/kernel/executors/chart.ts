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
import { hashText } from '../digest.ts';
import type { Address } from '../world.ts';
import { START, type Host } from './calls.ts';
import { Clauses, type Rulings } from './clauses.ts';
import { Direct, type Driver } from './driver.ts';
import { stateNodes, transitionName, transitionsOf } from './nodes.ts';
import type { Plan } from './plan.ts';
import type { Origin } from './runtime.ts';
import { Supervisor } from './supervisor.ts';
import { traitsOf, type Traits } from './traits.ts';
import { Turn } from './turn.ts';

/** Beyond this many types of event, such as one for each child's id, their kinds are made anew each time. */
const MOST_KINDS = 10_000;

/** The ends of a message or a timer, where either is a child. Its parent's queue and channels carry it. */
export interface Route {
  readonly from: Address;
  readonly to: Address;
  /** The name under which the family knows a timer. */
  readonly timer?: string;
}

export interface EventKind {
  readonly type: string;
  /** The same for all types that the same descriptors cover. */
  readonly index: number;
  readonly hash: number;
  readonly route: Route | undefined;
}

export const routed = (type: string, route: Route): EventKind => ({
  type,
  index: -1,
  hash: hashText(type) ^ hashText(route.to),
  route,
});

/** Where a statechart stands, apart from its context. There is one object for each such place. */
export interface ChartState {
  readonly index: number;
  readonly label: string;
  readonly hash: number;
  readonly done: boolean;
  /** Missing before the machine has started. */
  readonly snapshot: AnyMachineSnapshot | undefined;
  /** By `EventKind.index`. */
  readonly plans: (Plan<ChartState> | undefined)[];
  /** Properties ask the same at every step. */
  readonly matched: Map<string, boolean>;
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
  /** The same machine, rewired, and without a context. */
  readonly machine: AnyStateMachine;
  readonly traits: Traits;
  readonly unstarted: ChartState = {
    index: 0,
    label: 'down',
    hash: 0,
    done: false,
    snapshot: undefined,
    plans: [],
    matched: new Map(),
  };
  readonly start: EventKind = { type: START, index: 0, hash: 0, route: undefined };
  /** Made once, since coverage compares them at every step. */
  readonly transitionNames: ReadonlyMap<AnyTransitionDefinition, string>;
  private readonly clauses: Clauses;
  private readonly supervisor: Supervisor;
  private readonly order: RegionOrder;
  private readonly descriptors: readonly string[];
  /** The descriptors of the states that are active in each place. */
  private readonly heard = new Map<ChartState, readonly string[]>();
  private readonly kinds = new Map<string, EventKind>();
  private readonly indexes = new Map<string, number>();
  private readonly states = new Map<string, ChartState>();
  private readonly byIndex = [this.unstarted];

  constructor(source: AnyStateMachine, order: RegionOrder) {
    this.source = source;
    this.order = order;
    this.traits = traitsOf(source);
    this.descriptors = descriptorsOf(stateNodes(source.root));
    this.machine = createMachine({ ...source.config, context: {} }, source.implementations);
    const transitions = stateNodes(this.machine.root).flatMap(transitionsOf);
    this.transitionNames = new Map(transitions.map((each) => [each, transitionName(each)]));
    this.supervisor = new Supervisor(this.machine, this.traits);
    this.clauses = new Clauses(this.machine, this.transitionNames);
  }

  /** For work in which XState comes to actions and guards. It adds to `rulings` what settles each guard. */
  drive<T>(driver: Driver, rulings: Rulings | undefined, work: () => T): T {
    return this.supervisor.drive(driver, () => this.clauses.noting(rulings, work));
  }

  /** As the machine gives it, so not yet the actor's own. */
  initialContext(given: Origin): MachineContext {
    const { context = {} } = this.source.config as { context?: unknown };
    return (typeof context === 'function' ? context(given) : context) as MachineContext;
  }

  namesOf(taken: readonly AnyTransitionDefinition[]): string[] {
    return taken.map((each) => this.transitionNames.get(each) ?? transitionName(each));
  }

  /** Undefined for an event that no state of the machine declares. */
  kindOf(type: string): EventKind | undefined {
    return this.kinds.get(type) ?? this.declare(type);
  }

  /** Also for an event that no state declares, which XState still follows with eventless transitions. */
  anyKindOf(type: string): EventKind {
    return this.kindOf(type) ?? this.kind(type, []);
  }

  stateAt(index: number): ChartState {
    return this.byIndex[index] ?? this.unstarted;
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
      const bare = { ...snapshot, _nodes: nodes, output: undefined } as AnyMachineSnapshot;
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
      this.byIndex.push(state);
    }
    return state;
  }

  /** Whether the machine would act on the event. */
  can({ place, context }: Pick<Local, 'place' | 'context'>, event: EventObject, io: Host): boolean {
    // XState is slow to say no, and the checker asks about every spontaneous event.
    let heard = this.heard.get(place);
    if (!heard) this.heard.set(place, (heard = descriptorsOf(place.snapshot?._nodes.flatMap(lineage) ?? [])));
    if (!heard.some((descriptor) => covers(descriptor, event.type))) return false;
    const driver = new Direct(new Turn(io, { context }, event, false));
    return this.drive(driver, io.rulings, () => place.snapshot?.can(event) ?? false);
  }

  private declare(type: string): EventKind | undefined {
    const covering = typeof type === 'string' ? this.descriptors.filter((each) => covers(each, type)) : [];
    if (covering.length === 0) return undefined;
    const kind = this.kind(type, covering);
    if (this.kinds.size < MOST_KINDS) this.kinds.set(type, kind);
    return kind;
  }

  private kind(type: string, covering: readonly string[]): EventKind {
    // XState treats these three apart, whatever the machine declares.
    const key = [/^xstate\.(error\.actor|stop$|init$)/.exec(type)?.[0], ...covering].join('\n');
    const index = this.indexes.get(key) ?? this.indexes.size + 1;
    this.indexes.set(key, index);
    return { type, index, hash: hashText(type), route: undefined };
  }
}

export function declaredKind(chart: Chart, from: Address, to: Address, type: string): EventKind {
  const kind = chart.kindOf(type);
  if (kind) return kind;
  throw new Error(
    `${from} sent the event ${JSON.stringify(type)} to ${to}, whose machine never declares it ` +
      `(it declares: ${chart.declared.join(', ') || 'nothing'})`,
  );
}
