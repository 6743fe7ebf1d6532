import { expect, test } from 'vitest';
import { swapmeet } from '../support/cli.ts';

test.each([
  ['gms --tick 1d', 'must be at most 1ms'],
  ['gms --frames 8 --compute 1000d', 'virtual time overflows'],
  ['placement --mean-demand 1us', 'about 9e+10 processes would arrive'],
  ['file-caching --interarrival 1us', 'about 2e+10 processes would arrive'],
])('run %s exits with 2, and shows no stack', async (line, message) => {
  const { status, stderr } = await swapmeet(['run', ...line.split(' ')]);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(status).toBe(2);
});

test('a timed run of ping-pong ends once a counter passes the maximum', async () => {
  expect((await swapmeet(['run', 'ping-pong', '--max', '3', '--json'])).json().hits).toBe(7);
});

test('a check that fails only for want of runs says so', async () => {
  const { status, stdout } = await swapmeet(['check', 'two-phase-commit', '--managers', '9', '--runs', '1']);
  expect(stdout).toContain('No property was violated');
  expect(status).toBe(1);
});
