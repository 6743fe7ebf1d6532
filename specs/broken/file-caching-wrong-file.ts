/** A read forgets where its file starts on the disk. It gets a version that is not old, but was never its block's. */
import { copy, copyRecipes, fileCachingSpec } from '../file-caching/index.ts';

const serveRead = copyRecipes.action<'read'>(({ settings, atDisk }, { block, path }, io) => {
  atDisk.push(path);
  io.send(settings.disk, { type: 'diskRead', block, tag: block });
});

export default fileCachingSpec({
  name: 'file-caching-wrong-file',
  machines: { copy: copy.provide({ actions: { serveRead } }) },
  settings: { processes: 'm1 f0 flush w0; m2 f1 flush r0' },
});
