import type { Radix } from './fields.ts';
import type { Dialect } from './lines.ts';
import type { Operations } from './operations.ts';

/** The roles that say where a record points. A layout has exactly one. */
export const places = ['page', 'key', 'address', 'offset', 'sector'] as const;
/** The roles that say how far it reaches: by a length, or by the position after it or last in it. */
export const lengths = ['size', 'kilobytes', 'sectors', 'pages', 'end', 'last'] as const;
export type Length = (typeof lengths)[number];
/** A file is the same on every host; a disk belongs to its host. */
export const roles = [
  ...places,
  ...lengths,
  'op',
  'write',
  'repeat',
  'skip',
  'time',
  'host',
  'file',
  'disk',
] as const;
export type Role = (typeof roles)[number];

/** Counted from 0. */
export type Columns = Partial<Record<Role, number>>;
export type Changes = Partial<Record<Role, number | 'none'>>;

export const timeUnits = ['s', 'ms', 'us', '100ns', 'ns'] as const;
export type TimeUnit = (typeof timeUnits)[number];
export const unitsPerSecond: Record<TimeUnit, number> = { s: 1, ms: 1e3, us: 1e6, '100ns': 1e7, ns: 1e9 };

/** What is known of a table's usual rows, to judge those of another width by. */
export interface UsualRow {
  /** Whether each column holds numbers; undefined where it holds both those and text. */
  numeric: (boolean | undefined)[];
  /** The fewest fields that several of the first rows have. A row with fewer may be damaged. */
  fewest: number;
  /** The flag that takes the columns by their numbers, unless the user has done so. */
  advice?: string | undefined;
}

/** What the fields of a line mean. */
export interface Layout {
  format: string;
  /** A record in outline, for messages. */
  shape: string;
  dialect: Dialect;
  columns: Columns;
  minFields: number;
  maxFields: number;
  /** Without it, rows of other widths are refused. */
  usualRow?: UsualRow;
  /** The place is a list, as in `[7, 8]`. */
  listed?: boolean;
  radix?: Radix;
  operations?: Operations;
  timeUnit?: TimeUnit;
  /** Columns that are not used, but must hold whole numbers. */
  counters?: number[];
  /** What to call a column in a message, where it has a name. */
  title?: (column: number) => string;
  /** The flag that changes some roles and keeps the others, where columns can be chosen. */
  flag?: (changes: Changes) => string;
}

/** A layout, and where it begins to apply in one file. */
export interface Reading {
  layout: Layout;
  firstLine: number;
  /** Files that were joined repeat it. */
  header?: string | undefined;
  /** What was assumed or passed over. */
  notes: string[];
  timeDoubt?: string | undefined;
}

export function roleAmong<R extends Role>(choices: readonly R[], columns: Columns): R | undefined {
  return choices.find((role) => columns[role] !== undefined);
}

/** Whether the place is a position on a disk or in a file. */
export const isPositioned = (columns: Columns): boolean => (columns.offset ?? columns.sector) !== undefined;
