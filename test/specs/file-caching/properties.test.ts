import { expect, test } from 'vitest';
import {
  arrivals,
  copy,
  directory,
  fileCachingScenario,
  fileCachingSpec,
  fileProcess,
  roster,
} from '../../../specs/file-caching/index.ts';
import { claims } from '../../../specs/file-caching/properties/claims.ts';
import { runBatch } from '../../../src/check/generated/batch.ts';
import { Cases } from '../../../src/check/generated/cases.ts';
import { check, recipes, runScenario, systemOf } from '../../../src/index.ts';

const shipped = { arrivals, copy, directory, fileProcess, roster };
const { action, guard } = recipes();
const [always, never, nothing] = [guard(() => true), guard(() => false), action(() => {})];

/** The role's machine with one guard or action replaced. */
function replacing(role, name, recipe) {
  const kind = name in shipped[role].implementations.guards ? 'guards' : 'actions';
  return { [role]: shipped[role].provide({ [kind]: { [name]: recipe } }) };
}

function firstFailure(variant, runs) {
  const cases = new Cases(fileCachingSpec(variant), {});
  return runBatch(cases, { from: 0, to: runs, reached: new Set() }).failed?.failure;
}

function lockAt({ job, done }, io, copies) {
  for (const to of copies) io.send(to, { type: 'lock', block: job.accesses[done].block, writer: io.self });
}

const slips = [
  ['each write has a newer version than the last', 'copy', 'numberWrite', nothing, 'm1 w0'],
  [claims.arrivals, 'arrivals', 'allStarted', always, 'm1 r0'],
  [
    claims.arrivals,
    'arrivals',
    'hasRoom',
    guard(({ busy }) => !busy.includes(true)),
    'm1 r0; m1 r0',
    { concurrency: 2 },
  ],
  [
    claims.arrivals,
    'arrivals',
    'awaitArrival',
    action((context, _event, io) => io.after((context.arrivesAt += 1000), { type: 'arrive' })),
    'm1 r0; m1 r0',
    { gap: '1ms', concurrency: 2 },
  ],
  [claims.jobs, 'fileProcess', 'nextIsWrite', never, 'm1 w0'],
  [claims.strategy, 'copy', 'shouldFlush', always, 'm1 cache; m1 ratio=0', { concurrency: 1 }],
  [claims.strategy, 'copy', 'remember', nothing, 'm1 w0 w0; m2; m1', { strategy: 'estimated' }],
  [claims.listings, 'directory', 'close', nothing, 'm1 flush; m2 flush; m1 flush'],
  [claims.announcements, 'directory', 'close', nothing, 'm1 flush; m2 flush; m2 cache'],
  [claims.changes, 'directory', 'allAcknowledged', always, 'm1 flush r0 r0; m2 cache'],
  [claims.acknowledgements, 'roster', 'olderWritesEnded', always, 'm1 flush w0 w0; m2 cache'],
  [claims.acknowledgements, 'roster', 'olderWritesEnded', never, 'm1 cache'],
  [claims.writes, 'roster', 'adopt', nothing, 'm1 cache w0'],
  [
    claims.writes,
    'copy',
    'storeWrite',
    action((_context, { writer }, io) => io.send(writer, { type: 'written' })),
    'm1 flush w0',
  ],
  [
    claims.writeCost,
    'fileProcess',
    'listCopies',
    action((context) => void (context.copies = ['m0.f0', 'm1.f0'])),
    'm1 flush w0',
  ],
  [claims.locks, 'copy', 'readMustWait', never, 'm0 r0 r0 r0 r0; m1 flush w0 w0'],
  [claims.locks, 'copy', 'writerMustWait', never, 'm1 flush w0 w0; m2 flush w0 w0'],
  [claims.waits, 'copy', 'holdsLock', never, 'm1 flush w0 r0'],
  [claims.hits, 'copy', 'hasBlock', never, 'm1 cache r0 r0'],
  [claims.hits, 'copy', 'hasBlock', always, 'm1 cache r0'],
  [
    claims.routes,
    'copy',
    'passReadOn',
    action((_context, event, io) => io.send('m0.f0', { ...event, path: [...event.path, io.self] })),
    'm2 flush r0',
    { topology: 'line' },
  ],
  [claims.fills, 'copy', 'blockIsExpected', never, 'm1 cache r0'],
  [claims.fills, 'copy', 'blockIsExpected', always, 'm0 w0 w0; m1 cache r0', { slow: 'block' }],
  [claims.fills, 'copy', 'addBlock', nothing, 'm1 cache w0'],
  [
    claims.frames,
    'fileProcess',
    'lock',
    action((context, _event, io) => lockAt(context, io, (context.awaited = [...context.copies]))),
    'm1 cache; m2 flush w0 w0',
    { topology: 'ethernet-broadcast' },
  ],
];

test.each(slips)('"%s" fails for a slip in %s.%s', (claim, role, name, recipe, processes, settings?) => {
  const variant = {
    machines: replacing(role, name, recipe),
    settings: { processes, ...settings },
    properties: (all) => all.filter((property) => property.name === claim),
  };
  expect(firstFailure(variant, 50)?.property).toBe(claim);
});

test('each claim of the model has a slip', () => {
  expect(slips.map(([claim]) => claim)).toEqual(
    expect.arrayContaining(Object.values(claims).filter((claim) => claim !== claims.results)),
  );
});

test('a search, which has no model, sees that writes are not numbered', () => {
  const spec = fileCachingSpec({ machines: replacing('copy', 'numberWrite', nothing) });
  expect(check(spec, { exhaustive: true, budgets: { states: 1000 } }).failure?.property).toBe(slips[0][0]);
});

test('a variant passes that bounds its caches, numbers in tens and locks the server first', () => {
  const holdOnly = (context, { block }) => void (context.blocks = new Set([block]));
  const actions = {
    addBlock: action(holdOnly),
    numberWrite: action(
      ({ numbered }, { block }) => void numbered.set(block, (numbered.get(block) ?? 0) + 10),
    ),
  };
  const serverFirst = {
    lock: action((context, _event, io) => {
      context.awaited = [...context.copies];
      lockAt(context, io, context.copies.slice(0, 1));
    }),
    takeNumber: action((context, { version }, io) => {
      if (version === 0) return;
      context.version = version;
      lockAt(context, io, context.copies.slice(1));
    }),
  };
  const machines = {
    copy: copy.provide({ actions }),
    fileProcess: fileProcess.provide({ actions: serverFirst }),
  };
  expect(firstFailure({ machines, settings: { topology: 'line' } }, 25)).toBeUndefined();
});

test('a timed run has the model unless it suffers more than delays, and takes any policy', () => {
  const hasModel = (fault) =>
    systemOf(fileCachingScenario(), {
      invariants: true,
      timeline: [{ at: '1s', do: fault }],
    }).properties.some(({ name }) => name === claims.jobs);
  expect([hasModel('slow m0.disk 3'), hasModel('crash m1')]).toEqual([true, false]);
  const mine = fileCachingScenario({ policy: ({ cached }) => !cached });
  expect(runScenario(mine, { invariants: true, files: 1, duration: '10s' }).cachesFlushed).toBeGreaterThan(0);
});
