/** The races of the protocol as published, each scripted, on the mended protocol and on the published form. */
import { expect, test } from 'vitest';
import overtaken from '../../../specs/broken/gms-overtaken-putpage.ts';
import racing from '../../../specs/broken/gms-racing-evictions.ts';
import forgetful from '../../../specs/broken/gms-directory-forgets.ts';
import { gmsSpec } from '../../../specs/gms/index.ts';
import { parseFault, Simulation, systemOf } from '../../../src/index.ts';

function stage(spec, settings) {
  const simulation = new Simulation(systemOf(spec, settings));
  const broken = [];
  const take = (move?) => broken.push(...simulation.step(move).violations.map(({ property }) => property));
  const working = () =>
    simulation.world.actors.some(({ machine, up, done }) => machine.id === 'job' && up && !done);
  take();
  return {
    broken,
    fault: (text) => take({ kind: 'fault', fault: parseFault(text) }),
    /** Goes on in the order of time, past the messages held back, until the condition holds or the work is done. */
    until(condition = () => false, held = () => false) {
      while (working() && !condition(simulation.world))
        take({ kind: 'deliver', id: simulation.pending().find((each) => !held(each)).id });
    },
  };
}
const noted =
  (type, test = () => true) =>
  (world) =>
    world.notes.some(({ note }) => note.type === type && test(note));

test.each([
  [gmsSpec(), undefined],
  [overtaken, 'no read of a private page is stale'],
])('a getpage overtakes its putpage (%#)', (spec, broken) => {
  const run = stage(spec, { nodes: [{ frames: 1, script: 'r0 r1 w0 r1 r0' }, { frames: 3 }], epochPages: 3 });
  run.until(noted('dirtied'), ({ event }) => event.type === 'putpage');
  run.until();
  expect(run.broken[0]).toBe(broken);
});

test.each([
  [gmsSpec(), undefined],
  [racing, 'a page has at most one global copy'],
])('two holders evict one shared page (%#)', (spec, broken) => {
  const run = stage(spec, {
    nodes: [{ frames: 1, script: 'R0 r0' }, { frames: 1, script: 'R0 r0' }, { frames: 4 }],
  });
  run.until(undefined, ({ event }) => event.type === 'putpage');
  expect(run.broken[0]).toBe(broken);
});

test.each([
  [gmsSpec(), undefined],
  [forgetful, 'a page has at most one global copy'],
])('a directory dies with an entry for a live page (%#)', (spec, broken) => {
  const run = stage(spec, {
    nodes: [{ frames: 1 }, { frames: 1, script: 'R0 r0 R0 r0' }, { frames: 40 }],
    epochPages: 6,
    faults: 1,
  });
  run.until((world) => world.actor('n2').context.global.frames.size > 0);
  run.fault('crash n0');
  const settled = (world) => world.actor('n1').context.epoch?.view > 0;
  run.until(settled, ({ to }) => to === 'n1/disk');
  run.until();
  expect(run.broken[0]).toBe(broken);
});
