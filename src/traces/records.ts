import type { Whole } from './fields.ts';

/** A cursor over a trace's records, in the trace's own terms. */
export interface Records {
  /** Fills the fields below from the next record, if there is one. */
  next(): boolean;
  /** Refuses the current record, saying where it is. */
  fail(cause: string): never;
  /** The first page, or a string id. */
  readonly first: Whole | string;
  readonly pages: number;
  /** Which disk or file the pages belong to, counted from 0. */
  readonly space: number;
  readonly write: boolean;
  readonly host: number;
  /** NaN without times. */
  readonly atSeconds: number;
  /** Of the hosts seen so far. */
  readonly hostNames: string[];
}
