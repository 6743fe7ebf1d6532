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
import { copy } from '../data.ts';
import { hashText } from '../digest.ts';
import type { Effects } from '../effects.ts';
import type { Plan } from './plan.ts';
import { actorRef, refuseSpawn } from './scope.ts';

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

export type Executor = (local: Local, kind: EventKind, event: EventObject, io: Effects) => void;

export function stateNodes(node: AnyStateNode): AnyStateNode[] {
  return [node, ...Object.values<AnyStateNode>(node.states).flatMap(stateNodes)];
}

export function transitionsOf(node: AnyStateNode): AnyTransitionDefinition[] {
  return [...[...node.transitions.values()].flat(), ...(node.always ?? [])];
}

/** The name of a named action or guard, or undefined for an inline function. */
export function nameOf(reference: unknown): string | undefined {
  if (typeof reference === 'string') return reference;
  return typeof reference === 'object' && reference ? (reference as { type: string }).type : undefined;
}

/** As coverage reports and diagrams show it: `node.idle: fault [full] -> node.evicting`. */
export function transitionName({ source, eventType, guard, target }: AnyTransitionDefinition): string {
  const condition = guard ? ` [${nameOf(guard) ?? 'guard'}]` : '';
  const targets = target?.length ? ` -> ${target.map((node) => node.id).join(', ')}` : '';
  return `${source.id}: ${eventType || 'always'}${condition}${targets}`;
}

function leaves(value: StateValue): string[] {
  if (typeof value === 'string') return [value];
  return Object.entries(value).flatMap(([key, inner]) => {
    const below = leaves(inner ?? {});
    return below.length ? below.map((leaf) => `${key}.${leaf}`) : [key];
  });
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
  private readonly descriptors: readonly string[];
  private readonly kinds = new Map<string, EventKind>();
  private readonly states = new Map<string, ChartState>();

  constructor(source: AnyStateMachine) {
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
    this.descriptors = [...new Set(nodes.flatMap((node) => [...node.transitions.keys()]))];
    const context = ({ self }: { self: unknown }): MachineContext =>
      (self as { context: MachineContext }).context;
    this.machine = createMachine({ ...source.config, context }, source.implementations);
    const transitions = stateNodes(this.machine.root).flatMap(transitionsOf);
    this.transitionNames = new Map(transitions.map((each) => [each, transitionName(each)]));
  }

  initialContext(address: string, input: unknown): MachineContext {
    const { context = {} } = this.source.config as { context?: unknown };
    const made: unknown =
      typeof context === 'function'
        ? context({ input, self: actorRef(address), spawn: refuseSpawn })
        : context;
    return copy(made as MachineContext);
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
    const key = JSON.stringify([snapshot.value, history]);
    let state = this.states.get(key);
    if (!state) {
      const label = leaves(snapshot.value as StateValue).join(', ');
      const done = snapshot.status === 'done';
      // XState keeps its nodes in the order of entry, and takes parallel regions in that order. Kept as first
      // seen, it would make a run depend on those before it in the process.
      const nodes = snapshot._nodes.toSorted((a, b) => a.order - b.order);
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
  can({ place, context }: Pick<Local, 'place' | 'context'>, event: EventObject): boolean {
    return (
      !place.done && !!place.snapshot && ({ ...place.snapshot, context } as AnyMachineSnapshot).can(event)
    );
  }

  private declare(type: string): EventKind | undefined {
    const matches = (descriptor: string): boolean =>
      descriptor === type ||
      descriptor === '*' ||
      (descriptor.endsWith('.*') && `${type}.`.startsWith(descriptor.slice(0, -1)));
    if (typeof type !== 'string' || !this.descriptors.some(matches)) return undefined;
    const kind = { type, index: this.kinds.size + 1, hash: hashText(type) };
    this.kinds.set(type, kind);
    return kind;
  }
}
