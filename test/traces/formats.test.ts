import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { oracleGeneral, pagesOf, read, samples, traceOf } from './files.ts';

const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const spellings: Record<string, (text: string) => string | Buffer> = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': (text) => utf16(`\ufeff${text}`),
  'big-endian UTF-16 without a mark': (text) => utf16(text).swap16(),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  semicolons: (text) => text.replace(/,|(?<=\S) +/g, ';'),
  tabs: (text) => text.replace(/,| +/g, '\t'),
  capitals: (text) => text.toUpperCase(),
  'small letters': (text) => text.toLowerCase(),
  'blank lines and comments': (text) => `# a, b\n${text.replaceAll('\n', '\n\n \t\n# note\n// note\n')}`,
  'a title': (text) => `Page trace of run 12, second try\n\n${text}`,
  'a title with the words of a header': (text) => `Address trace\n${text}`,
  'no final newline': (text) => text.trimEnd(),
  gzip: (text) => gzipSync(text),
};

describe.each(Object.entries(samples))('%s', (format, text) => {
  it('is recognised and read', () => {
    const trace = traceOf(text);
    const references = [...trace];
    const { hasWrites, hasTimes } = trace.description;
    expect(trace.description.format).toBe(format);
    expect(references.map(({ page }) => page)).toEqual([1, 10, 1]);
    expect(references.map(({ write }) => write)).toEqual([false, !['id', 'arc'].includes(format), false]);
    expect(hasWrites).toBe(references[1].write);
    expect(references[2].atSeconds).toBe(hasTimes ? 1 : undefined);
    expect(read(text, { format })).toEqual(references);
  });

  it('reads the same however it is spelt', () => {
    for (const [name, respell] of Object.entries(spellings))
      expect(read(respell(text)), name).toEqual(read(text));
  });

  it('reports a bad line with its number', () => {
    const line = text.split('\n').length;
    expect(() => read(`${text}banana\n`)).toThrow(new RegExp(`\\.trace:${line}: .*banana`));
  });
});

describe('pages', () => {
  it('covers every page that a request overlaps, and none for size 0', () => {
    expect(pagesOf('offset,size\n4095,2\n8192,0\n8192,8193\n')).toEqual([0, 1, 2, 3, 4]);
    expect(pagesOf('offset,size\n4095,2\n8192,8193\n', { pageSize: 8192 })).toEqual([0, 1, 2]);
    expect(pagesOf('lba,sectors\n3,2\n', { sectorSize: 4096 })).toEqual([3, 4]);
  });

  it('keeps ids above 2^53 apart, and neighbours together', () => {
    const ids = [2n ** 53n, 2n ** 53n + 1n, 2n ** 64n - 1n, 2n ** 53n];
    for (const content of [ids.join('\n'), oracleGeneral(ids)]) {
      const [a, b, c, again] = pagesOf(content);
      expect([b - a, again]).toEqual([1, a]);
      expect(new Set([a, b, c]).size).toBe(3);
      expect(c).toBeLessThan(2 ** 30);
    }
  });

  it('follows a run across 2^53 and across extents', () => {
    const start = 2n ** 53n - 600n;
    const run = pagesOf(`${start} 1200 0 0\n${start + 1199n} 1 0 0\n`);
    expect(new Set(run).size).toBe(1200);
    expect(run[1200]).toBe(run[1199]);
  });

  it("reads NumPy's whole numbers", () => {
    expect(pagesOf('0.000000000000000000e+00\n1.234567000000000000e+06\n')).toEqual([0, 1234567]);
  });

  it('rounds kernel addresses exactly', () => {
    const [a, b, c] = pagesOf('ffffffff81000000 R\nffffffff81000fff R\nffffffff81001000 R\n');
    expect([b - a, c - a]).toEqual([0, 1]);
  });

  it('takes strings as ids, exactly and without neighbours', () => {
    const [a, b, c, again] = pagesOf('user:1\nUSER:1\n//cdn/x\nuser:1\n');
    expect([b - a, c - b, again]).toEqual([2, 2, a]);
    expect(new Set(pagesOf('7\n007\nx\n7\n', { format: 'key' })).size).toBe(3);
    expect(new Set(pagesOf('id,size\n"a,b",9\n"a,c",9\n')).size).toBe(2);
  });

  it('gives each host its own disks, but shares files', () => {
    const rows = 'a,0,0\nb,0,0\nA,1,0\nA,0,0\n';
    expect(traceOf(`host,disk,page\n${rows}`).summary()).toMatchObject({
      distinctPages: 3,
      hosts: ['a', 'b'],
    });
    expect(traceOf(`host,file,page\n${rows}`).summary().distinctPages).toBe(2);
  });
});

describe('times', () => {
  const times = (text: string, options = {}) => read(text, options).map(({ atSeconds }) => atSeconds);

  it('are exact above 2^53', () => expect(times(samples.msr)).toEqual([0, 1e-7, 1]));

  it.each([
    ['time (ms),page\n5,1\n2005,1\n', {}],
    ['time,page\n1700000000000000,1\n1700000002000000,1\n', {}],
    ['time,page\n5,1\n2005,1\n', { timeUnit: 'ms' }],
    ['time;page\n0,5;1\n2,5;1\n', {}],
    ['time,page\n2024-01-31T23:59:59Z,1\n2024-02-01 01:00:01+01:00,1\n', {}],
    ['time,page\n2024-01-31 23:59:59 UTC,1\n2024-01-31 19:00:01-05,1\n', {}],
    ['time,page\n2024-02-01,1\n2024-02-01T05:30:02+0530,1\n', {}],
  ])('are two seconds apart in %j', (text, options) => expect(times(text, options)).toEqual([0, 2]));

  it('say when their unit was assumed', () => {
    expect(traceOf('time,page\n1,1\n').description.notes.join()).toContain('--time-unit');
  });
});

describe('columns', () => {
  it.each([
    ['x,9,put\ny,4,get\n', 'page=2,op=3'],
    ['who,blob,verb\nx,9,put\ny,4,get\n', 'page=2,op=3'],
    ['My log\nwho;Blob;verb\nx;9;put\ny;4;get\n', { page: 'blob', op: 'verb' }],
    ['page,lba,op\n9,1,w\n4,1,r\n', 'page=page'],
    ['page,is_write,time\n9,1,soon\n4,0,later\n', 'time=none'],
  ])('are mapped in %j', (text, columns) => {
    expect(read(text, { columns })).toMatchObject([
      { page: 9, write: true },
      { page: 4, write: false },
    ]);
  });

  it.each([
    ['# page,time\n9,0\n4,1\n', undefined],
    ['# Run 7\n#time\tpage\n5\t9\n6\t4\n', undefined],
    ['% who blob\n5 9\n6 4\n', 'page=blob'],
    ['# time page\n0.000000000000000000e+00 9.000000000000000000e+00\n5.0e-01 4.0e+00\n', undefined],
  ])('may be named in a comment, as in %j', (text, columns) => {
    expect(pagesOf(text, { columns })).toEqual([9, 4]);
  });

  it('may repeat their header', () => expect(pagesOf('page,op\n1,r\npage,op\n2,r\n')).toEqual([1, 2]));

  it("keep Tencent's sectors under its header", () => {
    expect(pagesOf(`Timestamp,Offset,Size,IOType,VolumeID\n${samples.tencent}`)).toEqual([1, 10, 1]);
  });
});

describe('doubt', () => {
  it.each([
    ['0x1000\n0x2000\n', '--format address', { format: 'address' }, [1, 2]],
    ['1 R\n2 W\n', '--columns page=1', { columns: 'page=1,op=2' }, [1, 2]],
    ['1 R\n16 W\n', '--radix decimal', { radix: 'decimal', pageSize: 8 }, [0, 2]],
    ['address,op\n2000,r\n', '--radix hex', { radix: 'hex' }, [2]],
    ['1 1 7 4\n2 1 9 4\n', '--format arc', { format: 'arc' }, [1, 2]],
    ['page,op\n1,0\n2,1\n', '--write-ops', { writeOps: '1' }, [1, 2]],
    ['page,offset\n1,0\n', '--columns page=1', { columns: 'page=1' }, [1]],
    ['block,size\n8,512\n', 'sector=1', { columns: 'sector=1' }, [1]],
    ['5,6,7\n', '--columns', { columns: 'page=3' }, [7]],
  ])('about %j names %s, which settles it', (text, flag, options, pages) => {
    expect(() => read(text)).toThrow(flag);
    expect(pagesOf(text, options)).toEqual(pages);
  });
});
