import { arrivals } from '../../../actors/file-caching/arrivals.ts';
import { copy } from '../../../actors/file-caching/copy.ts';
import { fileProcess } from '../../../actors/file-caching/process.ts';
import { always, eventually, type Address, type Verdict, type World } from '../../../src/index.ts';

/** Who waits for whom. A holder whose unlock is on its way keeps nobody waiting for long, and is left out. */
function waitsFor(world: World): Map<Address, Address[]> {
  const edges = new Map<Address, Address[]>();
  for (const { address, context } of world.all(copy)) {
    for (const [block, { holders, waiting }] of context.locks) {
      if (waiting.length === 0) continue;
      const keeping = holders.filter((holder) => {
        const writer = world.actor(holder, fileProcess);
        if (!writer.matches({ writing: 'locking' })) return false;
        const { job, done, copies, awaited } = writer.context;
        return job?.accesses[done]?.block === block && copies.includes(address) && !awaited.includes(address);
      });
      for (const request of waiting)
        if (request.type === 'lock')
          edges.set(request.writer, [...(edges.get(request.writer) ?? []), ...keeping]);
    }
  }
  return edges;
}

function noDeadlock(world: World): Verdict {
  const edges = waitsFor(world);
  if (edges.size === 0) return true;
  const cleared = new Set<Address>();
  const cycleFrom = (writer: Address, trail: readonly Address[]): readonly Address[] | undefined => {
    if (trail.includes(writer)) return [...trail.slice(trail.indexOf(writer)), writer];
    if (cleared.has(writer)) return undefined;
    for (const holder of edges.get(writer) ?? []) {
      const cycle = cycleFrom(holder, [...trail, writer]);
      if (cycle) return cycle;
    }
    cleared.add(writer);
    return undefined;
  };
  for (const writer of edges.keys()) {
    const cycle = cycleFrom(writer, []);
    if (cycle) return cycle.join(' waits for ');
  }
  return true;
}

export const writersDoNotDeadlock = always('writers do not deadlock', noDeadlock);

export const everyProcessEnds = eventually('every process ends', (world) => {
  const stuck = world.all(fileProcess).find((process) => !process.matches('idle'));
  if (stuck) return `${stuck.address} is still in ${stuck.state}`;
  return world.all(arrivals).every((source) => source.matches('exhausted'));
});
