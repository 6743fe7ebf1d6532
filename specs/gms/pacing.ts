/** Whether a paced replay kept to its trace's times, and what to say if it did not. */
import { node } from '../../actors/gms/node/machine.ts';
import { formatMicros, type World } from '../../src/index.ts';

type Pacing = Readonly<Record<'traceSeconds' | 'maxLagSeconds' | 'finalLagSeconds', number | null>>;

/** Requests queue briefly in any trace. A lag is worth a word once it passes either of these. */
const notableSeconds = 1;
const notableShare = 0.01;

const isNotable = (seconds: number | null, traceSeconds: number | null): boolean =>
  (seconds ?? 0) > Math.min(notableSeconds, notableShare * (traceSeconds ?? 0));

export const fellBehind = ({ maxLagSeconds, traceSeconds }: Pacing): boolean =>
  isNotable(maxLagSeconds, traceSeconds);

/** To the microsecond, so that the rounding of a timer is no lag. */
const secondsOf = (micros: number): number => Math.round(micros) / 1e6;
const spoken = (seconds: number | null): string => formatMicros((seconds ?? 0) * 1e6);

type PacedNode = Readonly<Record<keyof Pacing | 'lastRequestSeconds', number> & { address: string }>;

function pacedNodes(world: World): PacedNode[] {
  return world.all(node).flatMap(({ address, context: { pace, countedSince } }) =>
    pace
      ? {
          address,
          traceSeconds: secondsOf(pace.dueMicros),
          maxLagSeconds: secondsOf(pace.maxLagMicros),
          finalLagSeconds: secondsOf(pace.lagMicros),
          // A job that has ended is counted up to its end.
          lastRequestSeconds: secondsOf(countedSince - pace.dueMicros - pace.lagMicros),
        }
      : [],
  );
}

/** Each figure is the largest of any node. */
export function pacingOf(world: World): Pacing {
  const nodes = pacedNodes(world);
  const most = (key: keyof Pacing): number | null =>
    nodes.length > 0 ? Math.max(...nodes.map((each) => each[key])) : null;
  return {
    traceSeconds: most('traceSeconds'),
    maxLagSeconds: most('maxLagSeconds'),
    finalLagSeconds: most('finalLagSeconds'),
  };
}

export function pacingNotes(world: World, policy: string): string[] {
  const nodes = pacedNodes(world);
  const { traceSeconds, maxLagSeconds, finalLagSeconds } = pacingOf(world);
  const late = nodes.filter((each) => isNotable(each.maxLagSeconds, traceSeconds));
  if (late.length === 0) {
    // Nothing comes after the last requests, so no lag shows how long they took.
    const last = nodes.filter((each) => each.traceSeconds === traceSeconds);
    const seconds = Math.max(0, ...last.map(({ lastRequestSeconds }) => lastRequestSeconds));
    return seconds > Math.max(notableSeconds, notableShare * (traceSeconds ?? 0))
      ? [
          `under ${policy}, what the trace asks for at its last time, ${spoken(traceSeconds)}, took ${spoken(seconds)}`,
        ]
      : [];
  }
  const worst = late.find((each) => each.maxLagSeconds === maxLagSeconds)?.address;
  const where = nodes.length > 1 ? ` on ${late.length} of ${nodes.length} nodes (most on ${worst})` : '';
  const ending = isNotable(finalLagSeconds, traceSeconds)
    ? `and was ${spoken(finalLagSeconds)} behind at its last request`
    : 'and caught up by its last request';
  return [
    `under ${policy}, the replay fell behind the trace's times${where} by up to ${spoken(maxLagSeconds)}, ${ending}; ` +
      `the trace lasts ${spoken(traceSeconds)}. Fault times leave out the backlog, and run times are no basis for a speed-up`,
  ];
}
