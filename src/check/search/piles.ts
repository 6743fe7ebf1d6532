/**
 * On a network that duplicates, a state with fewer copies of a message can do all that one with more can, by
 * delivering one again. So a state is not kept if such a leaner one is known, and the search ends though copies
 * can pile up without end (Dickson's lemma). No copy is lost: the leaner state was reached in its own right.
 */
import { Vector, type StateTable } from './table.ts';

export class Piles {
  private readonly table: StateTable;
  private readonly firstMessage: number;
  /** The states that hold a message twice, by what they would be with each once. */
  private readonly piled = new Map<string, number[]>();
  private readonly single = new Vector();
  private readonly other = new Vector();

  constructor(table: StateTable, firstMessage: number) {
    this.table = table;
    this.firstMessage = firstMessage;
  }

  /** The first known state that is this one or, if it `may` be, a leaner one. Otherwise -1. */
  find(state: Vector, may: (leaner: number) => boolean): number {
    const family = this.familyOf(state);
    const leanest = family === undefined ? -1 : this.table.find(this.single);
    const same = this.table.find(state);
    if (family === undefined) return same;
    const fits = (index: number): boolean => index === same || (this.isLeaner(index, state) && may(index));
    const found = [leanest, ...(this.piled.get(family) ?? [])].filter((index) => index >= 0 && fits(index));
    return found.length > 0 ? found.reduce((a, b) => Math.min(a, b)) : -1;
  }

  add(state: Vector, index: number): void {
    const family = this.familyOf(state);
    if (family === undefined) return;
    const members = this.piled.get(family);
    if (members) members.push(index);
    else this.piled.set(family, [index]);
  }

  /** Undefined for a state that holds each message once. */
  private familyOf(state: Vector): string | undefined {
    const single = this.single.assign(state);
    single.length = this.firstMessage;
    for (let at = this.firstMessage; at < state.length; at++)
      if (at === this.firstMessage || state.at(at) !== state.at(at - 1))
        single.words[single.length++] = state.at(at);
    return single.length < state.length ? single.words.subarray(0, single.length).join() : undefined;
  }

  private isLeaner(index: number, state: Vector): boolean {
    const other = this.table.states.read(index, this.other);
    let matched = this.firstMessage;
    for (let at = this.firstMessage; at < state.length; at++)
      if (matched < other.length && state.at(at) === other.at(matched)) matched++;
    return matched === other.length;
  }
}
