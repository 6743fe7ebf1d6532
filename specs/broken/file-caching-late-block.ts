/** The thesis as written: a cache copies every block that passes, even one that a write has overtaken. */
import { copy, copyRecipes, fileCachingSpec } from '../file-caching/index.ts';

const blockIsExpected = copyRecipes.guard<'block'>(() => true);

export default fileCachingSpec({
  name: 'file-caching-late-block',
  machines: { copy: copy.provide({ guards: { blockIsExpected } }) },
  settings: { processes: 'm0 w0 w1 w2 w3; m0 w0 w1 w2 w3; m1 cache r0 r1 r2 r3' },
});
