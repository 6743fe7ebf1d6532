// Looks among the columns that have no role for an operation, a repeat count or an address space.
import { holdsLists, sharesPositions } from './columns.ts';
import type { Choice, Draft } from './draft.ts';
import { isNumber, mostly, rises } from './evidence.ts';
import { isPositioned } from './layout.ts';
import { isVague, roleOf, suggests } from './names.ts';
import { truthValues, usualEffect, type Operations } from './operations.ts';

const areTruthValues = (values: string[]): boolean =>
  mostly(values, (value) => /^(0|1|t|f|true|false|y|n|yes|no)$/i.test(value));

/** Some names of operations are too short, or too like numbers, to mark a column as theirs. */
export function holdsOperations(draft: Draft, column: number): boolean {
  const { page, key, address } = draft.columns;
  const positioned = (page ?? key ?? address) === undefined;
  const values = draft.values(column);
  const marking = address === undefined ? /^f?[rw]|^\D{3}/i : /^f?[rwl]|^\D{3}/i;
  const touches = (value: string): boolean => (usualEffect(value, positioned) ?? 'skips') !== 'skips';
  const distinct = [...new Set(values)];
  return (
    distinct.length <= 20 &&
    distinct.some((value) => marking.test(value) && touches(value)) &&
    // Paths and the names of programs may hold such a word by chance.
    !distinct.some((value) => /[/\\]|\d{3}/.test(value)) &&
    values.filter((value) => usualEffect(value, positioned)).length * 2 > values.length
  );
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

export function settleRepeats(draft: Draft): void {
  if (!draft.isOpen('repeat')) return;
  const column = draft.unused().find((each) => {
    const counts = draft.numbers(each);
    return suggests.repeat(draft.name(each)) && mostly(counts, Number.isInteger) && !rises(counts);
  });
  if (column === undefined) return;
  const mayBeRun = draft.columns.page !== undefined && draft.isOpen('pages');
  const asRun: Choice = [{ repeat: 'none', pages: column }, 'if it counts consecutive pages'];
  draft.ask(`${draft.title(column)} may say how many references a record stands for`, [
    [{ repeat: column }, 'if it counts repeats'],
    ...(mayBeRun ? [asRun] : []),
    [{ repeat: 'none' }, 'if each record counts once'],
  ]);
}

/** The same position on two disks, or in two objects, is not the same page. */
export function settleSpaces(draft: Draft): void {
  const position = draft.columns.offset ?? draft.columns.sector;
  if (position === undefined) return;
  const varies = (column: number): boolean => new Set(draft.values(column)).size > 1;
  for (const role of ['disk', 'file'] as const) {
    const column = draft.unused().find((each) => suggests[role](draft.name(each)) && varies(each));
    if (column !== undefined && draft.isOpen(role)) draft.adopt(role, column, `the ${role} of a request`);
  }
  const id = draft.unused().find((column) => {
    const role = roleOf(draft.name(column));
    return (role === 'page' || role === 'key') && sharesPositions(draft, column, position);
  });
  if (id === undefined || !draft.isOpen('file')) return;
  draft.ask(`${draft.title(position)} may count within the object that ${draft.title(id)} names`, [
    [{ file: id }, 'if it does'],
    [{ file: 'none' }, 'if the position alone counts'],
  ]);
}

/** Says what was left out, and what follows from it. */
export function noteUnused(draft: Draft): void {
  const { columns, grid, notes } = draft;
  const unused = draft
    .unused()
    .filter((column) => draft.name(column) !== '' || draft.values(column).length > 0);
  if (unused.length === 0) return;
  const titles = unused.slice(0, 30).map((column) => draft.title(column).replace(/^column /, ''));
  notes.push(`${grid.unordered ? 'fields' : 'columns'} not used: ${titles.join(', ')}`);
  if ((columns.op ?? columns.write) === undefined)
    notes.push('no column gives the operation, so every request is taken for a read');
  if ((columns.page ?? columns.key) !== undefined && grid.header.length === 0 && columns.pages === undefined)
    notes.push('any sizes among them are ignored: each id takes one page');
  const time = unused.find(
    (column) => suggests.time(draft.name(column)) && mostly(draft.values(column), isNumber),
  );
  if (time !== undefined && draft.isOpen('time'))
    notes.push(
      `the trace is read without times; ${draft.flag({ time })} takes them from ${draft.title(time)}`,
    );
}
