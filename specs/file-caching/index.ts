/** Published as `swapmeet/file-caching`. */
export { arrivals, arrivalsRecipes } from '../../actors/file-caching/arrivals.ts';
export { copy, copyRecipes } from '../../actors/file-caching/copy.ts';
export { directory, directoryRecipes } from '../../actors/file-caching/directory.ts';
export { fileProcess, fileProcessRecipes } from '../../actors/file-caching/process.ts';
export type { FileCachingMessage, FileCachingNote } from '../../actors/file-caching/messages.ts';
export { roster, rosterRecipes } from '../../actors/file-caching/roster.ts';
export { type Situation, strategies, type Strategy } from '../../actors/file-caching/strategies.ts';
export type { Variant } from '../variant.ts';
export type { Machines } from './system.ts';
export type { FileCachingResult } from './results.ts';
export { fileCachingScenario } from './scenario.ts';
export { fileCachingSpec } from './spec.ts';
