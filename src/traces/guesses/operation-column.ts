// Finds the column of a table that holds its operations, where no usual name does.
import type { Draft } from './draft.ts';
import { mostly, shareOf } from './evidence.ts';
import { isPositioned } from '../layout.ts';
import { isVague, suggests } from './names.ts';
import { isTruthValue, truthValues, usualEffect, type Effect, type Operations } from '../operations.ts';
import { holdsLists } from './place.ts';

const areTruthValues = (values: string[]): boolean => mostly(values, isTruthValue);

/** Some names of operations are too short, or too like numbers, to mark a column as theirs. */
export function holdsOperations(draft: Draft, column: number): boolean {
  const { page, key, address } = draft.columns;
  const positioned = (page ?? key ?? address) === undefined;
  const values = draft.values(column);
  const isTelling = (value: string): boolean =>
    (address === undefined ? /^f?[rwd]|^\D{3}/i : /^[rwlsmi]|^\D{3}/i).test(value);
  const effectOf = (value: string): Effect | undefined =>
    isTelling(value) ? usualEffect(value, positioned) : undefined;
  const distinct = [...new Set(values)];
  // Paths and the names of programs may hold such a word by chance.
  if (distinct.length > 20 || distinct.some((value) => /[/\\]|\d{3}/.test(value))) return false;
  const effects = new Set(distinct.map(effectOf));
  const known = shareOf(values, (value) => effectOf(value) !== undefined);
  return effects.has('reads') && effects.has('writes')
    ? known > 0.5
    : known >= 0.9 && distinct.some((value) => /^f?[rwl]|^\D{3}/i.test(value) && effectOf(value) !== 'skips');
}

/** Returns the meaning of the column's values, where that is not the usual one. */
export function settleOperation(draft: Draft): Operations | undefined {
  const { columns, settings } = draft;
  const place = columns.page ?? columns.key;
  const told = (settings.writeOps ?? settings.readOps ?? settings.skipOps) !== undefined;
  const byData = draft.unused().filter((column) => holdsOperations(draft, column));
  if (columns.op !== undefined && !draft.isGiven('op') && !told && isVague(draft.name(columns.op))) {
    const isOtherAttribute = !draft
      .values(columns.op)
      .some((value) => usualEffect(value, isPositioned(columns)));
    const hasLists = place !== undefined && holdsLists(draft, place);
    if (isOtherAttribute && (byData.length > 0 || hasLists)) draft.set('op', undefined);
  }
  if (draft.isOpen('op')) findOperation(draft, byData);
  if (columns.op === undefined || !areTruthValues(draft.values(columns.op))) return undefined;
  return suggests.isRead(draft.name(columns.op))
    ? { reads: truthValues.writes, writes: truthValues.reads }
    : undefined;
}

function findOperation(draft: Draft, byData: number[]): void {
  const named = (test: (name: string) => boolean): number[] =>
    draft.unused().filter((column) => test(draft.name(column)));
  const byName = named(suggests.operation);
  const byBoth = byData.filter((column) => byName.includes(column));
  const flag = (test: (name: string) => boolean): number | undefined =>
    named(test).find((column) => areTruthValues(draft.values(column)));
  const [write, read] = [flag(suggests.isWrite), flag(suggests.isRead)];
  const found = [byBoth, byData, read === undefined ? [] : [read], byName].find(({ length }) => length > 0);
  if (write !== undefined && byData.length === 0)
    return draft.adopt('write', write, 'whether a request writes');
  if (found?.[0] === undefined) {
    const [bit] = named((name) => name === '' || /flag|dir|kind/i.test(name)).filter((column) => {
      const values = new Set(draft.values(column));
      return values.size === 2 && values.has('0') && values.has('1');
    });
    if (bit === undefined || draft.grid.header.length === 0) return;
    draft.ask(`${draft.title(bit)} may be the operation`, [
      [{ write: bit }, 'if 1 writes'],
      [{ op: bit }, 'if 0 writes', '--write-ops 0'],
      [{ op: 'none' }, 'if every request reads'],
    ]);
  }
  const [first, second] = found as [number, number?];
  if (second === undefined) return draft.adopt('op', first, 'the operation');
  draft.ask(`${draft.title(first)} or ${draft.title(second)} may be the operation`, [
    [{ op: first }, 'for the one'],
    [{ op: second }, 'for the other'],
    [{ op: 'none' }, 'if every request reads'],
  ]);
}

/** A tracer writes a row when a request starts and another when it ends, which would count it twice. */
export function refuseStages(draft: Draft): void {
  const column = draft.unused().find((each) => {
    const share = (stage: RegExp): number => shareOf(draft.values(each), (value) => stage.test(value));
    const [starts, ends] = [/^[qd]$|issue|queue|dispatch|submit/i, /^c$|complete/i].map(share);
    return /action|event|stage|phase|^act$/i.test(draft.name(each)) && Math.min(starts ?? 0, ends ?? 0) > 0.1;
  });
  if (column !== undefined)
    draft.grid.fail(`${draft.title(column)} shows each request at several stages; keep only the rows of one`);
}
