import { nonePolicy } from '../../../../actors/gms/policies/none.ts';
import { defineExperiment, numericClaim } from '../../../../src/index.ts';
import { accessMillis, pagesOf, readerNote } from './access-time.ts';
import { besidePublished } from './published.ts';
import { paper } from './runs.ts';

const inMillis = { unit: 'ms', tolerance: { relative: 0.1 } };

export const table4 = defineExperiment({
  paper,
  id: 'table-4',
  title: 'Access times of shared pages',
  workload: `${readerNote} The pages are a file on the NFS server.`,
  run(options) {
    const claims = (['sequential', 'random'] as const).flatMap((order) => {
      const reading = { order, shared: true };
      return [
        numericClaim({
          ...inMillis,
          id: `single-${order}`,
          statement: `With GMS, the only reader, ${order}`,
          published: 2.1,
          measured: accessMillis(options, reading),
        }),
        numericClaim({
          ...inMillis,
          id: `duplicate-${order}`,
          statement: `With GMS, another node holding the file, ${order}`,
          published: 1.7,
          measured: accessMillis(options, { ...reading, duplicated: true }),
        }),
        numericClaim({
          ...inMillis,
          id: `miss-${order}`,
          statement: `Without GMS, from the server's disk, ${order}`,
          published: order === 'random' ? 16.7 : 4.8,
          measured: accessMillis(options, reading, { policy: nonePolicy }),
          calibration: true,
          ...(order === 'sequential' && {
            reason:
              "Ours is the disk's 3.6 ms and then the call's 1.9. The paper's figure is below the sum of its own two, so its NFS overlapped them. Ours does not read ahead.",
          }),
        }),
        numericClaim({
          ...inMillis,
          id: `hit-${order}`,
          statement: `Without GMS, from the server's cache, ${order}`,
          published: 1.9,
          measured: accessMillis(options, reading, {
            policy: nonePolicy,
            fileServerFrames: 2 * pagesOf(options),
          }),
          calibration: true,
        }),
      ];
    });
    return { claims, plots: [besidePublished('Shared pages', { label: 'Access time', unit: 'ms' }, claims)] };
  },
});
