// Gives the columns of a table their roles: by a mapping, or by the usual names in its header.
import { present } from '../errors.ts';
import { rivalries, type Choice, type Draft } from './draft.ts';
import { isNumber, mostly, shareOf } from './evidence.ts';
import { isPositioned, lengths, places, roleAmong, roles, type Role } from './layout.ts';
import { columnNamed, isVague, plainName, roleOf, suggests } from './names.ts';
import { quote } from './quote.ts';

interface Named {
  role: Role;
  column: number;
}

export const holdsLists = (draft: Draft, column: number): boolean =>
  mostly(draft.values(column), (value) => /^\[[^[\]{}]*\]$/.test(value));

/** The mapping decides, and the header fills in the roles that it leaves open. */
export function assignColumns(draft: Draft): void {
  const { columns, mapping, grid } = draft;
  applyMapping(draft);
  const named = draft.unused().flatMap((column): Named[] => {
    const name = draft.name(column);
    const isList = (roleOf(name) !== undefined || suggests.list(name)) && holdsLists(draft, column);
    const role = isList && suggests.list(name) ? (/addr/i.test(name) ? 'address' : 'page') : roleOf(name);
    return role && mapping[role] !== 'none' ? [{ column, role }] : [];
  });
  for (const rivals of rivalries) {
    const given = rivals.filter((role) => columns[role] !== undefined);
    if (given.length > 1) grid.fail(`--columns: give only one of ${given.join(' and ')}`);
    if (given.length === 1) continue;
    const found = named.filter(({ role }) => rivals.includes(role));
    const telling = found.filter(({ column }) => !isVague(draft.name(column)));
    chooseAmong(draft, telling.length > 0 ? telling : found);
    if (rivals === places && !roleAmong(places, columns)) refusePlaceless(draft);
  }
  settleIds(draft);
}

function applyMapping({ columns, mapping, grid }: Draft): void {
  const { header, width, rows } = grid;
  const widest = Math.max(width, ...rows.map((row) => row.length));
  for (const role of roles) {
    const given = mapping[role];
    if (given === undefined || given === 'none') continue;
    const column = typeof given === 'number' ? given - 1 : columnNamed(header, given);
    if (column < 0 || column >= widest) {
      const known = header.length > 0 ? header.slice(0, 30).map(quote).join(', ') : `1 to ${widest}`;
      grid.fail(`--columns: there is no column ${quote(String(given))}; the columns are ${known}`);
    }
    columns[role] = column;
  }
}

function chooseAmong(draft: Draft, found: Named[]): void {
  const [first, second] = found;
  if (!first) return;
  const areObjectSizes = (draft.columns.page ?? draft.columns.key) !== undefined && first.role === 'size';
  if (!second || (areObjectSizes && found.every(({ role }) => role === 'size'))) {
    draft.columns[first.role] = first.column;
    return;
  }
  const id = found.find(({ role }) => role === 'page' || role === 'key');
  const position = found.find(({ role }) => role === 'offset' || role === 'sector');
  if (found.length === 2 && id && position && draft.columns.file === undefined)
    return settleIdAndPosition(draft, id, position);
  const choices = found.map(({ role, column }): Choice => [{ [role]: column }, `for ${draft.title(column)}`]);
  draft.ask(`${draft.title(first.column)} and ${draft.title(second.column)} play the same role`, choices);
}

/** Positions count within objects if the same one turns up under several ids, and ids recur. */
export function sharesPositions(draft: Draft, id: number, position: number): boolean {
  const { rows } = draft.grid;
  const distinct = (...columns: number[]): number =>
    new Set(rows.map((row) => columns.map((column) => row[column]).join('\n'))).size;
  return distinct(id, position) > Math.max(distinct(position), distinct(id));
}

function settleIdAndPosition(draft: Draft, id: Named, position: Named): void {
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

function refusePlaceless(draft: Draft): never {
  const list = draft.unused().find((column) => holdsLists(draft, column));
  const cause = 'no column says which page is meant';
  if (list !== undefined) draft.ask(cause, [[{ page: list }, `if ${draft.title(list)} lists the pages`]]);
  return draft.grid.fail(`${cause}; give --columns one of ${places.map((role) => `${role}=N`).join(', ')}`);
}

/** The items of a list, or else the one value. */
export const itemsOf = (value: string): string[] =>
  value.startsWith('[') ? (value.match(/[^\s,[\]"']+/g) ?? []) : [value];

/** Ids that are text, or hashes with a sign, are keys. */
function settleIds(draft: Draft): void {
  const { columns, settings } = draft;
  if (isPositioned(columns) || columns.address !== undefined) return;
  const column = present(columns.page ?? columns.key, 'the column of ids');
  const ids = draft.values(column).flatMap(itemsOf);
  const areText =
    ids.length > 0 && (shareOf(ids, isNumber) < 0.5 || shareOf(ids, (id) => /^-\d{6}/.test(id)) > 0.1);
  const reach = roleAmong(lengths, columns);
  const isRun = reach === 'pages' || reach === 'end' || reach === 'last';
  if (areText && !isRun && settings.radix === undefined) draft.set('key', column);
  if (columns.key !== undefined && isRun)
    draft.ask('a key cannot begin a run of pages', [[{ [reach]: 'none' }, 'to make each key one page']]);
}
