import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { openJobLog } from '../../src/traces/job-log.ts';
import { openTrace } from '../../src/traces/trace.ts';
import { fileOf, jobLine, oracleGeneral, otherSamples, pagesOf, read, samples, traceOf } from './files.ts';

const squares = Array.from({ length: 3000 }, (_, index) => (index * index) % 1009);
const gzip = gzipSync(`${squares.join('\n')}\n`);
/** The same lines, packed by `zstd -19`. */
const zstd = readFileSync(new URL('squares.zst', import.meta.url));
const hex = (digits: string) => Buffer.from(digits, 'hex');

describe('refusals', () => {
  it.each<[string, string | Buffer, RegExp]>([
    ['an empty file', '', /empty/],
    ['an empty gzip', gzipSync(''), /empty/],
    ['only comments', '# a\n\n==1== b\n', /no records/],
    ['only a header', 'page,op\n', /no records/],
    ['only empty requests', 'offset,size\n0,0\n', /no record refers/],
    ['prose', 'Dear reader, this\nis not a trace at all\n', /no known format.*--format/],
    ['one word', 'garbage\n', /--format key/],
    ['a damaged first id', '12x\n1\n2\n', /:1: "12x"/],
    ['a negative id', '-1\n1\n2\n', /:1: "-1"/],
    ['a damaged first address', `zzzz R\n${samples.hexaddr}`, /:1: "zzzz"/],
    ['a damaged first operation', `0041f7a0 X\n${samples.hexaddr}`, /:1: "X"/],
    ['a damaged first time', `NaN,web,0,Read,0,512,9\n${samples.msr}`, /:1: "NaN"/],
    ['a spoilt cell', 'page,op\n1,r\n#N/A,r\n', /:3: "#N\/A"/],
    ['a line cut short', `${samples.hexaddr}0000`, /:4: "0000" has 1 field/],
    ['a row without a used field', 'page,op\n1,r\n2\n3,r\n', /:3: .*1 field, not 2/],
    ['a last row cut short', 'offset,size,wait\n0,4096,7\n0,4096,7\n8192,40', /:4: .*2 fields/],
    ['thousands separators', '0;1.657.728;8192;R;0,5\n', /thousands/],
    ['terminal controls', '1\n\x1b[2J\n2\n', /:2: "\\u001b\[2J"/],
    ['a long line', `1\n${'9'.repeat(200_000)}\n`, /:2: .*limit of 65,536 bytes/],
    ['too many columns', '1 '.repeat(5000), /limit of 4,096/],
    ['a huge request', 'offset,size\n0,99999999999999999\n', /:2: .*limit of 4,194,304/],
    [
      'too many hosts',
      `host,page\n${Array.from({ length: 65_537 }, (_, n) => `h${n},1`).join('\n')}`,
      /65,536/,
    ],
    ['zeros', Buffer.alloc(480), /not text/],
    ['half a binary record', oracleGeneral([1n, 2n]).subarray(0, 30), /record 2: cut off/],
    ['half a UTF-16 character', Buffer.from('\ufeff1\n2\n', 'utf16le').subarray(0, 9), /cut off/],
    ['xz', hex('fd377a585a000004'), /xz/],
    ['bzip2', hex('425a6839314159265359'), /bzip2/],
    ['zip', hex('504b03041400'), /zip/],
    ['gzip twice', gzipSync(gzip), /twice/],
    ['a vast zstd window', hex('28b52ffd00a8010000'), /window/],
    ['an address, an operation and a cycle', '0x7f001000 READ 10\n0x7f002000 WRITE 20\n', /--columns/],
    ['a rounded id', 'page\n5\n1.23457e+06\n', /:3: .*may have been rounded/],
    ['an id that a double cannot hold', 'page\n5\n9.007199254740993000e+15\n', /:3: .*rounded/],
    ['a fraction of a page', 'page\n5\n1.250000e+01\n', /:3: /],
    ['a comment that is no header', '# the page of each request\n5,6,7\n', /:2: .*no known format/],
    ['ids on one line', '7 0 1 2 0 3 0 4 2 3\n', /a line of its own/],
    ['JSON over several lines', '{\n  "page": 1\n}\n', /one object on each line/],
    ['a JSON list of objects', '[\n{"ids": [\n1,\n2,\n3\n]}\n]\n', /one object on each line/],
    ['JSON that is cut off', '{"page":1}\n{"page":2', /:2: .*no whole object/],
    ['JSON without a used field', '{"page":1}\n{"pgae":2}\n', /:2: "page" is missing/],
    ['a list within a list', '{"ids":[1]}\n'.repeat(20) + '{"ids":[[1]]}\n', /:21: /],
    ['a countless repeat', 'key,repeats\na,99999999\n', /:2: .*limit of 4,194,304/],
    [
      'an end before its start',
      'offset,end\n'.concat('0,4096\n'.repeat(20), '8192,0\n'),
      /:22: "0" is not the end/,
    ],
    ["blktrace's own data", hex(`07746165${'00'.repeat(40)}01010101`), /blkparse/],
    ['a first iolog', 'fio version 1 iolog\n0,0,4096\n', /versions 2 and 3/],
    ["Slurm's jobs", 'JobID|Submit|Elapsed\n7|2025-03-01T08:00:00|00:01:00\n', /run placement/],
    ['a JSON list', '[1, 2, 3]\n', /JSON/],
    ['a web page', '<!DOCTYPE html>\n<html>\n<title>Not Found</title>\n', /web page/],
    ['an LFS pointer', 'version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 9\n', /lfs pull/],
    ['a job log', jobLine(1, 0, 5, 1), /job log/],
  ])('%s', (_, content, message) => {
    expect(() => read(content)).toThrow(InputError);
    expect(() => read(content)).toThrow(message);
  });

  it('name the file or the flag', () => {
    expect(() => openTrace('missing.trace')).toThrow('missing.trace: no such file');
    expect(() => openTrace(tmpdir())).toThrow('is a folder');
    expect(() => read('1\n', { pageSize: 0 })).toThrow('--page-size');
    expect(() => read('1\n', { format: 'lirz' })).toThrow(/--format.*lackey/);
    expect(() => read('1\n', { format: 'msr' })).toThrow(/:1: .*read as msr/);
    expect(() => read('a,b\n1,2\n', { columns: 'page=c' })).toThrow('the columns are "a", "b"');
    expect(() => read('1,2\n', { columns: 'pgae=1' })).toThrow('the roles are page');
  });
});

describe.each([
  ['gzip', gzip],
  ['zstd', zstd],
  ['xz', readFileSync(new URL('squares.xz', import.meta.url))],
])('%s', (compression, packed) => {
  it('is read, in one member or several', () => {
    expect(traceOf(packed).description.compression).toBe(compression);
    expect(pagesOf(Buffer.concat([packed, packed]))).toEqual([...squares, ...squares]);
  });

  it('is refused when cut off', () => {
    for (const length of [
      5,
      20,
      packed.length >> 1,
      packed.length - 8,
      packed.length - 4,
      packed.length - 1,
    ]) {
      expect(() => read(packed.subarray(0, length)), `at ${length}`).toThrow('cut off or damaged');
    }
  });

  it('never gives other pages when a bit is flipped', () => {
    const flips = fc.property(fc.nat(packed.length * 8 - 1), (bit) => {
      const damaged = Buffer.from(packed);
      damaged[bit >> 3] ^= 1 << (bit & 7);
      const pages = unlessRefused(() => pagesOf(damaged));
      return pages === undefined || pages.join() === squares.join();
    });
    fc.assert(flips, { seed: 1, numRuns: 150 });
  });
});

function unlessRefused<T>(action: () => T) {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

describe('mutated files', () => {
  const pieces = [...'\n\r\0,;\t" #-.0x\xff', '', '99999999999999999999', '1e999', 'page', 'NaN'];
  const edit = fc.record({
    at: fc.nat(4000),
    remove: fc.constantFrom(0, 0, 1, 2, 9, Infinity),
    insert: fc.oneof(
      fc.constantFrom(...pieces).map((piece) => Buffer.from(piece, 'latin1')),
      fc.uint8Array({ maxLength: 3 }),
    ),
  });
  const mutated = (originals: (string | Buffer)[]) =>
    fc
      .tuple(fc.constantFrom(...originals), fc.array(edit, { minLength: 1, maxLength: 4 }))
      .map(([original, edits]) =>
        edits.reduce((bytes, { at, remove, insert }) => {
          const start = at % (bytes.length + 1);
          return Buffer.concat([bytes.subarray(0, start), insert, bytes.subarray(start + remove)]);
        }, Buffer.from(original)),
      );
  const runs = { seed: 5, numRuns: Number(process.env.MUTATIONS ?? 1000) };

  it('give a sound trace or a clear error', { timeout: runs.numRuns * 30 }, () => {
    const binary = [gzip, zstd, oracleGeneral([1n, 2n ** 60n]), Buffer.from(samples.csv, 'utf16le')];
    const options = fc.constantFrom(
      {},
      {},
      {},
      { format: 'csv' },
      { format: 'lackey' },
      { columns: 'key=1,time=2' },
    );
    const sound = fc.property(
      mutated([...Object.values(samples), ...Object.values(otherSamples), ...binary]),
      options,
      (bytes, chosen) => {
        unlessRefused(() => {
          const trace = traceOf(bytes, chosen);
          let count = 0;
          for (const { page, atSeconds = 0 } of trace) {
            if (!(Number.isSafeInteger(page) && page >= 0 && atSeconds >= 0))
              expect.fail(`${page} at ${atSeconds}`);
            count++;
          }
          expect(count).toBeGreaterThan(0);
          expect(trace.summary().references).toBe(count);
        });
      },
    );
    fc.assert(sound, runs);
  });

  it('give sound jobs or a clear error', () => {
    const sound = fc.property(mutated([`; log\n${jobLine(1, 0, 5, 2)}${jobLine(2, 7, 1, -1, 4)}`]), (bytes) =>
      (unlessRefused(() => [...openJobLog(fileOf(bytes))]) ?? []).every(
        (job) => job.runSeconds > 0 && job.submitSeconds >= 0 && job.processors >= 1,
      ),
    );
    fc.assert(sound, { ...runs, numRuns: 300 });
  });
});
