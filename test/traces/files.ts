import type { TraceOptions } from '../../src/traces/options.ts';
import { openTrace } from '../../src/traces/trace.ts';
import { folderWith } from '../support/folder.ts';

export const fileOf = (content: string | Uint8Array) => folderWith({ '0.trace': content })('0.trace');

export const traceOf = (content: string | Uint8Array, options?: TraceOptions) =>
  openTrace(fileOf(content), options);
export const read = (content: string | Uint8Array, options?: TraceOptions) => [...traceOf(content, options)];
export const pagesOf = (content: string | Uint8Array, options?: TraceOptions) =>
  read(content, options).map(({ page }) => page);

export function oracleGeneral(ids: bigint[]) {
  const bytes = Buffer.alloc(24 * ids.length);
  ids.forEach((id, index) => {
    bytes.writeUInt32LE(100 + index, 24 * index);
    bytes.writeBigUInt64LE(id, 24 * index + 4);
    bytes.writeUInt32LE(512, 24 * index + 12);
    bytes.writeBigInt64LE(-1n, 24 * index + 16);
  });
  return bytes;
}

/** In each, a read of page 1, a write of page 10 where the format has writes, and page 1 again. */
export const samples = {
  id: '1\n10\n1\n',
  hexaddr: '00001000 R\n0000a000 W\n00001fff R\n',
  'op-hexaddr': 'R 0x1000\nW 0xa000\nR 0x1fff\n',
  dinero: '2 1000\n1 a000\n0 1fff\n',
  lackey: '==7== Lackey\nI  00001000,4\n M 0000a000,8\n L 00001ffc,4\n==7== Exit code: 0\n',
  ucsd: 'l 0x1fff 9\ns 0xa000 0\nl 0x1000 3\n',
  pin: '0x7f00: R 0x1000\n0x7f04: W 0xa000\n0x7f08: R 0x1008\n#eof\n',
  multiprocessor: '3 r 1000\n0 w a000\n3 r 1004\n',
  arc: '1 1 0 0\n10 1 0 1\n1 1 0 2\n',
  msr: [
    '128166372003061629,web,0,Read,4096,4096,9',
    '128166372003061630,web,0,Write,40960,512,9',
    '128166372013061629,web,0,Read,5000,100,9\n',
  ].join('\n'),
  spc: '0,8,4096,r,0.5\n0,80,512,w,0.75\n0,9,512,r,1.5\n',
  alibaba: '7,R,4096,4096,1577808000000000\n7,W,40960,512,1577808000000001\n7,R,4096,1,1577808001000000\n',
  tencent: '1538323200,8,8,0,1283\n1538323200,80,1,1,1283\n1538323201,15,1,0,1283\n',
  twitter: '0,1,1,9,c1,get,0\n0,10,2,9,c2,set,60\n1,1,1,9,c1,gets,0\n',
  csv: 'time,host,op,offset,size\n2.5,a,read,4096,4096\n3,b,write,40960,1\n3.5,a,read,4097,1\n',
};

/** The same, in formats that programs write and nobody respells. */
export const otherSamples = {
  blkparse: [
    '  8,0    1        1     0.500000000   42  Q   R 8 + 8 [Web Content]',
    '  8,0    1        2     0.500000100   42  D   R 8 + 8 [Web Content]',
    '  8,0    0        1     0.750000000   42  Q WSM 80 + 1 [sync]',
    '  8,0    1        3     1.500000000   42  Q  RA 15 + 1 [cat]\n',
  ].join('\n'),
  fio: 'fio version 3 iolog\n5 /f add\n9 /f read 4096 4096\n20 /f write 40960 1\n1000009 /f read 4097 9\n',
  jsonl: [
    '{"time_s": 2, "op": "get", "pages": [1]}',
    '{"time_s": 2, "op": "put", "pages": [10], "tags": {"a": null}}',
    '{"pages": [1], "op": "get", "time_s": 3}\n',
  ].join('\n'),
};

export const jobLine = (id: number, submit: number, run: number, allocated: number, requested = -1) =>
  `${id} ${submit} -1 ${run} ${allocated} -1 -1 ${requested} -1 -1 1 1 1 -1 -1 -1 -1 -1\n`;
