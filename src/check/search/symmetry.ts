/** Maps all states that differ only by a renaming of interchangeable hosts to exactly one of them. */
import { InputError } from '../../errors.ts';
import { isConstant } from '../../kernel/data.ts';
import { hashText, mix } from '../../kernel/digest.ts';
import type { Host } from './host-state.ts';
import type { Judge } from './judge.ts';
import type { Space } from './space.ts';
import { namesOf, renaming, Swap, type Names } from './swap.ts';
import { SymmetryAudit } from './symmetry-audit.ts';
import { Vector } from './table.ts';

/** Memoises a function of a word of a state. All messages share one row. */
function byWord(space: Space, compute: (slot: number, word: number) => number): typeof compute {
  const rows = Array.from({ length: space.firstMessage + 1 }, () => new Map<number, number>());
  return (slot, word) => {
    const row = rows[Math.min(slot, space.firstMessage)] as Map<number, number>;
    let result = row.get(word);
    if (result === undefined) row.set(word, (result = compute(slot, word)));
    return result;
  };
}

export class Symmetry {
  readonly audit: SymmetryAudit;
  private readonly space: Space;
  private readonly judge: Judge;
  private readonly groups: readonly (readonly Host[])[];
  /** By host: a hash of a word as that host sees it, which no renaming of the others changes. */
  private readonly views: ReturnType<typeof byWord>[] = [];
  private readonly swaps = new Map<number, ReturnType<typeof byWord>>();
  private readonly work = new Vector();
  private readonly before = new Vector();
  private readonly best = new Vector();
  private readonly probe = new Vector();

  constructor(space: Space, judge: Judge, groups: readonly (readonly string[])[]) {
    this.space = space;
    this.judge = judge;
    this.groups = groups.map((group) => group.map((name) => this.hostOf(name)));
    const listed = this.groups.flat();
    if (listed.length === 0) throw new InputError('a search with symmetry needs groups in explore.symmetry');
    const twice = listed.find((host, index) => listed.indexOf(host) !== index);
    if (twice) throw new InputError(`explore.symmetry swaps whole hosts, and names ${twice.name} twice`);
    for (const [first, ...others] of this.groups)
      for (const other of others) this.requireAlike(new Swap(space.hosts, first as Host, other));
    const swaps = this.groups.flatMap((group) =>
      group.flatMap((a, place) => group.slice(place + 1).map((b) => new Swap(space.hosts, a, b))),
    );
    for (const swap of swaps) this.swaps.set(this.pairOf(swap.a, swap.b), this.wordsAfter(swap));
    this.audit = new SymmetryAudit(space, swaps);
    for (const host of listed) this.views[host.index] = this.viewOf(host);
  }

  /** The result lasts until the next call. */
  canonical(state: Vector): Vector {
    const work = this.work.assign(state);
    const ties = this.groups.flatMap((group) => this.sort(group));
    if (ties.length === 0) return work;
    this.best.assign(work);
    this.permute(ties, 0, 0);
    return this.best;
  }

  /** Orders a group by what each host sees, and gives the runs of hosts that this fails to tell apart. */
  private sort(group: readonly Host[]): Host[][] {
    const { work } = this;
    const ranks = group.map(({ index }) => {
      const view = this.views[index] as ReturnType<typeof byWord>;
      let sum = 0;
      for (let slot = 0; slot < work.length; slot++) sum = (sum + view(slot, work.at(slot))) | 0;
      return sum;
    });
    const runs: Host[][] = [];
    group.forEach((host, place) => {
      const least = ranks.indexOf(Math.min(...ranks.slice(place)), place);
      if (least !== place) this.swap(work, host, group[least] as Host);
      [ranks[place], ranks[least]] = [ranks[least] as number, ranks[place] as number];
      if (ranks[place] === ranks[place - 1]) runs.at(-1)?.push(host);
      else runs.push([host]);
    });
    const matters = (a: Host, b: Host): boolean =>
      this.swap(this.probe.assign(work), a, b).compare(work) !== 0;
    return runs.filter(([first, ...others]) => others.some((other) => matters(first as Host, other)));
  }

  private permute(ties: readonly Host[][], run: number, place: number): void {
    const { work, best } = this;
    const hosts = ties[run];
    if (!hosts) return void (work.compare(best) < 0 && best.assign(work));
    const host = hosts[place];
    if (!host) return this.permute(ties, run + 1, 0);
    this.permute(ties, run, place + 1);
    for (const other of hosts.slice(place + 1)) {
      this.swap(work, host, other);
      this.permute(ties, run, place + 1);
      this.swap(work, host, other);
    }
  }

  private pairOf(a: Host, b: Host): number {
    return Math.min(a.index, b.index) * this.space.faultSlot + Math.max(a.index, b.index);
  }

  private swap(state: Vector, a: Host, b: Host): Vector {
    const { space } = this;
    const swapped = this.swaps.get(this.pairOf(a, b)) as ReturnType<typeof byWord>;
    const before = this.before.assign(state);
    state.length = space.firstMessage;
    for (let slot = 0; slot < before.length; slot++) {
      const word = swapped(slot, before.at(slot));
      if (slot >= space.firstMessage) space.send(state, word);
      else state.words[slot === a.index ? b.index : slot === b.index ? a.index : slot] = word;
    }
    return state;
  }

  private wordsAfter(swap: Swap): ReturnType<typeof byWord> {
    const { hosts, firstMessage, faultSlot } = this.space;
    return byWord(this.space, (slot, word) => {
      if (slot >= firstMessage) return swap.signal(hosts.signals.at(word)).id;
      const watch = this.judge.watches.find((known) => known.slot === slot);
      if (watch) return this.judge.memoryOf(watch, swap.data(watch.memories.at(word).value)).id;
      return slot === faultSlot ? word : swap.state((hosts.all[slot] as Host).states.at(word)).id;
    });
  }

  private viewOf(viewer: Host): ReturnType<typeof byWord> {
    const { hosts, firstMessage } = this.space;
    const names = renaming(
      hosts,
      this.groups.flatMap((group, number) =>
        group.flatMap((host) =>
          namesOf(host).map(
            (name, place) => [name, `${host === viewer ? 'self' : number} ${place}`] as const,
          ),
        ),
      ),
    );
    const contents = (slot: number, word: number): unknown => {
      if (slot >= firstMessage) return hosts.signals.at(word).message;
      const state = hosts.all[slot]?.states.at(word);
      return state && [state.host.name, state.locals.map(({ place, context }) => [place.index, context])];
    };
    return byWord(this.space, (slot, word) => mix(1, blurredHash(contents(slot, word), names)));
  }

  private hostOf(name: string): Host {
    const host = this.space.hosts.all.find((known) => namesOf(known).includes(name));
    if (!host)
      throw new InputError(`explore.symmetry has ${JSON.stringify(name)}, which is no actor or host`);
    return host;
  }

  /** What a host can do must follow from its state, so all that is outside the state must match. */
  private requireAlike(swap: Swap): void {
    const { a, b } = swap;
    const { hosts, allowed } = this.space;
    const aspects = (host: Host): Record<string, unknown> => ({
      machines: host.members.map(({ actor: { spec } }) => [
        spec.machine,
        spec.awaited ?? false,
        !spec.recover,
      ]),
      inputs: host.members.map(({ actor: { spec } }) => spec.input),
      'stand-ins': host.members.map(({ actor: { spec } }) => spec.standIns),
      'spontaneous events': host.members.map(({ actor: { spec } }) => spec.spontaneous),
      feeds: host.members.map(({ actor: { spec } }) => sample(spec.feed)),
      faults: allowed.hosts.includes(host.name),
    });
    const [left, right] = [aspects(a), aspects(b)];
    for (const aspect in left) {
      const own = aspect === 'machines' ? left[aspect] : swap.data(left[aspect]);
      if (hosts.keys.of(own) !== hosts.keys.of(right[aspect]))
        throw new InputError(`${a.name} and ${b.name} are not interchangeable: their ${aspect} differ`);
    }
  }
}

/** No search gets further into a feed than this. */
function sample(feed: Iterable<unknown> = []): unknown[] {
  const items: unknown[] = [];
  for (const item of feed) if (items.push(item) >= 10_000) break;
  return items;
}

/** Ignores order, and keeps entries whose keys get the same name. */
function blurredHash(value: unknown, names: Names): number {
  if (typeof value === 'string') return hashText(names(value));
  if (typeof value !== 'object' || value === null) return hashText(String(value));
  if (isConstant(value)) return 0;
  const parts = Symbol.iterator in value ? [...(value as Iterable<unknown>)] : Object.entries(value);
  const hashes = parts.map((part) => blurredHash(part, names));
  return Array.isArray(value)
    ? hashes.reduce((hash, part) => mix(hash + 1, part), 1)
    : hashes.reduce((hash, part) => (hash + mix(2, part)) | 0, 2);
}
