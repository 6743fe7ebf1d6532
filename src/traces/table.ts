// Delimited files that are read by their header or by a column mapping.
import { present } from '../errors.ts';
import { assignColumns, columnNamed, roleOf, timeUnitOf, type Mapping } from './columns.ts';
import { decimalOf } from './fields.ts';
import { places, roles, unitsPerSecond, type Layout, type Reading, type TimeUnit } from './layout.ts';
import { limits } from './limits.ts';
import { tableDialects, type Dialect } from './lines.ts';
import { quote } from './quote.ts';
import type { Settings } from './options.ts';
import type { Sample } from './sample.ts';

export interface Table {
  dialect: Dialect;
  /** Empty where there is none. */
  header: string[];
  /** The sample's first record. */
  start: number;
  width: number;
}

const isNumber = (field: string): boolean => /^[-+]?(0x[\da-f]+|[\d.,]+(e[-+]?\d+)?)$/i.test(field);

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
  return ranked[0] ?? present(shapes[0], 'a dialect');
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
  const columns = assignColumns(header, width, mapping, fail);
  const rows = sample.rows(dialect).slice(start);
  const valuesIn = (column: number): string[] => rows.map((row) => row[column] ?? '');
  if (rows.length === 0) fail('there is a header, but no records');

  const ids = columns.page === undefined || settings.radix ? [] : valuesIn(columns.page);
  if (columns.pages === undefined && ids.filter(isNumber).length < ids.length / 2) {
    columns.key = columns.page;
    delete columns.page;
  }
  const used = roles.flatMap((role) =>
    columns[role] === undefined ? [] : [{ role, column: columns[role] }],
  );
  const layout: Layout = {
    format: 'csv',
    shape: used.map(({ role, column }) => `${role}=${column + 1}`).join(','),
    dialect,
    columns,
    minFields: width,
    maxFields: width,
  };
  const notes = titleNotes(sample, header.length > 0 ? start - 1 : start);
  const unused = header.filter((name, column) => name !== '' && !Object.values(columns).includes(column));
  if (unused.length > 0) notes.push(`columns not used: ${unused.slice(0, 30).map(quote).join(', ')}`);

  if (columns.address !== undefined && settings.radix === undefined) {
    if (!valuesIn(columns.address).some((value) => /^0x|^\d*[a-f][\da-f]*$/i.test(value))) {
      fail('the addresses may be decimal or hexadecimal; add --radix decimal or --radix hex');
    }
    const prefixed = valuesIn(columns.address).every((value) => /^0x|^\d+$/i.test(value));
    layout.radix = prefixed ? 10 : 16;
  }
  if (columns.time !== undefined && settings.timeUnit === undefined) {
    const firstTime = valuesIn(columns.time)[0] ?? '';
    const isDate = Number.isNaN(decimalOf(firstTime));
    layout.timeUnit = isDate ? 's' : timeUnitOf(header[columns.time] ?? '');
    if (layout.timeUnit === undefined) {
      layout.timeUnit = likelyUnit(decimalOf(firstTime));
      notes.push(`the unit of time is taken to be ${layout.timeUnit}; --time-unit sets another`);
    }
  }
  const firstLine = present(sample.lines[start], 'the first record').number;
  return { layout, firstLine, header: header.length > 0 ? sample.lines[start - 1]?.text : undefined, notes };
}

export function titleNotes(sample: Sample, count: number): string[] {
  return sample.lines
    .slice(0, count)
    .map(({ number, text }) => `line ${number} is taken for a title: ${quote(text)}`);
}

/** Large stamps count from 1970 or, on Windows, from 1601, and only one unit makes them recent. */
function likelyUnit(time: number): TimeUnit {
  if (time > 1.2e17 && time < 1.4e17) return '100ns';
  const recent = (unit: TimeUnit): boolean =>
    time > 6e8 * unitsPerSecond[unit] && time < 2.5e9 * unitsPerSecond[unit];
  return (['ms', 'us', 'ns'] as const).find(recent) ?? (time < 1e11 ? 's' : 'us');
}
