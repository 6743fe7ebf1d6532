// Settles which column of a table says where a record points, if the names leave doubt.
import type { Choice, Draft } from './draft.ts';
import { isNumber, shareOf } from './evidence.ts';
import { isPositioned, lengths, places, roleAmong, type Role } from '../layout.ts';
import { isVague, lengthUnitOf, plainName, roleOf, suggests } from './names.ts';

export interface Named {
  role: Role;
  column: number;
}

export const holdsLists = (draft: Draft, column: number): boolean =>
  shareOf(draft.values(column), (value) => /^\[[^[\]{}]*\]$/.test(value)) > (draft.grid.unordered ? 0 : 0.1);

/** Positions count within objects if the same one turns up under several ids, and ids recur. */
export function sharesPositions(draft: Draft, id: number, position: number): boolean {
  const { rows } = draft.grid;
  const distinct = (...columns: number[]): number =>
    new Set(rows.map((row) => columns.map((column) => row[column]).join('\n'))).size;
  return distinct(id, position) > Math.max(distinct(position), distinct(id));
}

export function settleIdAndPosition(draft: Draft, id: Named, position: Named): void {
  const withinObject = { file: id.column, [position.role]: position.column };
  const mayBePage = /page|pn$|pfn/.test(plainName(draft.name(id.column)));
  const spansPages = draft.numbers(position.column).some((value) => value >= draft.settings.pageSize);
  const hasFile = draft.grid.header.some((name) => roleOf(name) === 'file');
  if (!mayBePage && !hasFile && spansPages && sharesPositions(draft, id.column, position.column)) {
    draft.columns[position.role] = position.column;
    return draft.adopt(
      'file',
      id.column,
      `an object, in which ${draft.title(position.column)} is a position`,
    );
  }
  const alone = { [position.role]: position.column, ...(!hasFile && { file: 'none' as const }) };
  draft.ask(
    `${draft.title(id.column)} and ${draft.title(position.column)} may each say which page is meant`,
    [
      ...(hasFile
        ? []
        : [[withinObject, 'if the position is within the object that the id names'] as Choice]),
      [{ [id.role]: id.column }, 'if each id is one page'],
      [alone, 'if the position alone counts'],
    ],
  );
}

/** The columns whose names or values could say which page is meant, each with its readings. */
function placeChoices(draft: Draft): Choice[] {
  return draft.unused().flatMap((column): Choice[] => {
    const [name, title] = [draft.name(column), draft.title(column)];
    if (holdsLists(draft, column)) return [[{ page: column }, `if ${title} lists the pages`]];
    const inSectors: Choice = [{ sector: column }, `if ${title} counts sectors`];
    if (suggests.offset(name) && lengthUnitOf(name) === 'kilobytes')
      return [[{ sector: column }, `if ${title} is the position`, '--sector-size 1024']];
    if (suggests.offset(name)) return [[{ offset: column }, `if ${title} is a position in bytes`]];
    if (suggests.sector(name)) return [inSectors];
    if (suggests.block(name)) return [[{ page: column }, `if ${title} counts pages`], inSectors];
    return suggests.object(name) ? [[{ key: column }, `if each ${title} is one page`]] : [];
  });
}

export function refusePlaceless(draft: Draft): never {
  const choices = placeChoices(draft);
  const cause = 'no column has a usual name for the page that is meant';
  if (choices.length > 0) draft.ask(cause, choices);
  return draft.grid.fail(`${cause}; give --columns one of ${places.map((role) => `${role}=N`).join(', ')}`);
}

/** A plain "id" that never recurs numbers the rows, if another column can name the page. */
export function doubtRowNumbers(draft: Draft): void {
  const { page } = draft.columns;
  if (page === undefined || draft.isGiven('page') || !isVague(draft.name(page))) return;
  const ids = draft.values(page);
  const choices = new Set(ids).size === ids.length ? placeChoices(draft) : [];
  if (choices.length === 0) return;
  draft.ask(`${draft.title(page)} may only number the records`, [
    ...choices,
    [{ page }, 'if each id is a page'],
  ]);
}

/** The items of a list, or else the one value. */
export const itemsOf = (value: string): string[] =>
  value.startsWith('[') ? (value.match(/[^\s,[\]"']+/g) ?? []) : [value];

/** Ids that are text, or hashes with a sign, are keys. */
export function settleIds(draft: Draft): void {
  const { columns, settings } = draft;
  if (isPositioned(columns) || columns.address !== undefined) return;
  const column = draft.place();
  const ids = draft.values(column).flatMap(itemsOf);
  const areText =
    ids.length > 0 && (shareOf(ids, isNumber) < 0.5 || shareOf(ids, (id) => /^-\d{6}/.test(id)) > 0.1);
  const reach = roleAmong(lengths, columns);
  const isRun = reach === 'pages' || reach === 'end' || reach === 'last';
  if (areText && !isRun && settings.radix === undefined) draft.set('key', column);
  if (columns.key !== undefined && isRun)
    draft.ask('a key cannot begin a run of pages', [[{ [reach]: 'none' }, 'to make each key one page']]);
}
