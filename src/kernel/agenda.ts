import type { Envelope } from './envelope.ts';

export function before(a: Envelope, b: Envelope): boolean {
  return a.at < b.at || (a.at === b.at && a.order < b.order);
}

/** All that is due later, in a binary heap ordered by time and then by the order of scheduling. */
export class Agenda {
  readonly entries: Envelope[] = [];
  /** Numbers both envelopes and their scheduling. */
  serial = 0;

  add(envelope: Envelope, at: number): void {
    envelope.at = at;
    envelope.order = this.serial++;
    this.insert(envelope);
  }

  /** Adds an envelope whose time and order are set. */
  insert(envelope: Envelope): void {
    this.entries.push(envelope);
    this.rise(envelope, this.entries.length - 1);
  }

  remove(envelope: Envelope): void {
    const { entries } = this;
    const last = entries.pop() as Envelope;
    let slot = envelope.slot;
    envelope.slot = -1;
    if (last === envelope) return;
    // The last entry belongs near the bottom, so sinking the hole first saves comparisons.
    const size = entries.length;
    for (let child = 2 * slot + 1; child < size; child = 2 * slot + 1) {
      let first = entries[child] as Envelope;
      if (child + 1 < size && before(entries[child + 1] as Envelope, first))
        first = entries[++child] as Envelope;
      entries[slot] = first;
      first.slot = slot;
      slot = child;
    }
    this.rise(last, slot);
  }

  sorted(): Envelope[] {
    return this.entries.toSorted((a, b) => a.at - b.at || a.order - b.order);
  }

  private rise(envelope: Envelope, from: number): void {
    const { entries } = this;
    let slot = from;
    while (slot > 0) {
      const above = (slot - 1) >> 1;
      const parent = entries[above] as Envelope;
      if (!before(envelope, parent)) break;
      entries[slot] = parent;
      parent.slot = slot;
      slot = above;
    }
    entries[slot] = envelope;
    envelope.slot = slot;
  }
}
