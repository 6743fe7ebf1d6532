/** `replicateWhenIdle`: a node fetches each block to which it is invited, with time that no thread wants. */
import { claims } from './claims.ts';
import { differs, newReplicaMicros, passMicros } from './costs.ts';
import { numberOf, type Node, type Scene, type Seen } from './model.ts';

export function followProcessor(node: Node, { event, sent }: Seen): void {
  if (event.type === 'serve') node.runningThreads++;
  for (const { event: out } of sent) if (out.type === 'served') node.runningThreads--;
}

export function judgeIdleCopying({ settings, refute }: Scene, node: Node, seen: Seen): void {
  const { event, from, to: name } = seen;
  const { invitations, number } = node;
  if (event.type === 'invite') invitations.set(event.block, numberOf(from));
  if (event.type === 'computed') node.copying = false;
  for (const { to, event: out } of seen.sent) {
    if (out.type === 'fetch') {
      if (event.type !== 'computed' || node.runningThreads > 0)
        refute(claims.idleCopies, `${name} fetched block ${out.block} without idle time`);
      if (invitations.get(out.block) !== numberOf(to))
        refute(claims.idleCopies, `${name} fetched block ${out.block} from ${to} uninvited`);
      invitations.delete(out.block);
    } else if (out.type === 'compute') {
      const dues = [...invitations.values()].map(
        (home) => passMicros(settings, number, home) + newReplicaMicros(settings, number),
      );
      if (to !== `${name}.cpu` || dues.every((due) => differs(out.micros, due)))
        refute(claims.costs, `${name} spent ${out.micros} µs of ${to} on a copy, not ${dues[0] ?? 0}`);
      node.copying = true;
    }
  }
}

export function judgeInvitationsLeft({ refute }: Scene, { number, invitations, copying }: Node): void {
  if (invitations.size > 0 && !copying)
    refute(claims.idleCopies, `n${number} is invited to copy, and does not ask its processor`);
}
