// A file without a header may fit a format by its number of columns and still mean something else.
import { Draft } from './draft.ts';
import { columnOf, enoughValues, isNumber, medianOf, mostly, multipleOf } from './evidence.ts';
import { looksLikeTime, numbersIn, rises, stepsOf } from './evidence.ts';
import type { Changes, Layout } from '../layout.ts';
import type { Settings } from '../options.ts';
import { holdsLengths, likelyUnits, unitChoice } from './reach.ts';
import { holdsOperations } from './operation-column.ts';
import { epochUnit } from './time-unit.ts';
import { looksLikeBytes } from './units.ts';

type Fail = (cause: string) => never;

const draftOf = (rows: string[][], settings: Settings, fail: Fail): Draft =>
  new Draft({ header: [], width: rows[0]?.length ?? 0, rows, fail }, {}, settings);

function ownerLikeTime({ columns }: Layout, rows: string[][]): string | undefined {
  for (const role of ['disk', 'host'] as const) {
    const column = columns[role];
    if (column === undefined) continue;
    const areFractions = mostly(columnOf(rows, column), (value) => /^\d+[.,]\d+$/.test(value));
    // Many hosts may each speak once, in order, before any speaks again.
    const isLong = rows.length > (role === 'host' ? 32 : 2) * enoughValues;
    if (areFractions || (isLong && rises(numbersIn(rows, column))))
      return `column ${column + 1} looks more like a time than a ${role}`;
  }
  return undefined;
}

/** What is wrong with the roles that the format gives these rows, if anything. */
function contradiction(layout: Layout, rows: string[][]): string | undefined {
  const { columns, timeUnit, minFields } = layout;
  const owner = ownerLikeTime(layout, rows);
  if (owner !== undefined || columns.time === undefined) return owner;
  const times = numbersIn(rows, columns.time);
  const isStamped = epochUnit(times[0] ?? 0) === timeUnit;
  if (!isStamped && !looksLikeTime(times)) return `column ${columns.time + 1} does not look like a time`;
  // SPC's format allows for further fields, and those of seven are hard to fit by chance.
  if (!isStamped && minFields === 5 && layout.format !== 'spc' && rows.some((row) => row.length > minFields))
    return 'there are further columns';
  if (columns.sectors === undefined) return undefined;
  const lengths = numbersIn(rows, columns.sectors);
  const fitsSectors = mostly(lengths, multipleOf(8)) || medianOf(lengths) <= 128;
  if (!fitsSectors || (looksLikeBytes(lengths) && medianOf(lengths) >= 4096))
    return `column ${columns.sectors + 1} does not look like a number of sectors`;
  const areSeconds = mostly(times, Number.isInteger) && !(medianOf(stepsOf(times)) > 60);
  return isStamped || areSeconds ? undefined : `column ${columns.time + 1} does not look like whole seconds`;
}

/** Refuses rows that contradict the format which they were found to fit. */
export function testFormat(layout: Layout, rows: string[][], settings: Settings, fail: Fail): void {
  const { format, shape, columns, minFields } = layout;
  const cause = contradiction(layout, rows);
  if (cause !== undefined) {
    const count = { 3: 'three', 5: 'five', 7: 'seven' }[minFields] ?? minFields;
    const advice = columnsAdvice(rows, settings, `--format ${format} if it is that after all`);
    fail(`${count} columns may mean several things: these fit ${format} (${shape}), but ${cause}; ${advice}`);
  }
  const { offset, sector, size, ...others } = columns;
  const place = offset ?? sector;
  if (place === undefined || size === undefined) return;
  const draft = draftOf(rows, settings, fail);
  Object.assign(draft.columns, columns);
  const likely = likelyUnits(draft, size);
  if (likely.length === 1 && likely[0]?.length === 'size') return;
  const all = likely.length === 1 ? [...likely, { place: 'sector', length: 'size' } as const] : likely;
  draft.ask(
    `these columns fit ${format} (${shape}), but the units of the position and the length are in doubt`,
    all.map((units) => unitChoice(units, place, size, others)),
  );
}

/** The roles of a block trace, where each column that varies can have only one. */
function evidentColumns(draft: Draft): Changes | undefined {
  const take = (test: (column: number) => boolean): number[] => draft.unused().filter(test);
  const varies = (column: number): boolean => new Set(draft.values(column)).size > 1;
  const [op] = take((column) => holdsOperations(draft, column));
  if (op === undefined || draft.grid.rows.length < enoughValues) return undefined;
  draft.columns.op = op;
  const varying = take(varies);
  if (!varying.every((column) => mostly(draft.values(column), isNumber))) return undefined;
  const [time] = varying.filter((column) => mostly(stepsOf(draft.numbers(column)), (step) => step >= 0));
  const [length, second] = take((column) => holdsLengths(draft.numbers(column)));
  const [place, other] = varying.filter((column) => column !== time && column !== length);
  if (place === undefined || length === undefined || (other ?? second) !== undefined) return undefined;
  const starts = draft.numbers(place);
  const inBytes = mostly(starts, multipleOf(512));
  if (!inBytes && !mostly(starts, multipleOf(8))) return undefined;
  const lengthRole = looksLikeBytes(draft.numbers(length)) ? 'size' : 'sectors';
  return {
    ...(time !== undefined && { time }),
    op,
    [inBytes ? 'offset' : 'sector']: place,
    [lengthRole]: length,
  };
}

/** Offers numbers only where the data leaves one reading, since a wrong one would be followed. */
export function columnsAdvice(rows: string[][], settings: Settings, otherwise: string): string {
  const draft = draftOf(rows, settings, (cause) => {
    throw new Error(cause);
  });
  const evident = evidentColumns(draft);
  if (evident)
    return `give ${draft.flag(evident)} if they are what the data suggests, or else the right roles`;
  return (
    'number the columns from 1 and give their roles with --columns (page=N or key=N for an id; offset=N,size=N ' +
    `in bytes or sector=N,sectors=N in sectors; op=N, time=N, disk=N), or give ${otherwise}`
  );
}
