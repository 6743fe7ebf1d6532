import { defineExperiment, estimate, formatNumber, numericClaim } from '../../../src/index.ts';
import { breakEven, compare, conclusion, type Finding } from './claims.ts';
import { costModelTable } from './cost-model.ts';
import { compared, curvesOf, drawn, runFigure, within, type Point } from './figures.ts';
import { fixedCaches } from './fixed-caches.ts';
import { meanOf, workloadNote } from './measure.ts';
import { reasons } from './reasons.ts';

/** The shape that 4.5.1 describes, and to which the thesis likens other networks. */
export function ringShape(
  points: readonly Point[],
): Record<'alwaysLow' | 'alwaysHigh' | 'low' | 'middle' | 'high', Finding[]> {
  const [low, middle, high] = [within(points, 'low'), within(points, 'middle'), within(points, 'high')];
  const unexcepted = low.filter(({ files, figure }) => files > 1 || figure.delay !== '20ms');
  return {
    alwaysLow: [compare('at low ratios', low, 'always', 'trails', 'never')],
    alwaysHigh: [compare('at high ratios', high, 'always', 'beats', 'never')],
    low: [compare('at low ratios', unexcepted, 'adaptive', 'keepsUpWith', 'never')],
    middle: [
      compare('at middle ratios', middle, 'adaptive', 'beats', 'never'),
      compare('at middle ratios', middle, 'adaptive', 'beats', 'always'),
    ],
    high: [compare('at high ratios', high, 'adaptive', 'matches', 'always')],
  };
}

function spreadGrowsWithFiles(points: readonly Point[]): Finding {
  const spreadWith = (files: number): number =>
    estimate(
      within(points, 'low')
        .filter((point) => point.files === files)
        .map((point) => compared.map((strategy) => meanOf(point[strategy])))
        .map((means) => 1 - Math.min(...means) / Math.max(...means)),
    ).mean;
  const [one, five] = [spreadWith(1), spreadWith(5)];
  return {
    test: 'at low ratios, the lead of the fastest strategy over the slowest is 2 points larger with 5 files than with 1',
    measured: `${formatNumber(100 * one)}% with 1 file, ${formatNumber(100 * five)}% with 5`,
    holds: five > one + 0.02,
  };
}

export const ring = defineExperiment({
  paper: 'placement-thesis',
  id: 'caching-ring',
  title: 'File caching on a ring (Figures 4.3, 4.4 and 4.12)',
  workload: workloadNote,
  run(options) {
    const small = [
      ...runFigure({ number: '4.3', topology: 'ring', machines: 5, delay: '20ms' }, options),
      ...runFigure({ number: '4.4', topology: 'ring', machines: 5, delay: '40ms' }, options),
    ];
    const large = runFigure({ number: '4.12', topology: 'ring', machines: 10, delay: '20ms' }, options);
    const all = [...small, ...large];
    const { plots, tables } = drawn(all);
    const shape = ringShape(small);
    const crossings = curvesOf(small).map((curve) => breakEven(curve, 'always'));
    return {
      plots,
      tables: [...tables, fixedCaches('ring', options), costModelTable()],
      claims: [
        conclusion(
          {
            id: 'always-low',
            statement: 'At low ratios, always caching is worse than never caching (4.5.1).',
          },
          ...shape.alwaysLow,
        ),
        numericClaim({
          id: 'break-even',
          statement: 'The ratio at which always caching catches up with never caching (4.5.1).',
          published: 2,
          measured: crossings.reduce((sum, ratio) => sum + ratio) / crossings.length,
          tolerance: { absolute: 1 },
        }),
        conclusion(
          { id: 'always-high', statement: 'At high ratios, always caching is much better (4.5.1).' },
          ...shape.alwaysHigh,
        ),
        conclusion(
          {
            id: 'rule-low',
            reason: reasons.firstCache,
            statement: 'At low ratios the rule does as well as never caching, bar one file at 20 ms (4.5.1).',
          },
          ...shape.low,
        ),
        conclusion(
          {
            id: 'rule-middle',
            reason: reasons.slowestCopy,
            statement: 'At middle ratios the rule beats both alternatives (4.5.1).',
          },
          ...shape.middle,
        ),
        conclusion(
          { id: 'rule-high', statement: 'At high ratios the rule equals always caching (4.5.1).' },
          ...shape.high,
        ),
        conclusion(
          {
            id: 'more-files',
            reason:
              'Files are independent and equally popular, so one cache of each of five files serves the same share of the accesses as one cache of a single file. More machines benefit, as the thesis says, but each on fewer of its accesses.',
            statement: 'More files set the strategies further apart, above all at low ratios (4.5.1).',
          },
          spreadGrowsWithFiles(small),
        ),
        conclusion(
          {
            id: 'ten-machines',
            reason:
              'It does behave like our ring of five, and so departs from the thesis as rule-low and rule-middle do.',
            statement: 'A ring of ten behaves like the ring of five (4.5.6).',
          },
          ...Object.values(ringShape(large)).flat(),
        ),
        conclusion(
          {
            id: 'rule-is-best',
            reason:
              'It is never the sole best: never caching wins at low ratios (see rule-low), and always caching from α = 2 (see rule-middle).',
            statement: 'On a ring the rule is the better choice (4.6).',
          },
          compare('at every point', all, 'adaptive', 'keepsUpWith', 'never'),
          compare('at every point', all, 'adaptive', 'keepsUpWith', 'always'),
        ),
      ],
    };
  },
});
