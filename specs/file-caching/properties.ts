import { arrivals } from '../../actors/file-caching/arrivals.ts';
import { copy } from '../../actors/file-caching/copy.ts';
import { blockOf, fileProcess } from '../../actors/file-caching/process.ts';
import type { BlockCall, FileCachingNote } from '../../actors/file-caching/messages.ts';
import { disk } from '../../actors/hardware/index.ts';
import { always, eventually, linearizable, monitor, registerModel, sometimes } from '../../src/index.ts';
import type { Address, Property, Verdict, World } from '../../src/index.ts';
import { addressOf } from './addresses.ts';

interface Floors {
  /** The newest version that has set a floor, by file and block. */
  newest: Record<string, number>;
  /** For each read under way, the floor when it began. */
  ofReader: Map<Address, number>;
}

/** No read returns an older version than did an access of the kind `after` that ended before it began. */
function readsFollow(name: string, after: 'readEnded' | 'writeEnded', verb: string): Property {
  return monitor<FileCachingNote, Floors>(
    name,
    ({ by, note }, _world, { newest, ofReader }) => {
      if (!('block' in note)) return true;
      const key = `block ${note.block} of f${note.file}`;
      if (note.type === 'readBegan') {
        ofReader.set(by, newest[key] ?? 0);
        return true;
      }
      if (note.type === after && note.version > (newest[key] ?? 0)) newest[key] = note.version;
      const floor = ofReader.get(by) ?? 0;
      ofReader.delete(by);
      return (
        note.version >= floor ||
        `${by} read version ${note.version} of ${key} after version ${floor} was ${verb}`
      );
    },
    { newest: {}, ofReader: new Map() },
  );
}

function copiesAgree(world: World): Verdict {
  if (world.inFlight.length > 0 || world.all(disk).some(({ context }) => context.queue.length > 0))
    return true;
  const onServer = world.actor(addressOf.disk(0), disk).context.versions;
  for (const { address, context } of world.all(copy)) {
    const { versions } = world.actor(context.settings.disk, disk).context;
    for (const block of context.blocks) {
      const place = context.settings.firstBlock + block;
      const [cached, master] = [versions.get(place) ?? 0, onServer.get(place) ?? 0];
      if (cached !== master)
        return `${address} has version ${cached} of block ${block}, and the server ${master}`;
    }
  }
  return true;
}

/** Who waits for whom. A holder whose unlock is on its way keeps nobody waiting for long, and is left out. */
function waitsFor(world: World): Map<Address, Address[]> {
  const edges = new Map<Address, Address[]>();
  for (const { address, context } of world.all(copy)) {
    for (const [block, { holders, waiting }] of context.locks) {
      const keeping = holders.filter((holder) => {
        const writer = world.actor(holder, fileProcess);
        if (!writer.matches({ writing: 'locking' })) return false;
        const { copies, awaited } = writer.context;
        return blockOf(writer.context) === block && copies.includes(address) && !awaited.includes(address);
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

export const invariants: readonly Property[] = [
  readsFollow('no read is stale after a completed write', 'writeEnded', 'written'),
  readsFollow('reads never go back in time', 'readEnded', 'read'),
  always('copies agree at rest', copiesAgree),
  always('writers do not deadlock', noDeadlock),
];

export const blocksAreRegisters = linearizable('each block is a linearizable register', {
  ...registerModel<number>(0),
  key: ({ file, block }: BlockCall) => `block ${block} of f${file}`,
});

export const everyProcessEnds = eventually('every process ends', (world) => {
  const stuck = world.all(fileProcess).find((process) => !process.matches('idle'));
  if (stuck) return `${stuck.address} is still in ${stuck.state}`;
  return world.all(arrivals).every((source) => source.matches('exhausted'));
});

function noted(type: FileCachingNote['type']): (world: World) => boolean {
  return ({ notes }) => notes.some(({ note }) => note.type === type);
}

function waits(type: 'read' | 'lock'): (world: World) => boolean {
  return (world) =>
    world
      .all(copy)
      .some(({ context }) =>
        [...context.locks.values()].some(({ waiting }) => waiting.some((request) => request.type === type)),
      );
}

/** What a check must reach for the invariants to have been put to the test. */
export const coverage = {
  anywhere: [
    sometimes('a read waits for a writer', waits('read')),
    sometimes('a writer waits for a writer', waits('lock')),
    sometimes('a cache is flushed', (world) => world.all(copy).some((view) => view.matches('flushing'))),
    sometimes('a cache refuses a block in transit', noted('blockRefused')),
    sometimes('an acknowledgement waits for a write', ({ actors }) =>
      actors.some(({ state }) => state === 'draining'),
    ),
  ],
  /** These need a machine between a reader and the server. */
  enRoute: [
    sometimes('a read is intercepted', noted('intercepted')),
    sometimes('a block is cached en route', noted('cachedEnRoute')),
  ],
};
