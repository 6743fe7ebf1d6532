import { InputError } from '../errors.ts';
import type { Cell, Plot, Report, Table } from '../reports/report.ts';
import { shown, suggest } from '../scenario/suggest.ts';
import type { Estimate } from '../statistics/estimate.ts';
import { type Axis, describePoint, gridOf, type GridPoint, labelOf } from './grid.ts';
import { notesFor } from './notes.ts';
import type { Row, SweepResult } from './rows.ts';
import { measureOf, type Scale, scaleOf } from './scale.ts';

export interface ReportChoices {
  /** The results to show, or `['all']`. By default the scenario's headline, or the first that differ by cell. */
  readonly metrics?: readonly string[] | undefined;
  /** The varied parameter on the x axis. By default a numeric one. */
  readonly along?: string | undefined;
}

const DEFAULT_METRICS = 4;
const MAX_PLOTS = 60;

function metricsOf(
  { rows, headline = [] }: SweepResult,
  chosen: ReportChoices['metrics'],
): readonly string[] {
  const all = [...new Set(rows.flatMap(({ results }) => Object.keys(results)))];
  if (chosen?.join() === 'all' || all.length === 0) return all;
  const unknown = chosen?.find((key) => !all.includes(key));
  if (unknown !== undefined)
    throw new InputError(`No result is named ${shown(unknown)}. ${suggest(unknown, all)}`);
  if (chosen) return chosen;
  const differing = all.filter(
    (key) => key !== 'events' && new Set(rows.flatMap(({ results }) => results[key]?.mean ?? [])).size > 1,
  );
  const featured = headline.filter((key) => all.includes(key));
  return featured.length > 0 ? featured : (differing.length > 0 ? differing : all).slice(0, DEFAULT_METRICS);
}

/** The scale of the x axis: the one asked for, or the most numeric with the most values. */
export function scaleAlong(vary: readonly Axis[], along: string | undefined): Scale | undefined {
  const keys = vary.map(({ key }) => key);
  if (along !== undefined && !keys.includes(along)) {
    throw new InputError(
      `${shown(along)} is not varied, so nothing can be plotted along it. ${suggest(along, keys)}`,
    );
  }
  const rank = ({ kind }: Scale): number => ['numeric', 'ordered', 'named'].indexOf(kind);
  return vary
    .filter(({ key, values }) => (along === undefined ? values.length > 1 : key === along))
    .toSorted((a, b) => b.values.length - a.values.length)
    .map(scaleOf)
    .sort((a, b) => rank(a) - rank(b))[0];
}

function valueOf({ results }: Row, metric: string, factor = 1): number | Estimate | null {
  const found = results[metric];
  if (!found) return null;
  const { mean, halfWidth, count } = found;
  return count === 1 ? mean * factor : { mean: mean * factor, halfWidth: halfWidth * factor, count };
}

function caveat({ replications, rows }: SweepResult, metrics: readonly string[]): string {
  if (replications === 1) return 'One run for each cell, so there are no confidence intervals.';
  const isShort = rows.some(({ results }) =>
    metrics.some((key) => (results[key]?.count ?? Infinity) < replications),
  );
  const short = isShort ? ' Some runs gave no finite value, and are left out of their mean.' : '';
  return `Means and 95% intervals of ${replications} replications, on common random numbers.${short}`;
}

function tableOf(result: SweepResult, metrics: readonly string[]): Table {
  const keys = result.vary.map(({ key }) => key);
  const failures = result.rows.some(({ error }) => error !== undefined);
  const setting = (value: unknown): Cell => (Number.isInteger(value) ? Number(value) : labelOf(value));
  return {
    columns: [...keys, ...metrics, ...(failures ? ['error'] : [])],
    rows: result.rows.map((row) => [
      ...keys.map((key) => setting(row.parameters[key])),
      ...metrics.map((metric) => valueOf(row, metric)),
      ...(failures ? [row.error?.split('\n')[0] ?? null] : []),
    ]),
    note: caveat(result, metrics),
  };
}

/** One parameter runs along x, the next makes the series, and any others get a plot for each combination. */
function plotsOf(result: SweepResult, metrics: readonly string[], scale: Scale): Plot[] {
  const [bySeries, ...others] = result.vary.filter(
    ({ key, values }) => key !== scale.key && values.length > 1,
  );
  const rowsAt = (point: GridPoint): Row[] =>
    result.rows.filter(({ parameters }) =>
      Object.entries(point).every(([key, value]) => labelOf(parameters[key]) === labelOf(value)),
    );
  const nameOf = (point: GridPoint): string =>
    bySeries?.values.every((value) => typeof value === 'string' && /^\D/.test(value))
      ? labelOf(point[bySeries.key])
      : describePoint(point);
  const panels = metrics.flatMap((metric) => gridOf(others).map((panel) => ({ metric, panel })));
  return panels.slice(0, MAX_PLOTS).map(({ metric, panel }) => {
    const greatest = result.rows.reduce((most, { results }) => Math.max(most, results[metric]?.mean ?? 0), 0);
    const { axis: y, factor } = measureOf(metric, greatest);
    return {
      kind: scale.kind === 'named' ? 'bars' : 'lines',
      title: `${y.label} by ${scale.axis.label.replace(/^\p{Lu}(?!\p{Lu})/u, (first) => first.toLowerCase())}${others.length > 0 ? `, at ${describePoint(panel)}` : ''}`,
      x: scale.axis,
      y,
      series: gridOf(bySeries ? [bySeries] : [])
        .map((point) => ({
          name: bySeries ? nameOf(point) : result.scenario,
          points: rowsAt({ ...panel, ...point })
            .map((row) => ({ x: scale.place(row.parameters[scale.key]), y: valueOf(row, metric, factor) }))
            .sort((a, b) => (scale.kind === 'numeric' ? Number(a.x) - Number(b.x) : 0)),
        }))
        .filter(({ points }) => points.some((point) => point.y !== null)),
      note:
        caveat(result, [metric]) +
        (panels.length > MAX_PLOTS
          ? ` Only the first ${MAX_PLOTS} of ${panels.length} plots are drawn.`
          : ''),
    };
  });
}

export function sweepReport(result: SweepResult, choices: ReportChoices = {}): Report {
  const { scenario, vary, version, seed, replications, files } = result;
  const metrics = metricsOf(result, choices.metrics);
  const scale = scaleAlong(vary, choices.along);
  const varied = Object.fromEntries(vary.map(({ key, values }) => [key, values]));
  const hashes = Object.keys(files).length > 0 && { sha256: Object.values(files) };
  return {
    title: vary.length > 0 ? `${scenario}, by ${Object.keys(varied).join(' and ')}` : scenario,
    provenance: { version, seed, parameters: { ...result.parameters, ...varied, replications, ...hashes } },
    sections: [
      {
        text: notesFor(result).join('\n\n'),
        plots: scale ? plotsOf(result, metrics, scale) : [],
      },
      { tables: [tableOf(result, metrics)] },
    ],
  };
}
