/**
 * The misses of the best possible replacement: evict the page whose next use is furthest away.
 * Belady, "A study of replacement algorithms for a virtual-storage computer".
 *
 * `nextUse[t]` is when the page of reference t is next used, or 0 for never. A cached page is
 * known by that time alone, so no page numbers are needed.
 */
export function optimalMisses(nextUse: Int32Array, frames: number): number {
  const willHit = new Uint8Array(nextUse.length);
  const uses = new MaxHeap(2 * frames + 16);
  let misses = 0;
  // Frames that are empty, or hold a page that is never used again.
  let spare = frames;
  for (let now = 0; now < nextUse.length; now++) {
    if (willHit[now] === 0) {
      misses++;
      if (spare > 0) spare--;
      else willHit[uses.pop()] = 0;
    }
    const next = nextUse[now] as number;
    if (next === 0) spare++;
    else {
      if (uses.isFull()) uses.keepAbove(now);
      uses.push(next);
      willHit[next] = 1;
    }
  }
  return misses;
}

/** Times that have passed sink to the bottom, and are cleared out when room is needed. */
class MaxHeap {
  private readonly values: Int32Array;
  private size = 0;

  constructor(capacity: number) {
    this.values = new Int32Array(capacity);
  }

  isFull(): boolean {
    return this.size === this.values.length;
  }

  push(value: number): void {
    const { values } = this;
    let at = this.size++;
    for (; at > 0 && (values[(at - 1) >> 1] as number) < value; at = (at - 1) >> 1) {
      values[at] = values[(at - 1) >> 1] as number;
    }
    values[at] = value;
  }

  pop(): number {
    const { values } = this;
    const top = values[0] as number;
    const size = --this.size;
    const value = values[size] as number;
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && (values[child + 1] as number) > (values[child] as number)) child++;
      if ((values[child] as number) <= value) break;
      values[at] = values[child] as number;
      at = child;
    }
    values[at] = value;
    return top;
  }

  keepAbove(floor: number): void {
    const { values, size } = this;
    this.size = 0;
    for (let at = 0; at < size; at++) if ((values[at] as number) > floor) this.push(values[at] as number);
  }
}
