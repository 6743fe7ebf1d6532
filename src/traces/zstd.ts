// Drives the streaming decoder of the reference zstd, which walks the frames and verifies their checksums.
import { chunksOf, type Input } from './input.ts';
import { limits } from './limits.ts';
import { beyondDecoder, Decoder } from './wasm.ts';

interface Zstd {
  malloc(bytes: number): number;
  ZSTD_createDCtx(): number;
  /** 0 at the end of a frame, more within one, and an error's code negated. */
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

const bufferBytes = 65_536;
/** The fields of ZSTD_inBuffer and ZSTD_outBuffer are an address, a size and this. */
const positionField = 2;

function failure(input: Input, code: number): Error {
  switch (code) {
    case 10:
      return new Error('other data follows the last frame');
    case 16:
      return beyondDecoder(
        input,
        `the zstd window is above the limit of ${limits.zstdWindowBytes / 2 ** 20} MiB`,
        'zstd -dc --long=31',
      );
    case 22:
      return new Error('incorrect checksum');
    case 32:
      return beyondDecoder(input, 'the zstd data needs its dictionary', 'zstd -dc -D DICTIONARY');
    case 64:
      return new RangeError('Out of memory for the zstd window');
    default:
      return new Error('corrupt data');
  }
}

export function* unzstd(input: Input): Generator<Buffer> {
  const decoder = new Decoder<Zstd>('zstddec/stream');
  const { call } = decoder;
  const context = call.ZSTD_createDCtx();
  const [packed, unpacked] = [call.malloc(bufferBytes), call.malloc(bufferBytes)];
  const [source, target] = [call.malloc(12), call.malloc(12)];
  const positionIn = (buffer: number): number => decoder.words(buffer)[positionField] as number;
  let status = 0;
  for (const chunk of chunksOf(input, bufferBytes)) {
    decoder.write(packed, chunk);
    decoder.words(source).set([packed, chunk.length, 0]);
    // It leaves a frame's last byte unread until it has given out the whole frame.
    while (positionIn(source) < chunk.length) {
      decoder.words(target).set([unpacked, bufferBytes, 0]);
      status = call.ZSTD_decompressStream(context, target, source);
      if (status < 0 && status > -128) throw failure(input, -status);
      if (positionIn(target) > 0) yield decoder.read(unpacked, positionIn(target));
    }
  }
  if (status !== 0) throw new Error('unexpected end of file');
}
