import { expect, test } from 'vitest';
import { directory } from '../../../actors/gms/directory.ts';
import { defaultTuning } from '../../../actors/gms/settings.ts';
import { actor, simulate } from '../../../src/index.ts';
import { contextOf, reactor } from '../../check/systems.ts';

test('a gap is reported in a new view too, if its update came while an older gap was open', () => {
  const settings = { ...defaultTuning, hasMasters: true };
  const early = (view) => ({ type: 'forget', page: 1, from: 'n1', view, sequence: 1 });
  const events = [early(0), early(2), { type: 'rebuild', view: 2 }, { type: 'open' }];
  const { world } = simulate({
    actors: {
      directory: actor(directory, { host: 'n0', input: { settings, host: 'n0', view: 0 } }),
      'n0/master': reactor({ reports: 0 }, { trouble: (context) => context.reports++ }, { host: 'n0' }),
    },
    timeline: events.map((event, index) => ({
      atMicros: index && 2e6 + index,
      fault: { kind: 'send', to: 'directory', event },
    })),
  });
  expect(contextOf(world, 'n0/master').reports).toBe(2);
});
