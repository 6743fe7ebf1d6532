/**
 * One node's memory, after Zhou, Meng and Ma, "Dual-Layered File Cache On cc-NUMA System": its share of the
 * normal cache, whose pages are the originals, and its own cache of replicas of other nodes' pages.
 *
 * The node with a block's original is its home. The home locks the page while a replica is made, while
 * replicas are recalled and while the page retires, and accesses wait. So messages may come in any order.
 */
import { and, not, or, setup } from 'xstate';
import { allocatingActions, allocatingGuards } from './allocating.ts';
import { initialMemory, type MemoryContext, type MemoryEvent, type MemoryInput } from './memory-context.ts';
import { reclaimingActions, reclaimingGuards } from './reclaiming.ts';
import { replicatingActions, replicatingGuards } from './replicating.ts';
import { servingActions, servingGuards } from './serving.ts';

export const memory = setup({
  types: {} as { context: MemoryContext; events: MemoryEvent; input: MemoryInput },
  guards: { ...servingGuards, ...replicatingGuards, ...allocatingGuards, ...reclaimingGuards },
  actions: { ...servingActions, ...replicatingActions, ...allocatingActions, ...reclaimingActions },
}).createMachine({
  id: 'numa-memory',
  context: ({ input }) => initialMemory(input),
  type: 'parallel',
  on: {
    access: [
      { guard: 'replicaServes', actions: 'readReplica' },
      { guard: and(['isElsewhere', 'hasJustLeft']), actions: 'waitForDirectory' },
      { guard: 'isElsewhere', actions: 'askDirectory' },
      { guard: 'isLocked', actions: 'waitForLock' },
      { guard: 'mustRecall', actions: 'recallForAccess' },
      { guard: 'isWrite', actions: ['touchOriginal', 'writeOriginal', 'resetCounts', 'answer'] },
      {
        guard: or([not('isRemote'), 'mappingForbids']),
        actions: ['touchOriginal', 'readOriginal', 'answer'],
      },
      { guard: not('reachesThreshold'), actions: ['touchOriginal', 'readOriginal', 'countAccess', 'answer'] },
      { guard: 'waitsForIdle', actions: ['touchOriginal', 'readOriginal', 'invite', 'answer'] },
      { actions: ['touchOriginal', 'readOriginal', 'sendCopy', 'answerAfterCopying'] },
    ],

    // A block enters the cache, or applications ask for frames.
    load: { actions: 'queueForFrame' },
    diskReadDone: { actions: 'installPage' },
    squeeze: { guard: 'changesDemand', actions: 'noteDemand' },

    // A replica is made.
    invite: { actions: 'noteInvitation' },
    fetch: { guard: and(['canBeFetched', not('mappingForbids')]), actions: 'sendCopy' },
    copy: [
      { guard: 'holdsReplica', actions: 'confirmCopy' },
      { guard: and(['takesReplicas', 'hasFreeFrame']), actions: ['keepCopy', 'confirmCopy'] },
      { actions: 'refuseCopy' },
    ],
    kept: { actions: ['addHolder', 'unlock'] },
    refused: { actions: 'unlock' },

    // Replicas are recalled, for a write, a mapping or their original's retirement.
    recall: { actions: ['dropReplica', 'confirmDrop'] },
    dropped: [
      { guard: 'othersRemain', actions: 'strikeHolder' },
      { guard: 'isRetiring', actions: ['strikeHolder', 'goOnRetiring'] },
      { actions: ['strikeHolder', 'unlock'] },
    ],

    // An original retires.
    retire: [
      { guard: and(['hasReplicas', 'swapsRoles']), actions: 'offerRole' },
      { guard: 'hasReplicas', actions: 'recallForRetirement' },
      { guard: 'isDirty', actions: 'writeBack' },
      { actions: ['discardOriginal', 'freeFrame'] },
    ],
    diskWriteDone: { actions: 'goOnRetiring' },
    forgotten: { actions: 'retryDeparted' },

    // It swaps roles with a replica instead.
    offer: [{ guard: 'holdsReplica', actions: 'acceptRole' }, { actions: 'declineRole' }],
    declined: { actions: ['strikeHolder', 'goOnRetiring'] },
    accepted: { actions: 'announceMove' },
    moving: { actions: 'becomeReplica' },
    promote: { actions: ['becomeOriginal', 'forgetReplica'] },
  },
  states: {
    frames: {
      initial: 'settled',
      states: {
        settled: {
          always: [
            { guard: 'canAllocate', target: 'allocating' },
            { guard: 'applicationsDiffer', target: 'adjusting' },
            { guard: and(['isShort', or(['hasColdReplica', 'hasColdOriginal'])]), target: 'reclaiming' },
          ],
        },
        allocating: {
          always: [
            { guard: 'overwritesPage', target: 'settled', actions: 'createPage' },
            { target: 'settled', actions: 'readDisk' },
          ],
        },
        adjusting: { always: { target: 'settled', actions: 'settleApplications' } },
        reclaiming: {
          entry: 'startReclaim',
          on: {
            reclaim: [
              { guard: not('isShort'), target: 'settled' },
              {
                guard: and(['hasColdReplica', or(['replicaIsDue', not('hasColdOriginal')])]),
                target: 'settled',
                actions: 'reclaimReplica',
              },
              { guard: not('hasColdOriginal'), target: 'settled' },
              {
                guard: 'inactiveIsShort',
                target: 'settled',
                actions: ['refillInactive', 'decayReplicas', 'reclaimOriginal'],
              },
              { target: 'settled', actions: 'reclaimOriginal' },
            ],
          },
        },
      },
    },
    pressure: {
      initial: 'roomy',
      states: {
        roomy: {
          entry: 'resumeReplicating',
          initial: 'steady',
          states: {
            steady: { always: { guard: 'isTight', target: 'filling' } },
            filling: {
              entry: 'awaitCheck',
              on: { check: [{ guard: 'isTight', target: '#tight' }, { target: 'steady' }] },
            },
          },
          id: 'roomy',
        },
        tight: {
          entry: 'stopReplicating',
          initial: 'steady',
          states: {
            steady: { always: { guard: not('isTight'), target: 'easing' } },
            easing: {
              entry: 'awaitCheck',
              on: { check: [{ guard: 'isTight', target: 'steady' }, { target: '#roomy' }] },
            },
          },
          id: 'tight',
        },
      },
    },
    copier: {
      initial: 'resting',
      states: {
        resting: { always: { guard: 'isInvited', target: 'copying' } },
        copying: { entry: 'copyInIdleTime', on: { computed: { target: 'resting', actions: 'fetchCopy' } } },
      },
    },
  },
});
