import { nonePolicy } from '../../../../actors/gms/policies/none.ts';
import { defineExperiment, numericClaim } from '../../../../src/index.ts';
import { accessMillis, readerNote } from './access-time.ts';
import { besidePublished } from './published.ts';
import { paper } from './runs.ts';

const inMillis = { unit: 'ms', tolerance: { relative: 0.1 } };

export const table3 = defineExperiment({
  paper,
  id: 'table-3',
  title: 'Access times of private pages',
  workload: readerNote,
  run(options) {
    const claims = (['sequential', 'random'] as const).flatMap((order) => [
      numericClaim({
        ...inMillis,
        id: `gms-${order}`,
        statement: `With GMS, ${order}`,
        published: 2.1,
        measured: accessMillis(options, { order, shared: false }),
        reason:
          "Ours is the getpage's 1.44 ms and a wait behind the node's own putpages. Tables 1 and 2 and their text also add up to 1.8 ms " +
          '(1,440 + 65 + 300 µs). The paper does not itemise the other 0.3 ms, so the simulator has no cost for it.',
      }),
      numericClaim({
        ...inMillis,
        id: `disk-${order}`,
        statement: `Without GMS, ${order}`,
        published: order === 'random' ? 14.3 : 3.6,
        measured: accessMillis(options, { order, shared: false }, { policy: nonePolicy }),
        calibration: true,
      }),
    ]);
    return {
      claims,
      plots: [besidePublished('Private pages', { label: 'Access time', unit: 'ms' }, claims)],
    };
  },
});
