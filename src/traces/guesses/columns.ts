// Gives the columns of a table their roles: by a mapping, or by the usual names in its header.
import { rivalries, type Choice, type Draft } from './draft.ts';
import { looksLikeTime } from './evidence.ts';
import { places, roleAmong, roles, type Role } from '../layout.ts';
import { columnNamed, isVague, plainName, roleOf, suggests } from './names.ts';
import { isTruthValue } from '../operations.ts';
import {
  doubtRowNumbers,
  holdsLists,
  refusePlaceless,
  settleIdAndPosition,
  settleIds,
  type Named,
} from './place.ts';
import { quote } from '../quote.ts';

/** The role that a column's name gives it, unless its values belie the name. */
function namedRole(draft: Draft, column: number): Role | undefined {
  const name = draft.name(column);
  if (suggests.list(name) && holdsLists(draft, column)) return /addr/i.test(name) ? 'address' : 'page';
  if (plainName(name) === 'times' && !looksLikeTime(draft.numbers(column))) return undefined;
  const role = roleOf(name);
  return role === 'skip' && !draft.values(column).every(isTruthValue) ? undefined : role;
}

/** The mapping decides, and the header fills in the roles that it leaves open. */
export function assignColumns(draft: Draft): void {
  const { columns, mapping, grid } = draft;
  applyMapping(draft);
  const named = draft.unused().flatMap((column): Named[] => {
    const role = namedRole(draft, column);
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
  doubtRowNumbers(draft);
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
  draft.ask(
    `${draft.title(first.column)} and ${draft.title(second.column)} play the same role, and only one is read`,
    choices,
  );
}
