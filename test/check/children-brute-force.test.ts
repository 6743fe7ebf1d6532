/** The brute force here is XState itself: it takes every order of timers, outcomes and events, each from the start. */
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { always, check, replay } from '../../src/index.ts';
import { onXState, seenOnSwapmeet, systemOf } from '../kernel/families/hosts.ts';
import { families, outcomesOf } from '../kernel/families/machines.ts';
import { cases, Tally } from '../support/cases.ts';

const { numRuns, seed, timeoutMillis } = cases(40);

const MAX_STATES = 60;
const options = { fuel: [2, 1, 1], logs: false };
const spontaneous = [{ type: 'a' }];

const movesOf = (run) => [
  ...(run.top.getSnapshot().can(spontaneous[0]) ? [(again) => again.top.send(spontaneous[0])] : []),
  ...run
    .due()
    .flatMap(({ about: { input } }, index) =>
      (input ? outcomesOf(input) : [undefined]).map(
        (outcome) => (again) => again.fire(again.due()[index], outcome),
      ),
    ),
];

/** What can be seen, with the fewest steps to each, or else the fewest to a failure. Undefined if there is too much. */
async function bruteForce(family) {
  const start = onXState(family, options);
  const [paths, keys, depths] = [[[]], new Set(), new Map()];
  for (const path of paths) {
    const run = start();
    for (const move of path) await move(run);
    if (run.failed()) return { failsAfter: path.length };
    if (keys.size === keys.add(run.key()).size) continue;
    if (keys.size > MAX_STATES) return undefined;
    if (!depths.has(run.seen())) depths.set(run.seen(), path.length);
    paths.push(...movesOf(run).map((move) => [...path, move]));
  }
  return { depths };
}

const search = (system, test, explore) =>
  check(
    { ...system, explore, properties: [always('seen', test)] },
    { exhaustive: true, budgets: { states: 20_000 } },
  );

function compare(system, { depths, failsAfter }, tally) {
  const seen = new Set();
  const see = (world) => Boolean(seen.add(seenOnSwapmeet(world)));
  const { ok, failure, counterexample } = search(system, see);
  if (!depths) {
    expect(failure.reason).toMatch(/broken|declined|Unable to send|already exists/);
    expect(counterexample.moves.length - 1).toBe(failsAfter);
    return tally.add('fails');
  }
  expect([ok, failure, [...seen].sort()]).toEqual([true, undefined, [...depths.keys()].sort()]);

  const [last, depth] = [...depths].at(-1);
  const found = search(system, (world) => seenOnSwapmeet(world) !== last).counterexample;
  expect(found.moves.length - 1, 'the shortest run').toBe(depth);
  expect(seenOnSwapmeet(replay(system, found, { follow: true }).simulation.world)).toBe(last);

  // Nothing outlives a crash, so it adds only the state in which nothing runs.
  seen.clear();
  expect(search(system, see, { faults: ['crash', 'restart'] }).ok).toBe(true);
  expect(seen).toEqual(new Set([...depths.keys(), '']));
  tally.add(
    'compared',
    depth > 3 ? 'deep' : 'shallow',
    ...(/^top\/\w+\/\w+ /m.test([...seen].join('\n')) ? ['grandchild'] : []),
  );
}

test(
  'a search finds what XState can do with generated families',
  async () => {
    vi.spyOn(console, 'warn').mockImplementation(() => {});
    const tally = new Tally();
    const agree = async (family) => {
      const expected = await bruteForce(family);
      if (expected) compare(systemOf(family, { ...options, spontaneous }), expected, tally);
    };
    await fc.assert(fc.asyncProperty(families, agree), { seed, numRuns });
    expect(tally.missing(['fails', 'deep', 'grandchild'])).toEqual([]);
    expect(tally.counts.compared).toBeGreaterThan(numRuns / 4);
  },
  timeoutMillis,
);
