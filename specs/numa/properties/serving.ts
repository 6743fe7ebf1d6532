/** Which copy serves an access, and what it must find there. */
import type { NumaNote } from '../../../actors/numa/messages.ts';
import { claims } from './claims.ts';
import {
  blockOf,
  excludesReplicas,
  holdersOf,
  isLocked,
  isMapping,
  isWrite,
  listed,
  type Node,
  type Scene,
  type Seen,
  type Visit,
} from './model.ts';
import { useOriginal, useReplica } from './order.ts';

export function judgeServing(scene: Scene, node: Node, { to }: Seen, { use, answer }: Visit): void {
  const { settings, model, refute } = scene;
  const { call, block } = use;
  const original = node.originals.get(block);
  const replica = use.node === node.number ? node.replicas.get(block) : undefined;
  if (!answer) {
    if (replica && !excludesReplicas(settings, call))
      refute(claims.servedNearby, `${to} has a replica of block ${block}, and did not serve a ${call}`);
    return;
  }
  const copy = original ?? replica;
  if (!copy)
    return refute(claims.servedNearby, `${to} served block ${block} to n${use.node} without its original`);
  if (original && isLocked(original)) refute(claims.locksHold, `${to} served a ${call} of block ${block}`);
  if (original) useOriginal(node, block, original);
  else if (replica) useReplica(node, block, replica);

  const truth = blockOf(model, block);
  truth.mapped ||= isMapping(call);
  if (isWrite(call)) {
    truth.value = use.value;
    truth.dirty = true;
    if (original) original.value = use.value;
    const holders = holdersOf(model, block);
    if (holders.length > 0)
      refute(claims.writtenAlone, `${to} wrote block ${block}, which has a replica on ${listed(holders)}`);
    return;
  }
  scene.reads.push({ block, value: truth.value });
  if (copy.value !== truth.value)
    refute(
      claims.freshReads,
      `${to} read version ${copy.value} of block ${block}, and the latest is ${truth.value}`,
    );
}

/** An answer carries no data, so what a reader got shows only in a note. It is judged, and never believed. */
export function judgeDataRead({ world, reads, refute }: Scene): void {
  if (reads.length === 0) return;
  for (const { by, note } of world.notes) {
    const read = note as NumaNote;
    if (read.type !== 'read') continue;
    const due = reads.filter(({ block }) => block === read.block).map(({ value }) => value);
    if (due.length > 0 && !due.includes(read.version))
      refute(
        claims.freshReads,
        `${by} read version ${read.version} of block ${read.block}, and the latest is ${due[0]}`,
      );
  }
}
