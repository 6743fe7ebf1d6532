import type { Radix } from './fields.ts';
import type { Dialect } from './lines.ts';

/** The roles that say where a record points. A layout has exactly one. */
export const places = ['page', 'key', 'address', 'offset', 'sector'] as const;
/** The roles that say how far it reaches: in bytes, sectors or pages. */
export const lengths = ['size', 'sectors', 'pages'] as const;
/** A file is the same on every host; a disk belongs to its host. */
export const roles = [...places, ...lengths, 'op', 'write', 'time', 'host', 'file', 'disk'] as const;
export type Role = (typeof roles)[number];

/** Counted from 0. */
export type Columns = Partial<Record<Role, number>>;

export const timeUnits = ['s', 'ms', 'us', '100ns', 'ns'] as const;
export type TimeUnit = (typeof timeUnits)[number];
export const unitsPerSecond: Record<TimeUnit, number> = { s: 1, ms: 1e3, us: 1e6, '100ns': 1e7, ns: 1e9 };

/** Names in lower case, separated by spaces. */
export interface Operations {
  reads: string;
  writes: string;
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
  radix?: Radix;
  operations?: Operations;
  timeUnit?: TimeUnit;
  /** Columns that are not used, but must hold whole numbers. */
  counters?: number[];
}

/** A layout, and where it begins to apply in one file. */
export interface Reading {
  layout: Layout;
  firstLine: number;
  /** Files that were joined repeat it. */
  header?: string;
  /** What was assumed or passed over. */
  notes: string[];
}

export function roleAmong<R extends Role>(choices: readonly R[], columns: Columns): R | undefined {
  return choices.find((role) => columns[role] !== undefined);
}

/** The hexadecimal ones are SCSI commands. */
export const commonOperations: Operations = {
  reads: 'r rd read l ld load i fetch ifetch get gets 08 28 88 a8 0x08 0x28 0x88 0xa8',
  writes:
    'w wr write s st store m modify put set add replace cas append prepend delete incr decr update insert ' +
    '0a 2a 8a aa 0x0a 0x2a 0x8a 0xaa',
};

export const truthValues: Operations = { reads: '0 false f no n', writes: '1 true t yes y' };
