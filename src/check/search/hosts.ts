import type { HostFault } from '../../kernel/dispatcher.ts';
import type { Audit } from '../../kernel/rules/audit.ts';
import type { System } from '../../kernel/system.ts';
import type { Host, HostState, HostStep } from './host-state.ts';
import { Keys, Pool } from './keys.ts';
import { Member, type LocalState } from './member.ts';
import { Recording } from './recording.ts';
import { Signals, type Signal } from './signals.ts';
import { Stepping } from './stepping.ts';

const faultKeys = { crash: -1, restart: -2, join: -2, leave: -3 } as const;

/** The distinct states of a system's hosts, each with the steps from it that the search has needed. */
export class Hosts {
  readonly keys: Keys;
  readonly signals: Signals;
  readonly recording: Recording;
  /** By actor. */
  readonly members: readonly Member[];
  readonly all: readonly Host[];
  /** The transitions that have run, by name. */
  readonly taken = new Set<string>();
  /** Whether any state so far has a patient timer. */
  anyPatient = false;
  /** Whether an actor has taken a new local step since this was last cleared. */
  novel = false;
  /** How many steps of hosts have been worked out, each far more slowly than it is looked up. */
  learnt = 0;
  /** Whether a message stays in flight while its receiver has no enabled transition for it. */
  readonly stays: boolean;
  private readonly stepping: Stepping;

  constructor(system: System, audit: Audit) {
    this.keys = new Keys(system.explore?.unorderedCollections ?? false);
    this.stays = system.network?.unhandled === 'stay';
    this.signals = new Signals(this.keys);
    this.recording = new Recording(system, this.signals, audit);
    const { roster } = this.recording;
    this.members = roster.actors.map((actor) => new Member(this, actor));
    this.all = [...roster.hosts].map(([name, actors], index) => ({
      index,
      name,
      members: actors.map((actor) => this.members[actor.index] as Member),
      states: new Pool(),
    }));
    this.stepping = new Stepping(roster, this);
  }

  get bytes(): number {
    return [...this.all, ...this.members].reduce((sum, { states }) => sum + states.bytes, this.signals.bytes);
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
    return this.intern(
      host,
      'offline',
      host.members.map(({ initial }) => initial),
      [],
    );
  }

  start(states: readonly HostState[]): HostStep[] {
    const { stepping } = this;
    return stepping.outcomes(states, () => states.forEach(({ host }) => stepping.suffer('join', host.name)));
  }

  /** A message that waits has no steps. */
  deliver(state: HostState, signal: Signal): readonly HostStep[] {
    return state.steps.get(signal.id) ?? this.learn(state, signal.id, signal);
  }

  suffer(state: HostState, fault: HostFault): readonly HostStep[] {
    return state.steps.get(faultKeys[fault]) ?? this.learn(state, faultKeys[fault], fault);
  }

  /** The spontaneous events that the host's actors would act on. */
  spontaneous(state: HostState): readonly Signal[] {
    return (state.spontaneous ??= state.host.members.flatMap((member, place) =>
      member.spontaneous(state.locals[place] as LocalState),
    ));
  }

  private learn(state: HostState, key: number, cause: Signal | HostFault): HostStep[] {
    const { stepping } = this;
    const begin = (): void =>
      typeof cause === 'string' ? stepping.suffer(cause, state.host.name) : stepping.take(cause);
    const steps =
      typeof cause !== 'string' && this.mustWait(state, cause) ? [] : stepping.outcomes([state], begin);
    this.learnt++;
    state.steps.set(key, steps);
    state.host.states.bytes += 300 * steps.length || 40;
    return steps;
  }

  private mustWait({ host, locals }: HostState, signal: Signal): boolean {
    if (!this.stays || signal.purpose !== 'message') return false;
    const member = this.members[signal.to.index] as Member;
    return member.turnsAway(locals[host.members.indexOf(member)] as LocalState, signal);
  }
}
