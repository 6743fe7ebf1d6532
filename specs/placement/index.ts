/** Published as `swapmeet/placement`. */
export { bal, balRecipes } from '../../actors/placement/bal.ts';
export { fileServer, fileServerRecipes } from '../../actors/placement/file-server.ts';
export { kernel, kernelRecipes } from '../../actors/placement/kernel.ts';
export { loadTable, loadTableRecipes } from '../../actors/placement/load-table.ts';
export { lsh, lshRecipes } from '../../actors/placement/lsh.ts';
export { lshd, lshdRecipes } from '../../actors/placement/lshd.ts';
export type { PlacementMessage, PlacementNote } from '../../actors/placement/messages.ts';
export { migrate, migrateRecipes } from '../../actors/placement/migrate.ts';
export { on, onRecipes } from '../../actors/placement/on.ts';
export { restart, restartRecipes } from '../../actors/placement/restart.ts';
export { rld, rldRecipes } from '../../actors/placement/rld.ts';
export { shell, shellRecipes } from '../../actors/placement/shell.ts';
export { users, usersRecipes } from '../../actors/placement/users.ts';
export type { Variant } from '../variant.ts';
export type { Machines } from './system.ts';
export type { PlacementResult } from './results.ts';
export { placementScenario } from './scenario.ts';
export { placementSpec } from './spec.ts';
