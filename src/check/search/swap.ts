import { isBinary, isConstant } from '../../kernel/data.ts';
import { Reference } from '../../kernel/family/reference.ts';
import { Snapshot } from '../../kernel/family/snapshot.ts';
import type { Host, HostState } from './host-state.ts';
import type { Hosts } from './hosts.ts';
import type { Member } from './member.ts';
import type { Signal } from './signals.ts';

export type Names = (name: string) => string;

/** It also renames a child's address, which begins with that of the actor that it descends from. */
export function renaming({ recording }: Hosts, pairs: Iterable<readonly [string, string]>): Names {
  const names = new Map(pairs);
  return (name) => {
    const head = names.has(name) ? name : (recording.roster.directory.find(name)?.address ?? name);
    return (names.get(head) ?? head) + name.slice(head.length);
  };
}

/** An object that is in the value twice is so in the result too. */
function rename<T>(value: T, names: Names, done = new Map<object, unknown>()): T {
  if (typeof value === 'string') return names(value) as T;
  if (value instanceof Reference || value instanceof Snapshot)
    return value.renamed((part) => rename(part, names)) as T;
  if (typeof value !== 'object' || value === null || isConstant(value) || isBinary(value)) return value;
  if (!done.has(value)) {
    const each = <P>(parts: Iterable<P>): P[] => Array.from(parts, (part) => rename(part, names, done));
    if (Array.isArray(value)) done.set(value, each(value));
    else if (value instanceof Map) done.set(value, new Map(each(value)));
    else
      done.set(
        value,
        value instanceof Set ? new Set(each(value)) : Object.fromEntries(each(Object.entries(value))),
      );
  }
  return done.get(value) as T;
}

export function namesOf({ name, members }: Host): string[] {
  return [name, ...members.map(({ actor }) => actor.address)];
}

/** Two hosts trading places: what becomes of each part of a state. */
export class Swap {
  readonly a: Host;
  readonly b: Host;
  private readonly hosts: Hosts;
  private readonly names: Names;
  private readonly signals = new Map<Signal, Signal>();
  private readonly states = new Map<HostState, HostState>();

  constructor(hosts: Hosts, a: Host, b: Host) {
    const [left, right] = [namesOf(a), namesOf(b)];
    const pairs = left.map((name, place): [string, string] => [name, right[place] ?? name]);
    this.a = a;
    this.b = b;
    this.hosts = hosts;
    this.names = renaming(hosts, [...pairs, ...pairs.map(([from, to]) => [to, from] as const)]);
  }

  /** Renames every string that is an address. Constants stay, since they list all members in one order. */
  data<T>(value: T): T {
    return rename(value, this.names);
  }

  signal(signal: Signal): Signal {
    let image = this.signals.get(signal);
    if (image) return image;
    const { signals, recording } = this.hosts;
    const { from, to, event } = this.data(signal.message);
    const [sender, receiver] = [recording.actorAt(from), recording.actorAt(to)];
    image = signals.of(
      signal.purpose,
      sender,
      receiver,
      event,
      this.data(signal.route),
      this.data(signal.timer),
    );
    this.signals.set(signal, image);
    return image;
  }

  state(state: HostState): HostState {
    let image = this.states.get(state);
    if (image) return image;
    const { a, b } = this;
    const { host, power, locals, timers } = state;
    const target = host === a ? b : host === b ? a : host;
    const renamed = locals.map(({ place, context, kin, read }, index) =>
      (target.members[index] as Member).intern({ place, ...this.data({ context, kin }) }, read),
    );
    image = this.hosts.intern(
      target,
      power,
      renamed,
      timers.map((timer) => this.signal(timer)),
    );
    this.states.set(state, image);
    return image;
  }
}
