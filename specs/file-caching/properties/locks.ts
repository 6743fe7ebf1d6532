/** Who gets a lock, and who waits for one. */
import { claims } from './claims.ts';
import { isLocked, sends, siteOf, type Court, type SeenOfFile } from './facts.ts';
import { forget } from './fills.ts';

export function judgeLocks(seen: SeenOfFile, { facts, refute }: Court): void {
  const { self, machine, file, event, sent } = seen;
  const site = siteOf(facts, machine, file);
  const excludes = (block: number): boolean => site.copy === 'master' && isLocked(site, block);

  if (event.type === 'unlock') {
    const held = site.locks.findIndex(
      ({ writer, block }) => writer === event.writer && block === event.block,
    );
    if (held >= 0) site.locks.splice(held, 1);
  }
  if (event.type === 'lock' && !excludes(event.block) && !sends(seen, 'granted'))
    refute(claims.waits, `${self} makes ${event.writer} wait to lock block ${event.block}`);

  for (const { to: writer, event: reply } of sent) {
    const process = reply.type === 'granted' ? facts.processes.get(writer) : undefined;
    const block = process?.job.accesses[process.done]?.block;
    if (block === undefined) continue;
    if (excludes(block)) refute(claims.locks, `${self} lets ${writer} lock block ${block}, which is locked`);
    site.locks.push({ writer, block });
    forget(site, block);
  }
}
