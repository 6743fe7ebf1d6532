import type { ThreadSettings } from '../../actors/numa/thread.ts';
import { Random } from '../../src/index.ts';

/** In each period all threads shift by one random number of nodes, which keeps the processors evenly loaded. */
export function scheduleOf(
  thread: number,
  processors: number,
  periodMicros: number,
  seed: number,
): ThreadSettings['schedule'] {
  if (periodMicros === 0) return () => ({ node: thread % processors, untilMicros: Infinity });
  return (nowMicros) => {
    const period = Math.floor(nowMicros / periodMicros);
    const shift = period === 0 ? 0 : new Random(seed, `period ${period}`).below(processors);
    return { node: (thread + shift) % processors, untilMicros: (period + 1) * periodMicros };
  };
}
