import type { AnyStateMachine, EventObject, MachineContext, StateValue } from 'xstate';
import { copy } from './copy.ts';
import type { Host } from './executors/calls.ts';
import {
  isIn,
  type Chart,
  type ChartState,
  type EventKind,
  type Executor,
  type Local,
} from './executors/chart.ts';
import type { Audit } from './rules/audit.ts';
import { notData, type Breaches } from './rules/breaches.ts';
import type { Credit } from './rules/credit.ts';
import type { DeliveryWatch } from './rules/delivery-watch.ts';
import { requireSynchronous } from './rules/returns.ts';
import { requireState, requireTag, type ActorView, type Address, type World } from './world.ts';

export interface Audience {
  readonly world: World;
  readonly audit: Audit;
}

/** A running machine, under the audit's eyes and as properties see it: an actor of the system, or a child. */
export abstract class Performer implements ActorView, Local {
  abstract readonly address: Address;
  abstract readonly host: string;
  abstract readonly up: boolean;
  abstract readonly children: readonly ActorView[];
  readonly chart: Chart;
  readonly audience: Audience;
  place: ChartState;
  context: MachineContext = {};
  taken: readonly string[] = [];
  watch: DeliveryWatch | undefined = undefined;
  private readonly execute: Executor;
  private readonly credit: Credit;

  constructor(audience: Audience, chart: Chart, execute: Executor) {
    this.audience = audience;
    this.chart = chart;
    this.execute = execute;
    this.credit = audience.audit.actions;
    this.place = chart.unstarted;
  }

  get machine(): AnyStateMachine {
    return this.chart.source;
  }

  get state(): string {
    return this.place.label;
  }

  get done(): boolean {
    return this.place.done;
  }

  get breaches(): Breaches {
    return this.audience.audit.breaches;
  }

  matches(state: StateValue): boolean {
    return isIn(this.place, state) || requireState(this.audience.world, this, state);
  }

  hasTag(tag: string): boolean {
    return this.place.snapshot?.hasTag(tag) || requireTag(this.audience.world, this, tag);
  }

  /** One macrostep. */
  run(this: Performer & Host, kind: EventKind, event: EventObject): void {
    if (this.credit.isDue()) this.runWatched(kind, event);
    else this.execute(this, kind, event, this);
  }

  /** Whether its machine would act on the event. */
  can(this: Performer & Host, event: EventObject): boolean {
    if (this.done || !this.place.snapshot) return false;
    return this.under(this.credit.isDue(), event, () => this.chart.can(this, event, this));
  }

  /** Takes a copy of what its context function has made. */
  adopt(made: MachineContext): void {
    const { address } = this;
    requireSynchronous(made, () => `the context function of ${address}`);
    try {
      this.context = copy(made);
      this.audience.audit.made(this, made);
    } catch (error) {
      throw notData(error, address, 'starts with', ['its context', made]);
    }
  }

  private runWatched(this: Performer & Host, kind: EventKind, event: EventObject): void {
    this.under(true, event, () => this.execute(this, kind, event, this));
  }

  private under<T>(isWatched: boolean, event: EventObject, work: () => T): T {
    const { audit } = this.audience;
    const watch = (this.watch = isWatched ? audit.watch(this, this.context, event) : undefined);
    try {
      const result = work();
      if (watch) audit.release(watch);
      return result;
    } finally {
      this.watch = undefined;
    }
  }
}
