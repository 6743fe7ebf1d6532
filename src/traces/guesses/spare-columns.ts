// Looks among the columns that have no role for a repeat count or an address space.
import type { Choice, Draft } from './draft.ts';
import { evidenceLines, isNumber, mostly, rises } from './evidence.ts';
import { isPositioned } from '../layout.ts';
import { roleOf, suggests } from './names.ts';
import { sharesPositions } from './place.ts';

export function settleRepeats(draft: Draft): void {
  const { repeat } = draft.columns;
  if (repeat !== undefined) draft.notes.push(`each record counts as often as ${draft.title(repeat)} says`);
  if (!draft.isOpen('repeat')) return;
  const column = draft.unused().find((each) => {
    const counts = draft.numbers(each);
    const changesNothing = counts.length < evidenceLines / 2 && counts.every((count) => count === 1);
    return (
      suggests.repeat(draft.name(each)) &&
      mostly(counts, Number.isInteger) &&
      !rises(counts) &&
      !changesNothing
    );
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
  const { columns } = draft;
  const place = draft.place();
  const varies = (column: number): boolean => new Set(draft.values(column)).size > 1;
  for (const role of isPositioned(columns) ? (['disk', 'file'] as const) : []) {
    const column = draft.unused().find((each) => suggests[role](draft.name(each)) && varies(each));
    if (column !== undefined && draft.isOpen(role)) draft.adopt(role, column, `the ${role} of a request`);
  }
  const isVirtual = /^v|virtual/i.test(draft.name(place));
  const mayOwn = (name: string): boolean =>
    suggests.owner(name) ||
    (isPositioned(columns)
      ? ['page', 'key'].includes(roleOf(name) ?? '')
      : suggests.disk(name) || suggests.file(name)) ||
    (isVirtual && /^(pid|asid|process)/i.test(name));
  const owner = draft
    .unused()
    .find((column) => mayOwn(draft.name(column)) && sharesPositions(draft, column, place));
  if (owner === undefined || !draft.isOpen('file')) return;
  draft.ask(`each ${draft.title(owner)} may have pages of its own`, [
    [{ file: owner }, 'if it does'],
    [{ file: 'none' }, `if ${draft.title(place)} alone says which page is meant`],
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
