/** Figures 4.3 to 4.15 all plot response time against the read/write ratio, for three strategies. */
import { present, type ExperimentOptions, type Plot, type Table } from '../../../src/index.ts';
import type { Topology } from '../topology.ts';
import { cellOf, measure, responseOf, type Batches, type Configuration } from './measure.ts';

export const compared = ['never', 'always', 'adaptive'] as const;
export type Compared = (typeof compared)[number];

/** The thesis speaks of low, middle and high ratios, and its axes are lost. Larger networks need higher ones. */
const bands = {
  small: { low: [0.5, 1], middle: [2, 3], high: [6, 10] },
  large: { low: [0.5, 1], middle: [2, 4, 6], high: [10, 16] },
} as const;
export type Band = keyof typeof bands.small;

export interface Figure {
  readonly number: string;
  readonly topology: Topology;
  readonly machines: number;
  readonly delay: string;
}

export interface Contest extends Readonly<Record<Compared, Batches>> {
  /** Where it was measured, in words. */
  readonly label: string;
}

export interface Point extends Contest {
  readonly figure: Figure;
  readonly files: number;
  readonly ratio: number;
  readonly band: Band;
}

export function contest(label: string, configuration: Configuration, options: ExperimentOptions): Contest {
  const under = (strategy: Compared): Batches => measure({ ...configuration, strategy }, options);
  return { label, never: under('never'), always: under('always'), adaptive: under('adaptive') };
}

/** The small networks run with the fewest and the most files of the thesis, the large ones with five. */
export function runFigure(figure: Figure, options: ExperimentOptions): Point[] {
  const { number, ...network } = figure;
  const large = figure.machines >= 10;
  return (large ? [5] : [1, 5]).flatMap((files) =>
    (['low', 'middle', 'high'] as const).flatMap((band) =>
      bands[large ? 'large' : 'small'][band].map((ratio) => {
        const label = `Figure ${number}, ${filesText(files)}, α = ${ratio}`;
        return { figure, files, ratio, band, ...contest(label, { ...network, files, ratio }, options) };
      }),
    ),
  );
}

function filesText(files: number): string {
  return files === 1 ? '1 file' : `${files} files`;
}

export function within(points: readonly Point[], ...wanted: Band[]): Point[] {
  return points.filter(({ band }) => wanted.includes(band));
}

/** Splits points into the curves that they lie on: one for each figure and number of files. */
export function curvesOf(points: readonly Point[]): Point[][] {
  const keyOf = ({ figure, files }: Point): string => `${figure.number} ${files}`;
  return [...new Set(points.map(keyOf))].map((key) => points.filter((point) => keyOf(point) === key));
}

export function contestTable(title: string, heading: string, contests: readonly Contest[]): Table {
  return {
    title,
    columns: [heading, ...compared.map((strategy) => `${strategy} (s)`)],
    rows: contests.map((row) => [row.label, ...compared.map((strategy) => cellOf(row[strategy]))]),
  };
}

function plotOf(curve: readonly Point[]): Plot {
  const { figure, files } = present(curve[0], 'a point');
  const unstable = compared.flatMap((strategy) => {
    const ratios = curve.filter((point) => point[strategy] === 'unstable').map(({ ratio }) => ratio);
    return ratios.length > 0 ? [`${strategy} at α = ${ratios.join(', ')}`] : [];
  });
  return {
    kind: 'lines',
    title: `Figure ${figure.number}: ${figure.topology}, ${figure.machines} machines, ${figure.delay}, ${filesText(files)}`,
    x: { label: 'Read/write ratio α' },
    y: { label: 'Mean response', unit: 's' },
    series: compared.map((name) => ({
      name,
      points: curve.map((point) => ({ x: point.ratio, y: responseOf(point[name]) })),
    })),
    ...(unstable.length > 0 && { note: `Unstable, and not drawn: ${unstable.join('; ')}.` }),
  };
}

export function drawn(points: readonly Point[]): { plots: Plot[]; tables: Table[] } {
  return {
    plots: curvesOf(points).map(plotOf),
    tables: [contestTable('Mean response time', 'Point', points)],
  };
}
