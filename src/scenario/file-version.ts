import { lstatSync, statSync } from 'node:fs';
import { hashFile } from '../traces/input.ts';

/** A file at one moment. Any write changes the stamp for good, even one that is undone again. */
export interface FileVersion {
  readonly stamp: string;
  /** The SHA-256 of its bytes. */
  readonly hash?: string | undefined;
}

/** By absolute path. */
export type FileVersions = ReadonlyMap<string, FileVersion>;

/** Two writes within one tick of a file system's clock leave the same times. Some count whole seconds. */
const TICK_MILLIS = 20;
const COARSE_TICK_MILLIS = 2000;

export function stampOf(path: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return `${ino} ${size} ${mtimeMs} ${ctimeMs} ${lstatSync(path).ctimeMs}`;
  } catch {
    return 'missing';
  }
}

/** Waits out the tick of the last write, so that the next one must show. */
export function settledStampOf(path: string): string {
  const { ctimeMs = 0 } = statSync(path, { throwIfNoEntry: false }) ?? {};
  const tick = ctimeMs % 1000 === 0 ? COARSE_TICK_MILLIS : TICK_MILLIS;
  const left = ctimeMs + tick - Date.now();
  if (left > 0 && left <= 2 * tick) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, left);
  return stampOf(path);
}

const known = new Map<string, { stamp: string; hash: string }>();

/** Reads a file again only if it has changed. The hash holds for as long as the stamp does. */
export function versionOf(path: string): { stamp: string; hash: string } {
  const before = known.get(path);
  if (before?.stamp === stampOf(path)) return before;
  const version = { stamp: settledStampOf(path), hash: hashFile(path) };
  known.set(path, version);
  return version;
}

/** The first of these files that has been written to since. */
export function changedAmong(files: FileVersions): string | undefined {
  return [...files].find(([path, { stamp }]) => stampOf(path) !== stamp)?.[0];
}

/** The first file of which two threads have seen different contents. */
export function differenceBetween(some: FileVersions, others: FileVersions): string | undefined {
  return [...some].find(([path, { stamp, hash }]) => {
    const other = others.get(path);
    return other && other.stamp !== stamp && (hash === undefined || other.hash !== hash);
  })?.[0];
}
