import type { Whole } from './fields.ts';
import type { Layout, Reading } from './layout.ts';

/** A cursor over a trace's records, in the trace's own terms. */
export interface Records {
  /** Fills the fields below from the next record, or from the next item of a record's list. */
  next(): boolean;
  /** Refuses the current record, saying where it is. */
  fail(cause: string): never;
  /** What the records so far have shown that the user should know. */
  notes(): string[];
  /** The records so far, without those that touch nothing. */
  readonly count: number;
  /** The first page, or a string id. */
  readonly first: Whole | string;
  readonly pages: number;
  readonly repeats: number;
  /** Which disk or file the pages belong to, counted from 0. */
  readonly space: number;
  readonly write: boolean;
  readonly host: number;
  /** NaN without times. */
  readonly atSeconds: number;
  /** Of the hosts seen so far. */
  readonly hostNames: string[];
}

/** A file whose layout is known. */
export interface Source extends Pick<Reading, 'notes' | 'timeDoubt'> {
  layout: Pick<Layout, 'format' | 'columns' | 'listed'>;
  /** Where no column holds them. */
  hasTimes?: boolean;
  records(): Records;
}
