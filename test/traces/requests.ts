// Requests to write out in other people's layouts, and the references that they stand for.
import fc from 'fast-check';
import type { TraceOptions } from '../../src/traces/options.ts';
import { read } from './files.ts';

let micros = 0;
/** Aligned to 4 KiB on two disks, as a file system makes them. */
export const requests = fc
  .sample(
    fc.record({
      gap: fc.integer({ min: 900, max: 9000 }),
      disk: fc.nat(1),
      block: fc.integer({ min: 90_001, max: 90_040 }),
      sectors: fc.constantFrom(8, 8, 16, 32, 64),
      write: fc.boolean(),
    }),
    { seed: 3, numRuns: 60, unbiased: true },
  )
  .map(({ gap, block, ...request }, index) => ({
    ...request,
    index,
    micros: (micros += gap),
    seconds: (micros / 1e6).toFixed(6),
    sector: 8 * block,
    offset: 4096 * block,
    bytes: 512 * request.sectors,
    rw: request.write ? 'W' : 'R',
  }));

export type Request = (typeof requests)[number];

export const fileFrom = (header: string, row: (request: Request) => unknown[], separator = ',') =>
  [header, ...requests.map((request) => row(request).join(separator)), ''].join('\n').trimStart();

/** Pages by their order of appearance, since the reader may renumber them. */
function canonical(references: { page: unknown; write: boolean }[]) {
  const pages = [...new Set(references.map(({ page }) => page))];
  return references.map(({ page, write }) => `${write ? 'w' : 'r'}${pages.indexOf(page)}`).join(' ');
}

export const found = (text: string, options?: TraceOptions) => canonical(read(text, options));

interface Meaning {
  disks?: boolean;
  writes?: boolean;
  pages?: (request: Request) => number;
  repeats?: (request: Request) => number;
}

export function expected({ disks = false, writes = true, pages, repeats }: Meaning = {}) {
  const run = (request: Request) =>
    Array.from({ length: pages?.(request) ?? request.sectors / 8 }, (_, step) => ({
      page: `${disks ? request.disk : ''} ${request.sector / 8 + step}`,
      write: writes && request.write,
    }));
  return canonical(
    requests.flatMap((request) =>
      Array(repeats?.(request) ?? 1)
        .fill(run(request))
        .flat(),
    ),
  );
}
