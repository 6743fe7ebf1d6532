/** Serving an access, and keeping replicas coherent with writes and mappings (3.2, "Cache Coherence"). */
import { present } from '../../src/index.ts';
import {
  isExclusive,
  memoryRecipes,
  recall,
  unlock,
  type MemoryContext,
  type MemoryEffects,
} from './memory-context.ts';
import { markAccessed, originalOf } from './normal-cache.ts';
import { maps, writes, type Access, type NumaNote } from './messages.ts';
import { hitReplica, removeReplica } from './replica-cache.ts';
import { copyMicros, memoryOf, pageMicros } from './settings.ts';

const { action, guard } = memoryRecipes;

function answer({ computer, node }: MemoryContext, access: Access, io: MemoryEffects, extraMicros = 0): void {
  const { costs, policy } = computer;
  const softwareMicros = costs.callMicros[access.call] + (policy.replication ? costs.bookkeepingMicros : 0);
  const micros = access.spentMicros + softwareMicros + pageMicros(computer, access.node, node) + extraMicros;
  io.send(access.thread, { type: 'accessed', local: access.node === node, micros });
}

export const servingGuards = {
  replicaServes: guard<'access'>(
    (context, access) =>
      access.node === context.node &&
      context.replicas.pages.has(access.block) &&
      !isExclusive(context, access),
  ),
  isElsewhere: guard<'access'>(({ originals }, { block }) => !originals.pages.has(block)),
  hasJustLeft: guard<'access'>(({ departed }, { block }) => departed.has(block)),
  isLocked: guard<'access'>(({ originals }, { block }) => originalOf(originals, block).lock !== null),
  mustRecall: guard<'access'>(
    (context, access) =>
      isExclusive(context, access) && originalOf(context.originals, access.block).holders.length > 0,
  ),
  isWrite: guard<'access'>((_context, { call }) => writes(call)),
  othersRemain: guard<'dropped'>(
    ({ originals }, { block }) => originalOf(originals, block).holders.length > 1,
  ),
  isRetiring: guard<'dropped'>(
    ({ originals }, { block }) => originalOf(originals, block).lock === 'retiring',
  ),
};

export const servingActions = {
  readReplica: action<'access'>((context, access, io) => {
    const { version } = hitReplica(context.replicas, access.block);
    io.note<NumaNote>({ type: 'read', block: access.block, version, from: 'replica' });
    io.count('replicaHits');
    answer(context, access, io);
  }),
  askDirectory: action<'access'>(({ computer, node, takesReplicas }, access, io) => {
    io.send(computer.directory, access.node === node ? { ...access, takesReplicas } : access);
  }),
  waitForDirectory: action<'access'>(({ departed }, access) => {
    present(departed.get(access.block)?.at(-1), 'the block that left').push({ ...access });
  }),
  waitForLock: action<'access'>(({ originals }, access) => {
    originalOf(originals, access.block).waiting.push({ ...access });
  }),
  touchOriginal: action<'access'>(({ originals }, { block, call }) => {
    markAccessed(originals, block);
    if (maps(call)) originalOf(originals, block).mapped = true;
  }),
  readOriginal: action<'access'>(({ originals }, { block }, io) => {
    const { version } = originalOf(originals, block);
    io.note<NumaNote>({ type: 'read', block, version, from: 'original' });
  }),
  writeOriginal: action<'access'>(({ originals }, { block, version }, io) => {
    const page = originalOf(originals, block);
    page.version = version;
    page.dirty = true;
    io.note<NumaNote>({ type: 'written', block, version });
  }),
  resetCounts: action<'access'>(({ originals }, { block }) => {
    originalOf(originals, block).counts.fill(0);
  }),
  answer: action<'access'>((context, access, io) => answer(context, access, io)),
  answerAfterCopying: action<'access'>((context, access, io) => {
    answer(context, access, io, copyMicros(context.computer, access.node));
  }),

  recallForAccess: action<'access'>((context, access, io) => {
    const page = originalOf(context.originals, access.block);
    const spentMicros = access.spentMicros + page.holders.length * context.computer.costs.replicaMicros;
    page.lock = 'recalling';
    page.waiting.push({ ...access, spentMicros });
    recall(context, access.block, io);
  }),
  dropReplica: action<'recall'>((context, { block }, io) => {
    if (!removeReplica(context.replicas, block)) return;
    context.freeFrames++;
    io.count('replicasRecalled');
  }),
  confirmDrop: action<'recall'>(({ computer, node }, { block, node: home }, io) => {
    io.send(memoryOf(computer, home), { type: 'dropped', block, node });
  }),
  strikeHolder: action<'dropped' | 'declined'>(({ originals }, { block, node }) => {
    const page = originalOf(originals, block);
    page.holders = page.holders.filter((holder) => holder !== node);
  }),
  unlock: action<'dropped' | 'kept' | 'refused'>((context, { block }, io) => unlock(context, block, io)),
};
