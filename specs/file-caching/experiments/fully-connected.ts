import { defineExperiment, estimate, formatNumber } from '../../../src/index.ts';
import { compare, conclusion, type Finding } from './claims.ts';
import { contest, contestTable, drawn, runFigure, within, type Point } from './figures.ts';
import { meanOf, workloadNote } from './measure.ts';
import { reasons } from './reasons.ts';

function shapeOf(points: readonly Point[]): Record<'low' | 'high' | 'rule', Finding[]> {
  const [low, high] = [within(points, 'low'), within(points, 'high')];
  const lowestMiddle = points.filter(({ ratio }) => ratio === 2);
  return {
    low: [
      compare('at low ratios', low, 'always', 'matches', 'never'),
      compare('at low ratios', low, 'adaptive', 'matches', 'never'),
    ],
    high: [
      compare('at high ratios', high, 'always', 'beats', 'never'),
      compare('at high ratios', high, 'adaptive', 'beats', 'never'),
    ],
    rule: [
      compare('at α = 2', lowestMiddle, 'adaptive', 'trails', 'always'),
      compare('at high ratios', high, 'adaptive', 'matches', 'always'),
    ],
  };
}

export function gapShrinksWithFiles(points: readonly Point[]): Finding {
  const gapWith = (files: number): number =>
    estimate(
      within(points, 'middle')
        .filter((point) => point.files === files)
        .map(({ adaptive, always }) => meanOf(adaptive) / meanOf(always) - 1),
    ).mean;
  const [one, five] = [gapWith(1), gapWith(5)];
  return {
    test: 'at middle ratios, adaptive is 2 points less behind always with 5 files than with 1',
    measured: `${formatNumber(100 * one)}% with 1 file, ${formatNumber(100 * five)}% with 5`,
    holds: five < one - 0.02,
  };
}

export const fullyConnected = defineExperiment({
  paper: 'placement-thesis',
  id: 'caching-full',
  title: 'File caching on a fully connected network (Figures 4.5, 4.6 and 4.13)',
  workload: workloadNote,
  run(options) {
    const small = [
      ...runFigure({ number: '4.5', topology: 'full', machines: 5, delay: '20ms' }, options),
      ...runFigure({ number: '4.6', topology: 'full', machines: 5, delay: '40ms' }, options),
    ];
    const large = runFigure({ number: '4.13', topology: 'full', machines: 10, delay: '20ms' }, options);
    const all = [...small, ...large];
    const shape = shapeOf(small);
    const { plots, tables } = drawn(all);
    // With a quarter of the blocks, the caches fill as fast as before.
    const light = { topology: 'full', machines: 10, ratio: 1, interarrival: '8s', blocks: 25 } as const;
    return {
      plots,
      tables: [
        ...tables,
        contestTable('Ten machines at a quarter of the load', 'Point', [contest('α = 1', light, options)]),
      ],
      claims: [
        conclusion(
          {
            id: 'alike-low',
            reason: `They are within 15% of each other, not 10%. Always caching is already ahead at α = 1, and the rule is behind. ${reasons.firstCache}`,
            statement: 'At low ratios the three strategies are alike (4.5.2).',
          },
          ...shape.low,
        ),
        conclusion(
          {
            id: 'caching-high',
            statement: 'At higher ratios both ways of caching beat never caching (4.5.2).',
          },
          ...shape.high,
        ),
        conclusion(
          {
            id: 'rule-catches-up',
            statement: 'The rule goes from worse than always caching to like it (4.5.2).',
          },
          ...shape.rule,
        ),
        conclusion(
          { id: 'more-files', statement: 'More files bring the rule closer to always caching (4.5.2).' },
          gapShrinksWithFiles(small),
        ),
        conclusion(
          {
            id: 'ten-machines',
            reason:
              "Only the likeness at low ratios fails. Always caching leads by more than 10% at α = 1. It relieves the server's disk, which ten machines keep 55% busy: at a quarter of the load its lead is under 10%.",
            statement: 'Ten machines behave like five (4.5.6).',
          },
          ...Object.values(shapeOf(large)).flat(),
        ),
        conclusion(
          {
            id: 'always-is-best',
            statement: 'On a fully connected network, files should always be cached (4.5.2, 4.6).',
          },
          compare('at every point', all, 'always', 'keepsUpWith', 'never'),
          compare('at every point', all, 'always', 'keepsUpWith', 'adaptive'),
        ),
      ],
    };
  },
});
