/** The thesis as written: a machine acknowledges a new cache at once, while a write that leaves it out goes on. */
import { fileCachingSpec, roster, rosterRecipes } from '../file-caching/index.ts';

const olderWritesEnded = rosterRecipes.guard(() => true);

export default fileCachingSpec({
  name: 'file-caching-early-acknowledgement',
  machines: { roster: roster.provide({ guards: { olderWritesEnded } }) },
  settings: { processes: 'm1 flush w0; m2 cache r0 r0' },
});
