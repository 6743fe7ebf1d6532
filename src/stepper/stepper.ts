import { mergeMap, type Observable, Subject } from 'rxjs';
import { InputError, messageOf, present } from '../errors.ts';
import { copyOfContext } from '../kernel/checkpoint.ts';
import type { Address } from '../kernel/world.ts';
import type { Fault } from '../kernel/faults.ts';
import type { Move, Pending, Step } from '../kernel/moves.ts';
import { Audit } from '../kernel/rules/audit.ts';
import type { Stakes } from '../kernel/rules/breaches.ts';
import { Simulation, type SimulationOptions } from '../kernel/simulation.ts';
import type { System } from '../kernel/system.ts';
import { type Delivery, strictly } from '../kernel/taps.ts';
import type { Message, World } from '../kernel/world.ts';
import { everyone, isChild } from '../kernel/lineage.ts';
import { isContainer } from '../kernel/values.ts';
import { type Change, changesBetween } from './changes.ts';
import { readFault } from './move-text.ts';
import { type Decisions, type Failure, Replay } from './replay.ts';
import { type PropertyStatus, statusOf } from './status.ts';

export interface StepperOptions extends SimulationOptions {
  /** The branch to follow. By default every step goes in the order of time. */
  readonly decisions?: Decisions | undefined;
  /** @internal */
  readonly stakes?: Stakes;
}

/** A carrier may tick for ever without passing a message on. */
const MOST_HURRYING_STEPS = 5000;

function requireCount(value: number, what: string): void {
  if (!(value >= 0 && (Number.isSafeInteger(value) || value === Infinity)))
    throw new InputError(`${what} is a whole number from 0 up, not ${value}`);
}

export type Condition = (step: Step, world: World) => boolean;

/** The simulation under a stepper, without the methods that would move it. */
type SimulationView = Omit<
  Simulation,
  'step' | 'advance' | 'run' | 'checkpoint' | `${string}$` | 'messagesOf' | 'drive' | 'inject'
>;

/** Walks through a run in both directions, and takes it down other branches. It starts at step 0. */
export class Stepper {
  readonly system: System;
  readonly options: SimulationOptions;
  private readonly replay: Replay;
  private readonly taken = new Subject<Step>();
  private current: Step;

  constructor(system: System, { decisions = new Map(), ...options }: StepperOptions = {}) {
    const { stakes = 'numbers' } = options;
    this.system = system;
    this.options = options;
    this.replay = new Replay(new Simulation(system, { ...options, audit: new Audit(stakes) }));
    this.replay.follow(decisions);
    this.current = this.land(0);
  }

  /** The step that led here. */
  get last(): Step {
    return this.current;
  }

  /** The number of that step. */
  get position(): number {
    return this.current.index;
  }

  get simulation(): SimulationView {
    return this.replay.simulation;
  }

  get world(): World {
    return this.simulation.world;
  }

  get decisions(): Decisions {
    return this.replay.decisions;
  }

  /** The last step of this branch that has been visited. */
  get furthest(): number {
    return this.replay.reached - 1;
  }

  /** Set while the position is a step that threw. The world is then as it was before that step. */
  get failure(): Failure | undefined {
    return this.replay.failure?.step === this.position ? this.replay.failure : undefined;
  }

  /** Whether the run ends here. A timed run may still have something pending, which `step` takes. */
  get ended(): boolean {
    return !!this.failure || (this.simulation.finished && this.replay.nextDecision === Infinity);
  }

  /** Each step that `step`, `take` or `runUntil` takes. Going back and jumping are silent. */
  get steps$(): Observable<Step> {
    return this.taken.asObservable();
  }

  /** The deliveries of those steps. */
  get messages$(): Observable<Delivery> {
    return this.taken.pipe(mergeMap(({ deliveries }) => deliveries));
  }

  /** Takes the next step of this branch. Undefined where there is none. */
  step(): Step | undefined {
    if (this.failure) return undefined;
    const step = this.replay.next() ?? this.failedStep();
    return step && this.arrive(step);
  }

  back(count = 1): Step {
    requireCount(count, 'a count of steps');
    return this.jump(Math.max(0, this.position - count));
  }

  /** Goes to a step, or to the last one of a run that is shorter. */
  jump(position: number): Step {
    if (!Number.isSafeInteger(position) || position < 0)
      throw new InputError(`a step's number is a whole number from 0 up, not ${position}`);
    return (this.current = this.land(position));
  }

  /** Steps until the condition holds. Undefined if the run ends, or `limit` steps pass, before it does. */
  runUntil(condition: Condition, limit = 1_000_000): Step | undefined {
    requireCount(limit, 'a limit');
    const pastEnd = this.ended;
    for (let left = limit; left > 0 && (pastEnd || !this.ended); left--) {
      const step = this.step();
      if (!step || condition(step, this.world)) return step;
    }
    return undefined;
  }

  /** Jumps to the run's end, or to where an invariant first breaks, at most `limit` steps ahead. */
  finish(limit = 1_000_000): Step {
    requireCount(limit, 'a limit');
    const { replay } = this;
    const from = replay.simulation.steps;
    replay.runOn(from + limit);
    const { steps } = replay.simulation;
    if (steps === replay.failure?.step) return this.jump(steps);
    return steps === from ? this.current : this.jump(steps - 1);
  }

  /** The messages and timers that could go next, earliest first. */
  pending(): Pending[] {
    return this.failure ? [] : this.simulation.pending();
  }

  /** Makes this move the next step. What came after this point on the old branch is forgotten. */
  take(move: Move): Step {
    if (this.failure) throw new InputError(`step ${this.position} threw; go back before you choose a move`);
    return this.arrive(this.replay.depart(move) ?? present(this.failedStep(), 'the step that threw'));
  }

  /** Lets a timer fire, or a message arrive, before all else. One with carriers takes a step for each. */
  deliver(which: number | ((candidate: Message & { readonly id: number }) => boolean)): Step {
    const id =
      typeof which === 'number' ? which : [...this.pending(), ...this.simulation.inTransit()].find(which)?.id;
    if (id === undefined) throw new InputError('nothing pending meets the condition');
    const { position } = this;
    return this.wholly(() => {
      do this.take(this.hurrying(id, position));
      while (
        !this.failure &&
        this.simulation.inTransit().some((message) => message.id === id && !message.held && !message.waits)
      );
      return this.current;
    });
  }

  /** Loses or doubles a message, which its sender's carriers first bring onto the network. */
  disturb(kind: 'drop' | 'duplicate', id: number): Step {
    const { position } = this;
    return this.wholly(() => {
      while (!this.failure && this.carrierOf(id) !== undefined) {
        this.take(this.hurrying(id, position));
        if (!this.failure && !this.simulation.inTransit().some((message) => message.id === id))
          throw new InputError(`it is too late to ${kind} message ${id}: it is not on the network again`);
      }
      return this.failure && this.position > position ? this.current : this.take({ kind, id });
    });
  }

  /** Takes the last step again with these choices, in place of the branch's future. @internal */
  retake(choices: readonly number[]): Step {
    const { position } = this;
    const earlier = [...this.decisions].filter(([step]) => step < position);
    return this.follow(new Map([...earlier, [position, { ...this.current.move, choices }]]), position);
  }

  /** What `retake` would come to, unless it would throw. Changes nothing. @internal */
  tryChoices(choices: readonly number[]): { choices: number[]; pending: Pending[] } | undefined {
    return this.replay.tryInstead({ ...this.current.move, choices }, (step) => ({
      choices: step.choices.map(({ picked }) => picked),
      pending: this.simulation.pending(),
    }));
  }

  /** Takes back the steps of a move that is refused on the way. @internal */
  wholly(move: () => Step): Step {
    const { decisions, position } = this;
    try {
      return move();
    } catch (error) {
      if (error instanceof InputError && this.position !== position) this.follow(decisions, position);
      throw error;
    }
  }

  /** Takes a fault or its text, such as `crash n1`. */
  inject(fault: Fault | string): Step {
    return this.take({ kind: 'fault', fault: typeof fault === 'string' ? readFault(fault) : fault });
  }

  /** A second stepper at this position, which goes its own way. */
  branch(): Stepper {
    const twin = new Stepper(this.system, { ...this.options, decisions: this.decisions });
    twin.jump(this.position);
    return twin;
  }

  /** Changes to the branch with these decisions. */
  follow(decisions: Decisions, position: number): Step {
    this.replay.follow(decisions);
    return this.jump(position);
  }

  /** The last `count` steps, ending with this one. */
  history(count: number): Step[] {
    requireCount(count, 'a count of steps');
    const { replay, position } = this;
    replay.goTo(Math.max(0, position - count + 1));
    const steps: Step[] = [];
    while (replay.simulation.steps <= position) {
      const step = replay.next();
      if (!step) return [...steps, this.current];
      steps.push(step);
    }
    return steps;
  }

  /** What the last step changed in the contexts of these actors: by default, of all that it reached and that remain. */
  changes(addresses: readonly Address[] = this.reachedActors()): Map<Address, Change[]> {
    for (const address of addresses) this.world.actor(address);
    const born = this.current.deliveries.filter(
      ({ purpose, to }) => purpose === 'start' && isChild(this.system, to),
    );
    this.replay.goTo(this.position);
    // Going back replaces the views of children.
    const earlier = everyone(this.world);
    for (const { to } of born) earlier.delete(to);
    const before = addresses
      .map((address) => earlier.get(address))
      .map((actor) => actor && copyOfContext(actor));
    this.replay.next();
    const changes = addresses.map((address, n) => {
      const { context } = this.world.actor(address);
      const isNew = !earlier.has(address) && isContainer(context);
      return [address, changesBetween(isNew ? {} : before[n], context)] as const;
    });
    return new Map(changes.filter(([, found]) => found.length > 0));
  }

  /** How each property stands here. */
  properties(): PropertyStatus[] {
    return (this.system.properties ?? []).map((property) =>
      statusOf(property, this.current, this.simulation, this.replay.broken.get(property.name)?.step),
    );
  }

  /** Where this branch goes wrong, as far as it has been visited. */
  problems(): { readonly step: number; readonly text: string }[] {
    const { broken, failure } = this.replay;
    return [
      ...[...broken.values()].map(({ step, property }) => ({ step, text: `"${property}" is violated` })),
      ...(failure ? [{ step: failure.step, text: messageOf(failure.error) }] : []),
    ];
  }

  private carrierOf(id: number): Address | undefined {
    return this.simulation.inTransit().find((message) => message.id === id)?.carrier;
  }

  /** The move that brings a message nearer: its own delivery, or its carrier's next timer. */
  private hurrying(id: number, since: number): Move {
    const carrier = this.carrierOf(id);
    const timer = this.pending().find(({ purpose, to }) => purpose === 'timer' && to === carrier);
    if (carrier !== undefined && (!timer || this.position - since > MOST_HURRYING_STEPS))
      throw new InputError(`message ${id} is stuck at ${carrier}`);
    return { kind: 'deliver', id: timer?.id ?? id };
  }

  private reachedActors(): Address[] {
    const { deliveries, fault } = this.current;
    const struck = this.world.actors.filter(({ host }) => fault && 'host' in fault && fault.host === host);
    const reached = new Set([...deliveries.map(({ to }) => to), ...struck.map(({ address }) => address)]);
    const remaining = everyone(this.world);
    return [...reached].filter((address) => remaining.has(address));
  }

  private arrive(step: Step): Step {
    this.current = step;
    strictly(() => this.taken.next(step));
    return step;
  }

  private land(position: number): Step {
    const { replay } = this;
    replay.goTo(position);
    return replay.next() ?? this.failedStep() ?? this.land(replay.simulation.steps - 1);
  }

  /** Stands for the step ahead of the simulation, if that is the one that throws. */
  private failedStep(): Step | undefined {
    const { simulation, failure, failedAtMicros, decisions } = this.replay;
    if (failure?.step !== simulation.steps) return undefined;
    const move = decisions.get(failure.step) ?? { kind: 'next' };
    return {
      index: failure.step,
      atMicros: failedAtMicros,
      move,
      subject: undefined,
      fault: move.kind === 'fault' ? move.fault : undefined,
      deliveries: [],
      sent: [],
      notes: [],
      choices: [],
      violations: [],
    };
  }
}
