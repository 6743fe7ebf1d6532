/**
 * Runs the epochs of section 3.2. Every host has this machine, and one at a time holds the office: it waits
 * for the epoch to end, gathers the nodes' ages, sends out weights and MinAge, and so hands over to the node
 * with the largest weight. A new view ends the office, and names the initiator that starts again.
 */
import { setup } from 'xstate';
import { constant, present, recipes, type Address } from '../../src/index.ts';
import { sizeEpoch, weigh, type AgeSummary, type Epoch, type EpochTrigger } from './epoch.ts';
import type { GmsMessage, InitiatorMessage } from './messages.ts';
import type { GmsNote } from './notes.ts';
import type { Settings } from './settings.ts';
import type { View } from './view.ts';

interface Office {
  view: View;
  /** The epoch that it is to end, or 0 at the start of a view. */
  number: number;
  startedAt: number;
  trigger: EpochTrigger;
  /** By peer. */
  summaries: (AgeSummary | undefined)[];
  awaited: number;
  planned: Epoch | undefined;
}

interface InitiatorContext {
  settings: Settings;
  host: Address;
  office: Office | undefined;
}

type InitiatorEvent = InitiatorMessage | { type: 'duration' } | { type: 'gatherTimeout' };

export const initiatorRecipes = recipes<InitiatorContext, InitiatorEvent, GmsMessage>();
const { action, guard } = initiatorRecipes;
const officeOf = (context: InitiatorContext): Office => present(context.office, 'the office');

export const initiator = setup({
  types: {} as { context: InitiatorContext; events: InitiatorEvent; input: Omit<InitiatorContext, 'office'> },
  guards: {
    isThisEpoch: guard<'replaced' | 'inaccurate'>(
      ({ office }, { view, number }) => office?.view.id === view && office.number === number,
    ),
    isAwaited: guard<'summary'>(
      ({ office }, { view, number, peer }) =>
        office?.view.id === view && office.number + 1 === number && !office.summaries[peer],
    ),
    allReported: guard(({ office }) => office?.awaited === 0),
  },
  actions: {
    takeOffice: action<'convene' | 'appoint'>((context, event, io) => {
      const { number, startedAt } = event.type === 'appoint' ? event.epoch : { number: 0, startedAt: io.now };
      const { view } = event;
      context.office = {
        view,
        number,
        startedAt,
        trigger: 'view',
        summaries: [],
        awaited: 0,
        planned: undefined,
      };
    }),
    timeEpoch: action<'appoint'>((_context, { epoch }, io) => {
      io.after(epoch.durationMicros, { type: 'duration' }, { name: 'deadline' });
    }),
    endEpoch: action<'duration' | 'replaced' | 'inaccurate'>((context, { type }) => {
      officeOf(context).trigger = type;
    }),
    requestAges: action((context, _event, io) => {
      const office = officeOf(context);
      const { view, number } = office;
      office.summaries = context.settings.peers.map(() => undefined);
      office.awaited = view.members.length;
      for (const member of view.members)
        io.send(member, { type: 'gather', view: view.id, number: number + 1 });
      io.after(
        context.settings.probeMicros / 2,
        { type: 'gatherTimeout' },
        { name: 'deadline', patient: true },
      );
    }),
    keepSummary: action<'summary'>((context, { peer, summary }) => {
      const office = officeOf(context);
      office.summaries[peer] = summary;
      office.awaited--;
    }),
    planEpoch: action((context, _event, io) => {
      const { settings, host } = context;
      const office = officeOf(context);
      const { pages, durationMicros } = sizeEpoch(
        settings,
        office.summaries,
        io.now - office.startedAt,
        office.trigger,
      );
      const { weights, minAge } = weigh(office.summaries, pages);
      const heaviest = pages === 0 ? host : settings.peers[weights.indexOf(Math.max(...weights))];
      office.planned = constant({
        view: office.view.id,
        number: office.number + 1,
        startedAt: io.now,
        pages,
        durationMicros,
        weights,
        minAge,
        initiator: heaviest ?? host,
      });
    }),
    distribute: action((context, _event, io) => {
      const { view, planned, trigger, summaries } = officeOf(context);
      const epoch = present(planned, 'the plan');
      io.note<GmsNote>({ type: 'epochPlanned', epoch, trigger, summaries });
      io.count('epochs');
      for (const member of view.members) io.send(member, { type: 'epoch', epoch });
    }),
    leaveOffice: action((context, _event, io) => {
      context.office = undefined;
      io.cancel('deadline');
    }),
  },
}).createMachine({
  id: 'initiator',
  context: ({ input: { settings, host } }) => ({ settings, host, office: undefined }),
  initial: 'dormant',
  states: {
    dormant: {
      entry: 'leaveOffice',
      on: {
        convene: { target: 'gathering', actions: 'takeOffice' },
        appoint: { target: 'presiding', actions: ['takeOffice', 'timeEpoch'] },
      },
    },
    presiding: {
      on: {
        duration: { target: 'gathering', actions: 'endEpoch' },
        replaced: { guard: 'isThisEpoch', target: 'gathering', actions: 'endEpoch' },
        inaccurate: { guard: 'isThisEpoch', target: 'gathering', actions: 'endEpoch' },
      },
    },
    gathering: {
      entry: 'requestAges',
      always: { guard: 'allReported', target: 'planning' },
      on: { summary: { guard: 'isAwaited', actions: 'keepSummary' }, gatherTimeout: 'planning' },
    },
    planning: { entry: ['planEpoch', 'distribute'], always: 'dormant' },
  },
  on: { resign: '.dormant' },
});
