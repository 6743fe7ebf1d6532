/**
 * Merging states is sound only if renamed hosts take the renamed steps. Equal machines and inputs do not
 * ensure it, as a recipe may compare addresses or look up a place in a list, so this tries it.
 */
import { InputError } from '../../errors.ts';
import type { HostFault } from '../../kernel/dispatcher.ts';
import type { HostState, HostStep } from './host-state.ts';
import type { Signal } from './signals.ts';
import type { Space } from './space.ts';
import type { Swap } from './swap.ts';
import type { Vector } from './table.ts';

/** Steps have factorially many renamings. Beyond this many comparisons, only single swaps are tried. */
const THOROUGH_COMPARISONS = 20_000;

type Cause = Signal | HostFault;

export class SymmetryAudit {
  private readonly space: Space;
  private readonly swaps: readonly Swap[];
  private readonly audited = new Map<HostState, Set<Cause>>();
  private readonly offersAudited = new Set<HostState>();
  private comparisons = 0;

  constructor(space: Space, swaps: readonly Swap[]) {
    this.space = space;
    this.swaps = swaps;
  }

  /** Of what a state rules out, which no step from it shows. */
  state(state: Vector): void {
    const { space } = this;
    for (const { index } of space.hosts.all) this.offers(space.hostState(state, index));
    if (!space.hosts.stays) return;
    for (const message of space.leaders(state))
      if (space.waits(state, message)) this.step(space.hostState(state, message.to.hostIndex), message);
  }

  /** Of the spontaneous events that a state allows. */
  private offers(state: HostState): void {
    if (this.offersAudited.has(state)) return;
    const { hosts } = this.space;
    const queue = new Set([state]);
    for (const each of queue) {
      if (each !== state && this.comparisons > THOROUGH_COMPARISONS) return;
      this.offersAudited.add(each);
      if (!each.host.members.some(({ actor: { spec } }) => spec.spontaneous?.length)) return;
      for (const swap of this.swaps) {
        const image = swap.state(each);
        const expected = hosts.spontaneous(each).map((signal) => swap.signal(signal).id);
        const found = hosts.spontaneous(image).map(({ id }) => id);
        this.compare(swap, expected, found, `${each.host.name} allows other spontaneous events`);
        if (!this.offersAudited.has(image)) queue.add(image);
      }
    }
  }

  step(start: HostState, startCause: Cause): void {
    if (this.audited.get(start)?.has(startCause)) return;
    const queue: [HostState, Cause][] = [[start, startCause]];
    for (const [index, [state, cause]] of queue.entries()) {
      if (index > 0 && this.comparisons > THOROUGH_COMPARISONS) return;
      const causes = this.audited.get(state) ?? new Set();
      if (causes.has(cause)) continue;
      this.audited.set(state, causes.add(cause));
      const isFault = typeof cause === 'string';
      const what = isFault
        ? `a ${cause} of ${state.host.name} ends differently`
        : `${cause.to.address} handles ${cause.message.event.type} differently`;
      for (const swap of this.swaps) {
        const image: [HostState, Cause] = [swap.state(state), isFault ? cause : swap.signal(cause)];
        const expected = this.stepsOf(state, cause).map((step) => this.describe(step, swap));
        const found = this.stepsOf(...image).map((step) => this.describe(step));
        this.compare(swap, expected, found, what);
        queue.push(image);
      }
    }
  }

  private stepsOf(state: HostState, cause: Cause): readonly HostStep[] {
    const { hosts } = this.space;
    return typeof cause === 'string' ? hosts.suffer(state, cause) : hosts.deliver(state, cause);
  }

  /** Leaves out the order of messages to different actors, and of notes, which a loop over a list decides. */
  private describe({ thrown, next, sends, notes }: HostStep, swap?: Swap): string {
    if (thrown) return 'thrown';
    const { space } = this;
    const sent = sends.map((signal) => (swap?.signal(signal) ?? signal).id);
    return [
      next.map((state) => (swap?.state(state) ?? state).id),
      sent.sort((a, b) => space.rank(a) - space.rank(b)),
      notes.map((note) => space.hosts.keys.of(swap?.data(note) ?? note)).sort(),
    ].join('|');
  }

  private compare<T>({ a, b }: Swap, expected: readonly T[], found: readonly T[], what: string): void {
    this.comparisons++;
    const [left, right] = [new Set(expected), new Set(found)];
    if (left.size === right.size && expected.every((item) => right.has(item))) return;
    throw new InputError(
      `${a.name} and ${b.name} are not interchangeable: ${what} once they are swapped; look for addresses ` +
        'that are compared, built into text or found by their place in a list, and keep groups of them ' +
        'in a Set or Map, with explore.unorderedCollections',
    );
  }
}
