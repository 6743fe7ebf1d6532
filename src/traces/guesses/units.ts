// Tests the units of a position and a length: requests to a disk are whole sectors, and often follow each other.
import { enoughValues, medianOf, mostly, multipleOf, shareOf, stepsOf } from './evidence.ts';

/** A way to read a position and a length. */
export interface Units {
  place: 'offset' | 'sector';
  length: 'size' | 'sectors' | 'kilobytes' | 'pages';
  sectorSize?: number;
}

const sectorsInPage = 8;
const usualSector = 512;

/** Eight sectors make the 4 KiB that file systems move; as many bytes would be less than any disk can. */
export function looksLikeSectors(lengths: readonly number[]): boolean {
  const positive = lengths.filter((length) => length > 0);
  return mostly(positive, multipleOf(sectorsInPage)) && medianOf(positive) < usualSector;
}

export function looksLikeBytes(lengths: readonly number[]): boolean {
  return mostly(lengths, multipleOf(usualSector)) && medianOf(lengths) >= usualSector;
}

/** Where requests often start as the last one ends: how many of the length's units make one of the position's. */
function strideOf(places: readonly number[], lengths: readonly number[]): number | undefined {
  const ratios = stepsOf(places).map((step, index) => (lengths[index] as number) / step);
  const [best, second] = [1, 512, 4096]
    .map((stride) => ({ stride, votes: ratios.filter((ratio) => ratio === stride).length }))
    .sort((a, b) => b.votes - a.votes);
  const wanted = Math.max(3, ratios.length / 20, 4 * (second?.votes ?? 0));
  return best && best.votes >= wanted ? best.stride : undefined;
}

/** The readings that fit a position called a sector and a length without a unit. One is an answer. */
export function unitsBesideSector(places: number[], lengths: number[], sectorSize: number): Units[] {
  const inBytes: Units = { place: 'sector', length: 'size' };
  const inSectors: Units = { place: 'sector', length: 'sectors' };
  const positive = lengths.filter((length) => length > 0);
  const stride = strideOf(places, lengths);
  if (positive.length === 0 || stride === sectorSize) return [inBytes];
  if (looksLikeSectors(positive)) return [inSectors];
  if (!(medianOf(positive) >= usualSector)) {
    const inBlocks = sectorSize === usualSector ? [{ ...inSectors, sectorSize: 4096 }] : [];
    return [inSectors, ...inBlocks, { place: 'sector', length: 'kilobytes' }, inBytes];
  }
  if (stride === 1) return [inSectors, { place: 'offset', length: 'size' }, inBytes];
  if (stride !== undefined) return [{ ...inBytes, sectorSize: stride }, inBytes];
  const fitsSectors =
    mostly(positive, multipleOf(sectorsInPage)) && !mostly(positive, multipleOf(usualSector));
  // A request of 1,024 sectors is mostly aligned to them, and one of 1,024 bytes hardly ever.
  const distinct = [...new Set(places)];
  const isAligned =
    distinct.length >= enoughValues && medianOf(positive) < 4096 && mostly(distinct, multipleOf(usualSector));
  return fitsSectors || isAligned ? [inSectors, inBytes] : [inBytes];
}

/** The same for a position called an offset. In a file, which has no sectors, any alignment is likely. */
export function unitsBesideOffset(places: number[], lengths: number[], inFiles: boolean): Units[] {
  const inBytes: Units = { place: 'offset', length: 'size' };
  const stride = strideOf(places, lengths) ?? 1;
  if (stride > 1) {
    return [
      { place: 'sector', length: 'size', ...(stride !== usualSector && { sectorSize: stride }) },
      inBytes,
    ];
  }
  const distinct = [...new Set(places)];
  if (inFiles || distinct.length < enoughValues || !mostly(distinct, multipleOf(sectorsInPage)))
    return [inBytes];
  const place = shareOf(distinct, multipleOf(usualSector)) < 0.5 ? 'sector' : 'offset';
  const positive = lengths.filter((length) => length > 0);
  const areFewForPages =
    mostly(distinct, multipleOf(4096)) && medianOf(positive) < usualSector && new Set(positive).size > 1;
  const inSectors: Units[] = looksLikeSectors(lengths) ? [{ place, length: 'sectors' }] : [];
  if (areFewForPages)
    return [...inSectors, { place, length: 'kilobytes' }, { place, length: 'pages' }, inBytes];
  if (inSectors.length > 0) return [...inSectors, inBytes];
  return place === 'sector' && looksLikeBytes(lengths) ? [{ place, length: 'size' }, inBytes] : [inBytes];
}

export function describeUnits({ place, length, sectorSize }: Units): string {
  const sectors = sectorSize === undefined ? 'sectors' : `blocks of ${sectorSize} bytes`;
  const ofPlace = place === 'sector' ? sectors : 'bytes';
  const ofLength = { size: 'bytes', kilobytes: 'KiB', pages: 'pages', sectors }[length];
  return ofPlace === ofLength ? `both are in ${ofPlace}` : `they are in ${ofPlace} and ${ofLength}`;
}
