// Files that a run opens by itself, or with a late `require`, are not known beforehand. So each answer lists them.
import { dirname, relative, resolve, sep } from 'node:path';
import { z } from 'zod';
import { InputError } from '../errors.ts';
import { changedAmong, type FileVersions, versionOf } from '../scenario/file-version.ts';
import { watchingFiles } from '../scenario/file-watch.ts';
import type { Loaded } from './code.ts';
import { isRegularFile } from './files.ts';
import { changed, outdated } from './unfit.ts';

/** `name` leads to the file from the scenario's folder, and `path` is where the machine that read it had it. */
export const readsSchema = z.array(z.object({ name: z.string(), path: z.string(), sha256: z.string() }));

export type Reads = z.output<typeof readsSchema>;

/** Gives all that this thread's runs have read so far, since a scenario may have kept it. */
export async function withReads<T>(
  file: string,
  { ledger, files: loaded }: Loaded,
  declared: FileVersions,
  work: () => Promise<T>,
): Promise<{ value: T; reads: Reads }> {
  const late = (): FileVersions => new Map([...ledger.files].filter(([path]) => !loaded.has(path)));
  const stale = changedAmong(late());
  if (stale !== undefined) throw outdated(changed(stale));
  const value = await watchingFiles((path, use) => {
    if (!declared.has(path)) ledger.note(path, use);
  }, work);
  const edited = changedAmong(late());
  if (edited !== undefined) throw new InputError(`${edited} changed while a run was reading it`);
  const reads = [...late()].map(([path, { hash = '' }]) => {
    return { name: relative(dirname(file), path).replaceAll(sep, '/'), path, sha256: hash };
  });
  return { value, reads };
}

/** Holds the runs of one sweep or campaign to one version of each such file: this machine's, if it has one. */
export class ReadsJudge {
  private readonly file: string | undefined;
  private readonly hashes = new Map<string, string>();

  /** Without a scenario file, it only compares the runs with each other. */
  constructor(file?: string) {
    this.file = file;
  }

  /** Whether a run from an earlier sitting is known to have read what it would read now. */
  isCurrent(reads: Reads = []): boolean {
    return reads.every((read) => this.hashHere(read) === read.sha256) && this.misread(reads) === undefined;
  }

  /** The first of these files that is not the version that counts. */
  misread(reads: Reads = []): string | undefined {
    return reads.find((read) => {
      const hash = this.hashes.get(read.name) ?? this.hashHere(read) ?? read.sha256;
      this.hashes.set(read.name, hash);
      return hash !== read.sha256;
    })?.path;
  }

  objection(reads: Reads | undefined): string | undefined {
    const path = this.misread(reads);
    return (
      path &&
      `A run read another version of ${path}. If the file differs between machines, make it a filePath() parameter, so that only workers with this one run it`
    );
  }

  private hashHere({ name, path }: Reads[number]): string | undefined {
    const found = this.file && [resolve(dirname(this.file), name), path].find(isRegularFile);
    return found ? versionOf(found).hash : undefined;
  }
}
