import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { openContent } from '../../src/traces/content.ts';
import { pagesOf, traceOf } from './files.ts';

const stored = (name: string) => fileURLToPath(new URL(name, import.meta.url));
const hex = (...digits: string[]) => Buffer.from(digits.join(''), 'hex');

/** The lines 1 and 2, as each command packs them from a pipe. */
const packed = {
  zstd: '28b52ffd0458210000310a320a9147a739',
  'zstd --ultra -22': '28b52ffd0488210000310a320a9147a739',
  'zstd --long=31': '28b52ffd04a8210000310a320a9147a739',
  pzstd: '502a4d18040000001100000028b52ffd0458210000310a320a9147a739',
  xz: 'fd377a585a000004e6d6b4460200210116000000742fe5a3010003310a320a0066967033c5bab0e300011c046f2c9cc11fb6f37d010000000004595a',
  'xz -C none':
    'fd377a585a000000ff12d9410200210116000000742fe5a3010003310a320a000001140467a6450906729e7a010000000000595a',
  'xz -C crc32 -T2':
    'fd377a585a0000016922de3604c008042101160000000000000000004c41bc27010003310a320a006178e1690001200490556fb29042990d010000000001595a',
  'xz -C sha256':
    'fd377a585a00000ae1fb0ca10200210116000000742fe5a3010003310a320a00a6e2b7a040683432de03a18fd8a1939a2fdf82585b364bfc874bdd4095c4cae100013404c582c19c189b4b9a01000000000a595a',
  'xz --delta --lzma2':
    'fd377a585a000004e6d6b44602010301002101167920c4ee01000331d928d80066967033c5bab0e300011c046f2c9cc11fb6f37d010000000004595a',
  'xz --lzma2=dict=96M':
    'fd377a585a000004e6d6b446020021011d00000075a8e474010003310a320a0066967033c5bab0e300011c046f2c9cc11fb6f37d010000000004595a',
};

it.each(['zstd', 'zstd --ultra -22', 'pzstd', 'xz', 'xz -C none', 'xz -C crc32 -T2'] as const)(
  'reads what %s writes, and no shorter part of it',
  (command) => {
    const bytes = hex(packed[command]);
    expect(pagesOf(bytes)).toEqual([1, 2]);
    for (let length = 6; length < bytes.length; length += 3)
      expect(() => pagesOf(bytes.subarray(0, length))).toThrow(/cut off|empty/);
  },
);

it('reads past skippable frames and padding', () => {
  expect(pagesOf(hex(packed.zstd, '5f2a4d1802000000abcd', packed.zstd))).toEqual([1, 2, 1, 2]);
  expect(pagesOf(hex(packed.xz, '00'.repeat(5000), packed['xz -C none'], '00000000'))).toEqual([1, 2, 1, 2]);
});

it.each([
  [packed['zstd --long=31'], /limit of 128 MiB; unpack it with zstd -dc --long=31/],
  [packed['xz --lzma2=dict=96M'], /limit of 64 MiB; unpack it with xz -dc/],
  [packed['xz -C sha256'], /SHA-256.*xz -dc/],
  [packed['xz --delta --lzma2'], /delta filter.*xz -dc/],
  [packed.zstd + '330a', /other data follows/],
  [packed.xz + '330a'.repeat(8), /other data follows/],
  [packed.xz + '0000' + packed.xz, /damaged/],
  [
    '28b52ffd0458e10100fd377a585a000004e6d6b4460200210116000000742fe5a3010003310a320a0066967033c5bab0e300011c046f2c9cc11fb6f37d010000000004595a9ebc925b',
    /compressed twice/,
  ],
])('names what it cannot unpack (%#)', (digits, message) => {
  expect(() => pagesOf(hex(digits))).toThrow(message);
});

// The cubes, 105 MB of comments, and the cubes with a 7 for every hundredth, packed by `zstd -19 --long=27 --no-check`.
it('copies a match from 105 MB back', () => {
  const content = openContent(stored('far-match.zst'));
  const cubes = Array.from({ length: 3000 }, (_, index) => `${index ** 3 % 100_003}\n`);
  const end = cubes.map((line, index) => (index % 100 === 0 ? '7\n' : line)).join('');
  let [length, last] = [0, [] as Buffer[]];
  for (const chunk of { [Symbol.iterator]: content.bytes }) {
    length += chunk.length;
    last = [...last.slice(-1), chunk];
  }
  expect(length).toBe(cubes.join('').length + 105e6 + end.length);
  expect(Buffer.concat(last).subarray(-end.length).toString()).toBe(end);
});

it.each(['squares.zst', 'squares.xz'])('keeps overlapping passes over %s apart', (name) => {
  const trace = traceOf(Buffer.concat(Array(3).fill(readFileSync(stored(name)))));
  const [ahead, behind] = [trace[Symbol.iterator](), trace[Symbol.iterator]()];
  for (let skipped = 0; skipped < 4000; skipped++) ahead.next();
  const pairs = Array.from({ length: 5000 }, () => [behind.next().value.page, ahead.next().value.page]);
  expect(pairs).toEqual(pairs.map((_, at) => [at, at + 4000].map((index) => (index % 3000) ** 2 % 1009)));
});
