import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { isMainThread, MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import { type FileVersion, settledStampOf, versionOf } from './file-version.ts';
import type { Use } from './file-watch.ts';
import { isOwn, packageOf, sharedLibraryOf } from './own-files.ts';

/** The main thread only compares files with other threads, which is not worth reading a long trace twice. */
const MOST_BYTES_TO_COMPARE = 2 ** 24;
/** Where tsx keeps what it has compiled. */
const COMPILER_CACHE = /[\\/]tsx-[^\\/]+[\\/]\d+-[\da-f]+$/;

export interface Import {
  readonly parent: string;
  /** Imports are asked for in this order, and may be found in another. */
  readonly order: number;
  readonly path: string;
}

/** What the loader's thread reports. */
export type Entry = (Import & { readonly version: FileVersion }) | { readonly library: string };

const { cache: required } = createRequire(import.meta.url);

/** All that a thread has taken from a user's files, each as it was just before it was first read. */
export class Ledger {
  readonly files = new Map<string, FileVersion>();
  readonly imports: Import[] = [];
  readonly libraries = new Set<string>();
  readonly channel = new MessageChannel();
  /** Looked for in vain. A run may be waiting for one, so it is no fault if it turns up. */
  readonly missed = new Set<string>();
  /** The names of files that a run asked for from the current folder. */
  readonly relativeNames = new Map<string, string>();
  private readonly written = new Set<string>();

  /** Takes in what the loader's thread has reported. */
  update(): void {
    for (let received; (received = receiveMessageOnPort(this.channel.port1));) {
      const entry = received.message as Entry;
      if ('library' in entry) this.libraries.add(entry.library);
      else {
        this.imports.push(entry);
        if (!this.files.has(entry.path)) this.files.set(entry.path, entry.version);
      }
    }
  }

  /** A file that a scenario writes is its output, even if it reads it back. */
  note(path: string, use: Use): void {
    this.update();
    if (use === 'write') {
      if (required[path] || this.imports.some((known) => known.path === path)) return;
      this.written.add(path);
      this.files.delete(path);
      this.missed.delete(path);
    } else if (!this.files.has(path) && !this.written.has(path) && this.isUsers(path)) {
      if (use === 'miss') return void this.missed.add(path);
      const isLong = isMainThread && statSync(path).size > MOST_BYTES_TO_COMPARE;
      this.files.set(path, isLong ? { stamp: settledStampOf(path) } : versionOf(path));
    }
  }

  /** Makes `require` read these files again. */
  forget(): void {
    for (const path of this.files.keys()) Reflect.deleteProperty(required, path);
  }

  private isUsers(path: string): boolean {
    if (isOwn(path) || COMPILER_CACHE.test(path)) return false;
    // tsx reads these by itself, in this thread or another, depending on the version of Node.
    if (basename(path) === 'package.json' && !required[path]) return false;
    const folder = packageOf(path)?.folder;
    if (folder === undefined) return true;
    if (sharedLibraryOf(path)) return false;
    const requirer = required[path]?.parent?.filename;
    if (requirer) return this.files.has(requirer);
    return [...this.files.keys()].some((known) => packageOf(known)?.folder === folder);
  }
}
