import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readSync, statSync, type Stats } from 'node:fs';
import { isatty } from 'node:tty';
import { InputError } from '../errors.ts';
import { notAFile, reading } from '../files.ts';
import { Scratch } from './scratch.ts';

/** Bytes that can be read in any order, any number of times. */
export interface Input {
  name: string;
  /** Shorter than asked for only at the end. */
  read(position: number, length: number): Buffer;
}

const chunkBytes = 65_536;

/** A pipe gives its bytes once, so all who open it share one copy. */
const pipes = new Map<string, Input>();

export function openInput(path: string): Input {
  const known = pipes.get(path);
  if (known) return known;
  if (path === '-') {
    if (isatty(0)) throw new InputError('Standard input is a terminal: pipe a trace in, or name a file');
  } else {
    const stats = reading(path, () => statSync(path));
    if (stats.isFile()) return fileInput(path, stats);
    if (stats.isDirectory()) throw notAFile(path);
  }
  const pipe =
    path === '-' || path === '/dev/stdin'
      ? pipeInput('standard input', 0)
      : pipeInput(
          path,
          reading(path, () => openSync(path, 'r')),
        );
  pipes.set(path, pipe);
  return pipe;
}

export function* chunksOf(input: Input, length = chunkBytes): Generator<Buffer> {
  for (let position = 0; ; position += length) {
    const chunk = input.read(position, length);
    if (chunk.length > 0) yield chunk;
    if (chunk.length < length) return;
  }
}

/** The SHA-256 of a file as it is stored, in hexadecimal. */
export function hashFile(path: string): string {
  const hash = createHash('sha256');
  for (const chunk of chunksOf(openInput(path))) hash.update(chunk);
  return hash.digest('hex');
}

/** Opens the file for each read, so that an abandoned iterator holds no descriptor. */
function fileInput(name: string, atFirst: Stats): Input {
  const read = (position: number, length: number): Buffer => {
    const descriptor = openSync(name, 'r');
    try {
      const now = fstatSync(descriptor);
      if (now.size !== atFirst.size || now.mtimeMs !== atFirst.mtimeMs) {
        throw new Error('the file changed while it was in use');
      }
      const bytes = Buffer.allocUnsafe(length);
      let done = 0;
      for (let got = -1; got !== 0 && done < length; done += got) {
        got = readSync(descriptor, bytes, done, length - done, position + done);
      }
      return bytes.subarray(0, done);
    } finally {
      closeSync(descriptor);
    }
  };
  return { name, read: (position, length) => reading(name, () => read(position, length)) };
}

/** Copies no further than has been asked for, so that an endless stream of rubbish is still refused. */
function pipeInput(name: string, descriptor: number): Input {
  const copy = new Scratch();
  const chunk = Buffer.allocUnsafe(chunkBytes);
  let ended = false;
  const read = (position: number, length: number): Buffer => {
    while (!ended && copy.length < position + length) {
      const got = reading(name, () => readWhenReady(descriptor, chunk));
      copy.append(chunk.subarray(0, got));
      ended = got === 0;
      if (ended && descriptor !== 0) closeSync(descriptor);
    }
    return copy.read(position, length);
  };
  return { name, read };
}

function readWhenReady(descriptor: number, into: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, into);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}
