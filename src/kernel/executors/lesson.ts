import type { AnyMachineSnapshot, EventObject } from 'xstate';
import type { Part } from '../rules/delivery-watch.ts';
import { START, type Test } from './calls.ts';
import type { ChartState } from './chart.ts';
import { Direct, type Driver } from './driver.ts';
import { readOutcome, type Inner, type Outcome, type Plan } from './plan.ts';
import type { Deed, Turn } from './turn.ts';

/** Stands for the output of a final state, by its place among a turn's values. */
class Slot {
  readonly index: number;

  constructor(index: number) {
    this.index = index;
  }
}

/** Drives XState through the outcomes that lead to a plan, and then takes down what it would run. It runs nothing. */
export class Lesson implements Driver {
  readonly event: EventObject;
  /** How many events have been raised so far. */
  raised = 0;
  protected readonly plan: Plan<ChartState>;
  private asked = 0;
  private values = 0;
  private readonly inners = new Map<EventObject, Inner>();

  constructor(plan: Plan<ChartState>, type: string) {
    this.plan = plan;
    this.event = { type };
  }

  act(
    deed: Deed,
    snapshot: AnyMachineSnapshot,
    event: EventObject,
    queue: EventObject[],
  ): AnyMachineSnapshot {
    if (deed.effect !== 'open') {
      this.append(deed, event);
      return deed.effect === 'change' ? { ...snapshot } : snapshot;
    }
    const outcome = this.answer(event, { fork: { deed, snapshot, branches: new Map() }, simple: false });
    const { changed, raised } = readOutcome(outcome as string);
    for (const type of raised) {
      const [placeholder, index] = [{ type }, this.values++];
      this.inners.set(placeholder, (turn) => turn.values[index] as EventObject);
      queue.push(placeholder);
    }
    this.raised += raised.length;
    return changed ? { ...snapshot } : snapshot;
  }

  test(test: Test, guard: Part, event: EventObject): unknown {
    return this.answer(event, { test, guard });
  }

  output(deed: Deed, event: EventObject): unknown {
    this.append(deed, event);
    return new Slot(this.values++);
  }

  /** Whether the plans that lead to this one have dealt with all that has come so far. */
  protected get isBehind(): boolean {
    return this.asked < this.plan.outcomes.length;
  }

  protected innerOf(event: EventObject): Inner {
    if (event === this.event || event.type === START) return undefined;
    // Any other is XState's own, which tells that a state is done.
    const { output } = event as { output?: unknown };
    return (
      this.inners.get(event) ??
      ((turn) => ({ ...event, output: output instanceof Slot ? turn.values[output.index] : output }))
    );
  }

  private append(deed: Deed, event: EventObject): void {
    if (!this.isBehind) this.plan.append(deed, this.innerOf(event));
  }

  private answer(event: EventObject, question: Partial<Plan<ChartState>>): Outcome {
    const { plan } = this;
    const known = plan.outcomes[this.asked++];
    if (known !== undefined) return known;
    Object.assign(plan, question);
    plan.inner = this.innerOf(event);
    plan.simple &&= plan.inner === undefined;
    throw new Error('the outcome is not known yet');
  }
}

/** Goes through the outcomes that lead to a plan likewise, and then runs the rest of the turn as it comes. */
export class Resumption extends Lesson {
  private readonly turn: Turn;
  private readonly direct: Direct;
  private readonly reals = new Set<EventObject>();

  constructor(plan: Plan<ChartState>, type: string, turn: Turn) {
    super(plan, type);
    this.turn = turn;
    this.direct = new Direct(turn);
  }

  get thrown(): Driver['thrown'] {
    return this.direct.thrown;
  }

  override act(
    deed: Deed,
    from: AnyMachineSnapshot,
    event: EventObject,
    queue: EventObject[],
  ): AnyMachineSnapshot {
    if (this.isBehind) return super.act(deed, from, event, queue);
    const known = queue.length;
    const next = this.direct.act(deed, from, this.real(event), queue);
    for (const raised of queue.slice(known)) this.reals.add(raised);
    return next;
  }

  override test(test: Test, guard: Part, event: EventObject): unknown {
    return this.isBehind ? super.test(test, guard, event) : this.direct.test(test, guard, this.real(event));
  }

  override output(deed: Deed, event: EventObject): unknown {
    return this.isBehind ? super.output(deed, event) : this.direct.output(deed, this.real(event));
  }

  private real(event: EventObject): EventObject {
    return this.reals.has(event) ? event : (this.innerOf(event)?.(this.turn) ?? this.turn.event);
  }
}
