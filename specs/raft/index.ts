/** Published as `swapmeet/raft`. */
export { serverRecipes } from '../../actors/raft/context.ts';
export { server } from '../../actors/raft/server.ts';
export type { Variant } from '../variant.ts';
export { raftScenario } from './scenario.ts';
export { raftSpec } from './spec.ts';
export type { Machines } from './system.ts';
