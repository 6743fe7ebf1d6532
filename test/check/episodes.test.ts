import fc from 'fast-check';
import { expect, test } from 'vitest';
import { raftSpec } from '../../specs/raft/index.ts';
import { isAllowed } from '../../src/check/adapt.ts';
import { Campaign } from '../../src/check/generated/campaign.ts';
import { Cases } from '../../src/check/generated/cases.ts';
import { Referee } from '../../src/check/generated/referee.ts';
import { Restarts } from '../../src/check/generated/restarts.ts';
import { shapesIn } from '../../src/check/generated/shapes.ts';
import { actor, check, replay, runSchedule, schedules, Simulation, systemOf } from '../../src/index.ts';
import { createMachine } from 'xstate';
import chain from '../bench/protocols/chain.ts';
import paxos from '../bench/protocols/paxos.ts';
import smallRaft from '../bench/protocols/small-raft.ts';

/** Judged only for safety, so that it needs no time to settle. */
const safeRaft = raftSpec({ properties: (all) => all.filter(({ kind }) => kind === 'monitor') });
const raft = (settings = {}, spec = safeRaft) =>
  systemOf(spec, { servers: 3, clients: ['w1 r'], drawn: true, ...settings });

/** Every run of a campaign, restarts too. */
function runsOf(subject, options) {
  const campaign = new Campaign(subject, options);
  const runs = [];
  for (let batch; (batch = campaign.nextBatch());) {
    for (let number = batch.from; number < batch.to; number++) {
      const way = batch.ways.get(number);
      runs.push({
        way,
        run: campaign.cases.run(campaign.cases.draw(number, way), campaign.cases.newAudit()),
      });
    }
    campaign.absorb(campaign.run(batch));
  }
  return runs;
}

test.each([
  ['a reliable network without faults', raft()],
  [
    'a lossy FIFO network with two crashes',
    { ...raft({ faults: 2 }), network: { order: 'fifo', lossy: true } },
  ],
  ['patient timers', systemOf(chain)],
])('episodes and restarts make only the moves that a system allows: %s', (_, system) => {
  const runs = runsOf(system, { runs: 150, styles: ['restarts'], settleSteps: 5 });
  expect(runs.filter(({ way }) => way).length).toBe(50);
  for (const { run } of runs) {
    const referee = new Referee(new Simulation(system, { seed: run.simulation.seed }));
    for (const move of run.moves) {
      expect(isAllowed(referee, move)).toBe(true);
      referee.step(move);
    }
  }
});

test('a restart begins with the moves of the run that it goes on from', () => {
  const runs = runsOf(safeRaft, { runs: 250, styles: ['restarts'], settleSteps: 1 });
  const restarts = runs.filter(({ way }) => way);
  expect(Math.max(...restarts.map(({ way }) => way.length))).toBeGreaterThan(1);
  for (const { way, run } of restarts) {
    const [parent, length] = way.at(-1);
    expect(run.moves.slice(0, length)).toEqual(runs[parent].run.moves.slice(0, length));
  }
});

test('the restarts do not depend on how many batches are under way', () => {
  const waysWith = (width) => {
    const campaign = new Campaign(systemOf(paxos), { runs: 600, maxSteps: 50 });
    const [ways, running] = [[], []];
    let widest = 0;
    do {
      for (let batch; running.length < width && (batch = campaign.nextBatch());) running.push(batch);
      widest = Math.max(widest, running.length);
      const [batch] = running.splice(0, 1);
      ways.push(...batch.ways);
      campaign.absorb(campaign.run(batch));
    } while (campaign.runsMade < 600);
    return { ways, widest, steps: campaign.outcome().steps };
  };
  const [alone, wide] = [waysWith(1), waysWith(8)];
  expect(alone.ways.length).toBeGreaterThan(50);
  expect(wide).toEqual({ ...alone, widest: 4 });
});

test('runs of single steps are the same in the mix as alone, and come at most twice as late', () => {
  const [mixed, alone] = [new Cases(raftSpec(), {}), new Cases(raftSpec(), { styles: ['steps'] })];
  const numbers = Array.from({ length: 300 }, (_, number) => number).filter(
    (number) => mixed.styleOf(number) === 'steps',
  );
  const gist = ({ seed, settings, schedule }) => [seed, settings.value, schedule.value];
  for (const [nth, number] of numbers.entries()) {
    expect(gist(mixed.draw(number))).toEqual(gist(alone.draw(nth)));
    expect(number).toBeLessThanOrEqual(2 * nth);
  }
});

test('episodes find the Figure 8 of a Raft that they were not written for, and single steps do not', () => {
  const system = systemOf(smallRaft, { bug: 'commit-old-term' });
  const { runs, counterexample } = check(system, { runs: 5000, settleSteps: 1 });
  expect(counterexample.moves.length).toBeLessThanOrEqual(40);
  expect(replay(system, counterexample).violation.property).toBe(
    'a committed entry is never lost or contradicted',
  );
  expect(check(system, { runs, settleSteps: 1, styles: ['steps'] }).ok).toBe(true);
});

test('maxSteps bounds a run of episodes, which serve in a property of your own', () => {
  const lengths = fc
    .sample(schedules({ style: 'episodes', maxSteps: 20 }), { seed: 1, numRuns: 20 })
    .map((schedule) => runSchedule(systemOf(paxos), schedule).moves.length);
  expect(Math.min(...lengths)).toBeGreaterThan(1);
  const troubled = runsOf(raft(), { runs: 50, styles: ['episodes'], maxSteps: 20 }).map(
    ({ run }) => run.troubled,
  );
  expect(Math.max(...troubled)).toBe(21);
  expect(() => schedules({ style: 'restarts' })).toThrow('"restarts", which is none of steps, episodes');
});

test('shapes tell how peers compare, but not which is which nor by how much', () => {
  const machine = createMachine({ context: ({ input }) => input });
  const shapes = (...inputs) => {
    const actors = Object.fromEntries(inputs.map((input, index) => [`n${index}`, actor(machine, { input })]));
    return shapesIn(new Simulation({ actors }).advance(1).world).sort();
  };
  const prefix = shapes({ term: 1, log: [1] }, { term: 2, log: [1, 2] });
  expect(shapes({ term: 9, log: [3, 3, 4] }, { term: 5, log: [3] })).toEqual(prefix);
  expect(shapes({ term: 1, log: [2] }, { term: 2, log: [1, 2] })).not.toEqual(prefix);
  expect(shapes({ term: 2, log: [1] }, { term: 1, log: [1, 2] })).not.toEqual(prefix);
});

test('restarts prefer a rare shape, by its shortest way', () => {
  const restarts = new Restarts(1);
  restarts.learn(
    new Map([
      [1, { times: 9, way: [[0, 3]] }],
      [2, { times: 1, way: [[0, 8]] }],
    ]),
  );
  restarts.learn(new Map([[2, { times: 1, way: [[1, 5]] }]]));
  const ways = Array.from({ length: 11 }, () => restarts.next());
  expect(ways.slice(0, 7)).toEqual(Array(7).fill([[1, 5]]));
  expect(ways).toContainEqual([[0, 3]]);
});

test('the messages that episodes leave in flight do not use up the steps to settle', () => {
  expect(
    check(raft({ servers: 5 }, raftSpec()), { runs: 30, styles: ['episodes'], settleSteps: 100 }).failure,
  ).toBeUndefined();
});
