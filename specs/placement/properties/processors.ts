/** What runs on each machine, and so its load, from the tasks that its processor is given and gives back. */
import { formatMicros } from '../../../src/index.ts';
import type { Audit } from './audit.ts';
import { conduct } from './claims.ts';
import { entryOf, hostOf, roleOf, type Sight } from './sight.ts';

export interface Processor {
  /** In the order in which they started, each with the least work that it can have left. */
  readonly tasks: Map<number, number>;
  average: number;
  sinceMicros: number;
}

/** For the rounding of timers. */
const slackMicros = 1000;

export function processorOf({ processors }: Audit, host: string): Processor {
  return entryOf(processors, host, () => ({ tasks: new Map(), average: 0, sinceMicros: 0 }));
}

function averageNow({ tasks, average, sinceMicros }: Processor, { world, rules }: Audit): number {
  const weight = rules.loadWindow > 0 ? Math.exp(-(world.now - sinceMicros) / rules.loadWindow) : 0;
  return weight * average + (1 - weight) * tasks.size;
}

/** The load to one decimal, twice: on the very edge it may be rounded either way. */
export function readingsOf(audit: Audit, host: string): number[] {
  const average = averageNow(processorOf(audit, host), audit);
  return [-1e-9, 1e-9].map((error) => Math.abs(Math.round(10 * (average + error))) / 10);
}

export function followProcessors({ purpose, to, event, sent }: Sight, audit: Audit): void {
  if (roleOf(to) !== 'cpu') return;
  if (purpose === 'stop') return void audit.processors.delete(hostOf(to));
  const processor = processorOf(audit, hostOf(to));
  const { tasks } = processor;
  const { now } = audit.world;
  for (const [pid, least] of tasks) tasks.set(pid, least - (now - processor.sinceMicros) / tasks.size);
  processor.average = averageNow(processor, audit);
  processor.sinceMicros = now;
  if (event.type === 'run') tasks.set(event.task, event.micros);
  for (const { event: report } of sent) {
    if (report.type !== 'alarm' && report.type !== 'stopped' && report.type !== 'ran') continue;
    const excess = (tasks.get(report.task) ?? 0) - (report.type === 'ran' ? 0 : report.remainingMicros);
    if (now > 0 && excess > slackMicros)
      audit.refute(
        conduct.sharing,
        `process ${report.task} has had ${formatMicros(excess)} too much of ${to}`,
      );
    if (report.type !== 'alarm') tasks.delete(report.task);
  }
}
