/** The thesis as written: a writer asks every copy for an exclusive lock. Two writers each get some. */
import { copy, copyRecipes, fileCachingSpec } from '../file-caching/index.ts';

const writerMustWait = copyRecipes.guard<'lock'>(({ locks }, { block }) => locks.has(block));

export default fileCachingSpec({
  name: 'file-caching-unordered-locks',
  machines: { copy: copy.provide({ guards: { writerMustWait } }) },
  settings: { processes: 'm1 cache w0 w0; m2 cache w0 w0' },
});
