import { getHeapStatistics } from 'node:v8';
import { InputError } from '../errors.ts';

export function heapIsFull(): InputError {
  const mebibytes = Math.round(getHeapStatistics().heap_size_limit / 2 ** 20);
  const larger = Math.max(4096, 2 * mebibytes);
  return new InputError(
    `A thread ran out of memory at ${mebibytes} MiB: make the run smaller, or allow more on its machine, with NODE_OPTIONS=--max-old-space-size=${larger} and fewer --workers.`,
  );
}

/** Why a process ended with this dump of V8's and this signal, if memory was the cause. */
export function lackOfMemory(dump: string, signal: string | null): InputError | undefined {
  if (/invalid (size error|table size|array length)/.test(dump))
    return new InputError(
      "A thread ran out of memory at JavaScript's limit for one array or object: make the run smaller.",
    );
  if (/heap out of memory/.test(dump)) return heapIsFull();
  if (signal !== 'SIGKILL' && !/out of memory|\bOOM\b|bad_alloc/.test(dump)) return undefined;
  return new InputError(
    'The system stopped a thread, most likely for lack of memory: make the run smaller, or use fewer --workers.',
  );
}
