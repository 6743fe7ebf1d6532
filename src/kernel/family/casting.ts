/** Finds what runs for a `src`: its stand-in, or else the machine or reducer itself. */
import type { AnyStateMachine } from 'xstate';
import { present } from '../../errors.ts';
import type { Chart, RegionOrder } from '../executors/chart.ts';
import { compile, type ExecutorName } from '../executors/compile.ts';
import type { Invocation } from '../executors/traits.ts';
import { RuleError } from '../rules/breaches.ts';
import { isMachine, isReducer, reducerLogic, serviceLogic, type Logic } from './logic.ts';
import { readOutcomes, type StandIn } from './stand-in.ts';

type StandIns = Readonly<Record<string, StandIn>>;

/** The name of any service that has no other. */
const NAMELESS = '(inline)';

interface Role {
  /** As a stand-in would be given for it. */
  readonly name: string;
  readonly original: unknown;
  readonly isReplaced: boolean;
  readonly player: unknown;
}

/** Under which a stand-in may be given, best first. */
function namesOf({ implementations: { actors } }: AnyStateMachine, src: unknown, id: unknown): string[] {
  if (typeof src === 'string') return [src];
  const alias = Object.keys(actors as object).find((name) => actors[name] === src);
  return [alias, id, isMachine(src) ? src.id : NAMELESS].filter((name) => typeof name === 'string');
}

function roleOf(machine: AnyStateMachine, src: unknown, id: unknown, standIns: StandIns): Role {
  const original: unknown = typeof src === 'string' ? machine.implementations.actors[src] : src;
  const names = namesOf(machine, src, id);
  const given = names.find((name) => Object.hasOwn(standIns, name) && (name !== NAMELESS || !isReducer(src)));
  const player = given === undefined ? original : standIns[given];
  return { name: given ?? names[0] ?? NAMELESS, original, isReplaced: given !== undefined, player };
}

const lacksStandIn = ({ isReplaced, player }: Role): boolean =>
  !isReplaced && !isMachine(player) && !isReducer(player);

/** Outcomes that suit the kind of service, as far as the text of XState's own code tells it. */
function sampleFor({ original }: Role, invocation: Invocation | undefined): string {
  const { start, transition } = (original ?? {}) as { start?: unknown; transition?: unknown };
  const failure = invocation?.hearsErrors ? ", { error: new Error('failed') }" : '';
  const observes = String(start).includes('_subscription');
  if (observes && /context:/.test(String(transition))) return `[{ snapshot: 0 }${failure}]`;
  if (!observes && !String(start).includes('sendBack')) return `[{ output: {} }${failure}]`;
  const type = invocation?.node.events.find((each) => !each.startsWith('xstate.') && !each.includes('*'));
  return `[{ ${type === undefined ? 'never: true' : `event: { type: ${JSON.stringify(type)} }`} }${failure}]`;
}

function refusal(
  address: string,
  lacking: readonly (readonly [Role, Invocation?])[],
  caller: string,
): RuleError {
  const samples = new Map(lacking.toReversed().map(([role, call]) => [role.name, sampleFor(role, call)]));
  const names = [...new Set(lacking.map(([{ name }]) => name))];
  const keyOf = (name: string): string => (/^[A-Za-z_$][\w$]*$/.test(name) ? name : JSON.stringify(name));
  return new RuleError(
    `${caller} ${names[0]}, a service whose own code cannot be replayed. Add its possible outcomes to the options ` +
      `of the actor ${address}:\n  standIns: { ${names.map((name) => `${keyOf(name)}: ${samples.get(name)}`).join(', ')} }`,
  );
}

/** An actor's machine and all that its children may run, as far as their definitions tell. */
export function machinesOf({ machine, standIns = {} }: Cast): Set<AnyStateMachine> {
  const machines = new Set([machine]);
  for (const each of machines) {
    const { calls } = compile(each).chart.traits;
    const named = Object.keys(each.implementations.actors as object).map((src) => ({ src, id: undefined }));
    for (const { src, id } of [...calls, ...named]) {
      const { player } = roleOf(each, src, id, standIns);
      if (isMachine(player)) machines.add(player);
    }
  }
  return machines;
}

/** The names of stand-ins that no machine of the system can have a use for. */
export function idleStandIns(casts: readonly Cast[]): string[] {
  const given = casts.filter(({ standIns }) => standIns);
  const idle = new Set(given.flatMap(({ standIns = {} }) => Object.keys(standIns)));
  for (const machine of given.flatMap((cast) => [...machinesOf(cast)])) {
    const { calls, spawnsAnyhow } = compile(machine).chart.traits;
    if (spawnsAnyhow) return [];
    for (const name of Object.keys(machine.implementations.actors as object)) idle.delete(name);
    for (const { src, id } of calls) for (const name of namesOf(machine, src, id)) idle.delete(name);
  }
  return [...idle].filter((name) => name !== NAMELESS);
}

export const takesReferences = (cast: Cast): boolean =>
  [...machinesOf(cast)].some((machine) => compile(machine).chart.traits.takesReferences);

interface Cast {
  readonly machine: AnyStateMachine;
  readonly standIns?: StandIns | undefined;
}

/** Refuses a bad stand-in, and names at once all that are missing for what the statecharts invoke. */
export function requireStandIns(address: string, { machine, standIns = {} }: Cast): void {
  for (const [name, standIn] of Object.entries(standIns)) {
    if (isMachine(standIn) || isReducer(standIn) || typeof standIn === 'function') continue;
    if ('transition' in Object(standIn))
      throw new RuleError(
        `the stand-in for ${name} is a service itself; give a list of outcomes, or a machine`,
      );
    readOutcomes(name, standIn);
  }
  const lacking: [Role, Invocation][] = [];
  const machines = new Set([machine]);
  for (const each of machines) {
    for (const call of compile(each).chart.traits.calls) {
      const role = roleOf(each, call.src, call.id, standIns);
      if (isMachine(role.player)) machines.add(role.player);
      // A computed id may yet name a stand-in.
      else if (lacksStandIn(role) && typeof call.id !== 'function') lacking.push([role, call]);
    }
  }
  if (lacking[0]) throw refusal(address, lacking, `${lacking[0][1].node.id} invokes`);
}

export interface Stage {
  readonly executor: ExecutorName;
  readonly order: RegionOrder | undefined;
  /** What saved states have run, but for stand-ins, by key. */
  readonly saved: Map<string, Logic>;
  numberOf(logic: object): number;
}

/** The logic of one actor's children. */
export class Casting {
  private readonly address: string;
  private readonly standIns: StandIns;
  private readonly stage: Stage;
  private readonly byPlayer = new WeakMap<object, Map<string, Logic>>();

  constructor(address: string, stage: Stage, standIns: StandIns = {}) {
    this.address = address;
    this.standIns = standIns;
    this.stage = stage;
  }

  /** For a child that a machine with this chart starts. */
  logicFor(chart: Chart, src: unknown, id: string | undefined): Logic {
    const role = roleOf(chart.source, src, id, this.standIns);
    if (!lacksStandIn(role)) return this.logicOf(role);
    const call = chart.traits.calls.find((each) => each.src === src);
    throw refusal(this.address, [call ? [role, call] : [role]], `${chart.source.id} starts`);
  }

  /** Remembers it for `recall`, which a run that keeps no state does not need. */
  keyOf(logic: Logic): string {
    this.stage.saved.set(logic.key, logic);
    return logic.key;
  }

  /** Also for the key that an interchangeable actor gave. */
  recall(key: string): Logic {
    const name = key.slice(1);
    if (key.startsWith('='))
      return this.logicOf({ name, original: undefined, isReplaced: true, player: this.standIns[name] });
    return present(this.stage.saved.get(key), 'the logic of a child');
  }

  private logicOf({ name, isReplaced, player }: Role): Logic {
    const named = this.byPlayer.get(player as object) ?? new Map<string, Logic>();
    const slot = isReplaced ? name : '';
    let logic = named.get(slot);
    if (logic) return logic;
    const key = isReplaced ? `=${name}` : `#${this.stage.numberOf(player as object)}`;
    if (isMachine(player)) {
      const { chart, [this.stage.executor]: execute } = compile(player, this.stage.order);
      logic = {
        kind: 'machine',
        key,
        replaces: isReplaced ? name : undefined,
        chart,
        execute,
        context: (given) => chart.initialContext(given),
      };
    } else
      logic = isReducer(player)
        ? reducerLogic(name, key, player)
        : serviceLogic(name, key, player as StandIn);
    this.byPlayer.set(player as object, named.set(slot, logic));
    return logic;
  }
}
