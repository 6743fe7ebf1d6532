/** `restart` reopens the files, and does not seek to their offsets. */
import { present } from '../../src/index.ts';
import { placementSpec, restart, restartRecipes } from '../placement/index.ts';

const rebuildImage = restartRecipes.action<'dumpRead'>((context, { dump }) => {
  const { stack, files } = present(dump, 'the dump');
  context.image = { ...stack, openFiles: files.openFiles.map((file) => ({ ...file, offset: 0 })) };
});

export default placementSpec({
  name: 'placement-rewinds-files',
  machines: { restart: restart.provide({ actions: { rebuildImage } }) },
});
