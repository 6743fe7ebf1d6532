/** Reads ignore locks, so one sees a write at a copy that has it, and the next misses it at another. */
import { copy, copyRecipes, fileCachingSpec } from '../file-caching/index.ts';

const readMustWait = copyRecipes.guard<'read'>(() => false);

export default fileCachingSpec({
  name: 'file-caching-unlocked-reads',
  machines: { copy: copy.provide({ guards: { readMustWait } }) },
  settings: { processes: 'm0 r0 r0 r0; m1 cache r0 r0 r0; m2 flush w0' },
});
