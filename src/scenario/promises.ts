import { promiseHooks } from 'node:v8';
import { ruleErrorIn } from '../kernel/rules/breaches.ts';

const KEPT = 64;

/** Lets the audit see an async call that an action does not await, which only the host of the kernel can. */
export async function countingPromises<T>(work: (promisesMade: () => number) => T | Promise<T>): Promise<T> {
  const latest: Promise<unknown>[] = [];
  let count = 0;
  const stop = promiseHooks.onInit((promise) => void (latest[count++ % KEPT] = promise)) as () => void;
  try {
    return await work(() => count);
  } catch (error) {
    // What the refused action left for later may still fail, and would bury the refusal.
    if (ruleErrorIn(error)) for (const promise of latest.slice()) promise.catch(() => undefined);
    throw error;
  } finally {
    stop();
  }
}
