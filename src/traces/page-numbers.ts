import { narrow, type Whole } from './fields.ts';

/** Pages below this in the first address space keep their own numbers. */
const directPages = 2 ** 29;
export const extentPages = 512;
const pagesPerBitmap = 2 ** 16;

/**
 * Gives every page of a trace a small number of its own. Numbers are handed out an extent at a
 * time, so neighbours stay neighbours, and in order of appearance, so every pass agrees.
 */
export class PageNumbers {
  /** Extents and names handed out. */
  size = 0;
  private readonly extents: Map<Whole, number>[] = [];
  private readonly names = new Map<string, number>();
  private nextExtent = directPages;
  private nextName = 0;

  of(space: number, page: Whole | string): number {
    if (typeof page === 'number') {
      if (space === 0 && page < directPages) return page;
      const extent = Math.floor(page / extentPages);
      return this.extent(space, extent) + (page - extent * extentPages);
    }
    if (typeof page === 'string') return this.named(`${space} ${page}`);
    return this.extent(space, narrow(page / BigInt(extentPages))) + Number(page % BigInt(extentPages));
  }

  private extent(space: number, extent: Whole): number {
    const extents = (this.extents[space] ??= new Map());
    let first = extents.get(extent);
    if (first === undefined) {
      extents.set(extent, (first = this.newExtent()));
      this.size++;
    }
    return first;
  }

  private named(name: string): number {
    let page = this.names.get(name);
    if (page === undefined) {
      if (this.nextName % extentPages === 0) this.nextName = this.newExtent();
      this.names.set(name, (page = this.nextName));
      // Names have no neighbours: a disk must not take them for a sequential read.
      this.nextName += 2;
      this.size++;
    }
    return page;
  }

  private newExtent(): number {
    return (this.nextExtent += extentPages) - extentPages;
  }
}

/** A set of those numbers, at a bit each. */
export class PageSet {
  size = 0;
  private readonly bitmaps = new Array<Int32Array | undefined>((2 * directPages) / pagesPerBitmap).fill(
    undefined,
  );

  add(page: number): void {
    const bitmap = (this.bitmaps[Math.floor(page / pagesPerBitmap)] ??= new Int32Array(pagesPerBitmap / 32));
    const word = (page & (pagesPerBitmap - 1)) >> 5;
    const bit = 1 << (page & 31);
    if (((bitmap[word] as number) & bit) !== 0) return;
    bitmap[word] = (bitmap[word] as number) | bit;
    this.size++;
  }
}
