/** The initiator shares M out evenly, wherever the old pages are. */
import { constant, present } from '../../src/index.ts';
import { gmsSpec, initiator, initiatorRecipes } from '../gms/index.ts';

const planEpoch = initiatorRecipes.action(({ office: held, settings, host }, _event, io) => {
  const office = present(held, 'the office');
  const weights = settings.peers.map(() => 1);
  const identity = { view: office.view.id, number: office.number + 1, startedAt: io.now, initiator: host };
  office.planned = constant({
    ...identity,
    weights,
    pages: weights.length,
    minAge: Infinity,
    durationMicros: 1e6,
  });
});

export default gmsSpec({
  name: 'gms-equal-weights',
  machines: { initiator: initiator.provide({ actions: { planEpoch } }) },
  settings: { nodes: [{ frames: 1, script: 'r0' }, { frames: 3 }] },
});
