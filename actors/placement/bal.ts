/**
 * The balancing daemon of Kyrimis's section 3.2. Once a minute, if the load is above one, it migrates a hog
 * to the least loaded machine. It sleeps through the turns that would do nothing: without a hog, or a load.
 */
import { and, not, setup } from 'xstate';
import { present } from '../../src/index.ts';
import { placementRecipes, type Heard } from './messages.ts';
import { isLighterByOne, untilTurn, type Site } from './site.ts';

type BalEvent = Heard<'hog' | 'advice' | 'calm' | 'stirred'> | { type: 'turn' };

interface BalContext {
  site: Site;
  /** The process that has been a hog for longest. */
  hog: number | undefined;
}

export const balRecipes = placementRecipes<BalContext, BalEvent>();
const { action, guard } = balRecipes;
const turn = { name: 'turn', patient: true };

export const bal = setup({
  types: {} as { context: BalContext; events: BalEvent; input: Site },
  guards: {
    hasHog: guard(({ hog }) => hog !== undefined),
    isAboutHog: guard<'advice'>(({ hog }, { tag }) => tag === hog),
    isWorthMoving: guard<'advice'>((_context, advice) => isLighterByOne(advice)),
  },
  actions: {
    rememberHog: action<'hog'>((context, { pid }) => {
      context.hog = pid;
    }),
    awaitTurn: action(({ site }, _event, io) => {
      io.after(untilTurn(site, site.cluster.balancePeriodMicros, io.now), { type: 'turn' }, turn);
    }),
    skipTurn: action((_context, _event, io) => io.cancel(turn.name)),
    consult: action(({ site, hog }, _event, io) => {
      const above = present(site.cluster.balanceAboveLoad, 'the load above which bal acts');
      io.send(site.rld, { type: 'consult', tag: present(hog, 'the hog'), above });
    }),
    migrate: action<'advice'>(({ site }, { tag: pid, target }, io) => {
      io.send(site.migrate, { type: 'request', pid, to: present(target, 'the target'), typedOn: site.host });
    }),
  },
}).createMachine({
  id: 'bal',
  context: ({ input }) => ({ site: input, hog: undefined }),
  initial: 'awaitingHog',
  states: {
    awaitingHog: { always: { guard: 'hasHog', target: 'watching' } },
    awaitingLoad: { on: { stirred: 'awaitingHog' } },
    watching: {
      entry: 'awaitTurn',
      exit: 'skipTurn',
      always: { guard: not('hasHog'), target: 'awaitingHog' },
      on: {
        turn: { actions: ['consult', 'awaitTurn'] },
        calm: 'awaitingLoad',
        advice: { guard: and(['isAboutHog', 'isWorthMoving']), actions: 'migrate' },
      },
    },
  },
  on: { hog: { actions: 'rememberHog' } },
});
