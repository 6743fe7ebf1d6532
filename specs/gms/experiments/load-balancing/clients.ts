/** The study's clients: copies of one program, cut from a workload so that any workload pages as often. */
import { generateWorkload, InputError, present, Random, type Reference } from '../../../../src/index.ts';
import { openTrace } from '../../../../src/node.ts';
import type { NodeOptions } from '../../system.ts';

export const clientFrames = 128;
const longestPrefix = 1_000_000;

export interface Program {
  /** Numbered from 0 to `footprint` - 1, in the order of the workload's own numbers. */
  readonly pages: readonly number[];
  readonly footprint: number;
  readonly misses: number;
}

export const read = (page: number): Reference => ({
  page,
  write: false,
  shared: false,
  host: 0,
  atSeconds: undefined,
});

/** The pages of the trace's start, or of a Zipf workload. */
export function workloadPages(trace: string | undefined, seed: number): number[] {
  const zipf = { kind: 'zipf', pages: 640, exponent: 0.8, references: 200_000 } as const;
  const pages: number[] = [];
  for (const { page } of trace === undefined ? generateWorkload(zipf, seed) : openTrace(trace)) {
    if (pages.push(page) === longestPrefix) break;
  }
  if (new Set(pages).size <= 2 * clientFrames)
    throw new InputError(`${trace}: the study needs a trace of more than ${2 * clientFrames} pages`);
  return pages;
}

/** From a random start, as much of the workload as misses this often in a client's memory. */
export function cutProgram(workload: readonly number[], misses: number, seed: number): Program {
  const window: number[] = [];
  const resident = new Set<number>();
  let position = new Random(seed, 'start').below(workload.length);
  for (let missed = 0; missed < misses; position++) {
    const page = present(workload[position % workload.length], 'a reference');
    if (!resident.delete(page)) missed++;
    resident.add(page);
    if (resident.size > clientFrames)
      resident.delete(present(resident.values().next().value, 'the oldest page'));
    window.push(page);
  }
  const ranks = new Map([...new Set(window)].sort((a, b) => a - b).map((page, rank) => [page, rank]));
  return { pages: window.map((page) => present(ranks.get(page), 'its rank')), footprint: ranks.size, misses };
}

/**
 * Each client loads all its pages, which is not timed. Then it goes once round the program from a start
 * of its own, and computes for `thinkMicros` between misses.
 */
export function clients(
  { pages, footprint, misses }: Program,
  count: number,
  thinkMicros: number,
): NodeOptions[] {
  return Array.from({ length: count }, (_, client) => ({
    frames: clientFrames,
    referenceMicros: (thinkMicros * misses) / Math.max(1, pages.length),
    workload: {
      *[Symbol.iterator]() {
        for (let page = 0; page < footprint; page++) yield read(page);
        const start = Math.floor((client * pages.length) / count);
        for (const page of [...pages.slice(start), ...pages.slice(0, start)]) yield read(page);
      },
    },
  }));
}
