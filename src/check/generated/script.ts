import { hostOf } from '../../kernel/lineage.ts';
import type { Due, Move } from '../../kernel/moves.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { hashData } from '../fingerprint.ts';
import type { Playback } from '../playback.ts';
import { findTopic, topicOf, type Topic } from '../topic.ts';
import type { Observer, Run } from './run.ts';

export interface Cue {
  readonly move: Move;
  readonly topic: Topic | null;
  /** The cue whose step sent its message. That finds it again where deleting others has changed its fields. */
  readonly cause?: Cue | undefined;
}

/** Knows in which step each message and timer was made, since their numbers only grow. */
class Births {
  /** By step, the highest number that had been seen before it. */
  private readonly highest: number[] = [];

  before({ due }: Simulation): void {
    this.highest.push(due.reduce((most, { id }) => Math.max(most, id), this.highest.at(-1) ?? -1));
  }

  stepOf(id: number): number {
    return this.highest.findLastIndex((number) => number < id);
  }
}

/** Watches a run, to give its script. */
export class Scribe implements Observer {
  private readonly topics: Cue['topic'][] = [];
  private readonly births = new Births();

  before(move: Move, simulation: Simulation): void {
    this.births.before(simulation);
    this.topics.push(topicOf(move, simulation));
  }

  script(moves: readonly Move[]): Cue[] {
    const cues: Cue[] = [];
    for (const [index, move] of moves.entries())
      cues.push({
        move,
        topic: this.topics[index] ?? null,
        cause: 'id' in move ? cues[this.births.stepOf(move.id)] : undefined,
      });
    return cues;
  }
}

/** Makes those of the moves that the run allows, finding each message or timer by what it is. */
export function follow(run: Run, script: readonly Cue[]): Run {
  const { referee, simulation } = run;
  const births = new Births();
  const made: Cue[] = [];
  const moveFor = ({ move, topic, cause }: Cue): Move | undefined => {
    if (move.kind === 'next') return simulation.steps === 0 || simulation.faultIsNext() ? move : undefined;
    if (move.kind === 'fault') return referee.permits(move.fault) ? move : undefined;
    if (!topic || (move.kind !== 'deliver' && !referee.mayTamper(move.kind))) return undefined;
    const find = (fits: (due: Due) => boolean): Due | undefined =>
      findTopic(simulation.subjects(move.kind), topic, move.id, (due) => fits(due) && referee.mayGo(due));
    const entry = find(({ id }) => made[births.stepOf(id)] === cause) ?? find(() => true);
    return entry && { ...move, id: entry.id };
  };
  births.before(simulation);
  for (const cue of script) {
    if (run.ending) break;
    const move = moveFor(cue);
    if (!move) continue;
    run.take(move);
    made.push(cue);
    births.before(simulation);
  }
  return run;
}

/** The script of the same run without carriers: each message goes in the step in which it reached its receiver. */
export function withoutCarriers({ steps, topics, simulation: { system } }: Playback): Cue[] {
  return steps.flatMap(({ index, move, subject, deliveries }) => {
    const arrivals = deliveries.filter(
      ({ from, to, event }) => event.type !== 'carry' && hostOf(system, from) !== hostOf(system, to),
    );
    const isHop = subject?.purpose === 'message' && deliveries.length > 0;
    return [
      ...(isHop ? [] : [{ move, topic: topics[index] ?? null }]),
      ...arrivals.map(({ id, from, to, event }): Cue => ({
        move: { kind: 'deliver', id, ...(move.choices && { choices: move.choices }) },
        topic: { purpose: 'message', from, to, type: event.type, hash: hashData(event) },
      })),
    ];
  });
}
