/**
 * The LRU stack depth of each reference, in O(log pages) time and O(pages) memory.
 * Mattson, Gecsei, Slutz and Traiger, "Evaluation techniques for storage hierarchies".
 *
 * Each page holds the slot of its latest use, and a Fenwick tree counts the slots that are held:
 * a page's depth is the number held from its own onwards. Slots are renumbered when they run out.
 */
export class LruStack {
  size = 0;
  private slotOf = new Int32Array(1024);
  /** Slots count from 1. Those given up hold −1. */
  private pageIn = new Int32Array(1024);
  private tree = new Int32Array(1024);
  private lastSlot = 0;

  /** Pages count from 0 in order of first use. Returns 1 for the top of the stack, and 0 for a new page. */
  use(page: number): number {
    if (this.lastSlot + 1 === this.tree.length) this.renumber();
    const { tree, pageIn, slotOf } = this;
    let depth = 0;
    if (page === this.size) this.size++;
    else {
      const slot = slotOf[page] as number;
      if (slot === this.lastSlot) return 1;
      depth = this.size;
      for (let node = slot - 1; node > 0; node &= node - 1) depth -= tree[node] as number;
      this.add(slot, -1);
      pageIn[slot] = -1;
    }
    slotOf[page] = ++this.lastSlot;
    pageIn[this.lastSlot] = page;
    this.add(this.lastSlot, 1);
    return depth;
  }

  private add(slot: number, change: number): void {
    const { tree } = this;
    for (let node = slot; node < tree.length; node += node & -node)
      tree[node] = (tree[node] as number) + change;
  }

  private renumber(): void {
    const held = this.pageIn.subarray(1).filter((page) => page >= 0);
    const slots = 2 * this.size + 1024;
    this.slotOf = new Int32Array(slots);
    this.pageIn = new Int32Array(slots);
    this.tree = new Int32Array(slots);
    this.pageIn.set(held, 1);
    held.forEach((page, index) => (this.slotOf[page] = index + 1));
    for (let node = 1; node < slots; node++) {
      this.tree[node] = Math.max(0, Math.min(node, held.length) - (node & (node - 1)));
    }
    this.lastSlot = held.length;
  }
}
