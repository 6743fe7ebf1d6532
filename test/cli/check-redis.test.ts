// A campaign has the same outcome on Redis workers as here, and leaves nothing behind.
import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { emptyTally } from '../../src/check/generated/batch.ts';
import { performBatch, tallyIn } from '../../src/cli/check-job.ts';
import { toJson } from '../../src/kernel/json.ts';
import { version } from '../../src/version.ts';
import { start } from '../support/built.ts';
import { shippedCatalog, swapmeet } from '../support/cli.ts';
import { folderWith } from '../support/folder.ts';
import { lacksRedis, startRedis, until } from '../support/redis.ts';

const mine = `
  import { always, InputError } from 'swapmeet';
  import { catalog } from 'swapmeet/catalog';
  const commit = await catalog.specs['two-phase-commit']();
  export default { ...commit, system(parameters, seed) {
    if (parameters.managers === 7) throw new InputError('seven is too many');
    const system = commit.system(parameters, seed);
    const unlucky = always('is lucky', (world) => seed % 150 !== 0 || world.actors.length < 3);
    return parameters.liveness ? { ...system, properties: [unlucky] } : system;
  } };`;

test.skipIf(lacksRedis)('campaigns on Redis', async () => {
  const at = folderWith({
    'mine.ts': mine,
    'other.ts': `${mine} // changed`,
    'mine.yaml': 'scenario: mine.ts\nseed: 4\nparameters: { liveness: true }',
  });
  const url = await startRedis(at());
  const redis = new Redis(url);
  onTestFinished(() => redis.disconnect());
  const leftovers = async () => redis.keys('*check-*');
  const check = (...words) => start(['check', ...words], at()).ended;

  const interrupted = start(['check', 'ping-pong', '--redis', url], at());
  await until(async () => (await leftovers()).length > 1);
  interrupted.child.kill('SIGINT');
  expect(await interrupted.ended).toMatchObject({ status: 130, stdout: '' });
  expect(await leftovers()).toEqual([]);

  start(['worker', 'mine.ts', '--redis', url, '--workers', '1'], at());
  const failing = check('mine.yaml', '--json', '--redis', url);

  const unserved = start(['check', 'other.ts', '--redis', url], at());

  // These share the worker with that campaign.
  const shipped = 'check two-phase-commit --runs 120 --seed 9 --json'.split(' ');
  expect((await swapmeet([...shipped, '--redis', url])).json()).toEqual((await swapmeet(shipped)).json());
  const timed = await swapmeet(['check', 'ping-pong', '--max-time', '200ms', '--json', '--redis', url]);
  const repeated = await swapmeet(['check', 'ping-pong', '--runs', `${timed.json().runs}`, '--json']);
  expect(timed.json()).toEqual(repeated.json());
  expect(await check('mine.ts', '--managers', '7', '--redis', url)).toMatchObject({
    status: 2,
    stderr: 'seven is too many\n',
  });
  await until(() => unserved.output.stderr.includes('has not been given this version'));
  unserved.child.kill('SIGINT');
  expect((await unserved.ended).status).toBe(130);

  const [here, there] = await Promise.all([check('mine.yaml', '--json', '--workers', '1'), failing]);
  expect(here.json().runs).toBeGreaterThan(50);
  expect([there.status, there.json()]).toEqual([1, here.json()]);
  await until(async () => (await leftovers()).length === 0);
});

const batch = { from: 0, to: 2, reached: new Set<string>() };
const job = {
  version,
  scenario: { shelf: 'specs', name: 'ping-pong' },
  settings: '{}',
  files: {},
  seed: 1,
  batch: toJson(batch),
};
const site = { catalogUrl: shippedCatalog, folders: [] };

test.each([
  [{ version: '0.0.0' }, 'The job needs swapmeet 0.0.0'],
  [{ batch: '{' }, 'not one of a campaign'],
  [{ batch: toJson({ ...batch, to: 1e9 }) }, 'not one of a campaign'],
  [{ scenario: { file: 'mine.ts' } }, 'not one of a campaign'],
])('a worker refuses a job with %j', (change, message) =>
  expect(performBatch({ job: { ...job, ...change }, site })).rejects.toThrow(message),
);

test('a campaign takes only the tally of its batch', async () => {
  const tally = tallyIn(await performBatch({ job, site }), batch);
  expect(tally.counts.runs).toBe(2);
  for (const wrong of [emptyTally(), { ...tally, reached: [] }, { ...tally, counts: { runs: 2 } }])
    expect(() => tallyIn({ tally: toJson(wrong) }, batch)).toThrow('not the tally of runs 1 to 2');
});
