/** `restart` runs the a.out file without the stack file, so the process does its work again. */
import { present } from '../../src/index.ts';
import { placementSpec, restart, restartRecipes } from '../placement/index.ts';

const rebuildImage = restartRecipes.action<'dumpRead'>((context, { dump }) => {
  const { aout, files } = present(dump, 'the dump');
  context.image = { remainingMicros: aout.demandMicros, openFiles: files.openFiles };
});

export default placementSpec({
  name: 'placement-reruns-aout',
  machines: { restart: restart.provide({ actions: { rebuildImage } }) },
});
