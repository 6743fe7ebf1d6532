import { expect, test } from 'vitest';
import { gmsScenario } from '../../../specs/gms/index.ts';
import { runScenario } from '../../../src/index.ts';
import { swapmeet } from '../../support/cli.ts';
import { folderWith } from '../../support/folder.ts';
import { timelineOf } from '../../support/timeline.ts';

/** Each request reads pages of its own, after a seek of 12.5 ms. */
function traceOf(requests) {
  const rows = requests.map(
    ({ ms, pages = 1, host = 'a' }, index) => `${ms * 1000},${host},R,${index * 2 ** 26},${pages * 4096}`,
  );
  return folderWith({ 't.csv': ['time_us,host,op,offset,size', ...rows].join('\n') })('t.csv');
}
const every = (gapMs, count, fromMs = 0, host = 'a') =>
  Array.from({ length: count }, (_, index) => ({ ms: fromMs + index * gapMs, host }));

function run(requests, settings = {}) {
  const all = { trace: traceOf(requests), frames: 16, policy: 'none', invariants: true, ...settings };
  const result = runScenario(gmsScenario(), all);
  return { ...result, said: result.notes.filter((note) => note.startsWith('under none')).join() };
}

/** The last of these begins after 100 seeks and references, and was due after 100 ms. */
const burst = every(1, 101);
const burstLag = expect.closeTo(100 * 0.012501 - 0.1, 5);

test('a replay that falls behind says by how much', () => {
  expect(run(burst)).toMatchObject({
    traceSeconds: 0.1,
    maxLagSeconds: burstLag,
    finalLagSeconds: burstLag,
    said: expect.stringMatching(/fell behind .* by up to 1\.15 s, and was 1\.15 s behind .* lasts 100 ms/),
  });
});

test('so does one that catches up', () => {
  expect(run([...burst, { ms: 600_000 }])).toMatchObject({
    maxLagSeconds: burstLag,
    finalLagSeconds: 0,
    said: expect.stringMatching(/by up to 1\.15 s, and caught up/),
  });
});

test.each([
  ['one request', every(0, 1)],
  ['a last request that outlasts the trace', [...every(20, 3), { ms: 60, pages: 200 }]],
  ['requests that share a coarse time', [...every(0, 40), ...every(0, 40, 1000)]],
  ['times out of order', [{ ms: 0 }, { ms: 5000 }, { ms: 100 }, { ms: 6000 }]],
])('there is no lag with %s', (_, requests) => {
  expect(run(requests)).toMatchObject({ maxLagSeconds: 0, finalLagSeconds: 0, said: '' });
});

test('a brief wait is in the numbers alone', () => {
  expect(run([...every(1000, 10), { ms: 9001 }])).toMatchObject({ maxLagSeconds: 0.011501, said: '' });
});

test('a long wait for all that comes at the last time is stated', () => {
  expect(run([{ ms: 0 }, ...every(0, 100, 1000)]).said).toMatch(/at its last time, 1 s, took 1\.25 s/);
});

test('a lag in the warm-up counts only where it delays the start of the run time', () => {
  const requests = [...burst, ...every(1000, 3, 5000)];
  expect(run(requests, { warmupReferences: 101 }).maxLagSeconds).toEqual(burstLag);
  expect(run(requests, { warmupReferences: 102 })).toMatchObject({ maxLagSeconds: 0, said: '' });
});

test('the node that falls behind is named, also if another ends later', () => {
  const requests = [...every(1000, 10, 0, 'a'), ...every(1, 101, 0, 'b')].sort((a, b) => a.ms - b.ms);
  expect(run(requests, { perClient: true, shared: false })).toMatchObject({
    traceSeconds: 9,
    finalLagSeconds: burstLag,
    said: expect.stringContaining('on 1 of 2 nodes (most on n1)'),
  });
});

test('a crash does not wipe out the lag', () => {
  const timeline = timelineOf(['3s crash n0', '4s restart n0']);
  expect(run([...burst, ...every(1000, 3, 9000)], { timeline }).maxLagSeconds).toEqual(burstLag);
});

test('a run that is not paced has no lag', () => {
  const none = { traceSeconds: null, maxLagSeconds: null, finalLagSeconds: null, said: '' };
  expect(run(burst, { paced: false })).toMatchObject(none);
});

test.each([
  [burst, true],
  [every(1000, 5), false],
])('a paced comparison has no speed-up, and its advice gives one: case %#', async (requests, isBehind) => {
  const command = ['run', '--trace', traceOf(requests), '--frames', '16', '--compare', 'policy=none,gms'];
  const { stdout } = await swapmeet(command);
  expect([stdout.includes('Speed-up'), stdout.includes('behind')]).toEqual([false, isBehind]);
  const advised = await swapmeet([...command, stdout.match(/add\s+(--\S+)/)[1]]);
  expect(advised.stdout).toMatch(/Speed-up[^]*\ngms .* 0\.99\d+ /);
});
