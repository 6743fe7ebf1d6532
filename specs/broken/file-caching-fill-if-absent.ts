/** The obvious mend for a late block: never overwrite. But the cache may be younger than the write. */
import { copy, copyRecipes, fileCachingSpec } from '../file-caching/index.ts';

const blockIsExpected = copyRecipes.guard<'block'>(({ blocks }, { block }) => !blocks.has(block));

export default fileCachingSpec({
  name: 'file-caching-fill-if-absent',
  machines: { copy: copy.provide({ guards: { blockIsExpected } }) },
});
