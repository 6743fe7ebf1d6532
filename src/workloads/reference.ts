/**
 * One access to a page. A workload is an `Iterable<Reference>` that starts afresh, with the same
 * content, each time it is iterated.
 */
export interface Reference {
  /** A non-negative safe integer. Pages that are neighbours on disk differ by one. */
  page: number;
  write: boolean;
  /** A page of a file that every node names by the same number. */
  shared: boolean;
  /** Hosts count from 0, in order of first appearance. */
  host: number;
  /** Since the first record; undefined where the workload has no times. */
  atSeconds: number | undefined;
}
