import { defineExperiment, present, type Delivery, type Reference } from '../../../../src/index.ts';
import { listen, quietCluster, quietNote } from './probe.ts';
import { besidePublished, calibration } from './published.ts';
import { paper, read } from './runs.ts';

/** From a reference at `seconds` to the first delivery of this type. */
function microsUntil(log: readonly Delivery[], type: string, seconds: number): number {
  const startMicros = seconds * 1e6;
  const end = log.find(({ event, atMicros }) => event.type === type && atMicros >= startMicros);
  return present(end, `the ${type}`).atMicros - startMicros;
}

const latency = calibration({ absolute: 1 });

export const table1 = defineExperiment({
  paper,
  id: 'table-1',
  title: 'The cost of a getpage',
  workload: quietNote,
  run({ seed }) {
    const run = (...workloads: Reference[][]): Delivery[] => listen(quietCluster(workloads), seed, 1e6);
    const own = run([read(0, false, 0.1), read(1, false, 0.2), read(0, false, 0.3)]);
    // Its directory is on a third node, as in the paper's Figure 4.
    const shared = run([read(2, true, 0.1)], [read(2, true, 0.2)]);
    const sharedHit = microsUntil(shared, 'page', 0.2);
    const claims = [
      latency('private-miss', 'A miss on a private page', 15, microsUntil(own, 'diskRead', 0.1)),
      latency('private-hit', 'A hit on a private page', 1440, microsUntil(own, 'page', 0.3)),
      latency('shared-miss', 'A miss on a shared page', 340, microsUntil(shared, 'miss', 0.1)),
      latency(
        'shared-hit-rows',
        'A hit on a shared page, as the sum of its rows',
        65 + 150 + 61 + 1241 + 81,
        sharedHit,
      ),
      latency(
        'shared-hit',
        'The same, as the printed total',
        1558,
        sharedHit,
        'A misprint: the rows of that column add up to 1,598.',
      ),
    ];
    return { claims, plots: [besidePublished('Getpage', { label: 'Latency', unit: 'µs' }, claims)] };
  },
});
