import type { Move } from '../../kernel/moves.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { hashData } from '../fingerprint.ts';
import type { Playback } from '../playback.ts';
import { findTopic, topicOf, type Topic } from '../topic.ts';
import type { Observer, Run } from './run.ts';

export interface Cue {
  readonly move: Move;
  readonly topic: Topic | null;
}

/** Watches a run, to give its script. */
export class Scribe implements Observer {
  private readonly topics: Cue['topic'][] = [];

  before(move: Move, simulation: Simulation): void {
    this.topics.push(topicOf(move, simulation));
  }

  script(moves: readonly Move[]): Cue[] {
    return moves.map((move, index) => ({ move, topic: this.topics[index] ?? null }));
  }
}

/** Makes those of the moves that the run allows, finding each message or timer by what it is. */
export function follow(run: Run, script: readonly Cue[]): Run {
  const { referee, simulation } = run;
  for (const { move, topic } of script) {
    if (run.ending) break;
    if (move.kind === 'next') {
      if (simulation.steps === 0 || simulation.faultIsNext()) run.take(move);
    } else if (move.kind === 'fault') {
      if (referee.permits(move.fault)) run.take(move);
    } else if (topic && (move.kind === 'deliver' || referee.mayTamper(move.kind))) {
      const entry = findTopic(simulation.subjects(move.kind), topic, move.id, (due) => referee.mayGo(due));
      if (entry) run.take({ ...move, id: entry.id });
    }
  }
  return run;
}

/** The script of the same run without carriers: each message goes in the step in which it reached its receiver. */
export function withoutCarriers({ steps, topics, simulation: { world } }: Playback): Cue[] {
  return steps.flatMap(({ index, move, subject, deliveries }) => {
    const arrivals = deliveries.filter(
      ({ from, to, event }) => event.type !== 'carry' && world.actor(from).host !== world.actor(to).host,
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
