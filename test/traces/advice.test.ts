// Follows each refusal's advice, as it is printed, and checks the answer.
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { read } from './files.ts';
import { expected, fileFrom, found, type Request } from './requests.ts';

const flag = /--([a-z-]+) ('[^']*'|[^\s;]+)/g;

/** The options that a refusal offers for the case in which `meaning` holds. */
function adviceFor(text: string, options: object, meaning: string) {
  let message = '';
  try {
    read(text, options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    ({ message } = error);
  }
  const answer = message
    .split(/[,;] or |, (?=--)|; /)
    .find((part) => part.includes('--') && part.includes(meaning));
  expect(answer, message).toBeDefined();
  const given = [...answer.matchAll(flag)].map(([, name, value]) => [
    name.replace(/-(.)/g, (_, letter) => letter.toUpperCase()),
    name === 'sector-size' ? Number(value) : value.replace(/^'|'$/g, ''),
  ]);
  return { ...options, ...Object.fromEntries(given) };
}

type Row = (request: Request) => unknown[];
const one = () => 1;
const times = ({ index }: Request) => 1 + (index % 3);
const page = (r: Request) => r.sector / 8;
const pages = (r: Request) => r.sectors / 8;
const [asPages, onDisks, asReads] = [{ pages: one }, { disks: true }, { writes: false }];

describe('advice gives the right answer', () => {
  it.each<[string, Row, string | string[], Parameters<typeof expected>[0]?, object?]>([
    // Units
    ['offset,size,op', (r) => [r.sector, r.sectors, r.rw], 'both are in sectors'],
    ['offset,size,op', (r) => [r.sector, r.bytes, r.rw], 'in sectors and bytes'],
    ['offset,size,op', (r) => [r.offset, r.sectors, r.rw], 'in bytes and sectors'],
    ['lba,size,op', (r) => [page(r), pages(r), r.rw], 'blocks of 4096'],
    ['lba,size,op', (r) => [r.sector, r.bytes / 1024, r.rw], 'KiB'],
    ['block,size,op', (r) => [r.sector, r.bytes, r.rw], 'blocks are sectors'],
    ['block,size,op', (r) => [r.sector, r.sectors, r.rw], 'blocks are sectors'],
    ['block,size,op', (r) => [page(r), 4096, r.rw], 'one page', asPages],
    ['lpn,len,op', (r) => [page(r), pages(r), r.rw], 'counts pages'],
    // Lengths
    ['offset,bs,op', (r) => [r.offset, r.bytes, r.rw], 'in bytes'],
    ['offset,block_size,op', (r) => [r.offset, 2 ** 30, r.rw], 'one page', asPages],
    ['lba,blocks,op', (r) => [page(r), pages(r), r.rw], 'blocks of 4096'],
    ['offset,size,op', (r) => [r.offset, r.bytes / 1024, r.rw], 'KiB'],
    ['offset,size,op', (r) => [r.offset, pages(r), r.rw], 'bytes and pages'],
    ['lba,xyz,op', (r) => [r.sector, r.sectors, r.rw], 'in sectors'],
    ['offset,blocks,op', (r) => [r.offset, pages(r), r.rw], 'in pages'],
    ['offset,size,length,op', (r) => [r.offset, 2 ** 30, r.bytes, r.rw], '"length"'],
    ['offset,size,io_bytes,op', (r) => [r.offset, 2 ** 30, r.bytes, r.rw], '"io_bytes"'],
    ['page,last_page,op', (r) => [page(r), page(r) + pages(r) - 1, r.rw], 'part of it'],
    ['page,end,op', (r) => [page(r), page(r) + pages(r), r.rw], 'after it'],
    ['', (r) => [r.offset, r.bytes, r.rw], 'in bytes', {}, { columns: 'offset=1' }],
    ['at,how much,op', (r) => [r.offset, r.bytes, r.rw], 'in bytes', {}, { columns: 'offset=at' }],
    ['key,pages,op', (r) => [`k${r.sector}`, 2, r.rw], 'one page', asPages],
    // Repeats
    ['key,count,op', (r) => [`k${r.sector}`, times(r), r.rw], 'repeats', { ...asPages, repeats: times }],
    ['key,count,op', (r) => [`k${r.sector}`, times(r), r.rw], 'once', asPages],
    ['page,count,op', (r) => [page(r), pages(r), r.rw], 'consecutive'],
    ['offset,count,op', (r) => [r.offset, times(r), r.rw], 'repeats', { ...asPages, repeats: times }],
    // Objects and positions
    ['page,offset,op', (r) => [page(r), r.index, r.rw], 'each id is one page', asPages],
    ['key,offset,size,op', (r) => [r.index, r.offset, r.bytes, r.rw], 'alone'],
    ['id,offset,size,op', (r) => [r.disk, r.offset, r.bytes, r.rw], 'if it does', onDisks],
    ['id,offset,size,op', (r) => [r.disk, r.offset, r.bytes, r.rw], 'alone'],
    [
      'obj,offset,size,op',
      (r) => [r.disk, r.offset, r.bytes, r.rw],
      'if it does',
      onDisks,
      { columns: 'offset=2' },
    ],
    ['table,page,op', (r) => [r.disk, page(r), r.rw], 'if it does', { ...asPages, ...onDisks }],
    ['pid,vpn,op', (r) => [r.disk, page(r), r.rw], 'if it does', { ...asPages, ...onDisks }],
    [
      'url,range_start,range_end,op',
      (r) => [r.disk, r.offset, r.offset + r.bytes - 1, r.rw],
      'HTTP',
      onDisks,
    ],
    ['id,object_name,op', (r) => [r.index, `o${r.sector}`, r.rw], '"object_name"', asPages],
    ['offset_kb,size_kb,op', (r) => [r.offset / 1024, r.bytes / 1024, r.rw], 'is the position'],
    ['start_block,num_blocks,op', (r) => [page(r), pages(r), r.rw], ['counts pages', 'counts pages']],
    ['page,op,times', (r) => [page(r), r.rw, times(r)], 'repeats', { ...asPages, repeats: times }],
    // Operations
    [
      'offset,size,op',
      (r) => [r.offset, r.bytes, r.write ? (r.index % 2 ? 'W' : 'zap it') : 'R'],
      'if it writes',
    ],
    ['offset,size,op', (r) => [r.offset, r.bytes, r.write ? 'W' : r.index % 2 ? 'R' : 'scan'], 'if it reads'],
    ['offset,size,op', (r) => [r.offset, r.bytes, `${r.rw}\n0,0,open\n0,0,close`], ['no page', 'no page']],
    ['offset,size,type', (r) => [r.offset, r.bytes, 'data'], 'no operations', asReads],
    ['offset,size,flags', (r) => [r.offset, r.bytes, Number(r.write)], 'if 1 writes'],
    ['offset,size,flags', (r) => [r.offset, r.bytes, Number(!r.write)], 'if 0 writes'],
    ['offset,size,a,b', (r) => [r.offset, r.bytes, 'R', r.rw], 'the other'],
    // Ids, times and rows
    ['time,page,op', (r) => ['noon', page(r), r.rw], 'without times', asPages],
    ['op,key', (r) => [r.rw, `k${r.sector}`, ...(r.index % 9 ? [] : ['x'])], 'in their places', asPages],
    ['offset,size', (r) => [r.offset, r.bytes, 7], 'first fields', asReads],
    // Formats
    ['', (r) => [r.seconds, r.rw, r.sector, r.sectors, 0], 'data suggests'],
    ['', (r) => [r.micros, r.rw, r.offset, r.bytes, 0], 'data suggests'],
    ['', (r) => [r.sector, r.bytes, r.rw, r.seconds], 'data suggests'],
    ['', (r) => [r.disk, r.sector, r.sectors, r.rw, r.seconds], 'both are in sectors', onDisks],
    ['', (r) => [r.disk, r.rw, r.sector, r.sectors, r.micros], 'both are in sectors', onDisks],
    ['', (r) => [r.disk, r.rw, r.offset, r.bytes, r.micros, 'x'], 'after all', onDisks],
    ['', (r) => [page(r) - 90_000, r.rw], 'page numbers', asPages],
    ['', (r) => [r.rw, page(r) - 90_000], 'page numbers', asPages],
    ['', (r) => [Number(r.write), page(r) - 90_000], 'page numbers', asPages],
    ['', (r) => [r.disk, r.rw, page(r) - 90_000], 'page numbers', asPages],
    ['', (r) => [page(r), pages(r), r.disk, 4096], 'first block', asReads],
  ])('%j, case %#', (header, row, meanings, meaning, options = {}) => {
    const text = fileFrom(header, row);
    const followed = [meanings].flat().reduce((given, each) => adviceFor(text, given, each), options);
    expect(found(text, followed)).toBe(expected(meaning));
  });

  it('for an id that is text, far into a file', () => {
    const text = `who,page,verb\n${'a,1,r\n'.repeat(3)}a,x,w\n`;
    const followed = adviceFor(text, { columns: 'op=verb,host=who' }, 'any text');
    expect(followed).toEqual({ columns: 'op=verb,host=who,key=2' });
    expect(found(text, followed)).toBe('r0 r0 r0 w1');
    expect(found('1\n2\nx\n', adviceFor('1\n2\nx\n', {}, 'any text'))).toBe('r0 r1 r2');
  });

  it('for a field of JSON that first appears late', () => {
    const text = `${'{"page": 1}\n'.repeat(2001)}{"page": 1, "write": true}\n`;
    expect(found(text, adviceFor(text, {}, 'use it'))).toBe(`${'r0 '.repeat(2001)}w0`);
  });

  it('by name, for JSON', () => {
    const text = '{"n_tokens": 9, "prefix": [4, 5, 4]}\n';
    expect(adviceFor(text, {}, 'lists the pages')).toEqual({ columns: 'page=prefix' });
    expect(found(text, { columns: 'page=prefix' })).toBe('r0 r1 r0');
  });
});

it.each<[string, Row]>([
  ['bytes where Tencent has sectors', (r) => [1538323200, r.offset, r.bytes, Number(r.write), r.disk]],
  ['objects where Tencent has sectors', (r) => [r.index, r.sector, 900 + r.index, Number(r.write), r.disk]],
  ['a latency where SPC has a time', (r) => [r.disk, r.sector, r.bytes, r.rw, r.sector % 97]],
  ["fio's latencies, which fit ARC", (r) => [r.index, 80 + r.disk, 0, 4096]],
])('does not take a file for a format by its columns alone: %s', (_, row) => {
  expect(() => read(fileFrom('', row))).toThrow(/may mean several things|can mean many things/);
});

it.each([
  ['a comma in a key', 'key,size\na,1\nb,c,2\nd,3\n'],
  ['a thousands separator', 'offset,size\n0,512\n4,096,512\n0,512\n'],
  ['a lost field', 'time,page,wait\n0,7,1\n8,1\n2,9,1\n'],
  ['a decimal comma', 'time,page\n0,7\n0,5,8\n1,9\n'],
  ['a column without a name in front', 'time,page\n1,0,7\n2,0,8\n'],
  ['a space in a name of the header', 'time (s) page\n0 7\n1 8\n'],
])('does not take %s for a further field', (_, text) => expect(() => read(text)).toThrow(InputError));

it.each([
  ['action,sector,sectors\nQ,8,8\nC,8,8\n', 'several stages'],
  ['slba,nlb\n8,7\n', 'convert it to bytes'],
])('refuses %j, which no flag reads right', (text, cause) => expect(() => read(text)).toThrow(cause));
