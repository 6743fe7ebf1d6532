import type { Fault } from '../../kernel/faults.ts';
import type { Due, Move } from '../../kernel/moves.ts';
import { Random } from '../../kernel/random.ts';
import { resolveFault, undoing, type Schedule } from './generators.ts';
import type { Run } from './run.ts';
import { Episodes } from './styles/episodes.ts';
import { Steps } from './styles/steps.ts';
import { chance, type Style, type Controls } from './styles/style.ts';

interface Planned {
  readonly at: number;
  act(now: number): void;
}

/** Takes a run through the part in which the checker interferes: it injects faults, and a style orders the steps. */
class Interference implements Controls {
  readonly run: Run;
  readonly schedule: Schedule;
  readonly random: Random;
  private readonly turns: number;
  /** In order. */
  private readonly planned: Planned[] = [];
  /** Loss and duplication are made as moves, one message at a time, so that shrinking can remove each. */
  private readonly weather = { loss: 0, duplication: 0 };
  private choices: readonly number[];
  private style: Style | undefined;

  constructor(run: Run, schedule: Schedule) {
    const { referee, simulation } = run;
    const turns = (this.turns = schedule.episodes?.length ?? schedule.steps);
    this.run = run;
    this.schedule = schedule;
    this.random = new Random(simulation.seed, ` schedule${schedule.manner ?? ''}`);
    this.choices = schedule.choices;
    for (const { at, span, draw } of schedule.faults.slice(0, referee.allowed.maxFaults)) {
      this.plan(at % Math.max(1, turns), (now) => {
        const fault = resolveFault(
          this.style?.narrow?.(referee.allowed) ?? referee.allowed,
          referee.offline,
          draw,
        );
        const end = fault && this.inject(fault) && span > 0 && undoing(fault);
        // Between two episodes a host can crash and be back before anybody misses it.
        const length = schedule.episodes && fault?.kind === 'crash' ? span - 1 : span;
        if (end) this.plan(Math.min(now + length, turns), () => this.inject(end));
      });
    }
  }

  get isOver(): boolean {
    const { run, schedule } = this;
    return run.ending !== undefined || (schedule.episodes !== undefined && run.moves.length > schedule.steps);
  }

  play(): void {
    const { run, planned, schedule } = this;
    if (run.moves.length === 0) this.take({ kind: 'next' });
    const style = (this.style = schedule.episodes ? new Episodes(this) : new Steps(this));
    for (let now = 0; !this.isOver; now++) {
      while (planned[0] && planned[0].at <= now) planned.shift()?.act(now);
      if (now >= this.turns || this.isOver) return;
      if (style.turn(now)) continue;
      if (!planned[0]) return;
      now = planned[0].at - 1;
    }
  }

  take(move: Move): void {
    if (this.isOver) return;
    if (this.choices.length === 0) this.run.take(move);
    else this.choices = this.choices.slice(this.run.take({ choices: this.choices, ...move }));
  }

  fateOf({ id, purpose }: Due): Move {
    const { schedule, weather, random } = this;
    if (purpose === 'message') {
      if (this.loses()) return { kind: 'drop', id };
      // Even at its worst, duplication lets some steps deliver.
      if (
        chance(
          random,
          weather.duplication / 2 || (this.run.referee.allowed.duplicating ? schedule.duplication : 0),
        )
      )
        return { kind: 'duplicate', id };
    }
    return { kind: 'deliver', id };
  }

  unblocking(): Move | undefined {
    const lost = this.run.simulation.blocking.find(() => this.loses());
    return lost && { kind: 'drop', id: lost.id };
  }

  private loses(): boolean {
    return chance(
      this.random,
      this.weather.loss || (this.run.referee.allowed.lossy ? this.schedule.loss : 0),
    );
  }

  private plan(at: number, act: Planned['act']): void {
    this.planned.push({ at, act });
    this.planned.sort((a, b) => a.at - b.at);
  }

  private inject(fault: Fault): boolean {
    const { referee } = this.run;
    if (this.isOver || !referee.permits(fault)) return false;
    if ('probability' in fault) {
      referee.charge(fault);
      this.weather[fault.kind] = 100 * fault.probability;
    } else this.take({ kind: 'fault', fault });
    return true;
  }
}

export function interfere(run: Run, schedule: Schedule): Run {
  new Interference(run, schedule).play();
  return run;
}
