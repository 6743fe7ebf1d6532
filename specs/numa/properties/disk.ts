/** Every write reaches the disk before its page leaves the cache, and the disk does no needless work. */
import { claims } from './claims.ts';
import { blockOf, type Node, type Scene, type Seen } from './model.ts';

export function followDisk({ model }: Scene, { sent }: Seen): void {
  for (const { event } of sent) {
    if (event.type !== 'diskWriteDone') continue;
    const truth = blockOf(model, event.block);
    truth.dirty = event.version !== truth.value;
  }
}

export function judgeDiskUse({ model, refute }: Scene, node: Node, { to, sent }: Seen): void {
  for (const { event } of sent) {
    if (event.type === 'diskRead') {
      const load = node.entering.get(event.block);
      if (!load || load.framed || load.call === 'write')
        refute(claims.diskSpared, `${to} read block ${event.block}, which no access needs from the disk`);
    } else if (event.type === 'diskWrite') {
      const { value, dirty } = blockOf(model, event.block);
      if (event.version !== value)
        refute(
          claims.writesKept,
          `${to} saved version ${event.version} of block ${event.block}, not ${value}`,
        );
      if (!dirty || !node.originals.get(event.block)?.retiring)
        refute(
          claims.diskSpared,
          `${to} saved block ${event.block}, which is ${dirty ? 'staying' : 'clean'}`,
        );
    } else if (event.type === 'forget') {
      const { value, dirty } = blockOf(model, event.block);
      if (dirty)
        refute(claims.writesKept, `${to} gave up block ${event.block} before version ${value} was saved`);
    }
  }
}
