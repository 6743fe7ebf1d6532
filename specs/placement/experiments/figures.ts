import { sizes } from '../../../actors/placement/measure.ts';
import type { Findings, Plot, Table } from '../../../src/index.ts';
import { allVariants, utilizations, type Comparison, type Measure } from './comparison.ts';

function plotOf(comparison: Comparison, title: string, measure: Measure): Plot {
  return {
    kind: 'lines',
    title: `${title}, mean demand ${comparison.meanSeconds} s`,
    x: { label: 'CPU utilisation', unit: '%' },
    y: { label: 'Mean response', unit: 's' },
    series: allVariants.map((name) => ({
      name,
      points: utilizations.map((utilization) => ({
        x: 100 * utilization,
        y: comparison.mean(name, utilization, measure),
      })),
    })),
  };
}

function tableOf(comparison: Comparison, title: string, measures: Readonly<Record<string, Measure>>): Table {
  return {
    title,
    columns: ['Utilisation (%)', 'Strategy', ...Object.keys(measures)],
    rows: utilizations.flatMap((utilization) =>
      allVariants.map((variant) => [
        100 * utilization,
        variant,
        ...Object.values(measures).map((measure) => comparison.mean(variant, utilization, measure)),
      ]),
    ),
  };
}

/** A figure of all processes, and the next one's three graphs by size. */
export function figuresOf(comparison: Comparison, overall: string, bySize: string): Omit<Findings, 'claims'> {
  return {
    text:
      'The thesis ran none, initial and migration. In "initial, all pay 3 s" a local start costs as much as a remote ' +
      'one. A measured change is that of mean response, against no balancing unless the claim names another baseline, ' +
      'on the same arrivals, at each utilisation named in turn. Slowdown is the mean of response over demand.',
    plots: [
      plotOf(comparison, `Figure ${overall}: all processes`, 'meanResponseSeconds'),
      ...sizes.map((size) =>
        plotOf(comparison, `Figure ${bySize}: ${size} processes`, `${size}ResponseSeconds`),
      ),
    ],
    tables: [
      tableOf(comparison, 'Mean response (s)', {
        All: 'meanResponseSeconds',
        Small: 'smallResponseSeconds',
        Medium: 'mediumResponseSeconds',
        Large: 'largeResponseSeconds',
      }),
      tableOf(comparison, 'Slowdown', {
        Small: 'smallSlowdown',
        Medium: 'mediumSlowdown',
        Large: 'largeSlowdown',
      }),
    ],
  };
}
