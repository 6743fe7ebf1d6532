import type { Effects } from '../../src/index.ts';
import type { Process } from './process.ts';
import type { Cluster } from './site.ts';

export const sizes = ['small', 'medium', 'large'] as const;
export type Size = (typeof sizes)[number];

export const sizeMetrics = {
  small: { response: 'small.responseMicros', slowdown: 'small.slowdown' },
  medium: { response: 'medium.responseMicros', slowdown: 'medium.slowdown' },
  large: { response: 'large.responseMicros', slowdown: 'large.slowdown' },
} as const;

/** Records a process that exits now. */
export function measureExit(
  io: Pick<Effects, 'now' | 'observe' | 'count'>,
  { smallMicros, mediumMicros, arrivalsEndMicros }: Cluster,
  { demandMicros, arrivedAtMicros }: Process,
): void {
  const response = io.now - arrivedAtMicros;
  const size = demandMicros <= smallMicros ? 'small' : demandMicros <= mediumMicros ? 'medium' : 'large';
  io.observe('responseMicros', response);
  io.observe(sizeMetrics[size].response, response);
  io.observe(sizeMetrics[size].slowdown, response / demandMicros);
  // Summed over processes, these are the backlog in each half of the arrivals, which shows an overload.
  const stayWithin = (from: number, to: number): number =>
    Math.max(0, Math.min(io.now, to) - Math.max(arrivedAtMicros, from));
  io.count('earlyBacklogMicros', stayWithin(0, arrivalsEndMicros / 2));
  io.count('lateBacklogMicros', stayWithin(arrivalsEndMicros / 2, arrivalsEndMicros));
}
