// Drives XZ Embedded, the small decoder by the authors of xz. It reads one stream, and verifies its checks.
import { chunksOf, type Input } from './input.ts';
import { limits } from './limits.ts';
import { beyondDecoder, Decoder } from './wasm.ts';

interface Xz {
  create_context(): number;
  destroy_context(context: number): void;
  supply_input(context: number, bytes: number): void;
  get_next_output(context: number): number;
}

const field = { capacity: 0, input: 1, inputUsed: 2, inputSize: 3, output: 4, outputSize: 5 };
const [going, ended] = [0, 1];

function failure(input: Input, code: number): Error {
  switch (code) {
    case 3:
      return new RangeError('Out of memory for the xz dictionary');
    case 4:
      return beyondDecoder(
        input,
        `the xz dictionary is above the limit of ${limits.xzDictionaryBytes / 2 ** 20} MiB`,
        'xz -dc',
      );
    case 5:
      return new Error('other data follows the last stream');
    case 6:
      return beyondDecoder(
        input,
        'xz data with a SHA-256 check or a BCJ or delta filter is not read',
        'xz -dc',
      );
    default:
      return new Error(code === 8 ? 'unexpected end of file' : 'corrupt data, or an incorrect checksum');
  }
}

export function* unxz(input: Input): Generator<Buffer> {
  const decoder = new Decoder<Xz>('xz-decompress');
  for (let start: number | undefined = 0; start !== undefined;)
    start = afterPadding(input, yield* stream(decoder, input, start));
}

/** Returns where the stream ends. */
function* stream(decoder: Decoder<Xz>, input: Input, start: number): Generator<Buffer, number> {
  const { call } = decoder;
  const context = call.create_context();
  const get = (name: keyof typeof field): number => decoder.words(context)[field[name]] as number;
  let position = start;
  for (let status = going; status !== ended;) {
    if (get('inputUsed') === get('inputSize')) {
      const chunk = input.read(position, get('capacity'));
      position += chunk.length;
      decoder.write(get('input'), chunk);
      call.supply_input(context, chunk.length);
    }
    decoder.words(context)[field.outputSize] = 0;
    status = call.get_next_output(context);
    if (status > ended) throw failure(input, status);
    if (get('outputSize') > 0) yield decoder.read(get('output'), get('outputSize'));
  }
  const end = position - get('inputSize') + get('inputUsed');
  call.destroy_context(context);
  return end;
}

/** Where the next stream starts, if there is one. Zeros may follow a stream, in fours. */
function afterPadding(input: Input, end: number): number | undefined {
  let [position, found] = [end, -1];
  for (const chunk of chunksOf(input, 4096, end)) {
    found = chunk.findIndex((byte) => byte !== 0);
    position += found < 0 ? chunk.length : found;
    if (found >= 0) break;
  }
  if ((position - end) % 4 !== 0) throw new Error('other data follows the last stream');
  return found < 0 ? undefined : position;
}
