import { execFileSync } from 'node:child_process';
import { appendFileSync, existsSync, readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { hashFile } from '../../src/traces/input.ts';
import { LineReader, spaced } from '../../src/traces/lines.ts';
import { Scratch } from '../../src/traces/scratch.ts';
import { openTrace } from '../../src/traces/trace.ts';
import { fileOf, samples, traceOf } from './files.ts';

it('numbers pages alike on every pass, even on passes that overlap', () => {
  const trace = traceOf('b\na\nc\na\n');
  const early = trace[Symbol.iterator]();
  const first = early.next().value;
  const all = [...trace];
  expect([first, early.next().value]).toEqual(all.slice(0, 2));
  expect([...trace]).toEqual(all);
});

it('sums a trace up', () => {
  expect(traceOf('host,op,offset,size\na,w,0,8192\nb,r,0,1\nb,r,0,0\n').summary()).toEqual({
    records: 3,
    spanSeconds: 0,
    notes: [],
    references: 3,
    distinctPages: 2,
    footprintBytes: 8192,
    writes: 2,
    hosts: ['a', 'b'],
  });
});

it('gives each host its own references', () => {
  const rows = Array.from({ length: 2000 }, (_, n) => `${n},h${(n * n) % 5},${'rw'[n % 2]},${n * 999},5000`);
  const trace = traceOf(['time,host,op,offset,size', '0,idle,r,0,0', ...rows].join('\n'));
  const all = [...trace];
  expect(trace.byHost().map((stream) => [...stream])).toEqual(
    [0, 1, 2, 3].map((host) => all.filter((reference) => reference.host === host)),
  );
});

it('counts lines alike wherever the chunks end', () => {
  const bytes = Buffer.from('a b\r\n\r\nc\rd\n\ne');
  for (let cut = 0; cut <= bytes.length; cut++) {
    const lines = new LineReader('f', [bytes.subarray(0, cut), bytes.subarray(cut)].values(), spaced);
    const seen = [];
    while (lines.next()) seen.push(`${lines.lineNumber} ${lines.line()}`);
    expect(seen).toEqual(['1 a b', '3 c', '4 d', '6 e']);
  }
});

it.skipIf(!existsSync('/proc/self/fd'))('holds no descriptor for an abandoned pass', () => {
  const trace = traceOf(gzipSync('1\n'.repeat(100_000)));
  const before = readdirSync('/proc/self/fd').length;
  for (let pass = 0; pass < 50; pass++) trace[Symbol.iterator]().next();
  expect(readdirSync('/proc/self/fd').length).toBeLessThan(before + 10);
});

it('refuses a file that changes between passes', () => {
  const path = fileOf(samples.id);
  const trace = openTrace(path);
  appendFileSync(path, '4\n');
  expect(() => [...trace]).toThrow('changed while it was in use');
});

it('reads standard input more than once', { timeout: 30_000 }, () => {
  const script = `
    import { openTrace } from '${new URL('../../src/traces/trace.ts', import.meta.url)}';
    const trace = openTrace('-');
    console.log([trace, trace, openTrace('-')].map((pass) => [...pass].length).join());`;
  const output = execFileSync(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script], {
    input: '12345\n'.repeat(30_000),
  });
  expect(output.toString()).toBe('30000,30000,30000\n');
});

it('reads scratch bytes back across the edge of memory', () => {
  const scratch = new Scratch();
  scratch.append(Buffer.alloc(8 * 2 ** 20 - 2));
  scratch.append(Buffer.from('abcd'));
  scratch.append(Buffer.from('ef'));
  expect(scratch.read(8 * 2 ** 20 - 1, 99).toString()).toBe('bcdef');
  expect(scratch.read(8 * 2 ** 20 + 1, 2).toString()).toBe('de');
});

it('agrees with a published hash', () => {
  expect(hashFile(fileOf('abc'))).toMatch(/^ba7816bf8f01cfea/);
});
