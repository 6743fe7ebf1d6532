import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { onTestFinished, vi } from 'vitest';

export const until = (condition: () => unknown) => vi.waitUntil(condition, { timeout: 60_000 });

export async function startRedis(folder: string) {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await new Promise((closed) => probe.close(closed));
  const server = spawn('redis-server', [
    '--bind',
    '127.0.0.1',
    '--port',
    `${port}`,
    '--save',
    '',
    '--dir',
    folder,
  ]);
  onTestFinished(() => void server.kill('SIGKILL'));
  let log = '';
  server.stdout.on('data', (text) => (log += text));
  await until(() => log.includes('Ready to accept connections'));
  return `redis://127.0.0.1:${port}`;
}

export const lacksRedis =
  !process.env.SWAPMEET_REQUIRE_TOOLS && spawnSync('redis-server', ['--version']).status !== 0;
