import type { ActorSpec, Scenario } from '../../src/index.ts';

/** A scenario whose actors are changed behind its back, as an edit of its source would change them. */
export function withActors(scenario: Scenario, change: (actor: ActorSpec) => ActorSpec): Scenario {
  return {
    ...scenario,
    system(parameters, seed) {
      const system = scenario.system(parameters, seed);
      const actors = Object.entries(system.actors).map(([address, actor]) => [address, change(actor)]);
      return { ...system, actors: Object.fromEntries(actors) };
    },
  };
}
