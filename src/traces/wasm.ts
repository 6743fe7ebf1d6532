// The decoders are C compiled to WebAssembly. Their packages start them asynchronously and share one
// memory among all streams, so only the compiled code is taken. That is why their versions are pinned.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { InputError, present } from '../errors.ts';
import type { Input } from './input.ts';

const compiled = new Map<string, WebAssembly.Module>();
const imports = { env: { emscripten_notify_memory_growth: (): void => {} } };

function compile(specifier: string): WebAssembly.Module {
  const source = readFileSync(createRequire(import.meta.url).resolve(specifier), 'latin1');
  // Every module begins with these bytes, here in Base64.
  const code = present(/AGFzbQEAAAA[\w+/=]+/.exec(source)?.[0], `the WebAssembly in ${specifier}`);
  const module = new WebAssembly.Module(Buffer.from(code, 'base64'));
  compiled.set(specifier, module);
  return module;
}

/** A decoder with a memory of its own, which is collected with the pass that uses it. */
export class Decoder<Functions> {
  readonly call: Functions;
  private readonly memory: WebAssembly.Memory;

  constructor(specifier: string) {
    const { exports } = new WebAssembly.Instance(compiled.get(specifier) ?? compile(specifier), imports);
    this.call = exports as Functions;
    this.memory = exports.memory as WebAssembly.Memory;
  }

  /** The fields of a C structure. Any call may move the memory, so this view must not be kept. */
  words(address: number): Uint32Array {
    return new Uint32Array(this.memory.buffer, address);
  }

  write(address: number, bytes: Buffer): void {
    new Uint8Array(this.memory.buffer).set(bytes, address);
  }

  read(address: number, length: number): Buffer {
    return Buffer.from(new Uint8Array(this.memory.buffer, address, length));
  }
}

/** For sound data that needs more than the decoder has. `command` unpacks it to standard output. */
export function beyondDecoder({ name }: Input, cause: string, command: string): InputError {
  return new InputError(`${name}: ${cause}; unpack it with ${command}, into a file or a pipe to --trace -`);
}
