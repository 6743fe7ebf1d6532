import { cpu, disk, diskActor, type DiskCosts } from '../../actors/hardware/index.ts';
import { directory } from '../../actors/numa/directory.ts';
import { memory } from '../../actors/numa/memory.ts';
import type { Placement } from '../../actors/numa/placement.ts';
import type { Computer, Costs, Policy } from '../../actors/numa/settings.ts';
import { thread, type Request, type ThreadSettings } from '../../actors/numa/thread.ts';
import { actor, constant, type ActorSpec, type System } from '../../src/index.ts';
import { cast } from '../variant.ts';
import { describeMessage, picture } from './picture.ts';

interface Roles {
  readonly memory: typeof memory;
  readonly directory: typeof directory;
  readonly thread: typeof thread;
  readonly disk: typeof disk;
}

const shipped: Roles = { memory, directory, thread, disk };

export type Machines = Partial<Roles>;

export interface Program {
  readonly requests?: Iterable<Request>;
  /** The number of the thread whose end it waits for. */
  readonly after?: number;
}

export interface Blueprint {
  readonly nodes: number;
  readonly frames: number;
  readonly policy: Policy;
  /** The rows of its `pageMicros` say how many nodes have a processor. */
  readonly costs: Costs;
  readonly disk: DiskCosts;
  readonly placement: Placement;
  readonly programs: readonly Program[];
  readonly schedule: (thread: number) => ThreadSettings['schedule'];
  /** The demands for frames that the checker may make of the first node. */
  readonly squeezes?: readonly number[];
}

/** A host for each node, with its memory `n0` and processor `n0.cpu`; threads `t0`…; a directory; a disk. */
export function numaSystem(blueprint: Blueprint, machines?: Machines): System {
  const roles = cast(shipped, machines);
  const { nodes, frames, policy, costs, programs, squeezes = [] } = blueprint;
  const memories = Array.from({ length: nodes }, (_, node) => `n${node}`);
  const cpus = memories.slice(0, costs.pageMicros.length).map((name) => `${name}.cpu`);
  const computer: Computer = constant({
    memories,
    cpus,
    directory: 'directory',
    disk: 'disk',
    frames,
    policy,
    costs,
  });
  const actors: Record<string, ActorSpec> = {};

  memories.forEach((host, node) => {
    const spontaneous =
      node === 0 ? squeezes.map((wanted) => ({ type: 'squeeze', frames: wanted }) as const) : [];
    actors[host] = actor(roles.memory, { input: { computer, node }, spontaneous });
    const processor = cpus[node];
    if (processor) actors[processor] = actor(cpu, { host });
  });
  actors[computer.directory] = actor(roles.directory, {
    input: { computer, policy: constant({ place: blueprint.placement }) },
  });
  actors[computer.disk] = diskActor(computer.disk, blueprint.disk, roles.disk);
  programs.forEach(({ requests, after }, index) => {
    const input = constant({
      computer,
      index,
      threads: programs.length,
      schedule: blueprint.schedule(index),
      startsAsleep: after !== undefined,
      wakes: programs.flatMap((other, number) => (other.after === index ? [`t${number}`] : [])),
    });
    actors[`t${index}`] = actor(roles.thread, {
      input,
      awaited: true,
      ...(requests && { feed: requests }),
    });
  });
  return { actors, picture, describe: describeMessage };
}
