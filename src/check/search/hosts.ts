/** A step is atomic within a host, so a search keeps each host's distinct states, and memoises their steps. */
import { InputError, present } from '../../errors.ts';
import type { Address } from '../../kernel/effects.ts';
import { endlessStep, MAX_DELIVERIES } from '../../kernel/scheduler.ts';
import type { System } from '../../kernel/system.ts';
import type { Note } from '../../kernel/world.ts';
import { Keys, Pool } from './keys.ts';
import { Member, type LocalState, type Reaction } from './member.ts';
import { Signals, type Signal } from './signals.ts';

const none: readonly never[] = [];

export interface Host {
  readonly index: number;
  readonly name: string;
  readonly members: Member[];
  readonly states: Pool<HostState>;
}

export interface HostState {
  readonly id: number;
  readonly host: Host;
  /** `offline` is down, and has never been up. */
  readonly power: 'up' | 'down' | 'offline';
  /** In the order of the host's members. */
  readonly locals: readonly LocalState[];
  readonly timers: readonly Signal[];
  /** By signal, or by `faultKeys`. */
  readonly steps: Map<number, readonly HostStep[]>;
  spontaneous: readonly Signal[] | undefined;
}

export interface HostStep {
  /** Of each host that took part. Only the first step of a run has more than one. */
  readonly next: readonly HostState[];
  readonly sends: readonly Signal[];
  readonly notes: readonly Note[];
  readonly choices: readonly number[];
  /** The timers that it cancelled, even if it set them again. */
  readonly cancelled: readonly Signal[];
  readonly thrown: Reaction['thrown'];
  /** Whether it changes, sends and notes nothing. */
  readonly inert: boolean;
}

export type HostFault = 'crash' | 'restart' | 'join' | 'leave';
const faultKeys = { crash: -1, restart: -2, join: -2, leave: -3 } as const;

/** A step under way. It is copied where a choice forks it. */
interface Draft {
  /** By member. */
  locals: LocalState[];
  timers: Signal[];
  queue: Signal[];
  delivered: number;
  sends: Signal[];
  notes: Note[];
  choices: number[];
  cancelled: Signal[];
  halting: number[];
  thrown: Reaction['thrown'];
}

export class Hosts {
  readonly keys: Keys;
  readonly signals: Signals;
  readonly members = new Map<Address, Member>();
  readonly all: Host[] = [];
  /** The transitions that have run, by name. */
  readonly taken = new Set<string>();
  /** Whether any state so far has a patient timer. */
  anyPatient = false;

  constructor(system: System) {
    this.keys = new Keys(system.explore?.unorderedCollections ?? false);
    this.signals = new Signals(this.keys);
    for (const [address, spec] of Object.entries(system.actors)) {
      const name = spec.host ?? address;
      let host = this.all.find((known) => known.name === name);
      if (!host) this.all.push((host = { index: this.all.length, name, members: [], states: new Pool() }));
      const member = new Member(this, { index: this.members.size, address, hostIndex: host.index }, spec);
      this.members.set(address, member);
      host.members.push(member);
    }
  }

  get bytes(): number {
    const owners = [...this.all, ...this.members.values()];
    return owners.reduce((sum, { states }) => sum + states.bytes, this.signals.bytes);
  }

  intern(host: Host, power: HostState['power'], locals: readonly LocalState[], pending: Signal[]): HostState {
    const timers = pending.sort((a, b) => a.id - b.id);
    const key = [power, ...locals.map(({ id }) => id), ...timers.map(({ id }) => id)].join();
    return host.states.intern(key, (id) => {
      this.anyPatient ||= timers.some(({ timer }) => timer?.patient);
      return { id, host, power, locals, timers, steps: new Map(), spontaneous: undefined };
    });
  }

  /** A host before its first start. */
  offline(host: Host): HostState {
    const locals = host.members.map((member) => member.down(member.spec.input, 0));
    return this.intern(host, 'offline', locals, []);
  }

  start(states: readonly HostState[]): HostStep[] {
    const starts = states.flatMap(({ host }) =>
      host.members.map((member) => this.command(member, member.compiled.chart.start.type)),
    );
    return this.run(states, starts);
  }

  deliver(state: HostState, signal: Signal): readonly HostStep[] {
    return (
      state.steps.get(signal.id) ??
      this.remember(state, signal.id, this.run([state], state.power === 'up' ? [signal] : []))
    );
  }

  suffer(state: HostState, fault: HostFault): readonly HostStep[] {
    const known = state.steps.get(faultKeys[fault]);
    if (known) return known;
    if (state.power !== 'up') return this.remember(state, faultKeys[fault], this.start([state]));
    const { members, index } = state.host;
    const listeners =
      fault === 'leave' ? members.filter(({ compiled }) => compiled.chart.kindOf('leave')) : [];
    const commands = listeners.map((member) => this.command(member, 'leave'));
    return this.remember(
      state,
      faultKeys[fault],
      this.run([state], commands, commands.length ? [] : [index]),
    );
  }

  /** The spontaneous events that the host's actors would act on. */
  spontaneous(state: HostState): readonly Signal[] {
    return (state.spontaneous ??= state.host.members.flatMap((member, place) =>
      (member.spec.spontaneous ?? [])
        .filter((event) => {
          try {
            return member.compiled.chart.can(present(state.locals[place], 'the actor'), event);
          } catch {
            // The guard will throw again in the step, which reports it.
            return true;
          }
        })
        .map((event) => this.signals.of('command', member, member, event)),
    ));
  }

  private command(member: Member, type: string): Signal {
    return this.signals.of('command', member, member, { type });
  }

  private remember(state: HostState, key: number, steps: HostStep[]): HostStep[] {
    state.steps.set(key, steps);
    state.host.states.bytes += 300 * steps.length;
    return steps;
  }

  private run(states: readonly HostState[], queue: Signal[], halting: number[] = []): HostStep[] {
    const locals: LocalState[] = [];
    for (const state of states)
      state.host.members.forEach(({ index }, place) => (locals[index] = state.locals[place] as LocalState));
    const timers = states.flatMap((state) => state.timers);
    if (queue[0]?.purpose === 'timer') timers.splice(timers.indexOf(queue[0]), 1);
    const lists = { sends: [], notes: [], choices: [], cancelled: [] };
    const drafts: Draft[] = [{ locals, timers, queue, delivered: 0, halting, thrown: undefined, ...lists }];
    const steps: HostStep[] = [];
    for (const draft of drafts) {
      for (let signal; !draft.thrown && (signal = draft.queue[draft.delivered]);) {
        if (++draft.delivered > MAX_DELIVERIES) throw new InputError(endlessStep(signal.to.address));
        const member = signal.to as Member;
        const reactions = member.react(draft.locals[member.index] as LocalState, signal);
        for (const other of reactions.slice(1)) drafts.push(this.apply(fork(draft), member, other));
        this.apply(draft, member, reactions[0] as Reaction);
      }
      steps.push(this.conclude(states, draft));
    }
    return steps;
  }

  private apply(draft: Draft, member: Member, reaction: Reaction): Draft {
    draft.locals[member.index] = reaction.next;
    draft.choices.push(...reaction.choices);
    draft.notes.push(...reaction.notes);
    draft.thrown = reaction.thrown;
    if (reaction.halts) draft.halting.push(member.hostIndex);
    for (const name of reaction.taken) this.taken.add(name);
    for (const effect of reaction.effects) {
      if (typeof effect === 'string') {
        const index = draft.timers.findIndex(({ to, timer }) => to === member && timer?.name === effect);
        if (index >= 0) draft.cancelled.push(...draft.timers.splice(index, 1));
      } else if (effect.purpose === 'timer') draft.timers.push(effect);
      else (effect.to.hostIndex === member.hostIndex ? draft.queue : draft.sends).push(effect);
    }
    return draft;
  }

  private conclude(states: readonly HostState[], draft: Draft): HostStep {
    let next = states;
    try {
      if (!draft.thrown) next = states.map((state) => this.stateAfter(state, draft));
    } catch (error) {
      draft.thrown = { error };
    }
    const { sends, notes, choices, cancelled, thrown } = draft;
    // There may be millions of steps, and most lists are empty.
    const lean = <T>(list: readonly T[]): readonly T[] => (list.length > 0 ? list.slice() : none);
    const inert = !thrown && next[0] === states[0] && sends.length + notes.length + cancelled.length === 0;
    return {
      next,
      sends: lean(sends),
      notes: lean(notes),
      choices: lean(choices),
      cancelled: lean(cancelled),
      thrown,
      inert,
    };
  }

  private stateAfter(state: HostState, draft: Draft): HostState {
    const { host } = state;
    const local = ({ index }: Member): LocalState => draft.locals[index] as LocalState;
    if (draft.halting.includes(host.index))
      return this.intern(
        host,
        'down',
        host.members.map((member) => member.stop(local(member))),
        [],
      );
    if (draft.queue.length === 0) return state;
    const timers = draft.timers.filter(({ to }) => to.hostIndex === host.index);
    return this.intern(host, 'up', host.members.map(local), timers);
  }
}

function fork(draft: Draft): Draft {
  const copies = Object.entries(draft).map(([key, value]) => [
    key,
    Array.isArray(value) ? [...value] : value,
  ]);
  return Object.fromEntries(copies) as Draft;
}
