import { gmsPolicy } from '../../../../actors/gms/policies/gms.ts';
import { nChancePolicy } from '../../../../actors/gms/policies/n-chance.ts';
import { numericClaim, present, qualitativeClaim, type Plot } from '../../../../src/index.ts';
import { database, databaseNote, defineReplay } from './applications.ts';
import { wordedClaim } from './published.ts';
import { nativeMicros, paper } from './runs.ts';
import { runSkewed, type SkewedRun } from './skewed-cluster.ts';

const idleCounts = [2, 3, 4];
const contenders = [
  { name: 'gms', policy: gmsPolicy, supply: 1 },
  ...[1, 1.5, 2].map((supply) => ({ name: `n-chance ×${supply}`, policy: nChancePolicy(), supply })),
];

const mildVictims =
  'Here an arriving page displaces one duplicate, which the loop gets back from another memory in under 2 ms; a loop eight times as large fares the same. ' +
  "The paper's own rule for choosing the victim is cut off in our copy, and it does not describe its loop further.";
const fewRefetches =
  "N-chance's extra traffic is a second forwarding and the pages that the loops fetch back, and ours fetch back few, as their slowdown shows.";

export const figures9To11 = defineReplay({
  paper,
  id: 'figures-9-11',
  title: 'GMS against N-chance on skewed idle memory',
  workload: `${databaseNote} The nodes that are not idle each loop over as many pages as it has frames, half of them shared, at an assumed 250 µs a page. GMS has just the idle memory that is needed, and N-chance 1, 1.5 and 2 times that.`,
  run(options) {
    const application = database(options);
    const native = nativeMicros(application);
    const runs = contenders.flatMap(({ name, policy, supply }) =>
      idleCounts.map((idleCount) => ({
        name,
        idleCount,
        ...runSkewed(application, policy, { idleCount, supply }, options.seed),
      })),
    );
    const gms = (idleCount: number): SkewedRun => at('gms', idleCount);
    const nChance = (idleCount: number, supply: number): SkewedRun => at(`n-chance ×${supply}`, idleCount);
    const at = (name: string, idleCount: number): SkewedRun =>
      present(
        runs.find((run) => run.name === name && run.idleCount === idleCount),
        'a run',
      );
    const worstSlowdown = (prefix: string): number =>
      Math.max(...runs.filter(({ name }) => name.startsWith(prefix)).map(({ slowdown }) => slowdown));
    const plot = (title: string, y: Plot['y'], value: (run: SkewedRun) => number): Plot => ({
      kind: 'bars',
      title,
      x: { label: 'Share of the nodes / their share of the idle memory', unit: '%' },
      y,
      series: contenders.map(({ name }) => ({
        name,
        points: idleCounts.map((count) => ({
          x: `${12.5 * count} / ${100 - 12.5 * count}`,
          y: value(at(name, count)),
        })),
      })),
    });
    const [skewed, uniform] = [native / nChance(2, 1).micros, native / nChance(4, 1).micros];
    return {
      claims: [
        wordedClaim({
          id: 'advantage',
          statement: 'GMS is faster than N-chance in the most skewed case: the ratio of their speed-ups',
          published: 'faster',
          measured: nChance(2, 1).micros / gms(2).micros,
          between: [1, Infinity],
        }),
        qualitativeClaim({
          id: 'uniform-is-best',
          statement: 'N-chance works best when idle memory is uniform',
          published: 'it does',
          measured: `${skewed.toFixed(2)} skewed, ${uniform.toFixed(2)} uniform`,
          test: 'its speed-up is higher',
          holds: uniform > skewed,
        }),
        wordedClaim({
          id: 'gms-slowdown',
          statement: 'GMS hardly slows the other programs: the worst case',
          published: 'virtually none',
          measured: worstSlowdown('gms'),
          between: [0.95, 1.05],
        }),
        numericClaim({
          id: 'worst-slowdown',
          statement: "N-chance's worst slowdown of them",
          published: 2.5,
          measured: worstSlowdown('n-chance'),
          tolerance: { relative: 0.2 },
          reason: mildVictims,
        }),
        numericClaim({
          id: 'ample-slowdown',
          statement: 'Its slowdown with three idle nodes and twice the memory',
          published: 1.2,
          measured: nChance(3, 2).slowdown,
          tolerance: { absolute: 0.1 },
          reason:
            'With twice the memory, the spare frames of a looping node hold all that a random choice sends it, so the loops never fault.',
        }),
        wordedClaim({
          id: 'uniform-slowdown',
          statement: 'Its slowdown with uniform memory, and twice as much',
          published: 'as GMS',
          measured: nChance(4, 2).slowdown,
          between: [0.95, 1.05],
        }),
        numericClaim({
          id: 'traffic',
          statement: "In the most skewed case it has over three times GMS's traffic",
          published: 3,
          measured: nChance(2, 1).megabytes / gms(2).megabytes,
          tolerance: { between: [3, Infinity] },
          reason: fewRefetches,
        }),
        numericClaim({
          id: 'ample-traffic',
          statement: 'With twice the memory, still over 1.5 times',
          published: 1.5,
          measured: nChance(2, 2).megabytes / gms(2).megabytes,
          tolerance: { between: [1.5, Infinity] },
          reason: fewRefetches,
        }),
        wordedClaim({
          id: 'uniform-traffic',
          statement: 'With uniform memory, and twice as much, the same traffic',
          published: 'equal',
          measured: nChance(4, 2).megabytes / gms(4).megabytes,
          between: [0.9, 1.1],
        }),
      ],
      tables: [
        {
          columns: [
            'Policy',
            'Idle nodes',
            "The paging program's disk faults",
            "The loops' faults",
            'Traffic (MB)',
          ],
          rows: runs.map((run) => [run.name, run.idleCount, run.diskFaults, run.loopFaults, run.megabytes]),
        },
      ],
      plots: [
        plot('The paging program', { label: 'Speed-up' }, ({ micros }) => native / micros),
        plot('The looping programs', { label: 'Slowdown' }, ({ slowdown }) => slowdown),
        plot('The network', { label: 'Traffic', unit: 'MB' }, ({ megabytes }) => megabytes),
      ],
    };
  },
});
