import type { Request } from '../../actors/numa/thread.ts';
import { openTrace, type TraceOptions } from '../../src/node.ts';
import type { Program } from './system.ts';

/** A thread for each host or processor that the trace names, and what was understood of it. */
export function tracePrograms(path: string, options: TraceOptions): { programs: Program[]; notes: string[] } {
  const trace = openTrace(path, options);
  const programs = trace.byHost().map((references) => ({
    requests: {
      *[Symbol.iterator](): Generator<Request> {
        for (const { page, write } of references) {
          yield {
            phase: 'trace',
            call: write ? 'write' : 'read',
            block: page,
            pages: 1,
            stride: 1,
            computeMicros: 0,
          };
        }
      },
    },
  }));
  const { name, format, pageMapping, hasHosts } = trace.description;
  const { notes } = trace.summary();
  const threads = hasHosts
    ? `Its ${programs.length} hosts are threads that each run at their own pace.`
    : 'It names no hosts, so it is one thread.';
  return { programs, notes: [`Read ${name} as ${format}: ${pageMapping}. ${threads}`, ...notes] };
}
