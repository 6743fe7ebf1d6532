import { expect, test } from 'vitest';
import arrivesEarly from '../../../specs/broken/placement-arrives-early.ts';
import dumpsPipes from '../../../specs/broken/placement-dumps-pipes.ts';
import forgetsDumps from '../../../specs/broken/placement-forgets-dumps.ts';
import rerunsAout from '../../../specs/broken/placement-reruns-aout.ts';
import rewindsFiles from '../../../specs/broken/placement-rewinds-files.ts';
import sendsOnce from '../../../specs/broken/placement-sends-once.ts';
import takesTwice from '../../../specs/broken/placement-takes-twice.ts';
import {
  fileServer,
  fileServerRecipes,
  placementSpec,
  users,
  usersRecipes,
} from '../../../specs/placement/index.ts';
import { check, simulate, systemOf } from '../../../src/index.ts';
import { timelineOf } from '../../support/timeline.ts';

const slow = 60_000;

test(
  'generated runs pass',
  () => {
    expect(check(placementSpec(), { runs: 100 })).toMatchObject({ ok: true });
  },
  slow,
);

test('processes that never meet are not expected to move', () => {
  const settings = { processes: 'm0 1s; m0 1s at 100s', faults: 0 };
  expect(check(placementSpec(), { runs: 20, settings })).toMatchObject({ ok: true, sometimes: [] });
});

test.each([{ faults: 0 }, { processes: 'm0 30s', checkpointEvery: '20s' }])(
  'three machines pass exhaustively with %j',
  (settings) => {
    expect(check(placementSpec(), { exhaustive: true, settings })).toMatchObject({
      ok: true,
      complete: true,
    });
  },
  slow,
);

const toM1 = '10s migrate m0 pid=1 to=m1';
const crash = [toM1, '13s crash m0', '20s restart m0'];
const storesNothing = placementSpec({
  machines: { fileServer: fileServer.provide({ actions: { commit: fileServerRecipes.action(() => {}) } }) },
});
const awaitArrival = usersRecipes.action((_context, _event, io) => io.after(0, { type: 'due' }));
const arrivesAtOnce = placementSpec({ machines: { users: users.provide({ actions: { awaitArrival } }) } });

test.each([
  ['a process runs in at most one place', takesTwice, 'm0 30s', ['0s duplication 1']],
  ['no process runs before it arrives', arrivesEarly, 'm0 30s at 5s', []],
  ['no process runs before it arrives', arrivesAtOnce, 'm0 30s at 5s', []],
  ['work is conserved', rerunsAout, 'm0 30s', [toM1]],
  ['a crash loses no dumped process', forgetsDumps, 'm0 30s', crash],
  ['a crash loses no dumped process', storesNothing, 'm0 30s', crash],
  ['a restarted process has its files open at their offsets', rewindsFiles, 'm0 30s', [toM1]],
  ['a process with a pipe, a socket or children stays put', dumpsPipes, 'm0 30s socket', [toM1]],
])('"%s" catches its broken variant', (property, broken, processes, lines) => {
  const settings = { strategy: 'none', processes, timeline: timelineOf(lines) } as const;
  expect(() => simulate(systemOf(broken, settings))).toThrow(`"${property}" is violated`);
  expect(simulate(systemOf(placementSpec(), settings)).violations).toEqual([]);
});

test('a sender that never retries leaves a process unfinished', () => {
  const { failure } = check(sendsOnce, { exhaustive: true, settings: { processes: 'm0 5s' } });
  expect(failure).toMatchObject({ kind: 'liveness', property: 'every process finishes once faults stop' });
});
