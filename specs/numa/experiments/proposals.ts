import { defineExperiment, qualitativeClaim } from '../../../src/index.ts';
import { generated, list, paper, round, run, type NumaSettings, type Run } from './compare.ts';

type Trial = Record<'off' | 'on', Run>;

const offAndOn = ({ off, on }: Trial, measure: (of: Run) => number, unit: string): string =>
  `${list([measure(on)], unit)}, against ${list([measure(off)], '')} without the option`;

export const proposals = defineExperiment({
  paper,
  id: 'proposals',
  title: 'Section 6: the three proposals',
  workload: generated(
    'for idle time, one migrating thread that reads 512 MB 30 times, and grep, which leaves little; for swapping, grep while applications ' +
      "briefly take one node's memory; for mappings, grep through mmap. The paper measures none of these. All are scaled to 1/16.",
  ),
  run({ quick, seed }) {
    const scale = quick ? 1 / 128 : 1 / 16;
    const trial = (settings: NumaSettings, option: NumaSettings): Trial => ({
      off: run({ ...settings, scale }, seed),
      on: run({ ...settings, ...option, scale }, seed),
    });
    const timeline = [
      { at: `${60 * scale}s`, do: `squeeze n0 frames=${262_144 * scale}` },
      { at: `${61 * scale}s`, do: 'squeeze n0 frames=0' },
    ];
    const idle = trial({ workload: 'loop', megabytes: 512 }, { replicateWhenIdle: true });
    const busy = trial({}, { replicateWhenIdle: true });
    const swap = trial({ timeline }, { swapRoles: true });
    const mapped = trial({ mapped: true }, { replicateMapped: true });
    const trials = Object.entries({
      'When idle, one thread': idle,
      'When idle, grep': busy,
      'Swap roles': swap,
      'Mapped pages': mapped,
    });
    return {
      claims: [
        qualitativeClaim({
          id: 'when-idle',
          statement: 'Copying in idle time takes its cost off the application',
          published: 'proposed',
          measured: offAndOn(idle, (of) => 1000 * of.cpuSeconds, ' ms of processor time'),
          test: 'with a processor to spare, replicas are made and the thread spends less processor time',
          holds: idle.on.replicasMade > 0 && idle.on.cpuSeconds < idle.off.cpuSeconds,
        }),
        qualitativeClaim({
          id: 'swap-roles',
          statement: 'Swapping roles keeps a block cached when its original is reclaimed',
          published: 'proposed',
          measured: offAndOn(swap, (of) => of.diskReads, ' disk reads'),
          test: 'there are fewer disk reads',
          holds: swap.on.diskReads < swap.off.diskReads,
        }),
        qualitativeClaim({
          id: 'mapped-pages',
          statement: 'Mapped files gain locality once they may have replicas',
          published: 'proposed',
          measured: offAndOn(mapped, (of) => 100 * of.localHitRatio, '% local'),
          test: 'there are no replicas without the option, and over 90% of accesses are local with it',
          holds: mapped.off.replicasMade === 0 && mapped.on.localHitRatio > 0.9,
        }),
      ],
      tables: [
        {
          columns: ['Proposal', 'Option', 'Local (%)', 'Replicas made', 'Swaps', 'Disk reads', 'Time (s)'],
          rows: trials.flatMap(([name, runs]) =>
            Object.entries(runs).map(([option, of]) => [
              name,
              option,
              round(100 * of.localHitRatio),
              of.replicasMade,
              of.swaps,
              of.diskReads,
              of.simulatedSeconds,
            ]),
          ),
        },
      ],
    };
  },
});
