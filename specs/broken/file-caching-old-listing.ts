/** A machine believes the list of caches that came last, though an announcement can overtake an open's answer. */
import { fileCachingSpec, roster, rosterRecipes } from '../file-caching/index.ts';

const listingIsNewer = rosterRecipes.guard<'announce' | 'listed'>(() => true);

export default fileCachingSpec({
  name: 'file-caching-old-listing',
  machines: { roster: roster.provide({ guards: { listingIsNewer } }) },
  settings: { processes: 'm1 flush w0; m2 cache r0 r0' },
});
