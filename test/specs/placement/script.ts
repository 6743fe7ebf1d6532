import { placementScenario } from '../../../specs/placement/index.ts';
import { runScenario, Simulation, systemOf } from '../../../src/index.ts';
import { timelineOf } from '../../support/timeline.ts';

const placement = placementScenario();

type Settings = Parameters<typeof placement.schema.parse>[0] & object;

const settingsOf = (processes: string, lines: readonly string[], more: Settings) => ({
  machines: 3,
  invariants: true,
  processes,
  timeline: timelineOf(lines),
  ...more,
});

export const play = (processes: string, lines: readonly string[] = [], more: Settings = {}) =>
  runScenario(placement, settingsOf(processes, lines, more));

/** The notes of one type, each with its time in seconds. */
export function notesOf(type: string, processes: string, lines: readonly string[] = [], more: Settings = {}) {
  const simulation = new Simulation(systemOf(placement, settingsOf(processes, lines, more)));
  const notes: Record<string, unknown>[] = [];
  simulation.notes$.subscribe(
    ({ note, atMicros }) => note.type === type && notes.push({ ...note, at: atMicros / 1e6 }),
  );
  simulation.run();
  return notes;
}
