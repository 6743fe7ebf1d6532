/** The parts of a checked system that follow from a run's seed. */
import type { AnyEventObject } from 'xstate';
import type { Call } from '../../actors/numa/messages.ts';
import type { Costs } from '../../actors/numa/settings.ts';
import type { Request } from '../../actors/numa/thread.ts';
import { present, Random, type TimedFault } from '../../src/index.ts';
import type { Program } from './system.ts';

interface Shape {
  readonly nodes: number;
  readonly processors: number;
  readonly blocks: number;
  readonly threads: number;
  /** Accesses by each thread. */
  readonly requests: number;
  readonly calls: readonly Call[];
  readonly migration: boolean;
  readonly squeezes: readonly number[];
  readonly timed: boolean;
}

/** About what an access takes, so that a timeline spans its run. */
const accessMicros = 500;

const pick = <T>(random: Random, items: readonly T[]): T =>
  present(items[random.below(items.length)], 'an item');

/** Scans in both directions, and bursts on one block, which give the pages unequal frequencies. */
function requestsOf(random: Random, { blocks, requests, calls, timed }: Shape): Request[] {
  const drawn: Request[] = [];
  for (let left = requests; left > 0;) {
    const block = random.below(blocks);
    const stride = pick(random, [0, 0, 0, 1, -1, 2]);
    const room =
      stride === 0 ? left : 1 + Math.floor((stride < 0 ? block : blocks - 1 - block) / Math.abs(stride));
    const pages = Math.min(pick(random, [1, 1, 2, 3, 5]), room, left);
    const computeMicros = timed ? pick(random, [0, 30, 200]) : 0;
    drawn.push({ phase: 'check', call: pick(random, calls), block, pages, stride, computeMicros });
    left -= pages;
  }
  return drawn;
}

export function seededPrograms(seed: number, shape: Shape): Program[] {
  return Array.from({ length: shape.threads }, (_, index) => {
    const random = new Random(seed, `program ${index}`);
    const waits = index > 0 && random.below(8) === 0;
    return { ...(waits && { after: random.below(index) }), requests: requestsOf(random, shape) };
  });
}

/** Applications squeeze any node, mostly for a moment, and threads are moved by hand. */
export function seededTimeline(seed: number, shape: Shape): TimedFault[] {
  const { nodes, processors, threads, requests, squeezes, migration } = shape;
  const random = new Random(seed, 'timeline');
  const timeline: TimedFault[] = [];
  const moments = (most: number): number[] =>
    Array.from({ length: random.below(most + 1) }, () => random.below(requests * accessMicros));
  const send = (atMicros: number, to: string, event: AnyEventObject): void => {
    timeline.push({ atMicros, fault: { kind: 'send', to, event } });
  };
  for (const at of moments(squeezes.length > 0 ? 12 * nodes : 0)) {
    const node = `n${random.below(nodes)}`;
    send(at, node, { type: 'squeeze', frames: pick(random, squeezes) });
    if (random.below(8) > 0)
      send(at + random.below(accessMicros / 2), node, { type: 'squeeze', frames: Math.min(...squeezes) });
  }
  for (const at of moments(migration ? 3 : 0))
    send(at, `t${random.below(threads)}`, { type: 'migrate', node: random.below(processors) });
  return timeline.sort((a, b) => a.atMicros - b.atMicros);
}

/** Each cost is drawn, and each direction between two nodes, so that none can stand in for another. */
export function seededCosts(seed: number, { nodes, processors, timed }: Shape): Costs {
  const random = new Random(seed, 'costs');
  // Work may take as long as a message, or next to no time.
  const unitMicros = timed ? pick(random, [1, 1, 1 / 256]) : 0;
  const cost = (): number => unitMicros * (1 + random.below(64));
  return {
    callMicros: { read: cost(), write: cost(), sendfile: cost(), mmap: cost(), store: cost() },
    bookkeepingMicros: cost(),
    replicaMicros: cost(),
    pageMicros: Array.from({ length: processors }, () => Array.from({ length: nodes }, cost)),
  };
}
