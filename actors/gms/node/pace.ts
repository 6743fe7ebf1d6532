/** How well a paced node keeps to its trace's times. References that share a time count as one request. */
import type { NodeContext } from './context.ts';

export interface Pace {
  /** The latest of the trace's times that it has read. */
  dueMicros: number;
  /** Whether the request of that time has yet to begin. */
  pending: boolean;
  /** How late the last request began, and the latest of those that count. */
  lagMicros: number;
  maxLagMicros: number;
}

export function noteDue(context: NodeContext, dueMicros: number): void {
  const pace = (context.pace ??= { dueMicros, pending: true, lagMicros: 0, maxLagMicros: 0 });
  if (dueMicros <= pace.dueMicros) return;
  pace.dueMicros = dueMicros;
  pace.pending = true;
}

export function noteBegun({ pace, warmupReferences }: NodeContext, at: number): void {
  if (!pace?.pending) return;
  pace.pending = false;
  pace.lagMicros = Math.max(0, at - pace.dueMicros);
  // The warm-up's last request counts, since the run time starts late by its lag.
  pace.maxLagMicros = Math.max(pace.lagMicros, warmupReferences > 0 ? 0 : pace.maxLagMicros);
}
