import { expect, test } from 'vitest';
import { gmsScenario } from '../../../specs/gms/index.ts';
import { Simulation, systemOf } from '../../../src/index.ts';
import { timelineOf } from '../../support/timeline.ts';

const workload = { kind: 'uniform', pages: 20, references: 200, writeRatio: 0.2 };

function run(entries, cluster = { workload, frames: 6, idle: '2x10' }, seed = 1) {
  const timeline = timelineOf(entries);
  const system = systemOf(gmsScenario(), { ...cluster, timeline });
  const simulation = new Simulation(system, { seed }).advance(500_000);
  expect(simulation.finished).toBe(true);
  return { ...system.result(simulation), endSeconds: simulation.nowMicros / 1e6 };
}

test('a job that leaves and joins again counts its time once', () => {
  const { runSeconds, endSeconds, references } = run(['0.2s leave n0', '1s join n0']);
  expect(references).toBe(200);
  expect(runSeconds).toBeCloseTo(endSeconds, 6);
});

test.each(['join', 'restart'])('a %s brings back a node that is still leaving', (verb) => {
  const { references, notes } = run(['0.2s leave n0', `0.201s ${verb} n0`]);
  expect(references).toBeGreaterThan(198);
  expect(notes.join()).not.toMatch(/is down/);
});

test('a restart after the job has ended adds nothing to it', () => {
  expect(run(['30s crash n0', '31s restart n0']).runSeconds).toBeCloseTo(run([]).runSeconds, 2);
  const stopped = run(['0.2s idle n0', '2s crash n0', '4s restart n0']);
  expect(stopped.references).toBe(run(['0.2s idle n0']).references);
  expect(stopped.runSeconds).toBeLessThan(0.3);
});

test('a node that was down when it turned busy works once it is up', () => {
  expect(run(['0.2s idle n0', '2s crash n0', '3s busy n0', '4s restart n0']).references).toBeGreaterThan(198);
  const nodes = [{ frames: 6, workload, offline: true, paused: true }, { frames: 10 }];
  expect(run(['1s busy n0', '2s join n0'], { nodes }).references).toBe(200);
});

test('commands at one moment count in their order', () => {
  expect(run(['0.2s idle n0', '0.2s busy n0']).references).toBe(200);
  expect(run(['0s busy n0', '0s idle n0']).references).toBeLessThan(2);
});

test('a run does not wait for an idle node to come back', () => {
  expect(run(['0.2s crash n1', '1000s restart n1']).endSeconds).toBeLessThan(10);
});

test('a workload that a crash cuts short is pointed out', () => {
  expect(run(['0.2s crash n0']).notes.at(-1)).toMatch(/^n0 is down and did not finish/);
  expect(run(['0.2s crash n1']).notes.join()).not.toMatch(/is down/);
});

test('a node that leaves hands on more pages than its link sends in one time-out', () => {
  const cluster = {
    workload: { kind: 'loop', pages: 2000, references: 10_000 },
    frames: 100,
    idle: '2x3000',
  };
  const [left, crashed] = ['leave', 'crash'].map((how) => run([`7.5s ${how} n1`], cluster).diskFaults - 2000);
  expect(crashed).toBeGreaterThan(800);
  expect(left).toBeLessThan(crashed / 10);
});

test('the invariants hold where the NFS server restarts, and a node reports its ages and then serves a page', () => {
  const workload = { kind: 'shared-files', files: 3, pagesPerFile: 4, references: 150, writeRatio: 0.2 };
  const nodes = [{ frames: 1, workload }, { frames: 9 }, { frames: 12, workload }, { frames: 3, workload }];
  const tuning = { probe: '50ms', timeout: '2ms', idleAge: '20ms', minEpoch: '20ms' };
  const entries = [
    '69ms reorder 10ms',
    '70ms reorder 0ms',
    '209ms crash nfs',
    '269ms restart nfs',
    '745ms leave n2',
    '805ms join n2',
  ];
  expect(run(entries, { nodes, tuning, serverFrames: 1, invariants: true }, 1049).references).toBeGreaterThan(
    300,
  );
});

test('a delay that outlasts the probes is judged as a partition', () => {
  const judged = (delay) =>
    systemOf(gmsScenario(), {
      workload,
      invariants: true,
      timeline: [{ at: '1s', do: `delay ${delay}` }],
    }).properties.some(({ name }) => name === 'a page has at most one global copy');
  expect(['200ms', '300ms'].map(judged)).toEqual([true, false]);
});

test('pages too large for the time-out are pointed out', () => {
  const cluster = { workload, frames: 6, idle: '2x10' };
  expect(run([], { ...cluster, pageSize: 2 ** 21 }).notes.at(-1)).toMatch(/raise tuning.timeout/);
  expect(run([], cluster).notes.join()).not.toMatch(/timeout/);
});
