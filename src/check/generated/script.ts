import { copyEvent } from '../../kernel/data.ts';
import type { Due, Move, Pending, Step } from '../../kernel/moves.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import type { World } from '../../kernel/world.ts';
import { hashData } from '../fingerprint.ts';
import type { Observer, Run } from './run.ts';

/** A move with what it was about, by which it can be found again when the numbers have changed. */
export interface Cue {
  readonly move: Move;
  readonly subject: Omit<Pending, 'id' | 'dueMicros' | 'patient'> | undefined;
}

/** Watches a run, to give its script. */
export class Scribe implements Observer {
  private readonly subjects: Cue['subject'][] = [];

  before(move: Move, { due }: Simulation): void {
    const entry = 'id' in move ? due.find(({ id }) => id === move.id) : undefined;
    this.subjects.push(
      entry && {
        purpose: entry.purpose === 'timer' ? 'timer' : 'message',
        from: entry.from.address,
        to: entry.to.address,
        event: copyEvent(entry.event),
        name: entry.timer?.name,
      },
    );
  }

  script(moves: readonly Move[]): Cue[] {
    return moves.map((move, index) => ({ move, subject: this.subjects[index] }));
  }
}

/** Makes those of the moves that the run allows, finding each message or timer by what it is. */
export function follow(run: Run, script: readonly Cue[]): Run {
  const { referee, simulation } = run;
  for (const { move, subject } of script) {
    if (run.ending) break;
    if (move.kind === 'next') {
      if (simulation.steps === 0 || simulation.faultIsNext()) run.take(move);
    } else if (move.kind === 'fault') {
      if (referee.permits(move.fault)) run.take(move);
    } else if (subject && (move.kind === 'deliver' || referee.mayTamper(move.kind))) {
      const resembles = ({ purpose, from, to, event, timer }: Due): boolean =>
        event.type === subject.event.type &&
        to.address === subject.to &&
        from.address === subject.from &&
        purpose === subject.purpose &&
        timer?.name === subject.name;
      const alike = simulation.due
        .filter((due) => resembles(due) && referee.mayGo(due))
        .sort((a, b) => a.id - b.id);
      const same =
        alike.length > 1 ? alike.filter(({ event }) => hashData(event) === hashData(subject.event)) : [];
      const entry = same.find(({ id }) => id === move.id) ?? same[0] ?? alike[0];
      if (entry) run.take({ ...move, id: entry.id });
    }
  }
  return run;
}

/** The script of the same run without carriers: each message goes in the step in which it reached its receiver. */
export function withoutCarriers(steps: readonly Step[], world: World): Cue[] {
  return steps.flatMap(({ move, subject, deliveries }) => {
    const arrivals = deliveries.filter(
      ({ from, to, event }) => event.type !== 'carry' && world.actor(from).host !== world.actor(to).host,
    );
    const isHop = subject?.purpose === 'message' && deliveries.length > 0;
    return [
      ...(isHop ? [] : [{ move, subject }]),
      ...arrivals.map((arrival): Cue => ({
        move: { kind: 'deliver', id: arrival.id, ...(move.choices && { choices: move.choices }) },
        subject: { ...arrival, purpose: 'message', name: undefined },
      })),
    ];
  });
}
