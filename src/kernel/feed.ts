/** An actor's place in its stream of input. Going back reopens the stream, so nothing is held in memory. */
export class Feed {
  position = 0;
  private readonly source: Iterable<unknown>;
  private iterator: Iterator<unknown> | undefined;
  private reached = 0;

  constructor(source: Iterable<unknown>) {
    this.source = source;
  }

  read(): unknown {
    const next = (this.reached === this.position && this.iterator ? this.iterator : this.seek()).next();
    if (next.done) return undefined;
    this.reached = ++this.position;
    return next.value;
  }

  close(): void {
    this.iterator?.return?.();
    this.iterator = undefined;
    this.reached = 0;
  }

  private seek(): Iterator<unknown> {
    if (this.reached > this.position) this.close();
    const iterator = (this.iterator ??= this.source[Symbol.iterator]());
    for (; this.reached < this.position; this.reached++) iterator.next();
    return iterator;
  }
}
