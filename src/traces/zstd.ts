// Walks the frames and blocks of RFC 8878 and feeds the decoder one block at a time. That bounds
// its output, and shows where the window size and the checksum are, which it would not check.
import { Decompress } from 'fzstd';
import { InputError } from '../errors.ts';
import type { Input } from './input.ts';
import { limits } from './limits.ts';
import { Xxh64 } from './xxh64.ts';

type Take = (length: number) => Buffer;

const frameMagic = 0xfd2fb528;
const maxBlockBytes = 2 ** 17;
const isSkippable = (magic: number): boolean => magic >>> 4 === 0x184d2a5;

export function isZstd(head: Buffer): boolean {
  return head.length >= 4 && (head.readUInt32LE() === frameMagic || isSkippable(head.readUInt32LE()));
}

export function* unzstd(input: Input): Generator<Buffer> {
  let position = 0;
  const take: Take = (length) => {
    const bytes = input.read(position, length);
    if (bytes.length < length) throw new Error('unexpected end of file');
    position += length;
    return bytes;
  };
  while (input.read(position, 1).length > 0) {
    const magic = take(4);
    if (magic.readUInt32LE() === frameMagic) yield* frame(input.name, magic, take);
    else if (isSkippable(magic.readUInt32LE())) {
      const length = take(4).readUInt32LE();
      position += length - 1;
      take(1);
    } else throw new Error('other data follows the last frame');
  }
}

function* frame(name: string, magic: Buffer, take: Take): Generator<Buffer> {
  const { header, windowBytes, contentBytes, hasChecksum } = frameHeader(take);
  if (windowBytes > limits.zstdWindowBytes) {
    throw new InputError(
      `${name}: the zstd window is above the limit of ${limits.zstdWindowBytes / 2 ** 20} MiB; unpack the file with zstd -d --long=31`,
    );
  }
  const decoded: Uint8Array[] = [];
  const decoder = new Decompress((bytes) => decoded.push(bytes));
  const hash = new Xxh64();
  let pending = [magic, header];
  let length = 0;
  for (let last = false; !last; pending = []) {
    const blockHeader = take(3);
    const bits = blockHeader.readUIntLE(0, 3);
    if (bits >> 3 > maxBlockBytes) throw new Error('a block is too long');
    last = (bits & 1) === 1;
    const repeatsOneByte = (bits & 6) === 2;
    const block = take(repeatsOneByte ? 1 : bits >> 3);
    const checksum = take(last && hasChecksum ? 4 : 0);
    decoder.push(Buffer.concat([...pending, blockHeader, block, checksum]), last);
    const bytes = Buffer.concat(decoded.splice(0));
    length += bytes.length;
    if (hasChecksum) hash.update(bytes);
    if (checksum.length > 0 && checksum.readUInt32LE() !== hash.low32())
      throw new Error('incorrect checksum');
    if (last && length !== (contentBytes ?? length)) throw new Error('incorrect length');
    yield bytes;
  }
}

interface FrameHeader {
  header: Buffer;
  windowBytes: number;
  contentBytes: number | undefined;
  hasChecksum: boolean;
}

function frameHeader(take: Take): FrameHeader {
  const descriptor = take(1);
  const flags = descriptor.readUInt8();
  if ((flags & 3) !== 0) throw new Error('it asks for a dictionary');
  const singleSegment = (flags & 32) !== 0;
  const window = take(singleSegment ? 0 : 1);
  const size = take(flags >> 6 > 0 ? 1 << (flags >> 6) : Number(singleSegment));
  const contentBytes = size.reduceRight((sum, byte) => sum * 256 + byte, 0) + (size.length === 2 ? 256 : 0);
  const code = window[0] ?? 0;
  return {
    header: Buffer.concat([descriptor, window, size]),
    windowBytes: singleSegment ? contentBytes : 2 ** (10 + (code >> 3)) * (1 + (code & 7) / 8),
    contentBytes: size.length > 0 ? contentBytes : undefined,
    hasChecksum: (flags & 4) !== 0,
  };
}
