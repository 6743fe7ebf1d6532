import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream, statSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../errors.ts';
import { causeOf, notAFile, reading } from '../files.ts';

export const sha256 = (text: string): string => createHash('sha256').update(text).digest('hex');

export function isRegularFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** A pipe gives its bytes once and to one thread, so those who share it read a temporary copy. */
export class PipeCopies {
  private readonly copies = new Map<string, string>();
  private folder: string | undefined;

  /** The absolute path of a regular file with the content of `path`, which may be `-`. */
  async fileFor(path: string, signal?: AbortSignal): Promise<string> {
    const isStandardInput = path === '-' || path === '/dev/stdin';
    const name = isStandardInput ? 'standard input' : path;
    const known = this.copies.get(name);
    if (known) return known;
    if (isStandardInput && process.stdin.isTTY) {
      throw new InputError('Standard input is a terminal: pipe a trace in, or name a file');
    }
    const stats = isStandardInput ? undefined : reading(path, () => statSync(path));
    if (stats?.isFile()) return resolve(path);
    if (stats?.isDirectory()) throw notAFile(path);
    if (stats && !stats.isFIFO()) throw new InputError(`${path}: neither a file nor a pipe`);
    try {
      this.folder ??= await mkdtemp(join(tmpdir(), 'swapmeet-'));
      const copy = join(this.folder, `${this.copies.size}.pipe`);
      const source = isStandardInput ? process.stdin : createReadStream(path);
      await pipeline(source, createWriteStream(copy), { signal });
      this.copies.set(name, copy);
      return copy;
    } catch (error) {
      signal?.throwIfAborted();
      throw new InputError(`${name}: ${causeOf(error)}`);
    }
  }

  /** Gives the copies that a message mentions their proper names back. */
  rename(text: string): string {
    return [...this.copies].reduce((renamed, [name, copy]) => renamed.replaceAll(copy, () => name), text);
  }

  async remove(): Promise<void> {
    if (this.folder) await rm(this.folder, { recursive: true, force: true });
  }
}
