// What to say when memory, or one of JavaScript's own limits, runs out.
import { totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';

const MIB = 2 ** 20;

/** What would take less memory. */
export const smaller = {
  run: 'a shorter trace or workload, or fewer frames, nodes or machines',
  search: 'a smaller system, or --max-states',
  sweep: 'a smaller run, or fewer --workers',
};

export const dumpStart = /\s*(<--- Last few GCs|FATAL ERROR: |^# Fatal|#\s+# Fatal)/m;

/** For when a larger heap would not help. */
const needsLess = (cause: string, advice: string): string => `Out of memory: ${cause}. Try ${advice}.`;

function heapIsFull(advice: string): string {
  const limitIn = (flags = ''): string | undefined => /.*--max.old.space.size=(\d+)/.exec(flags)?.[1];
  // A flag on Node's own command line overrides the variable.
  const flag = limitIn(process.execArgv.join(' '));
  const given = flag ?? limitIn(process.env.NODE_OPTIONS);
  const limit = Number(given) || Math.round(getHeapStatistics().heap_size_limit / MIB);
  const machine = Math.min(totalmem(), process.constrainedMemory() || Infinity) / MIB;
  const larger = Math.min(Math.max(4096, 1024 * Math.round(limit / 512)), Math.floor(0.75 * machine));
  const less = needsLess(`Node's heap reached its limit of ${limit} MiB`, advice);
  const setting = `${flag === undefined ? 'NODE_OPTIONS=' : 'node '}--max-old-space-size=${larger}`;
  return larger > limit ? `${less} Or raise the limit, as with ${setting}` : less;
}

const LIMITS: [RegExp, string][] = [
  [/^(Map|Set) maximum size exceeded/, 'a Map or a Set reached its limit of 2^24 entries'],
  [/^Invalid string length|^Cannot create a string longer/, 'a text reached its limit of 512 MiB'],
  [/^Array buffer allocation failed|^Failed to allocate memory/, 'the system has no more to give'],
];

/** The framework, the actors and the specs. From a user's code, the same error is more likely a negative length. */
function isFromPackage({ stack = '' }: Error): boolean {
  const frame = stack.split('\n').find((line) => /^\s+at .*:\d+:\d+\)?$/.test(line)) ?? '';
  const root = new URL('../', import.meta.url);
  return ['src', 'actors', 'specs'].some((folder) => frame.includes(new URL(folder, root).pathname));
}

/** The sentence for an error, if it or a cause of it is such a limit. */
export function memoryFailureIn(error: unknown, advice: string): string | undefined {
  if (!(error instanceof Error)) return undefined;
  if ('code' in error && error.code === 'ERR_WORKER_OUT_OF_MEMORY') return heapIsFull(advice);
  const cause = LIMITS.find(([pattern]) => pattern.test(error.message))?.[1];
  if (cause !== undefined && (error.name === 'RangeError' || 'code' in error))
    return needsLess(cause, advice);
  if (error.name === 'RangeError' && /^Invalid (typed )?array/.test(error.message) && isFromPackage(error))
    return needsLess('an array reached the limit of its length', advice);
  return memoryFailureIn(error.cause, advice);
}

/** The sentence for a process that ended with this dump and this signal, if memory was the cause. */
export function memoryDeathIn(dump: string, signal: string | null, advice: string): string | undefined {
  if (/invalid (size error|table size|array length)/.test(dump))
    return needsLess("an array or an object reached JavaScript's limit on its size", advice);
  if (/JavaScript heap out of memory|JavaScript (OOM|out of memory)/.test(dump)) return heapIsFull(advice);
  if (/out of memory|\bOOM\b|bad_alloc/.test(dump))
    return needsLess('the system has no more to give', advice);
  if (signal !== 'SIGKILL') return undefined;
  return needsLess('the system killed the process, and that is the usual reason', advice);
}
