/** Freeing frames (3.2), and swapping the roles of an original and its replica in place of dropping both (6, ii). */
import { present } from '../../src/index.ts';
import { memoryRecipes, recall, retry, type MemoryContext } from './memory-context.ts';
import { addOriginal, coldestOriginal, inactiveIsShort, originalOf, refillInactive } from './normal-cache.ts';
import type { NumaNote } from './messages.ts';
import { unlink } from './queue.ts';
import {
  addReplica,
  coldestReplica,
  decay,
  promiseReplica,
  reclaimableReplicas,
  removeReplica,
  replicaOf,
} from './replica-cache.ts';
import { memoryOf } from './settings.ts';

const { action, guard } = memoryRecipes;

function isShort(context: MemoryContext): boolean {
  const { computer, needingFrames, wantedFrames, takenFrames, freeFrames, retiring } = context;
  return (
    freeFrames + retiring < computer.policy.reserveFrames + needingFrames.length + wantedFrames - takenFrames
  );
}

export const reclaimingGuards = {
  isShort: guard(isShort),
  hasColdReplica: guard(({ replicas }) => coldestReplica(replicas) !== undefined),
  hasColdOriginal: guard(({ originals }) => coldestOriginal(originals) !== undefined),
  replicaIsDue: guard(({ replicasOwed }) => replicasOwed > 0),
  inactiveIsShort: guard(({ originals }) => inactiveIsShort(originals)),
  hasReplicas: guard<'retire'>(({ originals }, { block }) => originalOf(originals, block).holders.length > 0),
  swapsRoles: guard(({ computer }) => computer.policy.swapRoles),
  isDirty: guard<'retire'>(({ originals }, { block }) => originalOf(originals, block).dirty),
};

export const reclaimingActions = {
  startReclaim: action((_context, _event, io) => io.send(io.self, { type: 'reclaim' })),
  reclaimReplica: action((context, _event, io) => {
    const block = present(coldestReplica(context.replicas), 'a replica to reclaim');
    removeReplica(context.replicas, block);
    context.freeFrames++;
    context.replicasOwed = Math.max(0, context.replicasOwed - 1);
    const replicasLeft = reclaimableReplicas(context.replicas);
    io.note<NumaNote>({ type: 'reclaimed', what: 'replica', block, replicasLeft });
    io.count('replicasReclaimed');
  }),
  refillInactive: action(({ originals }) => refillInactive(originals)),
  decayReplicas: action(({ replicas }) => decay(replicas)),
  reclaimOriginal: action((context, _event, io) => {
    const { computer, originals, replicas } = context;
    const block = present(coldestOriginal(originals), 'an original to reclaim');
    const page = originalOf(originals, block);
    unlink(originals[page.list], originals.pages, block);
    page.lock = 'retiring';
    context.retiring++;
    context.replicasOwed = computer.policy.replicasPerOriginal;
    const replicasLeft = reclaimableReplicas(replicas);
    io.note<NumaNote>({ type: 'reclaimed', what: 'original', block, replicasLeft });
    io.send(io.self, { type: 'retire', block });
  }),

  goOnRetiring: action<'dropped' | 'declined' | 'diskWriteDone'>((_context, { block }, io) => {
    io.send(io.self, { type: 'retire', block });
  }),
  recallForRetirement: action<'retire'>((context, { block }, io) => recall(context, block, io)),
  writeBack: action<'retire'>(({ computer, originals }, { block }, io) => {
    const page = originalOf(originals, block);
    page.dirty = false;
    io.send(computer.disk, { type: 'diskWrite', block, tag: 0, version: page.version });
    io.count('diskWrites');
  }),
  discardOriginal: action<'retire'>((context, { block }, io) => {
    const { computer, originals, departed, node } = context;
    departed.set(block, [...(departed.get(block) ?? []), originalOf(originals, block).waiting.splice(0)]);
    originals.pages.delete(block);
    context.retiring--;
    io.send(computer.directory, { type: 'forget', block, node });
    io.count('originalsReclaimed');
  }),
  freeFrame: action((context) => void context.freeFrames++),
  retryDeparted: action<'forgotten'>((context, { block }, io) => {
    const departures = present(context.departed.get(block), 'the block that left');
    retry(context, present(departures.shift(), 'its first departure'), io);
    if (departures.length === 0) context.departed.delete(block);
  }),

  offerRole: action<'retire'>(({ computer, originals, node }, { block }, io) => {
    const heir = present(originalOf(originals, block).holders[0], 'a holder');
    io.send(memoryOf(computer, heir), { type: 'offer', block, node });
  }),
  acceptRole: action<'offer'>(({ computer, replicas, node }, { block, node: home }, io) => {
    promiseReplica(replicas, block);
    io.send(memoryOf(computer, home), { type: 'accepted', block, node });
  }),
  declineRole: action<'offer'>(({ computer, node }, { block, node: home }, io) => {
    io.send(memoryOf(computer, home), { type: 'declined', block, node });
  }),
  announceMove: action<'accepted'>(({ computer, node }, { block, node: heir }, io) => {
    io.send(computer.directory, { type: 'move', block, node, heir });
  }),
  becomeReplica: action<'moving'>((context, { block, heir }, io) => {
    const { computer, originals, replicas, node } = context;
    const { version, dirty, mapped, holders, waiting } = originalOf(originals, block);
    const others = [...holders.filter((holder) => holder !== heir), node].sort((a, b) => a - b);
    io.send(memoryOf(computer, heir), { type: 'promote', block, dirty, mapped, holders: others });
    retry(context, waiting, io);
    originals.pages.delete(block);
    addReplica(replicas, block, version);
    context.retiring--;
    io.count('swaps');
  }),
  becomeOriginal: action<'promote'>(({ computer, originals, replicas, node }, promote, io) => {
    const { block, dirty, mapped, holders } = promote;
    const page = addOriginal(originals, block, replicaOf(replicas, block).version, computer.memories.length);
    Object.assign(page, { dirty, mapped, holders: [...holders] });
    io.send(computer.directory, { type: 'placed', block, node });
  }),
  forgetReplica: action<'promote'>(({ replicas }, { block }) => void removeReplica(replicas, block)),
};
