import { defineExperiment } from '../../../src/index.ts';
import { compare, conclusion, overwhelms } from './claims.ts';
import { drawn, runFigure, within } from './figures.ts';
import { workloadNote } from './measure.ts';
import { ringShape } from './ring.ts';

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
    return {
      ...drawn([...small, ...large]),
      claims: [
        conclusion(
          { id: 'like-the-ring', statement: 'A tree of seven behaves like the ring (4.5.3).' },
          ...Object.values(ringShape(small)).flat(),
        ),
        conclusion(
          {
            id: 'never-overwhelms',
            statement: 'With 15 machines, never caching overwhelms the system (4.5.6).',
          },
          overwhelms('at every ratio', large, 'never'),
        ),
        conclusion(
          {
            id: 'rule-low',
            statement: 'With 15 machines and low ratios, the rule is worse than always caching (4.5.6).',
          },
          compare('at low ratios', within(large, 'low'), 'adaptive', 'trails', 'always'),
        ),
        conclusion(
          {
            id: 'rule-overwhelms',
            statement: 'With 15 machines and very low ratios, the rule overwhelms the system (4.5.6).',
          },
          overwhelms('at the lowest ratio', large.slice(0, 1), 'adaptive'),
        ),
        conclusion(
          {
            id: 'rule-high',
            statement: 'With 15 machines and higher ratios, the rule equals always caching (4.5.6).',
          },
          compare('at high ratios', within(large, 'high'), 'adaptive', 'matches', 'always'),
        ),
      ],
    };
  },
});
