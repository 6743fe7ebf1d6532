/**
 * Membership (section 4.4), with the election that the paper leaves open. Every host has this machine. The
 * master probes all peers in rounds, and issues a view when their answers differ from the last one. A follower
 * that hears no probe campaigns with a round of its own, which a sitting master or a better rank overrules.
 *
 * Its timers are patient: a message that takes longer than they do is a partition, not a delay.
 */
import { setup } from 'xstate';
import { present, recipes, type Address } from '../../src/index.ts';
import { masterOf } from './addresses.ts';
import type { GmsMessage, MasterMessage } from './messages.ts';
import type { GmsNote } from './notes.ts';
import type { Settings } from './settings.ts';
import { makeView, type View } from './view.ts';

type Answer = Omit<Extract<MasterMessage, { type: 'alive' }>, 'type'>;

interface MasterInput {
  settings: Settings;
  peer: number;
  boot: number;
  view: View | undefined;
  /** The id of its last view before a crash. Without it, ids would repeat once all members had crashed. */
  oldView?: number | undefined;
}

interface MasterContext extends MasterInput {
  /** Its node's weight in the last epoch, which elects an initiator. */
  weight: number;
  troubled: boolean;
  /** By peer, in the round under way. */
  answers: (Answer | undefined)[];
}

type MasterEvent = MasterMessage | { type: 'silence' } | { type: 'probeAgain' } | { type: 'roundOver' };

export const masterRecipes = recipes<MasterContext, MasterEvent, GmsMessage>();
const { action, guard } = masterRecipes;
const deadline = { name: 'deadline', patient: true };

const hostOf = ({ settings, peer }: MasterContext): Address => present(settings.peers[peer], 'the host');
const others = (context: MasterContext): Address[] =>
  context.settings.peers.filter((_, peer) => peer !== context.peer).map(masterOf);
const answerOf = ({ peer, boot, view, weight, troubled }: MasterContext): Answer => ({
  peer,
  boot,
  view: view?.id ?? -1,
  weight,
  troubled,
});

export const master = setup({
  types: {} as { context: MasterContext; events: MasterEvent; input: MasterInput },
  guards: {
    foundsCluster: guard((context) => context.view?.members[0] === hostOf(context)),
    beatsCandidate: guard<'probe'>((context, { peer, leading }) => leading || peer < context.peer),
    beatsMaster: guard<'probe'>((context, { peer, leading }) => leading && peer < context.peer),
    allAnswered: guard(({ answers }) => answers.every(Boolean)),
    viewIsOutdated: guard(({ view, answers }) =>
      answers.some((answer, peer) =>
        answer
          ? answer.troubled || answer.view !== view?.id || answer.boot !== view.boots[peer]
          : view?.boots[peer] !== -1,
      ),
    ),
    viewIsNew: guard<'view'>(
      (context, { view }) => view.id > (context.view?.id ?? -1) && view.boots[context.peer] === context.boot,
    ),
  },
  actions: {
    checkIn: action((context, _event, io) => {
      if (!context.view) for (const other of others(context)) io.send(other, { type: 'checkIn' });
    }),
    watchMaster: action(({ settings, peer }, _event, io) => {
      // Staggered by rank, so that one candidate is usually enough.
      io.after(settings.probeMicros * (3 + peer), { type: 'silence' }, deadline);
    }),
    answer: action((context, _event, io) => io.send(io.sender, { type: 'alive', ...answerOf(context) })),
    overrule: action((_context, _event, io) => io.send(io.sender, { type: 'overruled' })),
    openRound: action((context, event, io) => {
      const { settings, peer } = context;
      context.answers = settings.peers.map((_, each) => (each === peer ? answerOf(context) : undefined));
      for (const other of others(context))
        io.send(other, { type: 'probe', peer, leading: event.type !== 'silence' });
      io.after(settings.probeMicros / 2, { type: 'roundOver' }, deadline);
    }),
    keepAnswer: action<'alive'>((context, { type: _, ...answer }) => {
      context.answers[answer.peer] = answer;
    }),
    closeRound: action((context) => {
      context.answers = [];
    }),
    announceElection: action((_context, _event, io) => io.note<GmsNote>({ type: 'elected' })),
    issueView: action((context, _event, io) => {
      const { peers } = context.settings;
      const answers = context.answers.filter((answer) => answer !== undefined);
      const latest = Math.max(
        context.view?.id ?? 0,
        context.oldView ?? 0,
        ...answers.map(({ view }) => view),
      );
      const id = (Math.floor(latest / peers.length) + 1) * peers.length + context.peer;
      const heaviest = answers.reduce((best, answer) => (answer.weight > best.weight ? answer : best));
      const boots = context.answers.map((answer) => answer?.boot ?? -1);
      const view = makeView(peers, id, boots, peers[heaviest.peer]);
      io.note<GmsNote>({ type: 'viewIssued', view });
      io.count('views');
      for (const member of view.members) io.send(masterOf(member), { type: 'view', view });
    }),
    rest: action(({ settings }, _event, io) =>
      io.after(settings.probeMicros, { type: 'probeAgain' }, deadline),
    ),
    passViewOn: action<'view'>((context, { view }, io) => {
      context.view = view;
      context.troubled = false;
      io.send(hostOf(context), { type: 'adopt', view });
    }),
    keepTrouble: action((context) => {
      context.troubled = true;
    }),
    keepWeight: action<'weighed'>((context, { weight }) => {
      context.weight = weight;
    }),
  },
}).createMachine({
  id: 'master',
  context: ({ input: { settings, peer, boot, view, oldView } }) => ({
    settings,
    peer,
    boot,
    view,
    ...(oldView ? { oldView } : {}),
    weight: 0,
    troubled: false,
    answers: [],
  }),
  initial: 'booting',
  states: {
    booting: {
      always: [
        { guard: 'foundsCluster', target: 'leading' },
        { target: 'following', actions: 'checkIn' },
      ],
    },
    following: {
      entry: ['closeRound', 'watchMaster'],
      on: { probe: { actions: ['answer', 'watchMaster'] }, silence: 'campaigning' },
    },
    campaigning: {
      entry: 'openRound',
      always: { guard: 'allAnswered', target: 'leading.deciding', actions: 'announceElection' },
      on: {
        probe: [{ guard: 'beatsCandidate', target: 'following', actions: 'answer' }, { actions: 'overrule' }],
        alive: { actions: 'keepAnswer' },
        overruled: 'following',
        roundOver: { target: 'leading.deciding', actions: 'announceElection' },
      },
    },
    leading: {
      initial: 'resting',
      states: {
        resting: { entry: ['closeRound', 'rest'], on: { probeAgain: 'probing', checkIn: 'probing' } },
        probing: {
          entry: 'openRound',
          always: { guard: 'allAnswered', target: 'deciding' },
          on: { alive: { actions: 'keepAnswer' }, roundOver: 'deciding', overruled: '#master.following' },
        },
        deciding: {
          always: [
            { guard: 'viewIsOutdated', target: 'resting', actions: 'issueView' },
            { target: 'resting' },
          ],
        },
      },
      on: {
        probe: [{ guard: 'beatsMaster', target: 'following', actions: 'answer' }, { actions: 'overrule' }],
      },
    },
  },
  on: {
    view: { guard: 'viewIsNew', actions: 'passViewOn' },
    trouble: { actions: 'keepTrouble' },
    weighed: { actions: 'keepWeight' },
  },
});
