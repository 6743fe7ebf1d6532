/** What a machine knows when one of its processes opens a remote file. */
export interface Situation {
  readonly cached: boolean;
  /** m + n: the other machines that cache the file or have it open. */
  readonly users: number;
  /** α, as the file's application declares it. */
  readonly ratio: number;
  /** α, as this machine's own recent accesses suggest. */
  readonly estimatedRatio: number;
}

/** Whether the machine should have a cache of the file from now on. */
export type Strategy = (situation: Situation) => boolean;

/** Inequality 4.8, α > m + n. At equality neither choice is cheaper, and nothing changes (4.4.2). */
function worthCaching(ratio: number, { users, cached }: Situation): boolean {
  return ratio === users ? cached : ratio > users;
}

export const strategies = {
  never: () => false,
  always: () => true,
  adaptive: (situation) => worthCaching(situation.ratio, situation),
  estimated: (situation) => worthCaching(situation.estimatedRatio, situation),
} satisfies Record<string, Strategy>;
