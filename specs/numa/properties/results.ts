/** The counts and times that results are made of, held to what happened. A variant's own metrics are not judged. */
import type { Request } from '../../../actors/numa/thread.ts';
import { claims } from './claims.ts';
import { differs } from './costs.ts';
import { numberOf, type Node, type Scene, type Seen, type Thread } from './model.ts';

const judged =
  /^((accesses|localHits|micros):.*|migrations|replicaHits|replicas(Made|Recalled|Reclaimed)|originalsReclaimed|swaps|disk(Reads|Writes))$/;
const countOfSent: Readonly<Record<string, string>> = {
  diskRead: 'diskReads',
  diskWrite: 'diskWrites',
  forget: 'originalsReclaimed',
  promote: 'swaps',
};
/** Of the requests that the checker chooses, which come from no feed and have one page each. */
const chosenPhase = 'check';

function add({ counts }: Scene, side: 'due' | 'counted', actor: string, metric: string, value = 1): void {
  const key = `${metric} of ${actor}`;
  const count = counts.get(key) ?? { due: 0, counted: 0 };
  count[side] += value;
  counts.set(key, count);
}

export function tallyThread(scene: Scene, thread: Thread, { to, event, read, sent }: Seen): void {
  const { settings, world } = scene;
  const { tally } = thread;
  if (tally && event.type === 'accessed') {
    tally.accesses++;
    if (event.local) tally.localHits++;
  }
  const ends = settings.programs[numberOf(to)]?.requests
    ? read.length > 0
    : event.type === 'served' ||
      (event.type === 'accessed' && sent.every((out) => out.event.type !== 'serve'));
  if (tally && ends) {
    add(scene, 'due', to, `accesses:${tally.phase}`, tally.accesses);
    add(scene, 'due', to, `localHits:${tally.phase}`, tally.localHits);
    add(scene, 'due', to, `micros:${tally.phase}`, world.now - tally.sinceMicros);
    thread.tally = undefined;
  }
  for (const { event: out } of sent) {
    if (out.type !== 'access') continue;
    const phase = (read.at(-1) as Request | undefined)?.phase ?? chosenPhase;
    thread.tally ??= { phase, sinceMicros: world.now, accesses: 0, localHits: 0 };
    if (out.node !== thread.lastRanOn) add(scene, 'due', to, 'migrations');
    thread.lastRanOn = out.node;
  }
}

/** It needs the node as the event found it. */
export function tallyMemory(scene: Scene, node: Node, { to, event, sent, measured }: Seen): void {
  const due = (metric: string): void => add(scene, 'due', to, metric);
  if (event.type === 'recall' && node.replicas.has(event.block)) due('replicasRecalled');
  for (const { event: out } of sent) {
    const metric = countOfSent[out.type];
    if (metric) due(metric);
    if (out.type === 'kept' && !node.replicas.has(out.block)) due('replicasMade');
    if (out.type === 'accessed' && event.type === 'access' && !node.originals.has(event.block))
      due('replicaHits');
  }
  for (const { metric, value } of measured) if (metric === 'tight') node.tightLevel = value;
}

export const tallyReclaimedReplica = (scene: Scene, { number }: Node): void =>
  add(scene, 'due', `n${number}`, 'replicasReclaimed');

/** For a whole step, since no message tells which of its events reclaimed a replica. */
export function judgeResults(scene: Scene, handlings: readonly Seen[]): void {
  const { model, counts, refute } = scene;
  for (const { to, measured } of handlings)
    for (const { metric, value } of measured)
      if (judged.test(metric)) add(scene, 'counted', to, metric, value);
  for (const [what, { due, counted }] of counts)
    if (differs(counted, due)) refute(claims.results, `${what} rose by ${counted}, not ${due}`);
  for (const { number, tight, tightLevel } of model.nodes)
    if (tightLevel !== Number(tight))
      refute(claims.results, `the level of tight on n${number} is ${tightLevel}, not ${Number(tight)}`);
}
