import { defineExperiment, type ExperimentOptions, type Table } from '../../../src/index.ts';
import { compare, conclusion, overwhelms } from './claims.ts';
import { contest, contestTable, drawn, runFigure, within } from './figures.ts';
import { fixedCaches } from './fixed-caches.ts';
import { workloadNote } from './measure.ts';
import { reasons } from './reasons.ts';
import { ringShape } from './ring.ts';

/** Shows how near the large tree is to the overload that the thesis found. No verdict rests on it. */
export function otherCosts(options: ExperimentOptions): Table {
  const freeMessages = { topology: 'tree', machines: 15, messageTime: '0ms' } as const;
  // 6.5 accesses for 5.5: the load on the server's disk if an open took a disk access too.
  const busierDisk = { ...freeMessages, diskTime: `${(20 * 6.5) / 5.5}ms` };
  return contestTable('The tree of 15 with no time in network queues', 'Disk', [
    contest('as described, α = 0.5', { ...freeMessages, ratio: 0.5 }, options),
    contest('18% more work, α = 0.5', { ...busierDisk, ratio: 0.5 }, options),
    contest('18% more work, α = 16', { ...busierDisk, ratio: 16 }, options),
  ]);
}

export const tree = defineExperiment({
  paper: 'placement-thesis',
  id: 'caching-tree',
  title: 'File caching on a binary tree (Figures 4.7, 4.8 and 4.14)',
  workload: workloadNote,
  run(options) {
    const small = [
      ...runFigure({ number: '4.7', topology: 'tree', machines: 7, delay: '20ms' }, options),
      ...runFigure({ number: '4.8', topology: 'tree', machines: 7, delay: '40ms' }, options),
    ];
    const large = runFigure({ number: '4.14', topology: 'tree', machines: 15, delay: '20ms' }, options);
    const { plots, tables } = drawn([...small, ...large]);
    return {
      plots,
      tables: [...tables, fixedCaches('tree', options), otherCosts(options)],
      claims: [
        conclusion(
          {
            id: 'like-the-ring',
            reason:
              'It has the shape of our ring, and so departs from the thesis at low and middle ratios. In the table of ' +
              "fixed caches, caching on the root's two children does edge out both alternatives at α = 3. But the rule " +
              'takes whichever machines come first, leaves included, and loses more by flushing.',
            statement: 'A tree of seven behaves like the ring (4.5.3).',
          },
          ...Object.values(ringShape(small)).flat(),
        ),
        conclusion(
          {
            id: 'never-overwhelms',
            reason: reasons.serverDisk,
            statement: 'With 15 machines, never caching overwhelms the system (4.5.6).',
          },
          overwhelms('at every ratio', large, 'never'),
        ),
        conclusion(
          {
            id: 'rule-low',
            reason:
              "Always caching is the worse here. A write sends five messages for each of 14 remote copies, which saturates the network queues of the root's children at 1 ms each. It is no faster than the rule even with free messages. The order turns once the server's disk is overloaded too (see never-overwhelms), which full caches relieve most.",
            statement: 'With 15 machines and low ratios, the rule is worse than always caching (4.5.6).',
          },
          compare('at low ratios', within(large, 'low'), 'adaptive', 'trails', 'always'),
        ),
        conclusion(
          {
            id: 'rule-overwhelms',
            reason: reasons.serverDisk,
            statement: 'With 15 machines and very low ratios, the rule overwhelms the system (4.5.6).',
          },
          overwhelms('at the lowest ratio', large.slice(0, 1), 'adaptive'),
        ),
        conclusion(
          {
            id: 'rule-high',
            reason:
              'They are equal at α = 16. At α = 10 the rule still leaves some of the 14 clients without a cache, and flushes caches, which start empty again.',
            statement: 'With 15 machines and higher ratios, the rule equals always caching (4.5.6).',
          },
          compare('at high ratios', within(large, 'high'), 'adaptive', 'matches', 'always'),
        ),
      ],
    };
  },
});
