import type { Cell, Table } from '../reports/report.ts';
import type { Result } from './scenario.ts';
import { childOf } from './shapes.ts';

type Scalar = Exclude<Cell, object>;

/** A result's numbers and words by dotted key: `latency.p99`, `utilization.0`. Its `notes` are no values. */
export function flatten({ notes: _, ...result }: Result): Map<string, Scalar> {
  const found = new Map<string, Scalar>();
  const visit = (value: unknown, key: string): void => {
    if (typeof value === 'object' && value !== null) {
      for (const [part, item] of Object.entries(value)) visit(item, key ? `${key}.${part}` : part);
    } else if (value !== undefined) found.set(key, value as Scalar);
  };
  visit(result, '');
  return found;
}

/** What the runs understood of their input, without repeats. */
export function notesOf(results: readonly Result[]): string[] {
  return [...new Set(results.flatMap((result) => childOf(result, 'notes') ?? []))].map(String);
}

/** Any results as a table: a row for each key, and a column for each run. */
export function tabulate(runs: readonly { readonly label: string; readonly result: Result }[]): Table {
  const columns = runs.map(({ result }) => flatten(result));
  const keys = new Set(columns.flatMap((column) => [...column.keys()]));
  return {
    columns: ['Result', ...runs.map(({ label }) => label)],
    rows: [...keys].map((key) => [key, ...columns.map((column) => column.get(key) ?? null)]),
  };
}
