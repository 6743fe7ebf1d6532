// The sizes beside a column of ids: mostly those of objects, which are ignored, but sometimes of a run of pages.
import { formatNumber } from '../../reports/format.ts';
import type { Choice, Draft } from './draft.ts';
import { medianOf } from './evidence.ts';
import { lengths, roleAmong } from '../layout.ts';
import { lengthUnitOf, plainName, suggests } from './names.ts';
import { findEnd, holdsNumbers } from './reach.ts';

export function sizesNote(sizes: readonly number[], pageSize: number): string {
  const known = sizes.filter(Number.isFinite);
  const [least, most] = [Math.min(...known), Math.max(...known)].map(formatNumber);
  const range =
    known.length === 0 ? '' : ` (${least === most ? least : `${least} to ${most}`} in the first records)`;
  return `the sizes of the objects${range} are ignored: each takes one page of ${pageSize} bytes, so the footprint is not theirs`;
}

/** An object is one page, whatever its size. But what is called a size may count pages. */
export function settleObjectSizes(draft: Draft): void {
  const { columns, settings } = draft;
  const role = roleAmong(lengths, columns);
  if (role === 'pages' || role === 'end' || role === 'last') return;
  const sizes = draft.unused().filter((column) => {
    const name = draft.name(column);
    return suggests.length(name) && !suggests.repeat(name) && holdsNumbers(draft, column);
  });
  const own = role ? columns[role] : sizes.find((column) => suggests.ownLength(draft.name(column)));
  const { page } = columns;
  if (!draft.isGiven('page')) doubtRanges(draft);
  if (page !== undefined && !draft.isGiven('size')) {
    if (own !== undefined) doubtRun(draft, page, own);
    else if (/page|pn$|bl/.test(plainName(draft.name(page)))) findEnd(draft);
  }
  const column =
    own ?? sizes.find((each) => /obj|val|blob|item|content|resp|file|bytes/i.test(draft.name(each)));
  if (column === undefined || columns.pages !== undefined) return;
  draft.set('size', undefined);
  draft.notes.push(sizesNote(draft.numbers(column), settings.pageSize));
}

/** Requests for parts of an object, as HTTP makes them. */
function doubtRanges(draft: Draft): void {
  const find = (test: (name: string) => boolean): number | undefined =>
    draft
      .unused()
      .find((column) => test(draft.name(column)) && draft.numbers(column).every((value) => value >= 0));
  const [offset, last] = [find(suggests.offset), find(suggests.end)];
  const role = draft.columns.key === undefined ? 'page' : 'key';
  const file = draft.columns[role];
  if (offset === undefined || last === undefined || file === undefined) return;
  draft.ask(`${draft.title(offset)} and ${draft.title(last)} may be a range of bytes within each object`, [
    [{ file, offset, last }, 'if the last of them is part of it, as in HTTP'],
    [{ file, offset, end: last }, 'if it is not'],
    [{ [role]: file }, 'if each object is one page'],
  ]);
}

function doubtRun(draft: Draft, page: number, column: number): void {
  const name = plainName(draft.name(page));
  const unit = lengthUnitOf(draft.name(column));
  if (unit === 'pages') return draft.adopt('pages', column, 'the number of pages in a run');
  const sizes = draft.numbers(column);
  const areBlocks = name.startsWith('bl') && !draft.isGiven('page');
  const mayCountPages =
    /page|pn$|pfn|bl(oc)?k/.test(name) &&
    (unit ?? 'blocks') === 'blocks' &&
    medianOf(sizes) < 512 &&
    sizes.some((size) => size > 1);
  if (!areBlocks && !mayCountPages) return;
  const length = unit === 'sectors' || (unit !== 'size' && mayCountPages) ? 'sectors' : 'size';
  const asSectors: Choice = [
    { sector: page, [length]: column },
    `if blocks are sectors (see --sector-size) and lengths in ${length === 'size' ? 'bytes' : 'sectors'}`,
  ];
  draft.ask(`${draft.title(column)} may be how far a request reaches from ${draft.title(page)}`, [
    ...(areBlocks ? [asSectors] : []),
    ...(mayCountPages ? [[{ page, pages: column }, 'if it counts pages'] as Choice] : []),
    [{ page, size: 'none' }, 'if each record touches one page'],
  ]);
}
