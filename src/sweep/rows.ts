import { InputError, present } from '../errors.ts';
import { type Estimate, estimate } from '../statistics/estimate.ts';
import { describePoint, gridOf, type GridPoint } from './grid.ts';
import type { Outcome } from './job.ts';
import { readJournal } from './journal.ts';
import type { Design } from './plan.ts';
import { ReadsJudge } from './reads.ts';

export interface Row {
  /** The values that this cell gives the varied parameters. */
  readonly parameters: GridPoint;
  /** Every number of the result, by dotted key. Empty if the cell failed. */
  readonly results: Readonly<Record<string, Estimate & { readonly samples: readonly number[] }>>;
  /** One for each replication. */
  readonly digests: readonly string[];
  /** Why the first replication to fail did so. The others are withheld, since survivors are no fair sample. */
  readonly error?: string;
  readonly badInput?: boolean;
  /** Which of the `cellNotes` are this cell's, if any. */
  readonly notes?: readonly string[];
}

export interface SweepResult extends Design {
  /** In grid order. A shard has only its own. */
  readonly rows: readonly Row[];
  /** What every cell understood of its input, and what only some did. */
  readonly notes: readonly string[];
  readonly cellNotes: readonly string[];
  /** What `run` would warn of, if anything, each once. */
  readonly warnings?: readonly string[];
}

function rowOf(parameters: GridPoint, outcomes: readonly Outcome[]): Row {
  const failed = outcomes.find((outcome) => 'error' in outcome);
  if (failed) return { parameters, results: {}, digests: [], error: failed.error, badInput: failed.badInput };
  const runs = outcomes.filter((outcome) => 'numbers' in outcome);
  const keys = new Set(runs.flatMap(({ numbers }) => Object.keys(numbers)));
  const results = [...keys].map((key) => {
    const samples = runs.flatMap(({ numbers }) => numbers[key] ?? []);
    return [key, { ...estimate(samples), samples }] as const;
  });
  return { parameters, results: Object.fromEntries(results), digests: runs.map(({ digest }) => digest) };
}

function cellsOf(
  design: Design,
  outcomes: ReadonlyMap<number, Outcome>,
): { point: GridPoint; own: Outcome[] }[] {
  const { vary, replications: length } = design;
  return gridOf(vary).map((point, cell) => ({
    point,
    own: Array.from({ length }, (_, index) => outcomes.get(cell * length + index) ?? []).flat(),
  }));
}

/** The rows of the cells whose runs have all ended, whatever the order in which they did. */
export function collect(design: Design, outcomes: ReadonlyMap<number, Outcome>): SweepResult {
  const cells = cellsOf(design, outcomes).filter(({ own }) => own.length === design.replications);
  const rows = cells.map(({ point, own }) => {
    const runs = own.filter((outcome) => 'notes' in outcome);
    return { row: rowOf(point, own), runs, said: new Set(runs.flatMap(({ notes }) => notes)) };
  });
  const all = [...new Set(rows.flatMap(({ said }) => [...said]))];
  const shared = new Set(
    all.filter((note) => rows.every(({ runs, said }) => runs.length === 0 || said.has(note))),
  );
  const isOwn = (note: string): boolean => !shared.has(note);
  const warnings = [...new Set(rows.flatMap(({ runs }) => runs.flatMap((run) => run.warnings ?? [])))];
  return {
    ...design,
    notes: [...shared],
    cellNotes: all.filter(isOwn),
    ...(warnings.length > 0 && { warnings }),
    rows: rows.map(({ row, said }) =>
      said.size > shared.size ? { ...row, notes: [...said].filter(isOwn) } : row,
    ),
  };
}

/** Joins the files that the shards of one sweep saved. */
export function mergeShards(paths: readonly string[]): SweepResult {
  if (paths.length === 0) throw new InputError('Name the files to merge');
  const shards = paths.map((path) => ({ path, ...readJournal(path) }));
  const { design, path: first } = present(shards[0], 'the first shard');
  const merged = new Map<number, Outcome>();
  const judge = new ReadsJudge();
  for (const { path, design: own, outcomes } of shards) {
    if (own.id !== design.id) {
      throw new InputError(
        `${path} and ${first} are of different sweeps: their code, settings, traces or seeds differ`,
      );
    }
    for (const [run, outcome] of outcomes) {
      const stale = 'reads' in outcome ? judge.misread(outcome.reads) : undefined;
      if (stale !== undefined)
        throw new InputError(`${path}: its runs and others read different versions of ${stale}`);
      const known = merged.get(run);
      if (!known || 'error' in known) merged.set(run, outcome);
      else if ('digest' in outcome && outcome.digest !== known.digest) {
        throw new InputError(
          `${path} and another file disagree on run ${run}: they were made by different code`,
        );
      }
    }
  }
  const missing = cellsOf(design, merged).filter(({ own }) => own.length < design.replications);
  if (missing[0]) {
    throw new InputError(
      `Cells missing or unfinished: ${missing.length}, the first at ${describePoint(missing[0].point)}. Name every shard's file, and resume any that was interrupted`,
    );
  }
  return collect(design, merged);
}
