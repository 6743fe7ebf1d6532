/** What an answer should charge its thread, and whether it is a local hit. */
import { claims } from './claims.ts';
import type { Node, Scene, Seen, Settings, Visit } from './model.ts';

/** Sums may be taken in any order. */
export const differs = (micros: number, due: number): boolean => !(Math.abs(micros - due) <= 1e-9 * due);

export const passMicros = ({ costs }: Settings, from: number, to: number): number =>
  costs.pageMicros[from]?.[to] ?? NaN;

export const newReplicaMicros = (settings: Settings, node: number): number =>
  settings.costs.replicaMicros + passMicros(settings, node, node);

export function judgeCost(
  { settings, refute }: Scene,
  node: Node,
  { to, sent }: Seen,
  { use, answer }: Visit,
): void {
  const { costs, policy } = settings;
  for (const { event } of sent) if (event.type === 'recall') use.recalls++;
  if (!answer) return;
  const due =
    costs.callMicros[use.call] +
    (policy.replication ? costs.bookkeepingMicros : 0) +
    passMicros(settings, use.node, node.number) +
    use.recalls * costs.replicaMicros +
    (sent.some(({ event }) => event.type === 'copy') ? newReplicaMicros(settings, use.node) : 0);
  if (differs(answer.micros, due))
    refute(claims.costs, `${to} charged ${answer.micros} µs for a ${use.call} from n${use.node}, not ${due}`);
  if (answer.local !== (use.node === node.number))
    refute(claims.costs, `${to} called an access from n${use.node} ${answer.local ? 'local' : 'remote'}`);
}
