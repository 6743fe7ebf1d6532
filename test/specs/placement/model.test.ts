import { expect, test } from 'vitest';
import {
  bal,
  balRecipes,
  fileServer,
  kernel,
  loadTable,
  loadTableRecipes,
  lsh,
  lshd,
  migrate,
  on,
  placementSpec,
  restart,
  restartRecipes,
  rld,
  shell,
  users,
  usersRecipes,
} from '../../../specs/placement/index.ts';
import { sharedCpu } from '../../../actors/hardware/index.ts';
import { conduct, safety } from '../../../specs/placement/properties/claims.ts';
import { check, recipes, simulate, systemOf } from '../../../src/index.ts';
import { timelineOf } from '../../support/timeline.ts';

const { action, guard } = recipes();
const without = (machine, name: string) => machine.provide({ actions: { [name]: action(() => {}) } });
const forced = (machine, name: string, outcome: boolean) =>
  machine.provide({ guards: { [name]: guard(() => outcome) } });

const arrive = usersRecipes.action((context, _event, io) => {
  const { pid, launcher, next } = context;
  const process = { ...next, pid, arrivedAtMicros: 0, dumps: 0, doneElsewhereMicros: 0 };
  io.send(context.on, { type: 'post', to: 'm2', process, launcher });
  Object.assign(context, { pid: pid + 1, next: undefined });
});
const pickTarget = loadTableRecipes.action<'leastLoaded'>((_context, { client, tag, load }, io) => {
  io.send(client, { type: 'advice', tag, load, target: 'm1', targetLoad: 0 });
});
const firstOfAll = loadTable.provide({ actions: { pickTarget } });
const awaitDue = action((_context, _event, io) => io.after(1e6, { type: 'due' }, { name: 'due' }));
const restartTaking = (micros: number) =>
  restart.provide({
    actions: { payForRestart: action((_context, _event, io) => io.after(micros, { type: 'elapsed' })) },
  });

const toM1 = '10s migrate m0 pid=1 to=m1';
const pair = 'm0 60s; m0 60s at 1s';
const manyMoves = Array.from({ length: 20 }, (_, index) => `${index + 1}s move m0 pid=9`);

const slips = [
  [safety.destination, { users: users.provide({ actions: { arrive } }) }, {}, []],
  [conduct.sharing, { sharedCpu: sharedCpu.provide({ actions: { awaitDue } }) }, {}, []],
  [conduct.broadcasts, { rld: without(rld, 'broadcast') }, {}, []],
  [conduct.broadcasts, { rld: without(rld, 'awaitTurn') }, { loadWindow: '10s' }, []],
  [
    conduct.advice,
    { loadTable: without(loadTable, 'record') },
    { processes: 'm0 30s; m1 30s; m2 30s' },
    ['10s move m0 pid=1'],
  ],
  [
    conduct.advice,
    { loadTable: without(loadTable, 'shun') },
    { machines: 2 },
    ['1s crash m1', toM1, '20s dehog m0'],
  ],
  [
    conduct.ties,
    { loadTable: firstOfAll },
    { machines: 12, loadTables: 'shared', processes: 'm0 1s at 30s' },
    manyMoves,
  ],
  [
    conduct.placing,
    { lsh: without(lsh, 'reportSilence') },
    { strategy: 'initial', machines: 2, processes: pair },
    ['0s crash m1'],
  ],
  [conduct.balancing, { bal: without(bal, 'migrate') }, { strategy: 'migration', processes: pair }, []],
  [
    conduct.balancing,
    { rld: without(rld, 'wakeSleeper') },
    { strategy: 'migration', processes: 'm0 90s; m0 60s at 30s pipe' },
    [],
  ],
  [conduct.checkpoints, { kernel: without(kernel, 'reviewCpuTime') }, { checkpointEvery: '10s' }, []],
  [conduct.commands, { shell: without(shell, 'move') }, {}, ['10s dehog m0']],
  [conduct.migrations, { kernel: forced(kernel, 'isAbsent', true) }, {}, [toM1]],
  [conduct.declines, { migrate: without(migrate, 'reportRefusal') }, { processes: 'm0 30s pipe' }, [toM1]],
  [
    conduct.restarts,
    { restart: without(restart, 'runFromBeginning') },
    {},
    [toM1, '11s crash m0', '12s restart m0'],
  ],
  [conduct.storage, { fileServer: forced(fileServer, 'filesRemain', false) }, {}, [toM1]],
  [
    conduct.retries,
    { on: without(on, 'resend') },
    { processes: 'm0 5s at 1s' },
    ['0s crash m0', '2s restart m0'],
  ],
  [conduct.retries, { lshd: without(lshd, 'accept') }, {}, [toM1]],
  [conduct.times, { restart: restartTaking(0) }, {}, [toM1]],
  [conduct.times, { restart: restartTaking(20e6) }, {}, [toM1]],
] as const;

test.each(slips)('"%s" catches a slip, and passes without it', (claim, machines, more, lines) => {
  const settings = {
    strategy: 'none',
    processes: 'm0 30s',
    auditFrom: '1s',
    timeline: timelineOf(lines),
    ...more,
  } as const;
  expect(() => simulate(systemOf(placementSpec({ machines }), settings))).toThrow(`"${claim}" is violated`);
  expect(simulate(systemOf(placementSpec(), settings)).violations).toEqual([]);
});

test('the table has a slip for each claim about conduct', () => {
  expect(slips.map(([claim]) => claim)).toEqual(
    expect.arrayContaining(Object.values(conduct).filter((claim) => claim !== conduct.results)),
  );
});

test('generated runs catch a restart that takes an old answer for the new one', () => {
  const isAwaited = restartRecipes.guard<'dumpRead'>(({ requests }, { pid }) => pid === requests[0]?.pid);
  const variant = placementSpec({ machines: { restart: restart.provide({ guards: { isAwaited } }) } });
  expect(check(variant, { runs: 100, seed: 100, unshrunk: true }).failure?.kind).toBe('invariant');
});

test('a rule of your own passes', () => {
  const isWorthMoving = balRecipes.guard<'advice'>(
    (_context, { target, targetLoad }) => target !== undefined && targetLoad < 0.2,
  );
  const variant = placementSpec({ machines: { bal: bal.provide({ guards: { isWorthMoving } }) } });
  const settings = {
    strategy: 'migration',
    machines: 2,
    processes: `${pair}; m1 90s pipe`,
    auditFrom: '1s',
  } as const;
  expect(simulate(systemOf(variant, settings)).violations).toEqual([]);
});

test('an audit passes where time stands still', () => {
  const system = systemOf(placementSpec(), { checkpointEvery: '10s', auditFrom: '1s' });
  expect(simulate(system, { logical: true }).violations).toEqual([]);
});
