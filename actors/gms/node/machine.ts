/**
 * A workstation's memory, after Feeley et al., "Implementing Global Memory Management in a Workstation
 * Cluster". Its regions run side by side: the program that faults, the pageout daemon, its place in the
 * cluster, and its departure. Requests from other nodes are served in any state.
 */
import { setup } from 'xstate';
import { ageActions, ageGuards } from './ages.ts';
import { cleanerActions, cleanerGuards } from './cleaner.ts';
import { nodeContext, type NodeContext, type NodeEvent, type NodeInput } from './context.ts';
import { hookActions, hookGuards } from './hooks.ts';
import { membershipActions, membershipGuards } from './membership.ts';
import { pageoutActions, pageoutGuards } from './pageout.ts';
import { programActions, programGuards } from './program.ts';
import { servingActions, servingGuards } from './serving.ts';

const changeView = ['dropOrphans', 'dropUnanswered', 'adoptView', 'sendHoldings'] as const;
const endCleaning = [
  { guard: 'residentIsCleaned', actions: 'finishCleaning' },
  { guard: 'victimIsCleaned', target: 'cleaning', actions: ['finishCleaning', 'resumeVictim'] },
] as const;
const placeVictim = <Next extends string>(target: Next) =>
  ({
    entry: 'chooseTarget',
    always: [
      { guard: 'victimIsDoomed', target, actions: ['reportDiscard', 'discard', 'freeFrame'] },
      { guard: 'victimIsGlobal', target, actions: ['reportMove', 'putpage', 'freeFrame'] },
      { guard: 'victimIsShared', target, actions: 'askToForward' },
      { target, actions: ['recordLoan', 'putpage', 'freeFrame'] },
    ],
  }) as const;

export const node = setup({
  types: {} as { context: NodeContext; events: NodeEvent; input: NodeInput },
  guards: {
    ...programGuards,
    ...pageoutGuards,
    ...cleanerGuards,
    ...servingGuards,
    ...ageGuards,
    ...membershipGuards,
    ...hookGuards,
  },
  actions: {
    ...programActions,
    ...pageoutActions,
    ...cleanerActions,
    ...servingActions,
    ...ageActions,
    ...membershipActions,
    ...hookActions,
  },
}).createMachine({
  id: 'node',
  context: ({ input }) => nodeContext(input),
  type: 'parallel',
  states: {
    program: {
      entry: 'timeJob',
      initial: 'running',
      states: {
        running: {
          entry: 'runHits',
          always: [
            { guard: 'owesCpu', target: 'computing' },
            { guard: 'hasFault', target: 'faulting' },
            { guard: 'isExhausted', target: 'idle', actions: 'finishJob' },
            { guard: 'isPaused', target: 'paused' },
            { target: 'sleeping' },
          ],
        },
        computing: { entry: 'compute', on: { computed: 'running' } },
        sleeping: { entry: 'sleep', on: { wake: 'running' } },
        paused: {
          entry: 'timeJob',
          on: {
            busy: { target: 'running', actions: ['resume', 'timeJob'] },
            stop: { target: 'running', actions: 'stopJob' },
          },
        },
        idle: { entry: 'timeJob' },
        faulting: {
          initial: 'waiting',
          states: {
            // The page may be on its way out.
            waiting: {
              always: {
                guard: 'pageHasLeft',
                target: 'locating',
                actions: ['claimFrame', 'watchGrowth', 'cleanAhead'],
              },
            },
            locating: {
              always: [
                { guard: 'pageIsLent', target: 'getpage', actions: 'askHolder' },
                { guard: 'pageHasDirectory', target: 'getpage', actions: 'askDirectory' },
                { guard: 'lookupTakesTime', target: 'missing' },
                { target: 'missed' },
              ],
            },
            getpage: {
              entry: 'timeGetpage',
              exit: 'stopTimer',
              on: {
                page: {
                  guard: 'bringsPage',
                  target: 'arrived',
                  actions: ['closeLoan', 'acceptPage', 'hearHint'],
                },
                miss: { guard: 'answersFault', target: 'missed' },
                getpageTimeout: { target: 'missed', actions: 'noteTimeout' },
              },
            },
            missing: { entry: 'chargeLookup', on: { served: 'missed' } },
            missed: {
              always: [
                { guard: 'pageIsShared', target: 'readingFile' },
                { target: 'readingDisk', actions: 'abandonLoan' },
              ],
            },
            readingDisk: {
              entry: 'readDisk',
              on: { diskReadDone: { target: 'arrived', actions: 'acceptBlock' } },
            },
            readingFile: {
              entry: 'readFile',
              exit: 'stopTimer',
              on: {
                fileData: { guard: 'answersFault', target: 'arrived', actions: 'acceptBlock' },
                readTimeout: { actions: 'readFile' },
              },
            },
            arrived: {
              always: { guard: 'frameIsFree', target: '#node.program.running', actions: 'install' },
            },
          },
        },
      },
      on: { idle: { actions: 'pause' }, busy: { actions: 'resume' }, stop: { actions: 'stopJob' } },
    },

    pageout: {
      initial: 'asleep',
      states: {
        asleep: {
          always: { guard: 'freeListIsLow', target: 'scanning' },
          on: {
            putpage: [
              { guard: 'putIsFromOtherView', actions: 'refusePut' },
              { guard: 'putIsRepeat' },
              { guard: 'putIsUnwanted', actions: 'declinePut' },
              { guard: 'hasSpareFrame', actions: ['storePage', 'answerPut'] },
              {
                guard: 'policyChoosesVictim',
                target: 'replacing',
                actions: ['storePage', 'takeChosen', 'condemnVictim', 'answerPut'],
              },
              { target: 'replacing', actions: ['storePage', 'takeOldest', 'condemnVictim', 'answerPut'] },
            ],
            diskWriteDone: [...endCleaning, { target: 'placingCleaned', actions: 'resumeCleaned' }],
            fileWritten: [
              ...endCleaning,
              { guard: 'writeIsAwaited', target: 'placingCleaned', actions: 'resumeCleaned' },
            ],
            cleaningTimeout: { actions: 'cleanAgain' },
            granted: [
              { guard: 'answerIsAwaited', actions: ['resumeAnswered', 'putpage', 'freeFrame'] },
              { guard: 'grantIsCurrent', actions: 'returnGrant' },
            ],
            duplicate: { guard: 'answerIsAwaited', actions: ['resumeAnswered', 'discard', 'freeFrame'] },
            leavingTimeout: [
              { guard: 'writeIsOverdue', actions: 'writeAgain' },
              { actions: ['resumeAnswered', 'discard', 'freeFrame'] },
            ],
          },
        },
        scanning: {
          always: [
            { guard: 'freeListIsShort', target: 'cleaning', actions: ['takeOldest', 'timePaging'] },
            { target: 'asleep' },
          ],
        },
        replacing: {
          always: [
            { guard: 'victimBlocksPut', target: 'cleaning', actions: 'makeRoomNow' },
            { target: 'cleaning' },
          ],
        },
        cleaning: {
          always: [
            { guard: 'victimIsBeingCleaned', target: 'scanning', actions: 'awaitCleaning' },
            { guard: 'victimIsDirty', target: 'scanning', actions: 'writeVictim' },
            { target: 'placing' },
          ],
        },
        placing: placeVictim('scanning'),
        // The end of a write does not wake the daemon, or it would write one page for each fault from then on.
        placingCleaned: placeVictim('asleep'),
      },
    },

    membership: {
      initial: 'joining',
      states: {
        joining: { entry: 'noteBoot', always: { guard: 'hasView', target: 'member' } },
        rebuilding: {
          always: { guard: 'allHaveReported', target: 'member', actions: 'finishRebuild' },
          on: { rebuildTimeout: { actions: 'reportTrouble' } },
        },
        member: { entry: 'conveneEpochs' },
      },
      on: {
        adopt: { guard: 'viewIsNew', target: '.rebuilding', actions: changeView },
        holdings: [
          {
            guard: 'viewIsNew',
            target: '.rebuilding',
            actions: [...changeView, 'registerHoldings', 'tellMaster'],
          },
          { guard: 'holdingsAreAwaited', actions: 'registerHoldings' },
        ],
      },
    },

    departure: {
      initial: 'staying',
      states: {
        staying: { on: { leave: { target: 'draining', actions: 'startDeparture' } } },
        draining: {
          entry: 'drainBatch',
          always: { guard: 'isEmpty', target: 'lingering' },
          on: { drainMore: { actions: 'drainBatch' } },
        },
        lingering: { entry: 'linger', on: { lingered: { actions: 'halt' } } },
      },
    },
  },
  on: {
    fetch: [
      { guard: 'holdsCopy', actions: ['sendCopy', 'giveUpCopy'] },
      { guard: 'holdsCleanShared', actions: 'sendDuplicate' },
      { actions: 'sendMiss' },
    ],
    page: { actions: ['closeLoan', 'hearHint'] },
    hint: { actions: 'hearHint' },
    dropped: { actions: 'closeLoan' },
    moved: { actions: 'followLoan' },
    gather: { guard: 'gatherIsCurrent', actions: 'reportAges' },
    epoch: { guard: 'epochIsNew', actions: 'enterEpoch' },
  },
});
