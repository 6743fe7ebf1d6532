// Delimited files that are read by their header or by a column mapping.
import { present } from '../errors.ts';
import type { Mapping } from './guesses/draft.ts';
import { isNumber, mostly } from './guesses/evidence.ts';
import { inferLayout } from './guesses/infer.ts';
import { places, roleAmong, type Reading } from './layout.ts';
import { limits } from './limits.ts';
import { tableDialects, type Dialect } from './lines.ts';
import { columnNamed, roleOf } from './guesses/names.ts';
import type { Settings } from './options.ts';
import { quote } from './quote.ts';
import { numericColumns } from './ragged.ts';
import type { Sample } from './sample.ts';

export interface Table {
  dialect: Dialect;
  /** Empty where there is none. */
  header: string[];
  /** The sample's first record. */
  start: number;
  width: number;
}

/** The commonest number of fields, and the separator that gives most. Spaces are the last resort. */
function shapeOf(sample: Sample): { dialect: Dialect; width: number } {
  const shapes = tableDialects.map((dialect) => {
    const widths = sample.rows(dialect).map((row) => row.length);
    const count = (width: number): number => widths.filter((other) => other === width).length;
    const width = widths.reduce((best, next) => (count(next) >= count(best) ? next : best), 0);
    return { dialect, width, lines: count(width) };
  });
  const split = shapes.filter(({ width }) => width > 1);
  const delimited = split.filter(({ dialect }) => dialect.delimited);
  const ranked = (delimited.length > 0 ? delimited : split).sort(
    (a, b) => b.lines - a.lines || b.width - a.width,
  );
  const best = ranked[0] ?? present(shapes[0], 'a dialect');
  // Tools that align columns with spaces may have a comma within one, as in the device 8,0.
  const bySpaces = present(shapes.at(-1), 'the shape by spaces');
  const isInner = mostly(sample.lines, ({ text }) => !/\D,|,\D|[;|"\t]/.test(text));
  const isAligned = bySpaces.width > 2 * best.width && bySpaces.lines * 2 > sample.lines.length;
  return isInner && isAligned ? bySpaces : best;
}

export function findTable(sample: Sample, mapping: Mapping): Table {
  const { dialect, width } = shapeOf(sample);
  const rows = sample.rows(dialect).slice(0, limits.titleLines + 1);
  const filled = (row: string[]): number => row.filter((field) => field !== '').length;
  const wanted = Object.values(mapping).filter((name) => typeof name === 'string');
  const names = (row: string[]): boolean =>
    wanted.some((name) => columnNamed(row, name) >= 0) ||
    (!row.some(isNumber) && row.some((name) => places.some((role) => role === roleOf(name))));
  const numeric = rows.findIndex((row) => row.length >= width && row.some(isNumber));
  const above = numeric < 0 ? rows : rows.slice(0, numeric + (wanted.length > 0 ? 1 : 0));
  const fits = (row: string[]): boolean => row.length >= width - 1 && filled(row) <= width + 1;
  let at = above.findIndex((row) => fits(row) && filled(row) >= Math.min(width, 2) && names(row));
  if (at < 0) at = above.findIndex((row) => row.length === width && names(row));
  // The rows may have several fields that the header leaves out.
  if (at < 0)
    at = above.findIndex((row) => row.length > 1 && names(row) && row.every((name) => roleOf(name)));
  // Unknown names make a header too, if they stand right above the first numbers.
  const last = rows[numeric - 1];
  const recurs = (name: string, column: number): boolean =>
    rows.slice(numeric).some((row) => row[column] === name);
  if (at < 0 && last?.length === width && filled(last) > width / 2 && !last.some(recurs)) at = numeric - 1;
  const header = rows[at];
  if (header)
    return {
      dialect,
      header,
      start: at + 1,
      width: Math.max(filled(header), header.findLastIndex(Boolean) + 1),
    };
  const start = rows.findIndex(
    (row) => (row.length >= width && filled(row) > width / 2) || row.some(isNumber),
  );
  return { dialect, header: [], start: Math.max(0, start), width };
}

export function readTable(sample: Sample, table: Table, mapping: Mapping, settings: Settings): Reading {
  const { dialect, header, start, width } = table;
  const fail = (cause: string): never => sample.fail(Math.max(0, start - 1), cause);
  const rows = sample
    .longer()
    .rows(dialect)
    .slice(start)
    .filter((row) => row.length > 0 && row.join() !== header.join());
  if (rows.length === 0) fail('there is a header, but no records');
  const regular = rows.filter((row) => row.length === width);
  // A row of another width may have its fields out of place, and then is no evidence.
  const grid = { header, width, rows: regular.length * 2 > rows.length ? regular : rows, fail };
  const { layout, notes, timeDoubt } = inferLayout(grid, mapping, settings);
  const { columns } = layout;
  const byNumber = typeof mapping[present(roleAmong(places, columns), 'the place')] === 'number';
  const advice = byNumber ? undefined : layout.flag(columns);
  const filled = (row: string[]): number => row.findLastIndex(Boolean) + 1;
  const [longer, shorter] = [
    rows.every((row) => filled(row) > width),
    rows.every((row) => row.length < width),
  ];
  if (advice !== undefined && ((longer && columns.op === undefined) || (shorter && !dialect.delimited))) {
    fail(
      `the header has ${width} names, but the rows have ${longer ? 'more' : 'fewer'} fields; give ${advice} if the names belong to the first fields, or else the right numbers`,
    );
  }
  const fields = Math.max(width, Math.max(...Object.values(columns)) + 1);
  const [, secondShortest = fields] = rows.map(({ length }) => length).sort((a, b) => a - b);
  const usualRow = {
    numeric: numericColumns(rows, fields),
    fewest: Math.min(secondShortest, fields),
    advice,
  };
  return {
    layout: { ...layout, minFields: fields, maxFields: fields, format: 'csv', dialect, usualRow },
    // The first record may begin like a comment, which the sample leaves out.
    firstLine: (sample.lines[start - 1]?.number ?? present(sample.lines[0], 'a record').number - 1) + 1,
    header: header.length > 0 ? sample.lines[start - 1]?.text : undefined,
    notes: [...titleNotes(sample, header.length > 0 ? start - 1 : start), ...notes],
    timeDoubt,
  };
}

export function titleNotes(sample: Sample, count: number): string[] {
  return sample.lines
    .slice(0, count)
    .map(({ number, text }) => `line ${number} is taken for a title: ${quote(text)}`);
}
