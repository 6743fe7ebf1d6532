import { InputError, present } from '../errors.ts';
import { type Estimate, estimate } from '../statistics/estimate.ts';
import { describePoint, gridOf, type GridPoint } from './grid.ts';
import type { Outcome } from './job.ts';
import { readJournal } from './journal.ts';
import type { Design } from './plan.ts';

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
}

export interface SweepResult extends Design {
  /** In grid order. A shard has only its own. */
  readonly rows: readonly Row[];
  /** What every cell understood of its input, and what only some did. */
  readonly notes: readonly string[];
  readonly cellNotes: readonly string[];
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
  const byCell = cells.flatMap(({ own: [first] }) => (first && 'notes' in first ? [first.notes] : []));
  const all = [...new Set(byCell.flat())];
  const notes = all.filter((note) => byCell.every((own) => own.includes(note)));
  const cellNotes = all.filter((note) => !notes.includes(note));
  return { ...design, notes, cellNotes, rows: cells.map(({ point, own }) => rowOf(point, own)) };
}

/** Joins the files that the shards of one sweep saved. */
export function mergeShards(paths: readonly string[]): SweepResult {
  if (paths.length === 0) throw new InputError('Name the files to merge');
  const shards = paths.map((path) => ({ path, ...readJournal(path) }));
  const { design, path: first } = present(shards[0], 'the first shard');
  const merged = new Map<number, Outcome>();
  for (const { path, design: own, outcomes } of shards) {
    if (own.id !== design.id) {
      throw new InputError(
        `${path} and ${first} are of different sweeps: their code, settings, traces or seeds differ`,
      );
    }
    for (const [run, outcome] of outcomes) {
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
