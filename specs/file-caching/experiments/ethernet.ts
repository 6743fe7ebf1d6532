import { defineExperiment } from '../../../src/index.ts';
import { compare, conclusion, overwhelms, type Finding } from './claims.ts';
import { drawn, runFigure, within, type Point } from './figures.ts';
import { workloadNote } from './measure.ts';
import { reasons } from './reasons.ts';

/** The shape that 4.5.4 describes at 5 ms, and the advice of 4.6. Both are said of broadcasting too. */
export function ethernetShape(
  points: readonly Point[],
): Record<'low' | 'oneFile' | 'high' | 'advice', Finding[]> {
  const [low, high] = [within(points, 'low'), within(points, 'high')];
  const lowWith = (count: number): Point[] => low.filter(({ files }) => files === count);
  return {
    low: [compare('at low ratios with 5 files', lowWith(5), 'adaptive', 'trails', 'never')],
    oneFile: [compare('at low ratios with 1 file', lowWith(1), 'adaptive', 'beats', 'never')],
    high: [
      compare('at high ratios', high, 'adaptive', 'beats', 'never'),
      compare('at high ratios', high, 'always', 'beats', 'never'),
    ],
    advice: [
      compare('at low ratios', low, 'never', 'keepsUpWith', 'always'),
      compare('at low ratios', low, 'never', 'keepsUpWith', 'adaptive'),
      compare('at high ratios', high, 'always', 'keepsUpWith', 'never'),
      compare('at high ratios', high, 'always', 'keepsUpWith', 'adaptive'),
    ],
  };
}

export const ethernet = defineExperiment({
  paper: 'placement-thesis',
  id: 'caching-ethernet',
  title: 'File caching on an Ethernet without broadcast (Figures 4.9 and 4.10)',
  workload: workloadNote,
  run(options) {
    const fast = runFigure({ number: '4.9', topology: 'ethernet', machines: 5, delay: '5ms' }, options);
    const slow = runFigure({ number: '4.10', topology: 'ethernet', machines: 5, delay: '10ms' }, options);
    const shape = ethernetShape(fast);
    return {
      ...drawn([...fast, ...slow]),
      claims: [
        conclusion(
          {
            id: 'rule-low',
            statement: 'At 5 ms and low ratios, the rule is worse than never caching (4.5.4).',
          },
          ...shape.low,
        ),
        conclusion(
          {
            id: 'one-file',
            reason: reasons.oneFile,
            statement: 'With a single file it is better instead (4.5.4).',
          },
          ...shape.oneFile,
        ),
        conclusion(
          {
            id: 'caching-high',
            reason:
              'Both do overtake it, but at about α = 6, where our high ratios begin. There the lead is within the confidence interval; at α = 10 it is clear. Our short runs narrow it, as the caches of five files are still filling: over an hour the lead at α = 6 is 5%.',
            statement: 'As the ratio grows, both ways of caching overtake never caching (4.5.4).',
          },
          ...shape.high,
        ),
        conclusion(
          {
            id: 'always-overwhelms',
            statement: 'At 5 ms and low ratios, always caching overwhelms the system (4.5.4).',
          },
          overwhelms(
            'at the lowest ratio',
            fast.filter(({ ratio }) => ratio === 0.5),
            'always',
          ),
        ),
        conclusion(
          {
            id: 'slow-network',
            reason:
              'It holds up to α = 6. At α = 10 writes are rare enough that caching sends fewer frames than never caching, and draws level or ahead.',
            statement: 'At 10 ms both ways of caching are much worse than never caching (4.5.4).',
          },
          compare('at every ratio', slow, 'always', 'trails', 'never'),
          compare('at every ratio', slow, 'adaptive', 'trails', 'never'),
        ),
        conclusion(
          {
            id: 'rule-copes',
            statement: 'At 10 ms always caching overwhelms the system, and the rule does not (4.5.4, 4.5.6).',
          },
          overwhelms('at low ratios', within(slow, 'low'), 'always'),
          overwhelms('at every ratio', slow, 'adaptive', false),
        ),
        conclusion(
          {
            id: 'never-then-always',
            statement: 'On an Ethernet, cache never at low ratios and always at higher ones (4.6).',
          },
          ...shape.advice,
        ),
      ],
    };
  },
});
