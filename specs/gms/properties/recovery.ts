/** What must come to pass once faults stop. */
import { directory } from '../../../actors/gms/directory.ts';
import { initiator } from '../../../actors/gms/initiator.ts';
import { job } from '../../../actors/gms/job.ts';
import { master } from '../../../actors/gms/master.ts';
import { node } from '../../../actors/gms/node/machine.ts';
import { alwaysEventually, type World } from '../../../src/index.ts';
import { viewsAgree } from './cluster-view.ts';

const allDown = (world: World): boolean => world.all(node).every(({ up }) => !up);

export const faultsComplete = alwaysEventually('every page fault completes', (world) => {
  const stuck = world.all(node).find(({ up, context }) => up && (context.fault || context.leaving.size > 0));
  return !stuck || `${stuck.address} is stuck in ${stuck.state}`;
});

export const workloadsEnd = alwaysEventually('every workload ends', (world) => {
  const stuck = world.all(job).find(({ up, done }) => up && !done);
  return !stuck || `${stuck.host} is still in ${world.actor(stuck.host).state}`;
});

export const directoriesCatchUp = alwaysEventually('every directory catches up', (world) => {
  const stuck = world
    .all(directory)
    .find((each) => each.up && (each.context.backlog.length > 0 || !each.matches('open')));
  return (
    !stuck || `${stuck.address} is ${stuck.state}, and ${stuck.context.backlog.length} requests wait for it`
  );
});

export const departuresEnd = alwaysEventually('a node that leaves goes down', (world) => {
  const stuck = world.all(node).find((each) => each.up && !each.matches({ departure: 'staying' }));
  return !stuck || `${stuck.address} is stuck in ${stuck.state}`;
});

export const oneMaster = alwaysEventually('one master remains, whose view is right', (world) => {
  const leading = world.all(master).filter((each) => each.matches('leading'));
  if (allDown(world)) return true;
  return leading.length === 1
    ? viewsAgree(world) || 'the views differ from the nodes that are up'
    : `${leading.length} masters lead`;
});

export const oneInitiator = alwaysEventually('one initiator remains', (world) => {
  const inOffice = world.all(initiator).filter(({ context }) => context.office);
  return allDown(world) || inOffice.length === 1 || `${inOffice.length} initiators are in office`;
});
