import type { Clause, Path, Ruling } from '../kernel/executors/clauses.ts';

/** A guard, or an operand of its `and` or `or`, that only ever settled it one way. */
export interface IdleClause {
  /** As in `transitionsNeverRun`, with `#2` and so on for a later one of the same name. */
  readonly transition: string;
  /** The guard's name, or an operand's with its place: `isOld (operand 2 of isReady)`. */
  readonly clause: string;
  /** The value with which it never settled the guard. */
  readonly never: boolean;
}

function describe([[, guard], ...operands]: Path): string {
  const last = operands.at(-1);
  return last ? `${last[1]} (operand ${operands.map(([index]) => index + 1).join('.')} of ${guard})` : guard;
}

/** Leaves out what follows from a transition that never ran, or from an idle clause around it. */
export function idleClauses(rulings: ReadonlySet<string>, neverRun: readonly string[]): IdleClause[] {
  const has = (...ruling: [string, boolean, ...Clause[]]): boolean => rulings.has(JSON.stringify(ruling));
  return [...rulings]
    .map((text) => JSON.parse(text) as Ruling)
    .filter(([name, value, ...clauses]) => {
      const holder = clauses.slice(0, -1);
      if (neverRun.includes(name) || has(name, !value, ...clauses)) return false;
      return holder.length === 0 || (has(name, true, ...holder) && has(name, false, ...holder));
    })
    .map(([name, value, ...clauses]) => {
      const [[index]] = clauses;
      return {
        transition: index > 0 ? `${name} #${index + 1}` : name,
        clause: describe(clauses),
        never: !value,
      };
    })
    .sort((a, b) => (`${a.transition} ${a.clause}` < `${b.transition} ${b.clause}` ? -1 : 1));
}
