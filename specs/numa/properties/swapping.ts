/** `swapRoles`: an original that is reclaimed hands its role to a replica, if there is one. */
import { claims } from './claims.ts';
import { holdersOf, numberOf, type Node, type Scene, type Seen } from './model.ts';

export function judgeSwapping({ settings, model, refute }: Scene, node: Node, seen: Seen): void {
  const { swapRoles } = settings.policy;
  const name = seen.to;
  for (const { to, event } of seen.sent) {
    if (event.type === 'recall' && swapRoles && node.originals.get(event.block)?.retiring)
      refute(claims.swaps, `${name} recalled block ${event.block} in place of a swap`);
    if (event.type === 'declined' && node.replicas.has(event.block))
      refute(claims.swaps, `${name} has a replica of block ${event.block}, and declined its role`);
    if (event.type === 'promote') {
      const forgotten = holdersOf(model, event.block).find(
        ({ number }) => number !== numberOf(to) && !event.holders.includes(number),
      );
      if (forgotten)
        refute(
          claims.swaps,
          `${name} did not tell ${to} that n${forgotten.number} has a replica of block ${event.block}`,
        );
    }
    if (event.type !== 'offer') continue;
    // A home cannot know which replicas are reclaimed, so it may first try a node that has none.
    const passedOver = holdersOf(model, event.block).find(({ number }) => number < numberOf(to));
    if (passedOver)
      refute(claims.swaps, `${name} offered block ${event.block} to ${to} before n${passedOver.number}`);
    if (!swapRoles) refute(claims.swaps, `${name} offered block ${event.block}, and swapRoles is off`);
  }
}
