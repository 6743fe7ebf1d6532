import type { Policy } from '../../../actors/numa/settings.ts';
import type { Property } from '../../../src/index.ts';
import { lightProperties } from './light.ts';
import type { Settings } from './model.ts';
import { referenceModel } from './reference.ts';
import { checksCatchUp, framesAreConserved, replicasYield, threadsFinish } from './states.ts';

export { cases } from './cases.ts';

/** What must hold of the file cache, under a policy. They remember little, so they suit a search. */
export function numaProperties(policy: Pick<Policy, 'replicasPerOriginal' | 'replicateMapped'>): Property[] {
  return [...lightProperties(policy), replicasYield, threadsFinish];
}

/** The same claims and the rest of the cache's promises, judged from outside. */
export function modelledProperties(settings: Settings): Property[] {
  return [
    framesAreConserved,
    ...referenceModel(settings),
    replicasYield,
    checksCatchUp(settings.policy.tightFrames),
    threadsFinish,
  ];
}
