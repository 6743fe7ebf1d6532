import { present } from '../errors.ts';
import type { Address } from '../kernel/world.ts';
import type { Step } from '../kernel/moves.ts';
import { everyone, headOf, isChild } from '../kernel/lineage.ts';
import { Narrator } from '../stepper/narrator.ts';
import type { Stepper } from '../stepper/stepper.ts';
import { version } from '../version.ts';

type TraceEvent = Readonly<Record<string, unknown>>;

/** Turns steps into events: a process for each host, and for each actor and child a thread of states and one of events. */
class Tracer {
  private readonly narrator: Narrator;
  private readonly tracks = new Map<Address, { readonly pid: number; readonly tid: number }>();
  private readonly hosts = new Map<string, Address[]>();
  private readonly states = new Map<Address, { readonly name: string; readonly since: number }>();
  /** Those whose track of states is open. */
  private readonly children = new Set<Address>();
  private readonly stepper: Stepper;

  constructor(stepper: Stepper) {
    this.stepper = stepper;
    this.narrator = new Narrator(stepper.system);
  }

  *begin(): Generator<TraceEvent> {
    const pids = new Map<string, number>();
    for (const { address, host } of this.stepper.world.actors) {
      const pid = pids.get(host) ?? pids.size + 1;
      if (!pids.has(host)) yield { ph: 'M', name: 'process_name', pid, args: { name: host } };
      pids.set(host, pid);
      this.hosts.set(host, [...(this.hosts.get(host) ?? []), address]);
      yield* this.addTracks(address, pid);
    }
  }

  *step(step: Step): Generator<TraceEvent> {
    const { index, atMicros: ts, fault, deliveries, sent, violations } = step;
    const { narrator } = this;
    const { system, world } = this.stepper;
    const announce = (cat: string, name: string): TraceEvent => ({
      ph: 'i',
      s: 'g',
      cat,
      name,
      ts,
      pid: 1,
      tid: 1,
    });
    if (fault) yield announce('fault', narrator.headline(step));
    for (const { property } of violations) yield announce('violation', property);
    const crosses = (from: Address, to: Address): boolean => narrator.hostOf(from) !== narrator.hostOf(to);
    for (const [at, delivery] of deliveries.entries()) {
      const { id, purpose, from, to, event, stateAfter } = delivery;
      if (!this.tracks.has(to))
        yield* this.addTracks(to, present(this.tracks.get(headOf(system, to)), `the parent of ${to}`).pid);
      if (isChild(system, to)) this.children.add(to);
      // A child may take the place of one that is in the same state.
      if (purpose === 'start' && this.children.has(to)) yield* this.enter(to, '', ts);
      const { pid, tid } = present(this.tracks.get(to), `the track of ${to}`);
      const where = { pid, tid: tid + 1, ts };
      const { label, deed } = narrator.about(delivery);
      const args = { step: index, from, event: deed ? label : narrator.label(event) };
      yield { ph: 'X', cat: purpose, name: event.type, ...where, dur: 0, args };
      const flow = { cat: 'message', name: 'message', ...where };
      if (event.type !== 'carry' && crosses(from, to)) yield { ph: 'f', bp: 'e', id, ...flow };
      for (const message of sent)
        if (message.cause === at && crosses(message.from, message.to))
          yield { ph: 's', id: message.id, ...flow };
      yield* this.enter(to, stateAfter, ts);
    }
    const touched = fault && 'host' in fault ? fault.host : narrator.hostOf(deliveries.at(-1)?.to ?? '');
    for (const address of this.hosts.get(touched) ?? [])
      if (!world.actor(address).up) yield* this.enter(address, 'down', ts);
    if (this.children.size === 0) return;
    const living = everyone(world);
    for (const address of this.children) {
      if (living.has(address)) continue;
      this.children.delete(address);
      yield* this.enter(address, '', ts);
    }
  }

  *end(atMicros: number): Generator<TraceEvent> {
    for (const address of [...this.states.keys()]) yield* this.enter(address, '', atMicros);
  }

  private *addTracks(address: Address, pid: number): Generator<TraceEvent> {
    const tid = 2 * this.tracks.size + 1;
    this.tracks.set(address, { pid, tid });
    yield { ph: 'M', name: 'thread_name', pid, tid, args: { name: `${address} states` } };
    yield { ph: 'M', name: 'thread_name', pid, tid: tid + 1, args: { name: `${address} events` } };
  }

  /** Without a name, the track is empty from here. */
  private *enter(address: Address, name: string, atMicros: number): Generator<TraceEvent> {
    const left = this.states.get(address);
    if (left?.name === name) return;
    this.states.set(address, { name, since: atMicros });
    if (!left?.name || left.since === atMicros) return;
    const { since } = left;
    yield {
      ph: 'X',
      cat: 'state',
      name: left.name,
      ...this.tracks.get(address),
      ts: since,
      dur: atMicros - since,
    };
  }
}

/**
 * A run from its start to its end, or to `lastStep`, in the Chrome trace format that Perfetto opens. The
 * text comes in pieces, so a long run is never held in memory. It moves the stepper.
 */
export function* chromeTrace(stepper: Stepper, lastStep = Infinity): Generator<string> {
  const tracer = new Tracer(stepper);
  let separator = '';
  const json = (events: Iterable<TraceEvent>): string =>
    Array.from(events, (event) => {
      const line = `${separator}\n${JSON.stringify(event)}`;
      separator = ',';
      return line;
    }).join('');
  yield `{"otherData":${JSON.stringify({ version: `swapmeet ${version}` })},"traceEvents":[${json(tracer.begin())}`;
  let step: Step | undefined = stepper.jump(0);
  while (step) {
    yield json(tracer.step(step));
    step = step.index < lastStep && !stepper.ended ? stepper.step() : undefined;
  }
  yield `${json(tracer.end(stepper.last.atMicros))}\n]}\n`;
}
