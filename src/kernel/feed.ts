import { copy } from './copy.ts';

export function copyIfData(item: unknown): unknown {
  try {
    return copy(item);
  } catch {
    // An item need not be plain data, as long as no context keeps it.
    return item;
  }
}

/** An actor's place in its stream of input. Going back further than it remembers reopens the stream. */
export class Feed {
  position = 0;
  private readonly source: Iterable<unknown>;
  private iterator: Iterator<unknown> | undefined;
  private reached = 0;
  /** A ring of the items from `rememberedFrom` on, or of as many of the latest as it has room for. */
  private recent: unknown[] = [];
  private room = 0;
  private rememberedFrom = 0;

  /** Whether an item may be read again, so that the actor gets a copy. A stream that is read once needs none. */
  private reread: boolean;

  constructor(source: Iterable<unknown>) {
    this.source = source;
    this.reread = Array.isArray(source);
  }

  /** Keeps this many of the latest items, so that a short way back costs no new pass over the stream. */
  remember(items: number): void {
    if (this.room > 0) return;
    this.room = items;
    this.reread = true;
    this.rememberedFrom = this.reached;
  }

  read(reread = false): unknown {
    return reread || this.reread ? copyIfData(this.next()) : this.next();
  }

  private next(): unknown {
    const { position, reached, room } = this;
    if (position < reached && position >= Math.max(this.rememberedFrom, reached - room))
      return this.recent[(this.position++ - this.rememberedFrom) % room];
    const next = (reached === position && this.iterator ? this.iterator : this.seek()).next();
    if (next.done) return undefined;
    if (room > 0) this.recent[(position - this.rememberedFrom) % room] = next.value;
    this.reached = ++this.position;
    return next.value;
  }

  close(): void {
    this.iterator?.return?.();
    this.iterator = undefined;
    this.reached = this.rememberedFrom = 0;
    this.recent = [];
  }

  private seek(): Iterator<unknown> {
    if (this.reached > this.position) this.close();
    const iterator = (this.iterator ??= this.source[Symbol.iterator]());
    if (this.reached < this.position) this.rememberedFrom = this.position;
    for (; this.reached < this.position; this.reached++) iterator.next();
    return iterator;
  }
}
