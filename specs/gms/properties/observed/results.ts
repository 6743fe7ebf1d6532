/** The counts that results are made of, held to what happened. */
import { nodeMetrics, roundingMicros, type Seen, type Sight, type Visit } from './sight.ts';

function expectTotal({ refute }: Sight, { to, measured }: Seen, metric: string, wanted: number): void {
  let total = 0;
  for (const each of measured) if (each.metric === metric) total += each.value;
  if (!(Math.abs(total - wanted) < roundingMicros))
    refute('results', `${to} counted ${total} for ${metric}, and there were ${wanted}`);
}

const countSent = ({ sent }: Seen, type: string): number =>
  sent.filter(({ event }) => event.type === type).length;

/** For a count that one event raises by at most one, with a message to every member. */
export function judgeAnnounced(
  sight: Sight,
  seen: Seen,
  metric: 'epochs' | 'views',
  type: 'epoch' | 'view',
): void {
  expectTotal(sight, seen, metric, Math.min(1, countSent(seen, type)));
}

export function judgeCounts({ sight, seen, counts }: Visit): void {
  counts.putpages = countSent(seen, 'putpage');
  for (const metric of nodeMetrics)
    if (counts[metric] || seen.measured.length > 0) expectTotal(sight, seen, metric, counts[metric] ?? 0);
}
