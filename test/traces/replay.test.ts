import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { defineScenario, memory, runScenario } from '../../src/index.ts';
import { swapmeet } from '../support/cli.ts';
import { fileOf } from './files.ts';

const run = (text: string, flags: string) =>
  swapmeet([
    'run',
    '--trace',
    fileOf(text),
    '--policy',
    'none',
    '--json',
    ...flags.split(' ').filter(Boolean),
  ]);

describe('a paced replay', () => {
  it('asks for the unit of relative times, and then keeps to them', async () => {
    const text = 'timestamp,page\n2000,1\n5002000,1\n';
    const refused = await run(text, '');
    expect(refused.status).toBe(2);
    expect(refused.stderr).toMatch(/last 5,000,000 s; give --time-unit .* or --no-paced/);
    expect((await run(text, '--time-unit us')).json().runSeconds).toBeCloseTo(5, 3);
    expect((await run(text, '--no-paced')).json().runSeconds).toBeLessThan(0.1);
  });

  it.each([
    [120, '10ns'],
    [20_000, '1us'],
  ])('of %i days names the tick that reaches so far', async (days, tick) => {
    const text = `time_s,page\n0,1\n${days * 86_400},1\n`;
    const { status, stderr } = await run(text, '');
    expect(status).toBe(2);
    expect(stderr).toContain(`spans ${days.toLocaleString('en-US')} days`);
    expect(stderr).toContain(`give --tick ${tick} `);
    expect((await run(text, `--tick ${tick}`)).json().runSeconds).toBeCloseTo(days * 86_400, 3);
    expect((await run(text, '--no-paced')).json()).toMatchObject({ references: 2, faults: 1 });
  });
});

it('deals records to nodes that share the pages', async () => {
  const text = '{"ids":[1,2]}\n{"ids":[3]}\n{"ids":[1,3]}\n';
  expect((await run(text, '--deal 2 --frames 4')).json()).toMatchObject({
    localHits: 1,
    diskFaults: 4,
    distinctPages: 3,
  });
  expect((await run(text, '--deal 2 --frames 4 --policy gms')).json()).toMatchObject({
    globalHits: 1,
    diskFaults: 3,
  });
  expect((await run(text, '--deal 2 --per-client')).stderr).toContain('not both');
});

describe('memory in bytes', () => {
  it.each([
    [
      '--frames 4GiB --idle 2x16GiB,1x1.5MB',
      '1 active node of 1,048,576 frames, 2 idle nodes of 4,194,304 frames, 1 idle node of 366 frames',
    ],
    ['--frames 1TB --page-size 160MB --idle 1x3', '1 active node of 6,250 frames, 1 idle node of 3 frames'],
    [
      '--frames 65kib --page-size 8192 --idle 1x0B',
      '1 active node of 8 frames, and no idle memory (see --idle)',
    ],
  ])('%s is rounded down to frames', async (flags, cluster) => {
    expect((await run('1\n', flags)).json().notes).toContain(cluster);
  });

  it('serves in a list of sizes, and within a structure', async () => {
    const trace = fileOf('1\n');
    const curve = await swapmeet(['curve', '--trace', trace, '--frames', '3,1MiB', '--json']);
    expect(curve.json().frames).toEqual([3, 256]);
    const nodes = await swapmeet([
      'run',
      '--nodes',
      `[{ frames: 8 KiB, trace: ${trace} }, { frames: 1MiB }]`,
      '--json',
    ]);
    expect(nodes.json().notes).toContain('1 active node of 2 frames, 1 idle node of 256 frames');
  });

  it.each([
    ['4G', 'write GiB for powers of 1024 or GB'],
    ['100B', 'less than a page of 4096 bytes'],
    ['1TiB', 'at most 16000000, not 268435456 (from "1TiB")'],
    ['1,5GiB', 'bytes such as'],
    ['1e3MB', 'bytes such as'],
    ['-4GiB', 'bytes such as'],
  ])('%s is refused', async (frames, message) => {
    expect(await run('1\n', `--frames ${frames}`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});

it.each([8, '32KiB'])('leaves a Map among the settings as it is, beside %j', (frames) => {
  const scenario = defineScenario({
    name: 'mine',
    parameters: { frames: memory(z.int()), weights: z.map(z.string(), z.int()) },
    system: (given) => ({ actors: {}, result: () => ({ total: given.frames * given.weights.get('a') }) }),
  });
  expect(runScenario(scenario, { frames, weights: new Map([['a', 2]]) }).total).toBe(16);
});
