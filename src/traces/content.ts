// The one place that turns stored bytes into what the readers parse: unpacked, and as UTF-8 if text.
import { Gunzip } from 'minizlib';
import { InputError, messageOf } from '../errors.ts';
import { chunksOf, openInput, type Input } from './input.ts';
import { unxz } from './xz.ts';
import { unzstd } from './zstd.ts';

export type Compression = 'none' | 'gzip' | 'zstd' | 'xz';
export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'binary';

export interface Content {
  name: string;
  compression: Compression;
  encoding: Encoding;
  /** The first few kilobytes, unpacked. */
  head: Buffer;
  bytes(): Iterator<Buffer>;
  /** As UTF-8, without a byte-order mark. */
  text(): Iterator<Buffer>;
}

const headBytes = 4096;

/** How the files that are not read begin, in hexadecimal. */
const refused: [RegExp, string][] = [
  [/^425a683.(314159265359|177245385090)/, 'bzip2 data; unpack it with bzip2 -d'],
  [/^5d0000(8000|....f{16})/, 'lzma data; unpack it with xz -d'],
  [/^(04224d18|02214c18)/, 'lz4 data; unpack it with lz4 -d'],
  [/^4c5a495001/, 'lzip data; unpack it with lzip -d'],
  [/^1f9d90/, 'Unix compress data; unpack it with uncompress'],
  [/^504b(0304|0506)/, 'a zip archive or a spreadsheet; extract the trace, or save it as CSV'],
  [/^377abcaf271c/, 'a 7z archive; extract the trace'],
  [/^526172211a07/, 'a rar archive; extract the trace'],
  [/^.{514}7573746172(00|202000)/, 'a tar archive; extract the trace'],
  [/^5041523115/, 'a Parquet file; save it as CSV'],
  [/^(fffe0000..000000..000000|0000feff000000)/, 'UTF-32 text; save it as UTF-8'],
];

export function openContent(path: string): Content {
  const input = openInput(path);
  const { name } = input;
  const compression = compressionOf(input.read(0, 6));
  const bytes = (): Generator<Buffer> => unpack(input, compression);
  const head = headOf(bytes());
  if (head.length === 0) throw new InputError(`${name}: the file is empty`);
  if (compressionOf(head) !== 'none')
    throw new InputError(`${name}: cannot read data that was compressed twice; unpack it once`);
  const hex = head.toString('hex');
  for (const [start, what] of refused) {
    if (start.test(hex))
      throw new InputError(`${name}: cannot read ${what} (plain, gzip, zstd and xz files are read)`);
  }
  const encoding = encodingOf(head);
  const text = (): Generator<Buffer> =>
    encoding === 'utf-16le' || encoding === 'utf-16be'
      ? transcode(name, bytes(), encoding)
      : skip(bytes(), hex.startsWith('efbbbf') ? 3 : 0);
  return { name, compression, encoding, head, bytes, text };
}

function compressionOf(head: Buffer): Compression {
  const hex = head.toString('hex', 0, 6);
  if (hex.startsWith('1f8b08')) return 'gzip';
  // The second is a skippable frame, with which pzstd begins.
  if (/^(28b52ffd|5.2a4d18)/.test(hex)) return 'zstd';
  return hex.startsWith('fd377a585a') ? 'xz' : 'none';
}

function* unpack(input: Input, compression: Compression): Generator<Buffer> {
  try {
    yield* { none: chunksOf, gzip: gunzip, zstd: unzstd, xz: unxz }[compression](input);
  } catch (error) {
    if (error instanceof InputError || compression === 'none') throw error;
    if (error instanceof RangeError) {
      throw new InputError(
        `${input.name}: no memory to unpack it in. Unpack it first or, under ulimit -v, set NODE_OPTIONS=--disable-wasm-trap-handler`,
      );
    }
    throw new InputError(
      `${input.name}: the ${compression} data is cut off or damaged (${messageOf(error)})`,
    );
  }
}

function* gunzip(input: Input): Generator<Buffer> {
  const unpacked: Buffer[] = [];
  let failure: unknown;
  const stream = new Gunzip({});
  stream.on('data', (chunk) => unpacked.push(chunk));
  stream.on('error', (error) => (failure ??= error));
  // Small pieces, since each may unpack to a thousand times its size.
  for (const chunk of chunksOf(input, 16_384)) {
    stream.write(chunk);
    if (failure) throw failure;
    yield* unpacked.splice(0);
  }
  stream.end();
  if (failure) throw failure;
  yield* unpacked;
}

function headOf(chunks: Iterable<Buffer>): Buffer {
  let head = Buffer.alloc(0);
  for (const chunk of chunks) {
    head = Buffer.concat([head, chunk]);
    if (head.length >= headBytes) break;
  }
  return head.subarray(0, headBytes);
}

function encodingOf(head: Buffer): Encoding {
  const zeros = (parity: number): number => head.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  const mark = head.toString('hex', 0, 2);
  if (mark === 'fffe' || (odd > head.length * 0.4 && even < odd / 20)) return 'utf-16le';
  if (mark === 'feff' || (even > head.length * 0.4 && odd < even / 20)) return 'utf-16be';
  // A stray zero in text is better reported with its line.
  const controls = head.filter((byte) => byte < 9 || (byte > 13 && byte < 26)).length;
  return controls > Math.max(1, head.length / 32) ? 'binary' : 'utf-8';
}

function* transcode(name: string, chunks: Iterable<Buffer>, encoding: Encoding): Generator<Buffer> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  const decode = (chunk?: Buffer): Buffer => {
    try {
      return Buffer.from(decoder.decode(chunk, { stream: chunk !== undefined }));
    } catch {
      throw new InputError(`${name}: the ${encoding} text is cut off or damaged`);
    }
  };
  for (const chunk of chunks) yield decode(chunk);
  yield decode();
}

function* skip(chunks: Iterable<Buffer>, length: number): Generator<Buffer> {
  let left = length;
  for (const chunk of chunks) {
    yield chunk.subarray(left);
    left = Math.max(0, left - chunk.length);
  }
}
