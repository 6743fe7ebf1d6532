import { depthPolicy } from '../../../../actors/gms/policies/depth.ts';
import { numericClaim, present, qualitativeClaim, simulate, type Plot } from '../../../../src/index.ts';
import { programs, programsNote, defineReplay, type Application } from '../global-memory/applications.ts';
import { alphaCluster, nodeFor } from '../global-memory/runs.ts';
import { clusterResult } from '../../results.ts';
import { paper } from './network.ts';

/** In percent: from the bottom of the global stack, and above strict LRU. */
interface Deviation {
  readonly depth: number;
  readonly faults: number;
  readonly time: number;
}

function deviations(program: Application, depths: readonly number[]): Deviation[] {
  const nodes = [nodeFor(program), { frames: Math.ceil(program.pages / 2) }];
  const runs = depths.map((depth) => ({
    depth,
    ...clusterResult(simulate(alphaCluster({ nodes, policy: depthPolicy(depth / 100) }))),
  }));
  const lru = present(runs[0], 'strict LRU');
  return runs.map(({ depth, diskFaults, runSeconds }) => ({
    depth,
    faults: 100 * (diskFaults / lru.diskFaults - 1),
    time: 100 * (runSeconds / lru.runSeconds - 1),
  }));
}

export const figure6 = defineReplay({
  paper,
  id: 'figure-6',
  title: 'Replacing pages above the bottom of the LRU stack',
  workload: `${programsNote} A quarter of the pages fit on the node, and half on one idle node.`,
  run(options) {
    const depths = options.quick ? [0, 30, 100] : [0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100];
    const curves = programs(options).map((program) => ({
      name: program.name,
      points: deviations(program, depths),
    }));
    const all = curves.flatMap(({ points }) => points);
    const compiler = present(
      curves.at(-1)?.points.find(({ depth }) => depth === 30),
      "the compiler's run",
    );
    const best = Math.min(...all.filter(({ depth }) => depth > 0).map(({ faults }) => faults));
    const plot = (title: string, key: keyof Deviation): Plot => ({
      kind: 'lines',
      title,
      x: { label: 'Position from the bottom of global memory', unit: '%' },
      y: { label: 'Increase over LRU', unit: '%' },
      series: [
        ...curves.map(({ name, points }) => ({
          name,
          points: points.map((point) => ({ x: point.depth, y: point[key] })),
        })),
        { name: 'm3', source: 'published', points: [{ x: 30, y: key === 'faults' ? 9 : 2 }] },
      ],
    });
    return {
      claims: [
        numericClaim({
          id: 'harmless',
          statement: 'Replacing up to 30% from the bottom costs little time (2% for m3): the worst case',
          published: 2,
          measured: Math.max(...all.filter(({ depth }) => depth <= 30).map(({ time }) => time)),
          unit: '%',
          tolerance: { between: [-Infinity, 5] },
        }),
        numericClaim({
          id: 'compiler',
          statement: "A compiler's extra disk faults at 30%",
          published: 9,
          measured: compiler.faults,
          unit: '%',
          tolerance: { relative: 0.5 },
          reason:
            'Ours is another compiler, and a short run: 2,228 of its 2,311 disk faults under LRU are first uses, which no policy changes. It reaches 9% only at a depth of 70%.',
        }),
        qualitativeClaim({
          id: 'some-improve',
          statement: 'Some programs gain by deviating from LRU',
          published: 'ld, atom, render, applu',
          measured: `${best.toFixed(1)}% at best`,
          test: 'disk faults fall at some position',
          holds: best < 0,
        }),
      ],
      plots: [plot('Disk faults', 'faults'), plot('Execution time', 'time')],
    };
  },
});
