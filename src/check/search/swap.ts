import { isConstant } from '../../kernel/data.ts';
import type { Host, Hosts, HostState } from './hosts.ts';
import type { Member } from './member.ts';
import type { Signal } from './signals.ts';

export type Names = ReadonlyMap<string, string>;

function rename<T>(value: T, names: Names): T {
  if (typeof value === 'string') return (names.get(value) ?? value) as T;
  if (typeof value !== 'object' || value === null || isConstant(value)) return value;
  if (Array.isArray(value)) return value.map((item: unknown) => rename(item, names)) as T;
  if (value instanceof Map) return new Map(rename([...value], names)) as T;
  if (value instanceof Set) return new Set(rename([...value], names)) as T;
  return Object.fromEntries(rename(Object.entries(value), names)) as T;
}

export function namesOf({ name, members }: Host): string[] {
  return [name, ...members.map(({ address }) => address)];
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
    this.names = new Map([...pairs, ...pairs.map(([from, to]): [string, string] => [to, from])]);
  }

  /** Renames every string that is an address. Constants stay, since they list all members in one order. */
  data<T>(value: T): T {
    return rename(value, this.names);
  }

  signal(signal: Signal): Signal {
    let image = this.signals.get(signal);
    if (image) return image;
    const { signals, members } = this.hosts;
    const { from, to, event } = this.data(signal.message);
    const [sender, receiver] = [members.get(from) as Member, members.get(to) as Member];
    image = signals.of(signal.purpose, sender, receiver, event, this.data(signal.timer));
    this.signals.set(signal, image);
    return image;
  }

  state(state: HostState): HostState {
    let image = this.states.get(state);
    if (image) return image;
    const { a, b } = this;
    const { host, power, locals, timers } = state;
    const target = host === a ? b : host === b ? a : host;
    const renamed = locals.map(({ place, context, read }, index) =>
      (target.members[index] as Member).intern(place, this.data(context), read),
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
