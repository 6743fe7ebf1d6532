/** A process reads the server's input and writes its first machine's output, a byte of each for a millisecond of work. */
import type { OpenFile } from '../../../actors/placement/process.ts';

export function filesAfter(doneMicros: number, firstHost: string): string {
  const bytes = Math.floor(doneMicros / 1000);
  return `/n/server/input to read at ${bytes}, /n/${firstHost}/tmp/output to write at ${bytes}`;
}

/** The files that these names lead to on `host`. */
export function filesOpenOn(host: string, files: readonly OpenFile[]): string {
  return files
    .map(
      ({ path, mode, offset }) => `${/^\/n\//.test(path) ? '' : `/n/${host}`}${path} to ${mode} at ${offset}`,
    )
    .join(', ');
}
