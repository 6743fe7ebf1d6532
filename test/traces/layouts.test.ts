import { describe, expect, it } from 'vitest';
import { otherSamples, pagesOf, read, samples, traceOf } from './files.ts';
import { expected, fileFrom, found, requests, type Request } from './requests.ts';

const one = () => 1;
const times = ({ index }: Request) => 1 + (index % 3);
const notesOf = (text: string, options = {}) => traceOf(text, options).summary().notes.join('\n');

describe('a table is read right with no flag', () => {
  it.each<[string, (request: Request) => unknown[], Parameters<typeof expected>[0]?]>([
    ['dev,rw_flag,sector,size', (r) => [r.disk, r.rw, r.sector, r.sectors], { disks: true }],
    ['lba,length,op', (r) => [r.sector, r.bytes, r.rw]],
    ['lba,nr_blocks,op', (r) => [r.sector, r.sectors, r.rw]],
    ['offset,size_kb,op', (r) => [r.offset, r.bytes / 1024, r.rw]],
    ['offset,count,syscall', (r) => [r.offset, r.bytes, r.write ? 'pwrite64' : 'pread64']],
    ['offset,end_offset,op', (r) => [r.offset, r.offset + r.bytes, r.rw]],
    ['offset,range_end,op', (r) => [r.offset, r.offset + r.bytes - 1, r.rw]],
    ['offset,disk_io_bytes,request_io_bytes,op', (r) => [r.offset, 2 * r.bytes, r.bytes, r.rw]],
    ['offset,size,is_read', (r) => [r.offset, r.bytes, !r.write]],
    ['offset,size,write_flag', (r) => [r.offset, r.bytes, Number(r.write)]],
    ['offset,size,type,x', (r) => [r.offset, r.bytes, 'data', r.write ? 'WS' : 'RA']],
    ['vol_id,offset,size,op', (r) => [r.disk, r.offset, r.bytes, r.rw], { disks: true }],
    ['obj_id,offset,size,op', (r) => [`o${r.disk}`, r.offset, r.bytes, r.rw], { disks: true }],
    ['lpn,page_cnt,op', (r) => [r.sector / 8, r.sectors / 8, r.rw]],
    ['offset,size,op,op_count', (r) => [r.offset, r.bytes, r.rw, times(r)], { repeats: times }],
    ['key,method,size', (r) => [`k${r.sector}`, r.write ? 'POST' : 'GET', r.bytes], { pages: one }],
    ['page,op,free_pages,queue_length,count', (r) => [r.sector / 8, r.rw, 999, 4, 1], { pages: one }],
    ['offset,op,file_size,state', (r) => [r.offset, r.rw, 2 ** 30, 'RS'[r.disk]], { pages: one }],
    ['offset,size,op,is_discard', (r) => [r.offset, r.bytes, r.rw, '0\n0,9,W,1']],
    ['count,key', (r) => [r.index, `k${r.sector}`], { pages: one, writes: false }],
    ['op,offset,size', (r) => [r.rw, r.offset, r.bytes, ...['x', 7].slice(r.index % 3)]],
    ['op,offset,size', (r) => [r.rw, r.offset, r.bytes, 'a', 'b']],
    ['op,offset,size,wait', (r) => [r.rw, r.offset, r.bytes, 7].slice(0, r.index % 5 ? 4 : 3)],
    ['comm,offset,size,op', (r) => [r.index % 7 ? 'dd' : 'a,b,c', r.offset, r.bytes, r.rw]],
  ])('%s', (header, row, meaning) => expect(found(fileFrom(header, row))).toBe(expected(meaning)));

  it('as a tool aligns it, with spaces in a name and commas in a device', () => {
    const row = (r: Request) => [
      r.seconds,
      r.index % 9 ? 'dd' : 'Web Content',
      7,
      r.rw,
      `8,${r.disk}`,
      r.sector,
      r.bytes,
    ];
    expect(found(fileFrom('TIME(s) COMM PID T DEV SECTOR BYTES', row, '  '))).toBe(expected({ disks: true }));
  });

  it('whose first record begins like a comment', () => {
    expect(pagesOf('comm,page\n% a remark\n*scratch*,1\nsh,2\n')).toEqual([1, 2]);
  });

  it('in a known format with further fields', () => {
    const row = (r: Request) => [
      128166372003061629n + BigInt(r.micros),
      'h',
      r.disk,
      r.write ? 'Write' : 'Read',
      r.offset,
      r.bytes,
      9,
      'x',
    ];
    expect(found(fileFrom('', row))).toBe(expected({ disks: true }));
    expect(pagesOf('1000 R 4\na000 W\n', { format: 'hexaddr' })).toEqual([1, 10]);
  });
});

describe('operations', () => {
  it.each(['D', 'DS', 'discard', 'TRIM', 'unmap', 'FWS', 'flush', 'N'])(
    '%s of no data touches nothing',
    (op) => {
      const text = `op,offset,size\nR,4096,1\n${op},0,${op === 'FWS' ? 0 : 2 ** 40}\nW,40960,1\n`;
      for (const options of [{}, { writeOps: 'W' }]) expect(pagesOf(text, options)).toEqual([1, 10]);
    },
  );

  it('that are skipped need no position, and are counted', () => {
    const text = 'op,offset,size\nopen\nr,4096,1\nclose,,\nopen\n';
    expect(pagesOf(text, { skipOps: 'open,close' })).toEqual([1]);
    expect(notesOf(text, { skipOps: 'open,close' })).toContain('touching no page: "open" (2), "close" (1)');
  });

  it('are no discards in a trace of memory', () => {
    expect(pagesOf('op,address\nD,0x1000\nW,0xa000\n', { writeOps: 'w' })).toEqual([1, 10]);
  });

  it('that --write-ops leaves out are named', () => {
    expect(notesOf('op,key\nput,a\nset,b\nget,c\n', { writeOps: 'put' })).toMatch(/for reads: "set" \(1\)$/m);
  });

  it('are missed aloud', () =>
    expect(notesOf('page,x\n1,7\n')).toContain('every request is taken for a read'));
});

it.each([samples.twitter, 'key,value_size\na,900\n', 'obj_id,obj_size\n7,900\n', '{"key":"a","size":9}\n'])(
  'says that the sizes in %j are ignored',
  (text) =>
    expect(notesOf(text)).toMatch(/sizes of the objects \((9|900) in the first records\) are ignored/),
);

it('says where the data disagrees with --columns', () => {
  const text = fileFrom('', (r) => [r.sector, r.sectors]);
  expect(notesOf(text, { columns: 'sector=1,size=2' })).toContain('as if both are in sectors');
});

describe('the unit of time', () => {
  const doubtOf = (time: (request: Request) => unknown, header = 'time,page') =>
    traceOf(fileFrom(header, (r) => [time(r), 1])).description.timeDoubt;

  it.each<[string, (request: Request) => unknown]>([
    ['microseconds', (r) => r.micros],
    ['milliseconds', (r) => Math.round(r.micros / 1000)],
    ['milliseconds with decimals', (r) => r.micros / 1000],
    ['nanoseconds since a start half an hour ago', (r) => 1.7e12 + r.micros * 1000],
    ['nanoseconds since a start a day ago', (r) => 9e13 + r.micros * 1000],
  ])('is in doubt in %s', (_, time) => expect(doubtOf(time)).toContain('--time-unit'));

  it.each<[string, (request: Request) => unknown, number]>([
    ['seconds with decimals', (r) => r.seconds, 1e-6],
    ['milliseconds since 1970', (r) => 1.7e12 + r.micros / 1000, 1e-6],
    ['whole seconds that many records share', (r) => 50 + Math.floor(r.index / 20), 0],
  ])('is told from %s', (_, time, secondsPerMicro) => {
    const span = secondsPerMicro ? (requests[59].micros - requests[0].micros) * secondsPerMicro : 2;
    expect(doubtOf(time)).toBeUndefined();
    expect(traceOf(fileFrom('time,page', (r) => [time(r), 1])).summary().spanSeconds).toBeCloseTo(span, 5);
  });

  it("is in doubt where the times are not their format's", () => {
    const text = fileFrom('', (r) => [r.disk, r.sector, r.bytes, r.rw, r.micros]);
    expect(traceOf(text).description).toMatchObject({
      format: 'spc',
      timeDoubt: expect.stringContaining('read as s'),
    });
  });
});

describe.each(Object.entries(otherSamples))('%s', (format, text) => {
  it('is recognised and read', () => {
    expect(traceOf(text).description.format).toBe(format);
    expect(read(text)).toMatchObject([
      { page: 1, write: false, atSeconds: 0 },
      { page: 10, write: true },
      { page: 1, write: false, atSeconds: 1 },
    ]);
    expect(read(`\ufeff${text.replaceAll('\n', '\r\n\r\n')}`, { format })).toEqual(read(text));
  });

  it('is refused when cut within a line', () =>
    expect(() => read(text.slice(0, -12))).toThrow(/trace:\d+: /));
});

describe('blkparse', () => {
  const events = (actions: string) =>
    requests.flatMap((r) =>
      [...actions].map(
        (action) =>
          `8,${r.disk} 0 ${r.index} ${r.seconds} 7 ${action} ${r.rw}S ${r.sector} + ${r.sectors} [a]`,
      ),
    );
  const others = [
    '8,0 0 1 0.1 7 Q FWS [a]',
    '8,0 0 2 0.1 7 Q DS 8 + 99999 [a]',
    '8,0 0 0 0.1 0 m N cfq7 put',
    '8,0 0 3 0.1 7 A W 8 + 8 <- (8,1) 0',
    '8,0 0 4 0.1 7 UT N [a] 1',
  ];
  const summary = [
    'CPU0 (8,0):',
    ' Reads Queued:  12,  144KiB\t Writes Queued:  8,  96KiB',
    'Throughput (R/W): 1KiB/s / 0KiB/s',
    'Events (8,0): 9 entries',
    'Skips: 0 forward (0 -   0.0%)',
  ];

  it('takes the earliest stage of each device', () => {
    const lines = events('QDC').filter((line) => !/^8,1 .* Q /.test(line));
    expect(found(lines.join('\n'))).toBe(expected({ disks: true }));
  });

  it.each(['QGIDC', 'DC', 'C'])('counts each request once among the events %s', (actions) => {
    const inputs = Array.from({ length: 128 }, (_, cpu) => `Input file sda.blktrace.${cpu} added`);
    const lines = [...inputs, ...(actions.includes('Q') ? others : []), ...events(actions), ...summary];
    expect(found(lines.join('\n'))).toBe(expected({ disks: true }));
  });
});

it("keeps the waits of fio's second iolog, and skips its trims", () => {
  const text =
    'fio version 2 iolog\nf add\nf open\nf read 0 1\nf wait 2500 0\nf trim 0 8192\nf sync 0 0\nf write 4096 1\nf close\n';
  expect(traceOf(text).description.hasTimes).toBe(true);
  expect(read(text)).toMatchObject([
    { page: 0, atSeconds: 0 },
    { page: 1, write: true, atSeconds: 0.0025 },
  ]);
});

describe('JSON Lines', () => {
  const lines = (object: (request: Request) => unknown) => fileFrom('', (r) => [JSON.stringify(object(r))]);

  it('are read as a table, nested or not', () => {
    expect(found(lines((r) => ({ lba: r.sector, len: r.sectors, ...(r.write && { write: true }) })))).toBe(
      expected(),
    );
    expect(
      found(lines((r) => ({ io: { dev: r.disk, offset: r.offset, size: r.bytes }, meta: { op: r.rw } }))),
    ).toBe(expected({ disks: true }));
  });

  it('may list pages, of any length and spelling', () => {
    const pages = (r: Request) => Array.from({ length: r.sectors / 8 }, (_, step) => r.sector / 8 + step);
    for (const spell of [Number, (page: number) => `a, "${page}"`, (page: number) => -page * 1e6])
      expect(found(lines((r) => ({ id: r.index, type: 'text', block_hashes: pages(r).map(spell) })))).toBe(
        expected({ writes: false }),
      );
    expect(found('{"key":"a b"}\n{"key":["c","a b"]}\n')).toBe('r0 r1 r0');
    expect(pagesOf('time_ms,hash_ids\n7,"[1, 10]"\n9,[1]\n')).toEqual([1, 10, 1]);
    const long = traceOf(`{"pages":[]}\n${JSON.stringify({ pages: [...Array(30_000).keys()] })}\n`);
    expect(long.summary()).toMatchObject({ records: 2, distinctPages: 30_000 });
    expect(pagesOf('n_tokens,block_ids\n7,"[1, 10]"\n9,[1]\n', { columns: 'page=2' })).toEqual([1, 10, 1]);
  });

  it('keep hashes of 64 bits apart', () => {
    const text =
      '{"ids":[18446744073709551614,18446744073709551615],"s":"1234567890123456789","t":NaN}\n{"ids":[18446744073709551614]}\n';
    const [a, b, again] = pagesOf(text);
    expect([a === b, again]).toEqual([false, a]);
  });

  it("have Mooncake's times in milliseconds", () => {
    const line = (timestamp: number) =>
      JSON.stringify({ timestamp, input_length: 9, output_length: 1, hash_ids: [1] });
    expect(traceOf(`${line(0)}\n${line(40)}\n`).summary()).toMatchObject({ spanSeconds: 0.04 });
  });
});

it('deals whole records to hosts in turn', () => {
  const hands = traceOf('{"ids":[1,2]}\n{"ids":[3]}\n{"ids":[]}\n{"ids":[4,5]}\n', { deal: 3 }).byHost();
  expect(hands.map((hand) => [...hand].map(({ page }) => page))).toEqual([[1, 2, 4, 5], [3], []]);
});
