import { messageOf } from '../errors.ts';
import type { Address } from '../kernel/world.ts';
import type { Step, Transit } from '../kernel/moves.ts';
import type { Message } from '../kernel/world.ts';
import { parentOf } from '../kernel/lineage.ts';
import { movedPart } from '../reports/events.ts';
import { Narrator } from './narrator.ts';
import type { Stepper } from './stepper.ts';

/** One thing that happened in one lane, or in all of them. */
export interface SequenceRow {
  readonly step: number;
  readonly atMicros: number;
  readonly kind: 'message' | 'timer' | 'start' | 'fault' | 'problem' | 'lost' | 'flying';
  readonly lane?: string;
  readonly label: string;
  /** The actor that it reached. */
  readonly actor?: Address;
  /** The state that the actor moved to. */
  readonly state?: string;
  /** For a message between lanes: its sender's lane and, unless that lies before the diagram, its row. */
  readonly origin?: { readonly lane: string; readonly row?: number };
}

/** A stretch of a run, oldest first. The messages that are still in flight come last. */
export interface Sequence {
  readonly lanes: readonly string[];
  readonly rows: readonly SequenceRow[];
}

export type Lanes = 'hosts' | 'actors';

interface SequenceOptions {
  /** How many steps, counting back. All by default. */
  readonly count?: number;
  /** Shows carriers at work, and the timers of hardware. */
  readonly hardware?: boolean | undefined;
  /** A system on one host gets a lane for each actor in any case. */
  readonly lanes?: Lanes | undefined;
}

type Origin = NonNullable<SequenceRow['origin']>;

class SequenceBuilder {
  readonly rows: SequenceRow[] = [];
  /** The messages between lanes that have been sent and have not arrived. */
  readonly open = new Map<number, Message & { readonly row: number | undefined }>();
  private readonly narrator: Narrator;
  private readonly laneOf: (address: Address) => string;

  constructor(narrator: Narrator, laneOf: (address: Address) => string) {
    this.narrator = narrator;
    this.laneOf = laneOf;
  }

  add(step: Step): void {
    const { narrator, laneOf, rows } = this;
    const { fault, move, subject, deliveries, sent } = step;
    const when = { step: step.index, atMicros: step.atMicros };
    if (fault || move.kind === 'duplicate') {
      const lane = fault && 'host' in fault && laneOf(fault.host) === fault.host ? { lane: fault.host } : {};
      if (fault?.kind !== 'send')
        rows.push({ ...when, ...lane, kind: 'fault', label: narrator.headline(step) });
    } else if (subject?.purpose === 'message' && deliveries.length === 0 && move.kind === 'drop')
      this.end(when, 'lost', subject);
    const shown = new Set(narrator.shown(step));
    /** By actor, its latest row in this step, from which it starts its children. */
    const latest = new Map<Address, number>();
    deliveries.forEach((delivery, index) => {
      const { id, purpose, from, to, event, stateBefore, stateAfter } = delivery;
      const arrived = event.type !== 'carry';
      if (shown.has(delivery)) {
        const crossed = arrived && laneOf(from) !== laneOf(to) && !narrator.hides(from);
        const { label, deed } = narrator.about(delivery);
        const isTold = deed?.isWhole && (purpose !== 'start' || stateAfter === 'running' || !crossed);
        const sentAt = purpose === 'start' ? latest.get(from) : this.open.get(id)?.row;
        latest.set(to, rows.length);
        rows.push({
          ...when,
          // A deed is a sentence already, which the word "timer" would spoil.
          kind: deed && purpose === 'timer' ? 'message' : purpose,
          lane: laneOf(to),
          actor: isTold && laneOf(deed.actor) === laneOf(to) ? deed.actor : to,
          label: deed ? label : narrator.label(event),
          ...(stateBefore !== stateAfter && !isTold && { state: movedPart(stateAfter, stateBefore) }),
          ...((crossed || (arrived && this.open.has(id))) && { origin: this.origin(from, sentAt) }),
        });
      }
      if (arrived) this.open.delete(id);
      const row = shown.has(delivery) ? rows.length - 1 : undefined;
      for (const message of sent) {
        if (message.cause !== index || laneOf(message.from) === laneOf(message.to)) continue;
        if (row !== undefined) this.open.set(message.id, { ...message, row });
      }
    });
    for (const twin of sent)
      if (twin.copyOf !== undefined)
        this.open.set(twin.id, { ...twin, row: this.open.get(twin.copyOf)?.row });
  }

  end(
    when: Pick<SequenceRow, 'step' | 'atMicros'>,
    kind: 'lost' | 'flying',
    { id, from, to, event, waits }: Message & Pick<Transit, 'id'> & Partial<Pick<Transit, 'waits'>>,
  ): void {
    const label = (waits ? 'waiting: ' : '') + this.narrator.label(event);
    this.rows.push({
      ...when,
      kind,
      lane: this.laneOf(to),
      actor: to,
      label,
      origin: this.origin(from, this.open.get(id)?.row),
    });
    this.open.delete(id);
  }

  private origin(from: Address, row: number | undefined): Origin {
    return { lane: this.laneOf(from), ...(row !== undefined && { row }) };
  }
}

/** By message, the last step that it took part in. One that is lost leaves no other trace of when. */
function lastSightings(history: readonly Step[], narrator: Narrator): Map<number, number> {
  const lastSeen = new Map<number, number>();
  const carriedOn = new Map<number, string>();
  for (const { index, subject, sent, deliveries, fault } of history) {
    for (const { id } of [...(subject ? [subject] : []), ...sent, ...deliveries]) {
      lastSeen.set(id, index);
      carriedOn.delete(id);
    }
    for (const { id, to, event } of deliveries)
      if (event.type === 'carry') carriedOn.set(id, narrator.hostOf(to));
    if (fault?.kind !== 'crash') continue;
    for (const [id, host] of carriedOn) {
      if (fault.host !== host) continue;
      lastSeen.set(id, index);
      carriedOn.delete(id);
    }
  }
  return lastSeen;
}

/** The run up to the stepper's position. */
export function sequenceOf(
  stepper: Stepper,
  { count = Infinity, hardware = false, lanes: by = 'hosts' }: SequenceOptions = {},
): Sequence {
  const narrator = new Narrator(stepper.system, hardware);
  const { actors } = stepper.world;
  const byHost = by === 'hosts' && actors.some(({ host }) => host !== actors[0]?.host);
  const laneOf = (address: Address): string => (byHost ? narrator.hostOf(address) : address);
  const builder = new SequenceBuilder(narrator, laneOf);
  const { rows } = builder;
  const flying = stepper.simulation.inTransit();
  const history = stepper.history(count);

  const lastSeen = lastSightings(history, narrator);
  for (const { id } of flying) lastSeen.delete(id);

  let violated = new Set<string>();
  for (const step of history) {
    const when = { step: step.index, atMicros: step.atMicros };
    builder.add(step);
    for (const [id, message] of builder.open)
      if (lastSeen.get(id) === step.index) builder.end(when, 'lost', { ...message, id });
    for (const { property } of step.violations)
      if (!violated.has(property)) rows.push({ ...when, kind: 'problem', label: `violated: ${property}` });
    violated = new Set(step.violations.map(({ property }) => property));
  }
  const now = { step: stepper.position, atMicros: stepper.last.atMicros };
  if (stepper.failure)
    rows.push({
      ...now,
      kind: 'problem',
      label: `threw: ${messageOf(stepper.failure.error).split('\n')[0]}`,
    });
  for (const message of flying) builder.end(now, 'flying', message);
  const lanes = [...new Set(actors.map(({ address }) => laneOf(address)))];
  return lastRows({ lanes: byHost ? lanes : withChildren(lanes, rows), rows }, Infinity, Infinity);
}

/** Gives each child that takes part a lane, after its parent's. */
function withChildren(actors: readonly Address[], rows: readonly SequenceRow[]): Address[] {
  const placed = new Set(actors);
  const children = new Map<Address, Address[]>();
  const place = (address: Address | undefined): void => {
    if (!address?.includes('/') || placed.has(address)) return;
    const parent = parentOf(address);
    placed.add(address);
    place(parent);
    if (!children.get(parent)?.push(address)) children.set(parent, [address]);
  };
  for (const { lane, origin } of rows) [origin?.lane, lane].forEach(place);
  const family = (address: Address): Address[] => [address, ...(children.get(address) ?? []).flatMap(family)];
  return actors.flatMap(family);
}

const FEW_LANES = 6;

/** Cuts a diagram to size. Of many lanes, only those that take part stay. */
export function lastRows({ lanes, rows }: Sequence, mostPast: number, mostFlying: number): Sequence {
  const past = rows.filter(({ kind }) => kind !== 'flying').length;
  const cut = Math.max(0, past - mostPast);
  const kept = rows.slice(cut, past + mostFlying).map((row) => {
    if (row.origin?.row === undefined) return row;
    const { lane, row: sentAt } = row.origin;
    return { ...row, origin: sentAt < cut ? { lane } : { lane, row: sentAt - cut } };
  });
  const used = new Set(kept.flatMap(({ lane, origin }) => [lane, origin?.lane]));
  const taking = lanes.filter((lane) => lanes.length <= FEW_LANES || used.has(lane));
  return { lanes: taking.length > 0 ? taking : lanes.slice(0, FEW_LANES), rows: kept };
}
