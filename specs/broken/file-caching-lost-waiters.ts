// An unlock forgets the requests that waited for the block.
import { copy, copyRecipes, fileCachingSpec } from '../file-caching/index.ts';

const release = copyRecipes.action<'unlock'>(({ locks }, { block }) => void locks.delete(block));

export default fileCachingSpec({ copy: copy.provide({ actions: { release } }) }, 'm1 w0; m2 w0');
