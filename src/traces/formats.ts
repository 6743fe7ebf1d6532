// The text formats that have no header. Where two fit a file equally well, the earlier is taken.
import { columnOf, mostly, numbersIn, stepsOf } from './guesses/evidence.ts';
import type { Layout } from './layout.ts';
import { punctuated, punctuatedWithColon, spaced, tableDialects, type Dialect } from './lines.ts';
import { readOrWrite } from './operations.ts';

export interface Format extends Omit<Layout, 'dialect' | 'minFields' | 'maxFields'> {
  dialects: Dialect[];
  fields: number;
  /** Whether unused fields may follow. */
  open?: boolean;
  /** The column of sizes that are ignored. */
  objectSizes?: number;
  /** What a line must also look like for the format to be recognised unasked. */
  sign?: RegExp;
  /** A header that some copies have, whose names alone would mislead. */
  header?: RegExp;
  /** Why records that fit may still mean something else, and what settles it. */
  doubt?: (rows: string[][]) => string | undefined;
}

/** Hexadecimal can look decimal by chance, but not for long, and real addresses span several pages. */
function looksDecimal(column: number, asPages: string): Format['doubt'] {
  return (rows) => {
    const values = columnOf(rows, column);
    if (!values.every((value) => /^(0|[1-9]\d*)$/.test(value))) return undefined;
    const short = (digits: number) => (value: string) => value.length <= digits;
    if (!values.every(short(3)) && !(new Set(values).size >= 50 && values.some(short(7)))) return undefined;
    return `the addresses look decimal; add --radix hex or --radix decimal, or ${asPages} if they are page numbers`;
  };
}

export const formats: Format[] = [
  {
    format: 'id',
    shape: 'a decimal id',
    dialects: [punctuated],
    fields: 1,
    columns: { page: 0 },
    sign: /^(?!\W*0x)/i,
  },
  {
    format: 'address',
    shape: 'a hexadecimal address',
    dialects: [punctuated],
    fields: 1,
    columns: { address: 0 },
    radix: 16,
    sign: /^\W*(0x\w+|\w{4,16})\W*$/i,
    doubt: () => 'these may be addresses or ids; add --format address or --format key',
  },
  {
    format: 'key',
    shape: 'an id without spaces',
    dialects: [spaced],
    fields: 1,
    columns: { key: 0 },
    sign: /^\s*"?(?![-+.\d]+(e[-+]?\d+)?"?\s*$)[^\s,;|"{<]+"?\s*$/i,
    doubt: (rows) =>
      rows.length < 2 || columnOf(rows, 0).some((key) => /^[-+.\d]+$/.test(key))
        ? 'this is not a decimal id; add --format key if ids may be any text'
        : undefined,
  },
  {
    format: 'hexaddr',
    shape: 'hexaddr R|W',
    dialects: [punctuated],
    fields: 2,
    columns: { address: 0, op: 1 },
    radix: 16,
    operations: readOrWrite,
    doubt: looksDecimal(0, '--columns page=1,op=2'),
  },
  {
    format: 'op-hexaddr',
    shape: 'R|W hexaddr',
    dialects: [punctuatedWithColon],
    fields: 2,
    columns: { op: 0, address: 1 },
    radix: 16,
    operations: readOrWrite,
    doubt: looksDecimal(1, '--columns op=1,page=2'),
  },
  {
    format: 'dinero',
    shape: '0|1|2 hexaddr',
    dialects: [punctuated],
    fields: 2,
    columns: { op: 0, address: 1 },
    radix: 16,
    operations: { reads: '0 2', writes: '1' },
    doubt: looksDecimal(1, '--columns op=1,page=2 --write-ops 1'),
  },
  {
    format: 'lackey',
    shape: 'I|L|S|M hexaddr,size',
    dialects: [punctuated],
    fields: 3,
    columns: { op: 0, address: 1, size: 2 },
    radix: 16,
    operations: { reads: 'i l', writes: 's m' },
    sign: /^(?!\W*[ls](\s+0x\w+\s|[^\w\s]+0x))/i,
    doubt: looksDecimal(1, '--columns op=1,page=2'),
  },
  {
    format: 'ucsd',
    shape: 'l|s 0xADDR n',
    dialects: [punctuated],
    fields: 3,
    columns: { op: 0, address: 1 },
    radix: 16,
    operations: { reads: 'l', writes: 's' },
    counters: [2],
    sign: /0x/i,
  },
  {
    format: 'pin',
    shape: '0xIP: R|W 0xADDR',
    dialects: [punctuatedWithColon],
    fields: 3,
    columns: { op: 1, address: 2 },
    radix: 16,
    operations: readOrWrite,
    counters: [0],
    // Without either mark, this is a memory simulator's address, operation and cycle.
    sign: /^\W*0x\w+(:|\W+\w+\W+0x)/i,
  },
  {
    format: 'multiprocessor',
    shape: 'processor r|w hexaddr',
    dialects: [punctuated],
    fields: 3,
    columns: { host: 0, op: 1, address: 2 },
    radix: 16,
    operations: readOrWrite,
    counters: [0],
    sign: /^\W*\d{1,4}\b/,
    doubt: looksDecimal(2, '--columns host=1,op=2,page=3'),
  },
  {
    format: 'arc',
    shape: 'start count ignored number',
    dialects: [punctuated],
    fields: 4,
    columns: { page: 0, pages: 1 },
    counters: [2, 3],
    doubt: (rows) => {
      const isNumbered = mostly([0, ...stepsOf(numbersIn(rows, 3))], (step) => step === 0 || step === 1);
      const startsLow = Number(rows[0]?.[3]) < 512 || new Set(columnOf(rows, 3)).size > 1;
      return columnOf(rows, 2).every((value) => value === '0') && isNumbered && startsLow
        ? undefined
        : 'four numbers can mean many things; give --format arc if they are a first block, a count and two that are unused, or else name them with --columns';
    },
  },
  {
    format: 'msr',
    shape: 'time,host,disk,Read|Write,offset,size,response',
    dialects: tableDialects,
    fields: 7,
    open: true,
    columns: { time: 0, host: 1, disk: 2, op: 3, offset: 4, size: 5 },
    operations: readOrWrite,
    timeUnit: '100ns',
  },
  {
    format: 'spc',
    shape: 'ASU,LBA,bytes,r|w,seconds',
    dialects: tableDialects,
    fields: 5,
    open: true,
    columns: { disk: 0, sector: 1, size: 2, op: 3, time: 4 },
    operations: readOrWrite,
    timeUnit: 's',
    counters: [0],
  },
  {
    format: 'alibaba',
    shape: 'device,R|W,offset,length,microseconds',
    dialects: tableDialects,
    fields: 5,
    open: true,
    columns: { disk: 0, op: 1, offset: 2, size: 3, time: 4 },
    operations: readOrWrite,
    timeUnit: 'us',
  },
  {
    format: 'tencent',
    shape: 'seconds,offset,size,0|1,volume',
    dialects: tableDialects,
    fields: 5,
    open: true,
    columns: { time: 0, sector: 1, sectors: 2, op: 3, disk: 4 },
    operations: { reads: '0', writes: '1' },
    timeUnit: 's',
    header: /^\W*(timestamp|seconds)\W+offset\W+size\W+(io_?)?type\W+volume(_?id)?\W*$/i,
  },
  {
    format: 'twitter',
    shape: 'seconds,key,keyBytes,valueBytes,client,op,ttl',
    dialects: tableDialects,
    fields: 7,
    open: true,
    objectSizes: 3,
    columns: { time: 0, key: 1, host: 4, op: 5 },
    operations: { reads: 'get gets', writes: 'set add replace cas append prepend delete incr decr' },
    timeUnit: 's',
    counters: [2, 3, 6],
  },
];

/** `csv` is any delimited file, read by its header or a column mapping. */
export const formatNames = [
  ...formats.map(({ format }) => format),
  'csv',
  'oracle-general',
  'jsonl',
  'blkparse',
  'fio',
];
