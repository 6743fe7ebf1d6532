/** The programs that stand in for those of Feeley et al. and Voelker et al., whose traces are lost. */
import {
  generateWorkload,
  lruCurve,
  present,
  type Experiment,
  type ExperimentOptions,
  type Reference,
} from '../../../../src/index.ts';
import { openTrace } from '../../../../src/node.ts';
import { shippedTraces } from '../../../traces/index.ts';

export const pageBytes = 8192;

export interface Application {
  readonly name: string;
  readonly workload: Iterable<Reference>;
  /** LRU's misses by the number of frames, from none to `pages`. */
  readonly misses: readonly number[];
  readonly pages: number;
  /** A quarter of its pages, as in Table 1 of Voelker et al. */
  readonly localFrames: number;
  readonly referenceMicros: number;
}

/** Gives each reference the CPU time that leaves `thinkMicros` between faults, with a quarter in memory. */
function fit(name: string, workload: Iterable<Reference>, thinkMicros: number): Application {
  const misses = lruCurve(workload);
  const pages = misses.length - 1;
  const localFrames = Math.ceil(pages / 4);
  const faultRatio = present(misses[localFrames], 'the faults') / present(misses[0], 'the references');
  return { name, workload, misses, pages, localFrames, referenceMicros: thinkMicros * faultRatio };
}

/** Z in Table 1 of Voelker et al., for OO7, `ld` and the compiler `m3`. */
const thinkMicros = { oo7: 5000, linker: 360, compiler: 2700 };

function recorded(name: string, path: string, think: number): Application {
  return fit(name, openTrace(path, { pageSize: pageBytes }), think);
}

/** The stand-in for OO7, or the user's trace. */
export function database({ quick, seed, trace }: ExperimentOptions): Application {
  if (trace !== undefined) return recorded('your trace', trace, thinkMicros.oo7);
  const pages = quick ? 512 : 4096;
  const phases = [
    { kind: 'sequential', pages },
    { kind: 'uniform', pages, references: 4 * pages },
  ] as const;
  return fit(
    'OO7 (generated)',
    generateWorkload({ kind: 'phases', phases: [...phases] }, seed),
    thinkMicros.oo7,
  );
}

/** The recorded programs, or the user's trace. */
export function programs(options: ExperimentOptions): Application[] {
  if (options.trace !== undefined) return [database(options)];
  const names = options.quick ? (['compiler'] as const) : (['linker', 'compiler'] as const);
  return names.map((name) => recorded(name, shippedTraces[name], thinkMicros[name]));
}

export function allApplications(options: ExperimentOptions): Application[] {
  return options.trace === undefined ? [...programs(options), database(options)] : programs(options);
}

export const databaseNote =
  "A generator in place of OO7, fitted to its 5 ms between faults (Voelker et al., Table 1): one pass over 32 MB, then random reads. A quarter fits on its node, 8 MB where the paper's has 64 MB.";
export const programsNote =
  "Our own traces of a linker and a compiler, not the paper's programs. Their CPU time is fitted to the 0.36 and 2.7 ms between faults of ld and m3 (Voelker et al., Table 1).";

const traceNote =
  'Your trace, as one program in pages of 8 KB, with CPU time fitted to 5 ms between faults when a quarter of it is in memory.';

/** An experiment that can replay the user's trace. Its reasons for differing hold only for its own workloads. */
export function defineReplay(experiment: Experiment): Experiment {
  return {
    ...experiment,
    run(options) {
      const findings = experiment.run(options);
      if (options.trace === undefined) return findings;
      return {
        ...findings,
        workload: traceNote,
        claims: findings.claims.map(({ reason: _, ...claim }) => claim),
      };
    },
  };
}
