/** One actor's share of a search: its distinct states, and what each does with each signal, worked out once. */
import type { EventObject, MachineContext } from 'xstate';
import { InputError, present } from '../../errors.ts';
import { declaredKind } from '../../kernel/actor.ts';
import { possibleIndexes, requireOptions, type Choice } from '../../kernel/choices.ts';
import { copy, copyEvent } from '../../kernel/data.ts';
import type { Address, Effects, TimerOptions } from '../../kernel/effects.ts';
import type { ChartState, Local } from '../../kernel/executors/chart.ts';
import { compile, type Compiled } from '../../kernel/executors/compile.ts';
import { Feed } from '../../kernel/feed.ts';
import type { ActorSpec } from '../../kernel/system.ts';
import type { Note } from '../../kernel/world.ts';
import { Pool, type Keys } from './keys.ts';
import type { Party, Signal, Signals } from './signals.ts';

/** More outcomes or choices than this for one event are a number drawn, or a loop that waits on luck. */
const MAX_CHOICES = 10_000;

export interface LocalState {
  readonly id: number;
  readonly place: ChartState;
  readonly context: MachineContext;
  /** How far it has read its feed. */
  readonly read: number;
  readonly reactions: Map<number, readonly Reaction[]>;
  stopped?: LocalState;
}

export interface Reaction {
  readonly next: LocalState;
  readonly choices: readonly number[];
  /** In order: messages sent, timers set, and the names of timers cancelled. */
  readonly effects: readonly (Signal | string)[];
  readonly notes: readonly Note[];
  readonly halts: boolean;
  readonly taken: readonly string[];
  readonly thrown: { readonly error: unknown } | undefined;
}

interface Commons {
  readonly keys: Keys;
  readonly signals: Signals;
  readonly members: ReadonlyMap<Address, Member>;
}

class Recording implements Effects {
  readonly self: Address;
  readonly sender: Address;
  readonly now = 0;
  readonly made: Choice[] = [];
  readonly effects: (Signal | string)[] = [];
  readonly notes: Note[] = [];
  halts = false;
  private readonly member: Member;
  private readonly dictated: readonly number[];

  constructor(member: Member, sender: Address, dictated: readonly number[]) {
    this.member = member;
    this.self = member.address;
    this.sender = sender;
    this.dictated = dictated;
  }

  get world(): never {
    throw new Error('only an actor declared an oracle may see the world');
  }

  send(to: Address, event: EventObject): void {
    const { signals, members } = this.member.commons;
    const target = members.get(to);
    if (!target) throw new InputError(`there is no actor ${JSON.stringify(to)}`);
    declaredKind(target.compiled.chart, this.self, to, event.type);
    this.effects.push(signals.of('message', this.member, target, event));
  }

  after(delayMicros: number, event: EventObject, options?: TimerOptions): void {
    const { member } = this;
    declaredKind(member.compiled.chart, this.self, this.self, event.type);
    if (!(delayMicros >= 0)) throw new Error(`a delay must be 0 or more microseconds, not ${delayMicros}`);
    if (options?.name !== undefined) this.cancel(options.name);
    this.effects.push(member.commons.signals.of('timer', member, member, event, options));
  }

  cancel(name: string): void {
    this.effects.push(name);
  }

  forward(): void {
    throw new Error('the packet to forward is missing');
  }

  halt(): void {
    this.halts = true;
  }

  choose(options: number): number {
    requireOptions(options);
    const picked = this.dictated[this.made.length] ?? 0;
    if (this.made.push({ options, picked }) > MAX_CHOICES) throw new Error('too many choices');
    return picked;
  }

  weighted(weights: readonly number[]): number {
    const possible = possibleIndexes(weights);
    return present(possible[this.choose(possible.length)], 'the choice');
  }

  fraction(): number {
    return 0.5;
  }

  exponential(mean: number): number {
    return -mean * Math.log(0.5);
  }

  read(): unknown {
    return this.member.feed?.read();
  }

  note(note: EventObject): void {
    this.notes.push({ by: this.self, note: copyEvent(note) });
  }

  // No property can see a metric.
  count(): void {}
  observe(): void {}
  level(): void {}
}

export class Member implements Party {
  readonly index: number;
  readonly address: Address;
  readonly hostIndex: number;
  readonly spec: ActorSpec;
  readonly commons: Commons;
  readonly compiled: Compiled;
  readonly feed: Feed | undefined;
  readonly states = new Pool<LocalState>();

  constructor(commons: Commons, { index, address, hostIndex }: Party, spec: ActorSpec) {
    if (spec.oracle) {
      throw new InputError(
        `${address} is an oracle, which sees the whole world, so a search cannot take its steps one host at a time`,
      );
    }
    this.index = index;
    this.address = address;
    this.hostIndex = hostIndex;
    this.spec = spec;
    this.commons = commons;
    this.compiled = compile(spec.machine);
    this.feed = spec.feed && new Feed(spec.feed);
  }

  intern(place: ChartState, context: MachineContext, read: number): LocalState {
    const key = [place.index, read, this.commons.keys.of(context)].join();
    return this.states.intern(key, (id) => ({
      id,
      place,
      context: copy(context),
      read,
      reactions: new Map(),
    }));
  }

  down(input: unknown, read: number): LocalState {
    const { chart } = this.compiled;
    return this.intern(chart.unstarted, chart.initialContext(this.address, input), read);
  }

  stop(state: LocalState): LocalState {
    const { spec } = this;
    return (state.stopped ??= this.down(
      spec.recover ? spec.recover(copy(state.context)) : spec.input,
      state.read,
    ));
  }

  /** One reaction for each way that the actor's choices can fall. */
  react(state: LocalState, signal: Signal): readonly Reaction[] {
    const known = state.reactions.get(signal.id);
    if (known) return known;
    const reactions: Reaction[] = [];
    for (let dictated: number[] | undefined = []; dictated;) {
      const io: Recording = new Recording(this, signal.from.address, dictated);
      reactions.push(this.execute(state, signal, io));
      if (reactions.length > MAX_CHOICES || io.made.length > MAX_CHOICES) {
        throw new InputError(
          `${this.address} has over ${MAX_CHOICES} ways to handle ${signal.message.event.type}, and a search ` +
            'tries them all; draw durations and sizes with io.fraction',
        );
      }
      const last = io.made.findLastIndex(({ options, picked }) => picked + 1 < options);
      dictated =
        last < 0 ? undefined : io.made.slice(0, last + 1).map(({ picked }, at) => picked + +(at === last));
    }
    state.reactions.set(signal.id, reactions);
    this.states.bytes += 400 * reactions.length;
    return reactions;
  }

  private execute(state: LocalState, { message }: Signal, io: Recording): Reaction {
    const { chart, fast } = this.compiled;
    const { type } = message.event;
    const local: Local = { place: state.place, context: copy(state.context), taken: [] };
    let next = state;
    let thrown: Reaction['thrown'];
    try {
      const kind =
        type === chart.start.type ? chart.start : declaredKind(chart, message.from, message.to, type);
      if (this.feed) this.feed.position = state.read;
      fast(local, kind, copyEvent(message.event), io);
      next = this.intern(local.place, local.context, this.feed?.position ?? 0);
    } catch (error) {
      thrown = { error };
    }
    const { made, effects, notes, halts } = io;
    return {
      next,
      choices: made.map(({ picked }) => picked),
      effects,
      notes,
      halts,
      taken: local.taken,
      thrown,
    };
  }
}
