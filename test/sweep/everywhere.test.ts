// One sweep gives the same rows however it is spread, and whatever is killed on the way.
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { queueing } from '../../specs/queueing/scenario.ts';
import { sweep } from '../../src/node.ts';
import { start } from '../support/built.ts';
import { swapmeet } from '../support/cli.ts';
import { folderWith } from '../support/folder.ts';
import { lacksRedis, startRedis, until } from '../support/redis.ts';

// With STALL set, the seventh run never ends, so that a kill always comes half-way.
const scenario = `
  import { writeFileSync } from 'node:fs';
  import { catalog } from 'swapmeet/catalog';
  const queueing = await catalog.scenarios.queueing();
  export default { ...queueing, system(parameters, seed) {
    if (process.env.STALL && parameters.clients === 20) {
      writeFileSync('stalled', '');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    }
    return queueing.system(parameters, seed);
  } };`;
const grid = '--requests 200 --vary clients=5,20 --vary think=1ms,5ms --replications 3 --json'.split(' ');
const { rows } = await sweep(queueing, {
  settings: { requests: 200 },
  vary: { clients: [5, 20], think: ['1ms', '5ms'] },
  replications: 3,
});

test('on two threads', async () => {
  const { json, status } = await start(['sweep', 'queueing', ...grid, '--workers', '2'], folderWith()())
    .ended;
  expect(status).toBe(0);
  expect(json().rows).toEqual(rows);
  expect(new Set(rows.flatMap(({ digests }) => digests)).size).toBe(12);
});

test('in shards of one thread each', async () => {
  const at = folderWith();
  await Promise.all(
    ['1/2', '2/2'].map(
      (shard) => start(['sweep', 'queueing', ...grid, '--workers', '1', '--shard', shard], at()).ended,
    ),
  );
  const files = readdirSync(at()).map((name) => at(name));
  expect((await swapmeet(['merge', ...files.toReversed(), '--json'])).json().rows).toEqual(rows);
  expect((await swapmeet(['merge', files[0]!])).status).toBe(2);
});

test('when it is interrupted and the same command is given again', async () => {
  const at = folderWith({ 'mine.ts': scenario });
  const words = ['sweep', 'mine.ts', ...grid, '--workers', '1'];
  const first = start(words, at(), { STALL: '1' });
  await until(() => existsSync(at('stalled')));
  first.child.kill('SIGINT');
  expect(await first.ended).toMatchObject({ status: 130, stdout: '' });
  const { json, stderr } = await start(words, at()).ended;
  expect(stderr).toContain('Resuming with 6 runs');
  expect(json().rows).toEqual(rows);
  expect(readdirSync(at('cache/swapmeet'))).toEqual([]);
});

test('every thread reads all of standard input, and a failed cell fails the command', async () => {
  const at = folderWith({
    'mine.ts': `
      import { z } from 'zod';
      import { defineScenario, filePath } from 'swapmeet';
      import { openTrace } from 'swapmeet/node';
      export default defineScenario({ name: 'mine', parameters: { trace: filePath(), n: z.int() }, system({ trace, n }) {
        if (n === 2) throw new Error('unlucky');
        const opened = openTrace(trace);
        return { actors: {}, result: () => ({ count: opened.summary().references, notes: [opened.description.name] }) };
      } });`,
  });
  const { child, ended } = start(
    'sweep mine.ts --trace - --vary n=1,2,3 --workers 2 --json'.split(' '),
    at(),
  );
  child.stdin.end('1\n2\n3\n');
  const { json, status } = await ended;
  const counted = { results: { count: { mean: 3 } } };
  expect(json()).toMatchObject({ notes: ['standard input'], rows: [counted, { error: 'unlucky' }, counted] });
  expect(status).toBe(1);
});

test.skipIf(lacksRedis)('on two Redis workers, after a third was killed half-way', async () => {
  const at = folderWith({ 'mine.ts': scenario });
  const url = await startRedis(at());
  const worker = (env = {}) => start(['worker', 'mine.ts', '--redis', url, '--workers', '1'], at(), env);
  const doomed = worker({ STALL: '1' });
  const sweeping = start(['sweep', 'mine.ts', ...grid, '--redis', url], at());
  await until(() => existsSync(at('stalled')));
  doomed.child.kill('SIGKILL');
  const others = [worker(), worker()];
  const { json, status } = await sweeping.ended;
  expect(status).toBe(0);
  expect(json().rows).toEqual(rows);
  for (const { child, output, ended } of others) {
    await until(() => output.stderr.includes('Waiting for jobs'));
    child.kill('SIGTERM');
    expect((await ended).status).toBe(0);
  }
});

test('a server that hangs up is bad input, and its password is not shown', async () => {
  const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  const { status, stderr } = await swapmeet(['worker', '--redis', `redis://:secret@127.0.0.1:${port}`]);
  expect(status).toBe(2);
  expect(stderr).toContain(`Cannot reach Redis at 127.0.0.1:${port}`);
  expect(stderr).not.toContain('secret');
});
