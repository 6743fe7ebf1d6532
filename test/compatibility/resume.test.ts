import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { swapmeet } from '../support/cli.ts';
import { folderWith } from '../support/folder.ts';

test('a shard of version 1 is run again by its own command, to the same rows, and is kept', async () => {
  const old = readFileSync(new URL('sweep-v1-shard-1.jsonl', import.meta.url), 'utf8');
  const path = folderWith({ part: old })('part');
  const flags = '--requests 200 --vary servers=1,2 --replications 2 --shard 1/2 --workers 1 --json';
  const { status, stderr, json } = await swapmeet(['sweep', 'queueing', ...flags.split(' '), '--save', path]);
  expect([status, stderr]).toEqual([0, expect.stringContaining('its runs are repeated')]);
  expect(json().rows[0].digests).toEqual(['25c6cfbdb0cfad6f', 'b90d57251ba67eca']);
  expect(readFileSync(`${path}.7cf8873095727d62`, 'utf8')).toBe(old);
});
