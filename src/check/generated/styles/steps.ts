import type { Due, Move } from '../../../kernel/moves.ts';
import type { Schedule } from '../generators.ts';
import { chance, type Style, type Controls } from './style.ts';

/** Keeps the order of time but for single steps: a few picks, a starved message, or a share of all. */
export class Steps implements Style {
  private readonly controls: Controls;
  private readonly picks: ReadonlyMap<number, number>;
  /** In order. Messages are starved only once some are in flight. */
  private readonly toStarve: Schedule['starved'][number][];
  /** By message, the step until which it is passed over. */
  private readonly starved = new Map<number, number>();

  constructor(controls: Controls) {
    const { steps, picks, starved } = controls.schedule;
    this.controls = controls;
    this.picks = new Map(picks.map(({ at, pick }) => [at % steps, pick]));
    this.toStarve = starved.map((entry) => ({ ...entry, at: entry.at % steps })).sort((a, b) => a.at - b.at);
  }

  turn(now: number): boolean {
    const move = this.nextMove(now);
    if (move) this.controls.take(move);
    return move !== undefined;
  }

  private nextMove(now: number): Move | undefined {
    const { run, schedule, random } = this.controls;
    const whim = run.referee.whimsical && chance(random, schedule.whim);
    const orderly = whim || run.simulation.faultIsNext() ? run.orderlyMove(random, whim) : undefined;
    if (orderly && orderly.kind !== 'deliver') return orderly;
    const loss = this.controls.unblocking();
    if (loss) return loss;
    const entry = this.choose(now);
    return entry ? this.controls.fateOf(entry) : run.orderlyMove(random, false);
  }

  private choose(now: number): Due | undefined {
    const { starved, toStarve } = this;
    const { run, schedule, random } = this.controls;
    const { referee } = run;
    if (toStarve[0] && toStarve[0].at <= now && !referee.networkEmpty) {
      const messages = run.simulation.due.filter(({ purpose }) => purpose === 'message');
      const { pick, span } = toStarve.shift() as Schedule['starved'][number];
      starved.set(messages[pick % messages.length]?.id ?? -1, now + span);
    }
    const fed = ({ id }: Due): boolean => starved.size === 0 || (starved.get(id) ?? 0) <= now;
    const pick = this.picks.get(now) ?? 0;
    const wanted = chance(random, schedule.haste)
      ? 'timer'
      : chance(random, schedule.disorder)
        ? 'message'
        : undefined;
    const first = referee.first();
    if (!first || (pick === 0 && !wanted && fed(first))) return first;
    const eligible = referee.eligible().filter(fed);
    const suited = pick === 0 ? eligible.filter(({ purpose }) => purpose === wanted) : [];
    if (suited.length > 0) return suited[random.below(suited.length)];
    return eligible[pick % eligible.length] ?? first;
  }
}
