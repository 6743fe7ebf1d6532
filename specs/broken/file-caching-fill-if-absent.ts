/** The obvious mend for a late block: never overwrite. But the cache may be younger than the write. */
import { copy, copyRecipes, fileCachingSpec } from '../file-caching/index.ts';

const blockIsExpected = copyRecipes.guard<'block'>(({ blocks }, { block }) => !blocks.has(block));
const round = 'm0 w0; m0 w0; m1 cache r0; m1 flush; m2 flush r0 r0; ';

export default fileCachingSpec({
  name: 'file-caching-fill-if-absent',
  machines: { copy: copy.provide({ guards: { blockIsExpected } }) },
  // The race is rare, so runs draw nothing but the messages' delays.
  settings: { topology: 'line', concurrency: 1, processes: round.repeat(3) },
});
