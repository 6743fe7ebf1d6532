// Settles how far each record of a table reaches: which column says so, and in what unit.
import type { Choice, Draft } from './draft.ts';
import { enoughValues, isNumber, mostly, multipleOf, rises, shareOf } from './evidence.ts';
import { isPositioned, type Changes, type Length } from '../layout.ts';
import { lengthUnitOf, plainName, suggests } from './names.ts';
import { describeUnits, looksLikeBytes, looksLikeSectors } from './units.ts';
import { unitsBesideOffset, unitsBesideSector, type Units } from './units.ts';

const noLength: Choice = [{ size: 'none' }, 'if each request touches one page'];
export const holdsNumbers = (draft: Draft, column: number): boolean => mostly(draft.values(column), isNumber);

export function settleReach(draft: Draft): void {
  const { columns } = draft;
  if (draft.isOpen('size')) findLength(draft);
  else if (!draft.isGiven('size') && columns.size !== undefined) doubtBareSize(draft, columns.size);
  if (columns.size !== undefined && isPositioned(columns)) testUnits(draft, columns.size);
}

/** The choices that a column's name and values leave for its unit. */
function asLength(draft: Draft, column: number): Choice[] {
  const unit = lengthUnitOf(draft.name(column));
  const mayBeSectors = draft.columns.address === undefined && !looksLikeBytes(draft.numbers(column));
  const title = draft.title(column);
  if (unit === 'other') return [];
  if (unit !== undefined && unit !== 'blocks') return [[{ [unit]: column }, `if ${title} is the length`]];
  const inSectors: Choice = [{ sectors: column }, `if ${title} is the length in sectors`];
  if (unit === 'blocks' && draft.columns.sector !== undefined)
    return [inSectors, [{ sectors: column }, 'if both are in blocks of 4096 bytes', '--sector-size 4096']];
  if (unit === 'blocks') return [inSectors, [{ pages: column }, 'if it is in pages']];
  return [...(mayBeSectors ? [inSectors] : []), [{ size: column }, `if ${title} is the length in bytes`]];
}

/** The role of a column that is surely the length, if its unit is clear too. */
function clearRole(draft: Draft, column: number): Length | undefined {
  const [name, values] = [draft.name(column), draft.numbers(column)];
  const unit = lengthUnitOf(name);
  if (unit === 'blocks')
    return draft.columns.sector !== undefined && looksLikeSectors(values) ? 'sectors' : undefined;
  if (unit !== undefined) return unit === 'other' ? undefined : unit;
  return !suggests.repeat(name) || looksLikeBytes(values) ? 'size' : undefined;
}

function findLength(draft: Draft): void {
  const numeric = draft
    .unused()
    .filter((column) => holdsNumbers(draft, column) && !suggests.otherSize(draft.name(column)));
  const named = numeric.filter(
    (column) => suggests.length(draft.name(column)) && !rises(draft.numbers(column)),
  );
  const [own, other] = named.filter((column) => suggests.ownLength(draft.name(column)));
  const role = own === undefined || other !== undefined ? undefined : clearRole(draft, own);
  if (own !== undefined && role) return draft.adopt(role, own, 'the length of a request');
  const foreign = named.find((column) => lengthUnitOf(draft.name(column)) === 'other');
  if (foreign !== undefined && named.length === 1)
    draft.ask(
      `${draft.title(foreign)} looks like a length, in a unit that is not read, so convert it to bytes`,
      [noLength],
    );
  if (named.length === 0 && findEnd(draft)) return;
  const found =
    named.length > 0
      ? named
      : numeric.filter((column) => isPositioned(draft.columns) && holdsLengths(draft.numbers(column)));
  if (found.length === 0) return;
  const counts = found.filter((column) => suggests.repeat(draft.name(column)));
  draft.ask(`${found.map((column) => draft.title(column)).join(' or ')} may be the length of a request`, [
    ...found.flatMap((column) => asLength(draft, column)),
    ...counts.map((column): Choice => [{ repeat: column, size: 'none' }, 'if it counts repeats']),
    [{ size: 'none', ...(counts.length > 0 && { repeat: 'none' }) }, noLength[1]],
  ]);
}

/** Lengths on a disk are whole sectors or pages, and mostly powers of two. */
export function holdsLengths(values: number[]): boolean {
  if (!looksLikeBytes(values) && !looksLikeSectors(values)) return false;
  return shareOf(values, (value) => Number.isInteger(Math.log2(value)) && value <= 2 ** 26) >= 1 / 3;
}

/** Whether a column gives the end of each range. Aligned ranges show whether the end is part of them. */
export function findEnd(draft: Draft): boolean {
  const starts = draft.numbers(draft.place());
  const spans = (column: number): number[] =>
    draft.numbers(column).map((end, row) => end - (starts[row] as number));
  const column = draft
    .unused()
    .find(
      (each) => suggests.end(draft.name(each)) && mostly(spans(each), (span) => span >= 0 && span < 2 ** 40),
    );
  if (column === undefined) return false;
  const isAligned = (extra: number): boolean =>
    starts.length >= enoughValues && mostly(spans(column), (span) => multipleOf(8)(span + extra));
  const role = isAligned(0) ? 'end' : isAligned(1) ? 'last' : undefined;
  if (role === undefined || draft.columns.page !== undefined) {
    return draft.ask(`${draft.title(column)} may be where a request ends`, [
      [{ last: column }, 'if that position is part of it'],
      [{ end: column }, 'if it is the first one after it'],
      noLength,
    ]);
  }
  draft.adopt(
    role,
    column,
    role === 'end' ? 'the position after a request' : 'the last position of a request',
  );
  return true;
}

/** Beside a column that names the request, a plain "size" may be that of the whole file. */
function doubtBareSize(draft: Draft, size: number): void {
  const differs = (column: number): boolean => draft.values(column).join() !== draft.values(size).join();
  const rival = draft.unused().find((column) => {
    const name = draft.name(column);
    return (
      /^(io|req|xfer|transfer).*(size|len|bytes)/.test(plainName(name)) &&
      suggests.ownLength(name) &&
      differs(column)
    );
  });
  if (rival === undefined || plainName(draft.name(size)) !== 'size') return;
  draft.ask(`${draft.title(size)} and ${draft.title(rival)} play the same role`, [
    ...asLength(draft, rival),
    ...asLength(draft, size),
  ]);
}

/** The readings of a position and a length that the data leaves, under the roles that they have so far. */
export function likelyUnits(draft: Draft, size: number): Units[] {
  const { columns, settings } = draft;
  const [starts, sizes] = [draft.numbers(draft.place()), draft.numbers(size)];
  return columns.sector === undefined
    ? unitsBesideOffset(starts, sizes, columns.file !== undefined)
    : unitsBesideSector(starts, sizes, settings.sectorSize);
}

export function unitChoice(units: Units, place: number, length: number, others: Changes = {}): Choice {
  const further = units.sectorSize === undefined ? undefined : `--sector-size ${units.sectorSize}`;
  return [{ ...others, [units.place]: place, [units.length]: length }, `if ${describeUnits(units)}`, further];
}

function testUnits(draft: Draft, size: number): void {
  const place = draft.place();
  const placeRole = draft.columns.sector === undefined ? 'offset' : 'sector';
  const saysBytes = (column: number): boolean => lengthUnitOf(draft.name(column)) === 'size';
  const likely = likelyUnits(draft, size).filter(
    (units) =>
      (units.length === 'size' || !saysBytes(size)) && (units.place === 'offset' || !saysBytes(place)),
  );
  const [first] = likely;
  const isAsRead = (units: Units): boolean =>
    units.place === placeRole && units.length === 'size' && units.sectorSize === undefined;
  const open = likely.filter(
    (units) =>
      (units.length === 'size' || !draft.isGiven('size')) &&
      (units.place === placeRole || !draft.isGiven('offset')),
  );
  const both = `${draft.title(place)} and ${draft.title(size)}`;
  if (!first || isAsRead(first)) return;
  if (open.every(isAsRead) || (draft.isGiven('size') && draft.isGiven('offset'))) {
    draft.notes.push(`${both} are read as --columns says, though it looks as if ${describeUnits(first)}`);
  } else if (likely.length === 1) {
    draft.adopt(
      first.length,
      size,
      'a length in sectors, as bytes would make most requests smaller than one',
    );
  } else {
    draft.ask(
      `the units of ${both} are in doubt`,
      open.map((units) => unitChoice(units, place, size)),
    );
  }
}
