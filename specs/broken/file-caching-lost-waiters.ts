/** An unlock forgets the requests that waited for the block. */
import { copy, copyRecipes, fileCachingSpec } from '../file-caching/index.ts';

const release = copyRecipes.action<'unlock'>(({ locks }, { block }) => void locks.delete(block));

export default fileCachingSpec({
  name: 'file-caching-lost-waiters',
  machines: { copy: copy.provide({ actions: { release } }) },
  settings: { processes: 'm1 w0; m2 w0' },
});
