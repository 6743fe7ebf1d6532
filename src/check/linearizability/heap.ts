/** Gives the item of the highest rank first, and among equals the newest. */
export class Heap<T> {
  private readonly entries: Entry<T>[] = [];
  private added = 0;

  get top(): T | undefined {
    return this.entries[0]?.item;
  }

  push(item: T, rank: number): void {
    const { entries } = this;
    const entry = { item, rank, serial: this.added++ };
    let at = entries.length;
    while (at > 0) {
      const parent = entries[(at - 1) >> 1] as Entry<T>;
      if (!precedes(entry, parent)) break;
      entries[at] = parent;
      at = (at - 1) >> 1;
    }
    entries[at] = entry;
  }

  pop(): void {
    const { entries } = this;
    const last = entries.pop();
    if (!last || entries.length === 0) return;
    let at = 0;
    for (let child = 1; child < entries.length; child = 2 * at + 1) {
      const right = entries[child + 1];
      if (right && precedes(right, entries[child] as Entry<T>)) child++;
      if (precedes(last, entries[child] as Entry<T>)) break;
      entries[at] = entries[child] as Entry<T>;
      at = child;
    }
    entries[at] = last;
  }
}

interface Entry<T> {
  readonly item: T;
  readonly rank: number;
  readonly serial: number;
}

function precedes<T>(a: Entry<T>, b: Entry<T>): boolean {
  return a.rank === b.rank ? a.serial > b.serial : a.rank > b.rank;
}
