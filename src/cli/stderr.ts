// Standard error by its descriptor, which a supervised command has under another number.
import { writeSync } from 'node:fs';
import { Writable } from 'node:stream';
import { isatty, WriteStream } from 'node:tty';

/** Synchronous, as standard error is, since a run does not return to the event loop. */
export function writeAll(descriptor: number, data: Buffer | string): void {
  const bytes = Buffer.from(data);
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EPIPE') return;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

/** Makes a descriptor this process's `stderr`, for the console and for threads too. */
export function adoptStderr(descriptor: number): void {
  const stream = isatty(descriptor)
    ? new WriteStream(descriptor)
    : new Writable({
        write(bytes: Buffer, _encoding, written): void {
          writeAll(descriptor, bytes);
          written();
        },
      });
  Object.defineProperty(process, 'stderr', { value: Object.assign(stream, { fd: descriptor }) });
}
