/** A history laid out for a search: a stage for each return, with what may take effect before it. */
import type { Lost } from './lost.ts';
import type { Operation } from './operations.ts';

export interface Returning {
  readonly operation: Operation;
  /** The stage that its return ends. */
  readonly stage: number;
  /** Shared with no operation that overlaps it. */
  bit: bigint;
}

export interface Stage {
  readonly due: Returning;
  /** The position of its return. */
  readonly end: number;
  /** By their returns, from `first` on. Stages share a list until another call comes. */
  readonly open: readonly Returning[];
  readonly first: number;
  /** How many kinds of lost operation have been invoked. */
  readonly lostKinds: number;
}

export function stagesOf(operations: readonly Operation[], lost: readonly Lost[]): Stage[] {
  const returning = operations
    .filter(({ outcome }) => outcome === 'ok')
    .sort((a, b) => (a.returnedAt ?? 0) - (b.returnedAt ?? 0))
    .map((operation, stage): Returning => ({ operation, stage, bit: 0n }));
  const invoked = [...returning].sort((a, b) => a.operation.invokedAt - b.operation.invokedAt);
  const freeBits: bigint[] = [];
  let open: Returning[] = [];
  let [first, next, lostKinds, bits] = [0, 0, 0, 0n];
  return returning.map((due) => {
    const end = due.operation.returnedAt ?? 0;
    const began = (operation?: Operation): boolean => !!operation && operation.invokedAt < end;
    if (began(invoked[next]?.operation)) {
      open = open.slice(first);
      first = 0;
      for (; began(invoked[next]?.operation); next++) {
        const newcomer = invoked[next] as Returning;
        newcomer.bit = freeBits.pop() ?? 1n << bits++;
        open.push(newcomer);
      }
      open.sort((a, b) => a.stage - b.stage);
    }
    while (began(lost[lostKinds]?.[0])) lostKinds++;
    freeBits.push(due.bit);
    return { due, end, open, first: first++, lostKinds };
  });
}
