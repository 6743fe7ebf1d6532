/** Making replicas (3.2, "Generation of NCC entries"), at once or when the processor is idle (6, i). */
import { present } from '../../src/index.ts';
import { memoryRecipes, type MemoryContext } from './memory-context.ts';
import { originalOf } from './normal-cache.ts';
import type { NumaNote } from './messages.ts';
import { addReplica } from './replica-cache.ts';
import { copyMicros, cpuOf, memoryOf, pageMicros } from './settings.ts';

const { action, guard } = memoryRecipes;

function firstInvitation({ invitations }: MemoryContext): [block: number, home: number] {
  return present(invitations.entries().next().value, 'an invitation');
}

export const replicatingGuards = {
  isRemote: guard<'access'>(
    ({ computer, node }, access) => computer.policy.replication && access.node !== node,
  ),
  reachesThreshold: guard<'access'>(
    ({ computer, originals }, { block, node, takesReplicas }) =>
      takesReplicas && (originalOf(originals, block).counts[node] ?? 0) + 1 >= computer.policy.threshold,
  ),
  mappingForbids: guard<'access' | 'fetch'>(({ computer, originals }, event) => {
    const mapped = originalOf(originals, event.block).mapped || ('call' in event && event.call === 'mmap');
    return mapped && !computer.policy.replicateMapped;
  }),
  waitsForIdle: guard(({ computer }) => computer.policy.replicateWhenIdle),
  canBeFetched: guard<'fetch'>(
    ({ originals, node }, fetch) => fetch.node !== node && originals.pages.get(fetch.block)?.lock === null,
  ),
  holdsReplica: guard<'copy' | 'offer'>(({ replicas }, { block }) => replicas.pages.has(block)),
  takesReplicas: guard(({ takesReplicas }) => takesReplicas),
  hasFreeFrame: guard(({ freeFrames }) => freeFrames > 0),
  isInvited: guard(({ invitations }) => invitations.size > 0),
  isTight: guard(({ computer, freeFrames }) => freeFrames < computer.policy.tightFrames),
};

export const replicatingActions = {
  countAccess: action<'access'>(({ computer, originals }, { block, node }) => {
    const { counts } = originalOf(originals, block);
    counts[node] = Math.min((counts[node] ?? 0) + 1, computer.policy.threshold);
  }),
  sendCopy: action<'access' | 'fetch'>(({ computer, originals, node: home }, { block, node }, io) => {
    const page = originalOf(originals, block);
    page.lock = 'copying';
    page.counts[node] = 0;
    io.send(memoryOf(computer, node), { type: 'copy', block, node: home, version: page.version });
  }),
  keepCopy: action<'copy'>((context, { block, version }, io) => {
    context.freeFrames--;
    addReplica(context.replicas, block, version);
    io.note<NumaNote>({ type: 'replicated', block });
    io.count('replicasMade');
  }),
  confirmCopy: action<'copy'>(({ computer, node }, { block, node: home }, io) => {
    io.send(memoryOf(computer, home), { type: 'kept', block, node });
  }),
  refuseCopy: action<'copy'>(({ computer, node }, { block, node: home }, io) => {
    io.send(memoryOf(computer, home), { type: 'refused', block, node });
  }),
  addHolder: action<'kept'>(({ originals }, { block, node }) => {
    const page = originalOf(originals, block);
    page.holders = [...new Set([...page.holders, node])].sort((a, b) => a - b);
  }),

  invite: action<'access'>(({ computer, originals, node: home }, { block, node }, io) => {
    originalOf(originals, block).counts[node] = 0;
    io.send(memoryOf(computer, node), { type: 'invite', block, node: home });
  }),
  noteInvitation: action<'invite'>(({ invitations }, { block, node }) => void invitations.set(block, node)),
  // Threads use the processor's `serve`, which preempts `compute`, so this runs only when none is ready.
  copyInIdleTime: action((context, _event, io) => {
    const { computer, node } = context;
    const [, home] = firstInvitation(context);
    const micros = pageMicros(computer, node, home) + copyMicros(computer, node);
    io.send(cpuOf(computer, node), { type: 'compute', micros });
  }),
  fetchCopy: action((context, _event, io) => {
    const [block, home] = firstInvitation(context);
    context.invitations.delete(block);
    io.send(memoryOf(context.computer, home), { type: 'fetch', block, node: context.node });
  }),

  // A check that would confirm the last one changes nothing, so only the others are scheduled.
  awaitCheck: action(({ computer }, _event, io) => {
    const period = computer.policy.checkPeriodMicros;
    io.after(period - (io.now % period), { type: 'check' });
  }),
  stopReplicating: action((context, _event, io) => {
    context.takesReplicas = false;
    io.level('tight', 1);
  }),
  resumeReplicating: action((context, _event, io) => {
    context.takesReplicas = true;
    io.level('tight', 0);
  }),
};
