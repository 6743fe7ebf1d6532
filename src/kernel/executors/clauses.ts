/** Takes down which clauses settle the guard of each transition. XState still evaluates them all. */
import type {
  AnyMachineSnapshot,
  AnyStateMachine,
  AnyTransitionDefinition,
  EventObject,
  MachineContext,
} from 'xstate';
import { evaluateGuard } from 'xstate/guards';
import { nameOf } from './nodes.ts';

/** A guard's place among those of transitions with the same name, or an operand's among its fellows. */
export type Clause = readonly [index: number, label: string];

/** A guard, one of its operands, one of that one's, and so on. */
export type Path = readonly [Clause, ...Clause[]];

/** The clause at the end of the path had this value and so settled the transition's guard. */
export type Ruling = readonly [transition: string, value: boolean, ...clauses: Path];

/** Each is a `Ruling` as JSON, so that sets from other threads and machines can be pooled. */
export type Rulings = Set<string>;

interface Arguments {
  readonly context: MachineContext;
  readonly event: EventObject;
}

type Check = (snapshot: AnyMachineSnapshot, args: Arguments, self: Builtin) => boolean;

/** The fields of `and`, `or`, `not` and `stateIn`. */
interface Builtin {
  readonly check?: Check;
  readonly guards?: readonly unknown[];
  readonly stateValue?: unknown;
}

/** The operands that one `and`, `or` or `not` has asked so far. */
type Asked = { readonly value: boolean; readonly rulings: readonly string[] }[];

const asGuard = (check: Check): unknown => Object.assign(() => false, { check });

const evaluate = (guard: unknown, snapshot: AnyMachineSnapshot, { context, event }: Arguments): boolean =>
  evaluateGuard(guard as string, context, event, snapshot);

function labelOf(guard: unknown): string {
  const name = nameOf(guard);
  if (name !== undefined) return name;
  const { check, guards, stateValue } = guard as Builtin;
  if (!check) return 'inline';
  const operands = guards?.map(labelOf).join(', ') ?? JSON.stringify(stateValue);
  return `${check.name.replace(/^check(.)/, (_, first: string) => first.toLowerCase())}(${operands})`;
}

export class Clauses {
  private readonly named: Readonly<Record<string, unknown>>;
  private rulings: Rulings | undefined;
  private asked: Asked = [];

  /** Changes the machine, which must be nobody else's. */
  constructor(machine: AnyStateMachine, names: ReadonlyMap<AnyTransitionDefinition, string>) {
    this.named = machine.implementations.guards;
    const namesakes = new Map<string, number>();
    for (const [transition, name] of names) {
      const { guard } = transition;
      if (!guard) continue;
      const index = namesakes.get(name) ?? 0;
      namesakes.set(name, index + 1);
      const traced = this.trace(guard, name, [[index, labelOf(guard)]]);
      const check: Check = (snapshot, args) => {
        const { rulings } = this;
        if (!rulings) return evaluate(guard, snapshot, args);
        const asked: Asked = (this.asked = []);
        const value = evaluate(traced, snapshot, args);
        for (const ruling of asked[0]?.rulings ?? []) rulings.add(ruling);
        return value;
      };
      Object.assign(transition, { guard: asGuard(check) });
    }
  }

  /** Adds to `rulings` those of the guards that the work asks. */
  noting<T>(rulings: Rulings | undefined, work: () => T): T {
    const outer = this.rulings;
    this.rulings = rulings;
    try {
      return work();
    } finally {
      this.rulings = outer;
    }
  }

  /** The same guard, which also adds itself to `asked`. */
  private trace(guard: unknown, transition: string, clauses: Path): unknown {
    const [yes, no] = [true, false].map((value) =>
      JSON.stringify([transition, value, ...clauses] satisfies Ruling),
    ) as [string, string];
    const { check, guards } = this.resolve(guard, clauses) ?? {};
    const operands = guards?.map((operand, index) =>
      this.trace(operand, transition, [...clauses, [index, labelOf(operand)]]),
    );
    return asGuard((snapshot, args) => {
      const fellows = this.asked;
      const asked: Asked = (this.asked = []);
      const value = !!(check && operands
        ? check(snapshot, args, { guards: operands })
        : evaluate(guard, snapshot, args));
      // An operand that cuts the others short settles it alone. Otherwise all agree, and each was needed.
      const settling = asked.filter((operand) => operand.value === asked.at(-1)?.value);
      fellows.push({ value, rulings: [value ? yes : no, ...settling.flatMap((each) => each.rulings)] });
      this.asked = fellows;
      return value;
    });
  }

  /** Undefined for a name that has no implementation, or stands for itself. */
  private resolve(guard: unknown, clauses: Path): Builtin | undefined {
    const seen = new Set(clauses.slice(0, -1).map(([, label]) => label));
    for (let name; (name = nameOf(guard)) !== undefined; guard = this.named[name]) {
      if (seen.has(name)) return undefined;
      seen.add(name);
    }
    return guard as Builtin | undefined;
  }
}
