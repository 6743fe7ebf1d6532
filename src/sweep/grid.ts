import { InputError } from '../errors.ts';
import { pathOf, splitAssignment, splitList, typedValue, withValue } from '../scenario/assign.ts';
import type { Scenario, Settings } from '../scenario/scenario.ts';
import { filesIn } from '../scenario/shapes.ts';
import { shown } from '../scenario/suggest.ts';

export const MAX_RUNS = 100_000;

/** A parameter, by its dotted key, and the values that it takes in turn. */
export interface Axis {
  readonly key: string;
  readonly values: readonly unknown[];
  /** For plots, where the parameter's schema has one. */
  readonly title?: string | undefined;
}

/** One value of each axis, by key. */
export type GridPoint = Readonly<Record<string, unknown>>;

/** Reads `key=a,b,c`. A value with commas of its own goes in brackets or double quotes. */
export function parseAxis({ schema }: Scenario, text: string): Axis {
  const [key, list] = splitAssignment(text);
  const path = pathOf(schema, key);
  const items = splitList(list);
  if (items.includes('')) throw new InputError(`${shown(text)} has an empty value. Write it as key=a,b,c`);
  return { key: path.join('.'), values: items.map((item) => typedValue(schema, path, item)) };
}

/** Every combination of values. The first axis changes slowest. */
export function gridOf(axes: readonly Axis[]): GridPoint[] {
  const repeated = axes.find(({ key }, index) => axes.findIndex((axis) => axis.key === key) < index);
  if (repeated) throw new InputError(`${repeated.key} is varied twice`);
  const empty = axes.find(({ values }) => values.length === 0);
  if (empty) throw new InputError(`${empty.key} is varied over no values`);
  const size = axes.reduce((product, { values }) => product * values.length, 1);
  if (size > MAX_RUNS) throw new InputError(`The grid has ${size} cells; the limit is ${MAX_RUNS}`);
  return axes.reduce<GridPoint[]>(
    (points, { key, values }) =>
      points.flatMap((point) => values.map((value) => ({ ...point, [key]: value }))),
    [{}],
  );
}

export function settingsAt({ schema }: Scenario, base: Settings, point: GridPoint): Settings {
  return Object.entries(point).reduce(
    (settings, [key, value]) => withValue(schema, settings, pathOf(schema, key), value),
    base,
  );
}

/** The files that the axes' values name. */
export function filesAlong(scenario: Scenario, base: Settings, axes: readonly Axis[]): string[] {
  return axes.flatMap(({ key, values }) =>
    values.flatMap((value) => filesIn(scenario.schema, settingsAt(scenario, base, { [key]: value }))),
  );
}

export function labelOf(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}

export function describePoint(point: GridPoint): string {
  const parts = Object.entries(point).map(([key, value]) => `${key}=${labelOf(value)}`);
  return parts.join(', ') || 'the only cell';
}
