import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError, messageOf } from '../errors.ts';

const memoryBytes = 8 * 2 ** 20;
const openFiles = new FinalizationRegistry(closeSync);

/** Append-only bytes: the first few megabytes in memory, the rest in a temporary file. */
export class Scratch {
  length = 0;
  private readonly memory = Buffer.allocUnsafeSlow(memoryBytes);
  private descriptor: number | undefined;

  append(bytes: Buffer): void {
    const kept = this.length < memoryBytes ? bytes.copy(this.memory, this.length) : 0;
    try {
      if (kept < bytes.length) writeFileSync(this.file(), bytes.subarray(kept));
    } catch (error) {
      throw new InputError(`Cannot write a temporary file (set TMPDIR): ${messageOf(error)}`);
    }
    this.length += bytes.length;
  }

  /** A copy, shorter than asked for only at the end. */
  read(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafeSlow(Math.max(0, Math.min(length, this.length - position)));
    let done = position < memoryBytes ? this.memory.copy(bytes, 0, position) : 0;
    while (done < bytes.length) {
      done += readSync(this.file(), bytes, done, bytes.length - done, position + done - memoryBytes);
    }
    return bytes;
  }

  private file(): number {
    if (this.descriptor === undefined) {
      const path = join(tmpdir(), `swapmeet-${randomUUID()}`);
      this.descriptor = openSync(path, 'wx+', 0o600);
      openFiles.register(this, this.descriptor);
      // Without a name, the file goes with the process however that ends.
      unlinkSync(path);
    }
    return this.descriptor;
  }
}
