import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { always, check, eventually, formatRun, parseRun, replay, stepperOfRun } from '../../src/index.ts';
import { swapmeet } from '../support/cli.ts';
import { folderWith } from '../support/folder.ts';
import { heard, reactor, request, stream } from './systems.ts';

const ordered = always('in order', (world) =>
  heard(world).every((n, at, all) => at === 0 || all[at - 1] < n),
);
const broken = stream(3, { properties: [ordered] });
const changing = (system, actors) => ({ ...system, actors: { ...system.actors, ...actors } });
const saved = (system, options = { exhaustive: true }) =>
  parseRun(formatRun(check(system, options).counterexample));
const follow = (system, run) => replay(system, run, { follow: true });

/** Its timer takes numbers, so every message has another than in the record. */
const chatty = reactor(
  {},
  {
    start(_, io) {
      io.after(5, { type: 'beat' });
      for (const n of [1, 2, 3]) io.send('b', { type: 'item', n });
    },
    beat() {},
  },
);
const sorting = reactor(
  { heard: [] },
  { item: (context, _, { n }) => (context.heard = [...context.heard, n].sort()) },
);

describe.each([
  ['with topics', (run) => run],
  ['without', ({ topics, transcript, checked, ...run }) => run],
])('a saved run %s', (_, aged) => {
  const run = aged(saved(broken));

  test('is exact for the same protocol, and refused for another unless it follows', () => {
    expect(follow(broken, run)).toMatchObject({ violation: run.violation, run });
    expect(follow(broken, run).parting).toBeUndefined();
    expect(() => replay(changing(broken, { b: sorting }), run)).toThrow('add --follow');
  });

  test('still fails after a change that mends nothing', () => {
    const { violation, parting } = follow(changing(broken, { a: chatty }), run);
    expect([violation.property, parting.step, parting.movesApplied]).toEqual(['in order', 0, 3]);
  });

  test('passes after a mend, and is then a run of the mended protocol', () => {
    const mended = changing(broken, { b: sorting });
    const followed = follow(mended, run);
    expect([followed.violation, followed.parting.step]).toEqual([undefined, 2]);
    expect(replay(mended, parseRun(formatRun(followed.run))).parting).toBeUndefined();
    expect(heard(stepperOfRun(mended, run, { follow: true }).world)).toEqual([1, 2]);
  });

  test('makes no move that the network now forbids', () => {
    const fifo = { ...changing(broken, { a: chatty }), network: { order: 'fifo' } };
    const { violation, simulation } = follow(fifo, run);
    expect([violation, heard(simulation.world)[0]]).toEqual([undefined, 1]);
  });

  test('says so where only the property has changed', () => {
    const { violation, parting } = follow(stream(3), run);
    expect([violation, parting.step]).toEqual([undefined, undefined]);
    expect(parting.text).toContain('no longer violate "in order"');
  });
});

test('a fault does not seem mended where a step was added, or a message renamed', () => {
  const send = (type) => (_, io) => [1, 2, 3].forEach((n) => io.send('b', { type, n }));
  const booting = reactor({}, { start: (_, io) => io.after(1, { type: 'boot' }), boot: send('item') });
  expect(follow(changing(broken, { a: booting }), saved(broken)).parting.movesApplied).toBe(3);
  const b = reactor({ heard: [] }, { entry: ({ heard }, _, { n }) => heard.push(n) });
  for (const actors of [{ a: booting }, { a: reactor({}, { start: send('entry') }), b }])
    expect(follow(changing(broken, actors), saved(broken)).violation.property).toBe('in order');
});

test('a mend of the network alone is no longer a violation', () => {
  expect(follow({ ...broken, network: { order: 'fifo' } }, saved(broken)).violation).toBeUndefined();
  const gapless = always('no gap', (world) => heard(world).every((n, at) => n === at + 1));
  const reliable = stream(2, { properties: [gapless], network: { order: 'fifo' } });
  const lossy = { ...reliable, network: { order: 'fifo', lossy: true } };
  expect(follow(reliable, saved(lossy)).parting.text).toContain('no longer allows the move of step 1');
  expect(replay(reliable, saved(lossy)).violation.property).toBe('no gap');
});

describe.each([
  ['deadlock', []],
  ['liveness', [eventually('answered', (world) => world.actor('client').done)]],
])('a run that ended in %s is left to settle', (kind, properties) => {
  const rest = { network: { lossy: true }, properties };
  const run = saved(request(undefined, rest), kind === 'deadlock' ? { exhaustive: true } : { runs: 100 });

  test('so a retry mends it', () => {
    expect(run.violation.kind).toBe(kind);
    expect(follow(request({ patient: true }, rest), run).violation).toBeUndefined();
  });

  test('and a timer that does nothing does not', () => {
    const start = (_, io) => (io.after(9, { type: 'idle' }), io.send('server', { type: 'ask' }));
    const client = reactor({}, { start, idle() {}, answer() {} }, { awaited: true });
    expect(follow(changing(request(undefined, rest), { client }), run).violation.kind).toBe(kind);
  });
});

test('commands follow a file when asked, and list the moves that they leave out', async () => {
  const from = (path) => JSON.stringify(new URL(path, import.meta.url).pathname);
  const protocol = (count) => `import { stream, heard } from ${from('systems.ts')};
    export default stream(${count}, { properties: [{ kind: 'always', name: 'few', test: (world) => heard(world).length < 3 }] });`;
  const path = folderWith({ 'three.ts': protocol(3), 'two.ts': protocol(2) });
  await swapmeet(['check', path('three.ts'), '--exhaustive', '--out', path('run.json')]);
  const text = readFileSync(path('run.json'), 'utf8');
  expect(JSON.parse(text).transcript).toContain('a → b: item n=3');
  writeFileSync(path('run.json'), text.replace('three.ts', 'two.ts'));
  for (const command of ['replay', 'export']) {
    expect((await swapmeet([command, path('run.json')])).status).toBe(2);
    const { status, stdout, stderr } = await swapmeet([command, path('run.json'), '--follow']);
    expect(status).toBe(0);
    expect(stdout + stderr).toMatch(
      /followed 3 of the 4 saved moves[^]*differs in a context[^]*no longer apply.*\n +3 {2}deliver a → b: item/,
    );
  }
  expect((await swapmeet(['export', 'ping-pong', '--follow'])).stderr).toContain(
    'applies only to a saved run',
  );
});
