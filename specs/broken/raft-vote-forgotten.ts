/** A server does not write its vote to disk, so after a crash it votes again in the same term. */
import { durable, type Server } from '../../actors/raft/context.ts';
import { defineScenario } from '../../src/index.ts';
import { raftSpec, server } from '../raft/index.ts';

const raft = raftSpec({ name: 'raft-vote-forgotten' });
const recover = (crashed: Server): unknown => ({ ...durable(crashed), votedFor: undefined });

export default defineScenario({
  ...raft,
  system(parameters, seed) {
    const system = raft.system(parameters, seed);
    const actors = Object.entries(system.actors).map(([address, spec]) => [
      address,
      spec.machine === server ? { ...spec, recover } : spec,
    ]);
    return { ...system, actors: Object.fromEntries(actors) };
  },
});
