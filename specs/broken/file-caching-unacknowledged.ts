/** The server confirms a new cache without waiting for the file's users to acknowledge it. */
import { directory, directoryRecipes, fileCachingSpec } from '../file-caching/index.ts';

const allAcknowledged = directoryRecipes.guard(() => true);

export default fileCachingSpec({
  name: 'file-caching-unacknowledged',
  machines: { directory: directory.provide({ guards: { allAcknowledged } }) },
  settings: { processes: 'm1 flush w0; m2 cache r0 r0' },
});
