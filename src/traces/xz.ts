// Drives XZ Embedded, the small decoder by the authors of xz. It walks the streams and verifies their checks.
import type { Input } from './input.ts';
import { limits } from './limits.ts';
import { beyondDecoder, Decoder } from './wasm.ts';

interface Xz {
  create_context(): number;
  supply_input(context: number, bytes: number): void;
  get_next_output(context: number): number;
}

const field = { capacity: 0, input: 1, inputUsed: 2, inputSize: 3, output: 4, outputSize: 5 };
const ended = 1;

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
  const { call } = decoder;
  const context = call.create_context();
  const get = (name: keyof typeof field): number => decoder.words(context)[field[name]] as number;
  for (let position = 0, status = 0; status !== ended;) {
    // An empty chunk tells it that the file has ended.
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
}
