/** How late a paced node begins what its trace asks for at each time. */
import type { Pace } from '../../../../actors/gms/node/pace.ts';
import type { Reference } from '../../../../src/index.ts';
import { roundingMicros, sentOf, type Visit } from './sight.ts';

export function readTime({ record, profile }: Visit, { atSeconds }: Reference): void {
  if (!profile.paced || !profile.measuresLag || atSeconds === undefined) return;
  const { lateness } = record;
  if (atSeconds > lateness.readSeconds) Object.assign(lateness, { readSeconds: atSeconds, begun: false });
}

export function beginReference({ record: { lateness, warmup } }: Visit, at: number): void {
  if (lateness.begun) return;
  lateness.begun = true;
  lateness.lastMicros = Math.max(0, at - lateness.readSeconds * 1e6);
  if (warmup > 0 || lateness.lastMicros > lateness.worstMicros) lateness.worstMicros = lateness.lastMicros;
}

/** A node that goes on, and makes no reference, has either missed or must wait for the next one's time. */
export function followWaits(visit: Visit, goesOn: boolean): void {
  const { sight, seen, record } = visit;
  const { next, paused, finished } = record;
  if (seen.event.type === record.waitsFor) record.waitsFor = undefined;
  if (sentOf(seen, 'compute')) record.waitsFor = 'computed';
  if (!goesOn || record.waitsFor || !next || paused || finished) return;
  if (seen.event.type === 'wake' || (next.atSeconds ?? 0) * 1e6 <= sight.now)
    beginReference(visit, sight.now);
  else record.waitsFor = 'wake';
}

/** After a node's last event in a step. */
export function judgePace({ sight, host, record: { lateness } }: Visit, reported: Pace | undefined): void {
  const { dueMicros = 0, lagMicros = 0, maxLagMicros = 0 } = reported ?? {};
  for (const [what, given, wanted] of [
    ["its trace's time", dueMicros, Math.max(0, lateness.readSeconds * 1e6)],
    ['its lag', lagMicros, lateness.lastMicros],
    ['its worst lag', maxLagMicros, lateness.worstMicros],
  ] as const)
    if (!(Math.abs(given - wanted) < roundingMicros))
      sight.refute('results', `${host} has ${given} µs for ${what}, which is ${wanted}`);
}
