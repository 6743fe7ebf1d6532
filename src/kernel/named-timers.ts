/** One actor's pending timers that have names. Most have one at a time, and a `Map` is slow to fill and empty. */
export class NamedTimers<T> {
  private name: string | undefined = undefined;
  private timer: T | undefined = undefined;
  private readonly others = new Map<string, T>();

  /** In place of any that has the name. */
  add(name: string, timer: T): void {
    this.take(name);
    if (this.name !== undefined) this.others.set(this.name, this.timer as T);
    this.name = name;
    this.timer = timer;
  }

  take(name: string): T | undefined {
    if (name === this.name) {
      this.name = undefined;
      return this.timer;
    }
    const timer = this.others.size > 0 ? this.others.get(name) : undefined;
    if (timer !== undefined) this.others.delete(name);
    return timer;
  }
}
