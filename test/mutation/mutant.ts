import { createHash } from 'node:crypto';

/** A change to one stretch of a file's text. */
export interface Edit {
  readonly kind: string;
  readonly start: number;
  readonly end: number;
  readonly replacement: string;
}

export interface Mutant extends Edit {
  /** The same after edits elsewhere, so that results can be compared. */
  readonly id: string;
  readonly system: string;
  /** From the project's root. */
  readonly file: string;
  readonly line: number;
  readonly original: string;
}

export const hash = (...parts: unknown[]): string =>
  createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 12);

export const oneLine = (text: string): string => text.replace(/\s+/g, ' ').trim();

export function locate(source: string, edit: Edit): Edit & Pick<Mutant, 'line' | 'original'> {
  const line = source.slice(0, edit.start).split('\n').length;
  return { ...edit, line, original: source.slice(edit.start, edit.end) };
}

export const mutate = (source: string, { start, end, replacement }: Edit): string =>
  source.slice(0, start) + replacement + source.slice(end);

/** Each has a rank of its own, so any prefix is a uniform sample, and a new mutant displaces at most one. */
export function shuffle<T extends { id: string }>(mutants: readonly T[], seed: number): T[] {
  return mutants
    .map((mutant) => ({ mutant, rank: hash(seed, mutant.id) }))
    .sort((a, b) => (a.rank < b.rank ? -1 : 1))
    .map(({ mutant }) => mutant);
}
