/** Users keep files like those in this folder. Never edit one: a new version of a format adds its own. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import masterNotTold from '../../specs/broken/gms-master-not-told.ts';
import { parseRun, recordRun, replay, stepperOfRun } from '../../src/index.ts';
import { withActors } from '../support/actors.ts';
import { swapmeet } from '../support/cli.ts';
import { folderWith } from '../support/folder.ts';
import regions from './regions.ts';

vi.mock('../../src/version.ts', async (original) => ({ ...(await original()), version: '99.0.0' }));

const stored = (name: string) => join(import.meta.dirname, name);
const shards = [stored('sweep-v1-shard-1.jsonl'), stored('sweep-v1-shard-2.jsonl')];

test('a saved run of version 1 replays to its violation', async () => {
  const { status, stdout, json } = await swapmeet(['replay', stored('saved-run-v1.json'), '--json']);
  expect(status).toBe(1);
  expect(json()).toMatchObject({ ok: false, name: 'commit-on-majority', steps: 8 });
  expect(stdout).toContain('m1 committed and m3 aborted');
});

test('a YAML scenario of version 1 runs with its seed, parameters and timeline', async () => {
  expect((await swapmeet(['run', stored('scenario-v1.yaml'), '--json'])).json()).toMatchObject({
    scenario: 'placement',
    seed: 7,
    parameters: { machines: 3 },
    demandSeconds: 120,
    migrations: 1,
    revivals: 1,
  });
});

test('so does a JSON one', async () => {
  expect((await swapmeet(['run', stored('scenario-v1.json'), '--json'])).json()).toMatchObject({
    version: '99.0.0',
    seed: 3,
    parameters: { clients: 4, think: '2ms' },
    requests: 500,
  });
});

test('the shards of a sweep of version 1 merge under a later swapmeet', async () => {
  const { version, rows } = (await swapmeet(['merge', ...shards, '--json'])).json();
  expect(version).toBe('0.1.0');
  expect(rows.map(({ parameters, digests }) => [parameters, digests])).toEqual([
    [{ servers: 1 }, ['25c6cfbdb0cfad6f', 'b90d57251ba67eca']],
    [{ servers: 2 }, ['987a6e348bd281ba', '143212d4bac4b03d']],
  ]);
  expect(rows[0].results.meanResponseSeconds.mean).toBeCloseTo(0.0048789559, 10);
  expect(rows[1].results.meanResponseSeconds.mean).toBeCloseTo(0.0009311971, 10);
});

test('their reports carry a format version, and name the swapmeet that made the runs', async () => {
  const path = folderWith();
  const outs = ['json', 'csv', 'html'].flatMap((ending) => ['--out', path(`report.${ending}`)]);
  expect((await swapmeet(['merge', ...shards, '--json', ...outs])).json().formatVersion).toBe(1);
  const report = (ending: string) => readFileSync(path(`report.${ending}`), 'utf8');
  expect(JSON.parse(report('json'))).toMatchObject({ formatVersion: 1, provenance: { version: '0.1.0' } });
  expect(report('csv')).toMatch(/,swapmeet.formatVersion,swapmeet.version,.*\n.*,1,0\.1\.0,/);
  expect(report('html')).toContain('<meta name="swapmeet.formatVersion" content="1">');
});

test('a sweep of a later format is refused by name', async () => {
  const later = readFileSync(shards[0], 'utf8').replace('"formatVersion":1', '"formatVersion":2');
  const { status, stderr } = await swapmeet(['merge', folderWith({ later })('later')]);
  expect([status, stderr]).toEqual([2, expect.stringContaining('another version of the format')]);
});

test('a saved run with topics and a transcript replays as it was saved', async () => {
  const path = stored('saved-run-v1-transcript.json');
  const { status, json } = await swapmeet(['replay', path, '--json']);
  expect([status, json().parting]).toEqual([1, undefined]);
  expect(json().transcript).toBe(JSON.parse(readFileSync(path, 'utf8')).transcript);
});

test('a saved run that rests on the order of the document for parallel regions replays and steps so', async () => {
  const path = stored('saved-run-v1-regions.json');
  const { status, stderr, json } = await swapmeet(['replay', path, '--json']);
  expect([status, json().steps, json().parting]).toEqual([0, 4, undefined]);
  expect(stderr).toContain('in the order of the document');
  const run = parseRun(readFileSync(path, 'utf8'));
  expect(stepperOfRun(regions, run).world.actor('m').context.log).toBe('ab');
  expect(replay(regions, recordRun(regions, run, run.moves)).simulation.world.actor('m').context.log).toBe(
    'ba',
  );
});

test('a counterexample to a GMS that has since been mended opens, and says where it parts', async () => {
  const path = stored('saved-run-v1-gms.json');
  const { status, json } = await swapmeet(['replay', path, '--json']);
  expect([status, json().ok, json().parting.step]).toEqual([0, true, 8]);
  const exported = await swapmeet(['export', path]);
  expect([exported.status, exported.stderr]).toEqual([
    0,
    expect.stringContaining('step 8 is the first that differs'),
  ]);

  // When it was saved, a master also forgot its last view in a crash.
  const forgetful = (actor) => ({
    ...actor,
    recover: (context) => ({ ...actor.recover(context), oldView: 0 }),
  });
  const asSaved = withActors(masterNotTold, (actor) =>
    actor.machine.id === 'master' ? forgetful(actor) : actor,
  );
  const unmended = replay(asSaved, parseRun(readFileSync(path, 'utf8')));
  expect([unmended.parting, unmended.violation.kind]).toEqual([undefined, 'liveness']);
});
