import { Addressed, isConstant } from '../kernel/data.ts';
import { hashText, mix } from '../kernel/digest.ts';
import { asMessage } from '../kernel/envelope.ts';
import { everyone } from '../kernel/lineage.ts';
import type { Step } from '../kernel/moves.ts';
import type { Simulation } from '../kernel/simulation.ts';

/** A hash of plain data on which both executors agree: it skips undefined fields and the order of fields. */
export function hashData(value: unknown): number {
  if (typeof value === 'string') return hashText(value);
  if (typeof value === 'number' && (value | 0) === value) return mix(1, value);
  if (typeof value === 'function') return 2;
  if (typeof value !== 'object' || value === null) return mix(3, hashText(String(value)));
  if (isConstant(value) && !(value instanceof Addressed || value instanceof Error)) return 4;
  let hash = 5;
  if (Symbol.iterator in value) {
    for (const item of value as Iterable<unknown>) hash = mix(hash + 1, hashData(item));
    return hash;
  }
  for (const [key, field] of Object.entries(value))
    if (field !== undefined) hash = (hash + mix(mix(6, hashText(key)), hashData(field))) | 0;
  return hash;
}

/** Sums up the step just taken: what was delivered and sent, and the contexts and timers of the actors touched. */
export function fingerprint(simulation: Simulation, step: Step, logical: boolean): string {
  const { atMicros, subject, fault, deliveries, sent, notes } = step;
  const touched = new Set(deliveries.map(({ to }) => to));
  if (fault && 'host' in fault)
    for (const { address, host } of simulation.world.actors) if (host === fault.host) touched.add(address);
  const actors = everyone(simulation.world);
  let timers = 0;
  for (const entry of simulation.due)
    if (entry.purpose === 'timer' && touched.has(asMessage(entry).to))
      timers = (timers + hashData(entry.event)) | 0;
  const hash = hashData([
    logical ? 0 : atMicros,
    subject && [subject.from, subject.to, subject.event],
    fault,
    deliveries.map(({ from, to, event, stateAfter }) => [from, to, event, stateAfter]),
    notes,
    [...touched].map((address) => actors.get(address)?.context),
    sent.map(({ from, to, event }) => [from, to, event]),
    timers,
  ]);
  return (hash >>> 0).toString(16).padStart(8, '0');
}
