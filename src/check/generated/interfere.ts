import type { Fault } from '../../kernel/faults.ts';
import type { Due, Move } from '../../kernel/moves.ts';
import { Random } from '../../kernel/random.ts';
import { resolveFault, undoing, type Schedule } from './generators.ts';
import type { Run } from './run.ts';

interface Planned {
  readonly at: number;
  act(now: number): void;
}

/** Takes a run through the part in which the checker interferes, as a schedule says. */
class Interference {
  private readonly run: Run;
  private readonly schedule: Schedule;
  private readonly random: Random;
  private readonly picks: ReadonlyMap<number, number>;
  /** Both in order. Messages are starved only once some are in flight. */
  private readonly planned: Planned[] = [];
  private readonly toStarve: Schedule['starved'][number][];
  /** By message, the step until which it is passed over. */
  private readonly starved = new Map<number, number>();
  /** Loss and duplication are made as moves, one message at a time, so that shrinking can remove each. */
  private readonly weather = { loss: 0, duplication: 0 };
  private choices: readonly number[];

  constructor(run: Run, schedule: Schedule) {
    const { steps } = schedule;
    const { referee, simulation } = run;
    this.run = run;
    this.schedule = schedule;
    this.random = new Random(simulation.seed, ' schedule');
    this.choices = schedule.choices;
    this.picks = new Map(schedule.picks.map(({ at, pick }) => [at % steps, pick]));
    this.toStarve = schedule.starved
      .map((entry) => ({ ...entry, at: entry.at % steps }))
      .sort((a, b) => a.at - b.at);
    for (const { at, span, draw } of schedule.faults.slice(0, referee.allowed.maxFaults)) {
      this.plan(at % steps, (now) => {
        const fault = resolveFault(referee.allowed, referee.offline, draw);
        const end = fault && this.inject(fault) && span > 0 && undoing(fault);
        if (end) this.plan(Math.min(now + span, steps), () => this.inject(end));
      });
    }
  }

  play(): void {
    const { run, planned, schedule } = this;
    this.take({ kind: 'next' });
    for (let now = 0; !run.ending; now++) {
      while (planned[0] && planned[0].at <= now) planned.shift()?.act(now);
      if (now >= schedule.steps || run.ending) return;
      const move = this.nextMove(now);
      if (move) this.take(move);
      else if (planned[0]) now = planned[0].at - 1;
      else return;
    }
  }

  private plan(at: number, act: Planned['act']): void {
    this.planned.push({ at, act });
    this.planned.sort((a, b) => a.at - b.at);
  }

  private take(move: Move): void {
    if (this.choices.length === 0) this.run.take(move);
    else this.choices = this.choices.slice(this.run.take({ choices: this.choices, ...move }));
  }

  private inject(fault: Fault): boolean {
    const { referee, ending } = this.run;
    if (ending || !referee.permits(fault)) return false;
    if ('probability' in fault) {
      referee.charge(fault);
      this.weather[fault.kind] = 100 * fault.probability;
    } else this.take({ kind: 'fault', fault });
    return true;
  }

  private chance(percent: number): boolean {
    return percent > 0 && this.random.below(100) < percent;
  }

  private nextMove(now: number): Move | undefined {
    const { run, schedule, weather, random } = this;
    const { allowed, whimsical } = run.referee;
    const whim = whimsical && this.chance(schedule.whim);
    const orderly = whim || run.simulation.faultIsNext() ? run.orderlyMove(random, whim) : undefined;
    if (orderly && orderly.kind !== 'deliver') return orderly;
    const loss = weather.loss || (allowed.lossy ? schedule.loss : 0);
    if (loss > 0)
      for (const { id } of run.simulation.blocking) if (this.chance(loss)) return { kind: 'drop', id };
    const entry = this.choose(now);
    if (!entry) return run.orderlyMove(random, false);
    const { id, purpose } = entry;
    if (purpose === 'message') {
      if (this.chance(loss)) return { kind: 'drop', id };
      // Even at its worst, duplication lets some steps deliver.
      if (this.chance(weather.duplication / 2 || (allowed.duplicating ? schedule.duplication : 0)))
        return { kind: 'duplicate', id };
    }
    return { kind: 'deliver', id };
  }

  private choose(now: number): Due | undefined {
    const { run, schedule, starved, toStarve, random } = this;
    const { referee } = run;
    if (toStarve[0] && toStarve[0].at <= now && !referee.networkEmpty) {
      const messages = run.simulation.due.filter(({ purpose }) => purpose === 'message');
      const { pick, span } = toStarve.shift() as Schedule['starved'][number];
      starved.set(messages[pick % messages.length]?.id ?? -1, now + span);
    }
    const fed = ({ id }: Due): boolean => starved.size === 0 || (starved.get(id) ?? 0) <= now;
    const pick = this.picks.get(now) ?? 0;
    const wanted = this.chance(schedule.haste)
      ? 'timer'
      : this.chance(schedule.disorder)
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

export function interfere(run: Run, schedule: Schedule): Run {
  new Interference(run, schedule).play();
  return run;
}
