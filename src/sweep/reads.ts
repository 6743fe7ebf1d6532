// Files that a run opens by itself, or with a late `require`, are not known beforehand. So each answer lists them.
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { z } from 'zod';
import { InputError } from '../errors.ts';
import { changedAmong, type FileVersions, versionOf } from '../scenario/file-version.ts';
import { watchingFiles } from '../scenario/file-watch.ts';
import type { Loaded } from './code.ts';
import { isRegularFile } from './files.ts';
import { changed, outdated } from './unfit.ts';

/**
 * `name` leads to the file from the scenario's folder, or `asked` from the current one, and `path` is where the
 * machine that read it had it. A file that was looked for in vain has an empty hash.
 */
export const readsSchema = z.array(
  z.object({ name: z.string(), asked: z.string().optional(), path: z.string(), sha256: z.string() }),
);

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
  const value = await watchingFiles((path, use, asked) => {
    if (declared.has(path)) return;
    ledger.note(path, use);
    if (!isAbsolute(asked)) ledger.relativeNames.set(path, asked);
  }, work);
  const edited = changedAmong(late());
  if (edited !== undefined) throw new InputError(`${edited} changed while a run was reading it`);
  const missed = [...ledger.missed].filter((path) => !ledger.files.has(path));
  const hashes = new Map([...late()].map(([path, { hash = '' }]) => [path, hash]));
  const reads = [...hashes.keys(), ...missed].map((path) => {
    const name = relative(dirname(file), path).replaceAll(sep, '/');
    return { name, asked: ledger.relativeNames.get(path), path, sha256: hashes.get(path) ?? '' };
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
    return (
      reads.every((read) => (this.hashHere(read) ?? '') === read.sha256) && this.misread(reads) === undefined
    );
  }

  /** The first of these files that is not the version that counts. */
  misread(reads: Reads = []): string | undefined {
    return reads.find((read) => {
      if (read.sha256 === '') return false;
      const key = read.asked ?? read.name;
      const hash = this.hashes.get(key) ?? this.hashHere(read) ?? read.sha256;
      this.hashes.set(key, hash);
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

  private hashHere({ name, asked, path }: Reads[number]): string | undefined {
    const { file } = this;
    const found =
      file && (asked === undefined ? [resolve(dirname(file), name), path] : [asked]).find(isRegularFile);
    return found ? versionOf(found).hash : undefined;
  }
}
