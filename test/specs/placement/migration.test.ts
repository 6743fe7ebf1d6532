import { describe, expect, test } from 'vitest';
import { placementScenario } from '../../../specs/placement/index.ts';
import { parseFault, Simulation, systemOf } from '../../../src/index.ts';
import { notesOf, play } from './script.ts';

const placement = placementScenario();

const toM1 = '10s migrate m0 pid=1 to=m1';

describe('migrate', () => {
  test.each([
    ['migrate m0 pid=1', 'm0', 13],
    ['migrate m0 pid=1 to=m1', 'm1', 15.7],
    ['migrate m1 pid=1 from=m0', 'm1', 15.7],
    ['migrate m2 pid=1 from=m0 to=m1', 'm1', 18.4],
  ])('"%s" restarts the process on %s at %d s', (command, host, at) => {
    expect(notesOf('started', 'm0 60s', [`10s ${command}`])[1]).toMatchObject({ host, at });
  });

  test('restores the remaining work, the files and their offsets', () => {
    expect(notesOf('started', 'm0 60s; m0 60s', [toM1])[2]?.image).toEqual({
      remainingMicros: 55e6,
      openFiles: [
        { path: '/n/server/input', mode: 'read', offset: 5000 },
        { path: '/n/m0/tmp/output', mode: 'write', offset: 5000 },
      ],
    });
  });

  test('dumps that coincide queue at the file server', () => {
    const [first, second] = notesOf('dumped', 'm0 60s; m1 60s', [
      '10s checkpoint m0 pid=1',
      '10s checkpoint m1 pid=2',
    ]);
    expect([first?.at, second?.at]).toEqual([11.8, 11.89]);
  });

  test('a long queue at the file server has no dump sent or read twice', () => {
    const machines = 80;
    const processes = Array.from({ length: machines }, (_, index) => `m${index} 40s`).join(';');
    const simulation = new Simulation(systemOf(placement, { machines, processes, checkpointEvery: '30s' }));
    let requests = 0;
    simulation.messages$.subscribe(({ event }) => /^(write|read)Dump$/.test(event.type) && requests++);
    simulation.run();
    expect(requests).toBe(2 * machines);
  });

  test.each([
    ['m0 60s pipe', [], 'uses a pipe'],
    ['m0 60s socket', [], 'uses a socket'],
    ['m0 60s children', [], 'waits for its children'],
    ['m0 60s', ['9s checkpoint m0 pid=1'], 'holds the lock'],
    ['m0 5s', [], 'no such process'],
    ['m0 60s', ['1s crash m1'], 'did not answer'],
  ])('leaves "%s" after %j where it is: %s', (processes, before, reason) => {
    const result = play(processes, [...before, toM1]);
    expect(result).toMatchObject({ migrations: 0, unfinishedProcesses: 0 });
    expect(result.notes.join()).toContain(reason);
  });
});

describe('move and dehog', () => {
  const crowd = 'm0 200s pipe; m0 200s at 1s; m0 200s at 2s; m1 200s';

  test('move takes the named process to the least loaded machine', () => {
    expect(notesOf('handedOver', crowd, ['60s move m0 pid=4'])).toMatchObject([{ pid: 4, to: 'm2' }]);
  });

  test('dehog takes the movable process that has run longest without a break', () => {
    expect(notesOf('handedOver', crowd, ['60s dehog m0'])).toMatchObject([{ pid: 3, to: 'm2' }]);
    expect(notesOf('handedOver', crowd, ['50s checkpoint m0 pid=3', '60s dehog m0'])).toMatchObject([
      { pid: 4 },
    ]);
  });

  test('neither moves a process between equal loads', () => {
    const result = play('m0 90s; m1 90s; m2 90s', ['60s move m0 pid=1', '60s dehog m1']);
    expect(result.notes).toEqual(['Not moved or checkpointed (2×): no machine has a load lower by one.']);
  });

  test.each([
    ['move m0', 'move needs a process, as in pid=1'],
    ['move m0 pid=1 to=m1', 'move takes no "to"'],
    ['migrate m0 pid=1 to=m9', 'there is no machine "m9"'],
  ])('"%s" is refused in a timeline, and declined when stepping', (command, reason) => {
    expect(() => play('m0 9s', [`1s ${command}`])).toThrow(reason);
    const simulation = new Simulation(systemOf(placement, { processes: 'm0 9s' })).advance(5);
    expect(simulation.step({ kind: 'fault', fault: parseFault(command) }).notes).toEqual([
      { by: 'm0', note: { type: 'declined', reason } },
    ]);
  });
});

describe('crashes', () => {
  const crash = ['50s crash m0', '60s restart m0'];

  test('without a checkpoint a process starts over', () => {
    expect(play('m0 100s', crash)).toMatchObject({ meanResponseSeconds: 160, cpuSeconds: 150, revivals: 1 });
  });

  test('with one it goes on from there', () => {
    expect(play('m0 100s', ['40s checkpoint m0 pid=1', ...crash]).meanResponseSeconds).toBe(121.2);
    expect(play('m0 100s', [], { checkpointEvery: '30s' })).toMatchObject({
      checkpoints: 3,
      meanResponseSeconds: 109,
    });
  });

  test('a process that becomes a hog while its checkpoint waits asks for no second one', () => {
    const settings = { strategy: 'migration', hog: '16s', checkpointEvery: '16s' } as const;
    expect(play('m0 20s; m0 20s', [], settings)).toMatchObject({ checkpoints: 2, notes: [] });
  });

  test.each(['m0', 'm1', 'server', 'ethernet'])('%s may crash at any moment of a migration', (host) => {
    for (let at = 10.05; at < 16; at += 0.24) {
      const result = play('m0 20s', [toM1, `${at}s crash ${host}`, '30s restart ' + host]);
      expect(result.unfinishedProcesses).toBe(0);
      // The dump is on the server from 11.8 s, and holds half of the work.
      if (at > 11.8) expect(result.meanResponseSeconds).toBeLessThan(47);
    }
  });

  test('a run ends, and says so, when a machine stays down', () => {
    const result = play('m0 100s; m1 1s; m0 1s at 20s', ['10s crash m0']);
    expect(result).toMatchObject({ unfinishedProcesses: 2, meanResponseSeconds: 1 });
    expect(result.notes.join()).toContain('leave out 2 processes');
  });

  test.each([
    ['m0', ['1s crash m0']],
    ['server', ['1s crash server', '3s checkpoint m0 pid=1']],
  ])('whoever gives up on %s says so', (peer, lines) => {
    expect(notesOf('gaveUp', 'm0 9s at 2s', lines)).toMatchObject([{ peer }]);
  });

  test('a process outwaits a partition of days', () => {
    expect(play('m0 1s at 2s', ['1s partition m0', '5d repair']).unfinishedProcesses).toBe(0);
  });
});
