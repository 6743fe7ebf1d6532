/** The reference model: it shows each handling to the judges of its actor's role. */
import type { Handling, Property } from '../../../src/index.ts';
import { observerOfActors } from '../../reference-model.ts';
import { judgeRoster, judgeSilence, learnFromOpen } from './acknowledgements.ts';
import { judgeDirectory } from './announcements.ts';
import { judgeRoom, judgeStarts } from './arrivals.ts';
import { claims, type Claim } from './claims.ts';
import type { Court, Facts, ModelSettings } from './facts.ts';
import { judgeFills } from './fills.ts';
import { judgeFrames } from './frames.ts';
import { judgeProcess } from './jobs.ts';
import { judgeLocks } from './locks.ts';
import { addressed, placesOf, type Place, type Traffic } from './places.ts';
import { judgeReads } from './reads.ts';
import { judgeFullLevel, judgeResults } from './results.ts';
import { judgeDecision } from './strategy.ts';

const judges = {
  arrivals: [judgeStarts],
  process: [learnFromOpen, judgeProcess],
  copy: [judgeDecision, judgeLocks, judgeReads, judgeFills],
  roster: [judgeRoster],
  directory: [judgeDirectory],
};

function judge(handling: Handling<Traffic>, place: Place, court: Court): void {
  const { to: self, from, event, measured } = handling;
  const { role, machine } = place;
  const file = 'file' in place ? place.file : -1;
  const seen = { self, machine, file, from, event, sent: addressed(handling), measured };
  judgeResults(seen, place, court);
  if (handling.purpose === 'start') return;
  for (const judgeOne of judges[role]) judgeOne(seen, court);
  if (court.settings.graph.topology === 'ethernet-broadcast' && (role === 'process' || role === 'directory'))
    judgeFrames(handling, machine, court);
}

/** It holds only where no message is lost or repeated, and no machine crashes. */
export function referenceModel(settings: ModelSettings): Property[] {
  const places = placesOf(settings);
  return observerOfActors<Traffic, Facts, Claim>(
    Object.values(claims),
    (handlings, world, facts, refute) => {
      const court = { settings, places, facts, world, refute };
      const stirred: number[] = [];
      for (const handling of handlings) {
        const place = places.get(handling.to);
        if (!place) continue;
        judge(handling, place, court);
        if (place.role === 'arrivals') stirred.push(place.machine);
      }
      for (const machine of stirred) {
        judgeRoom(machine, court);
        judgeFullLevel(machine, court);
      }
      judgeSilence(court);
      if (settings.gapMicros !== undefined) facts.lastStepMicros = world.now;
    },
    {
      processes: new Map(),
      sites: new Map(),
      ledgers: new Map(),
      owed: [],
      started: new Map(),
      fullLevels: new Map(),
      lastStepMicros: 0,
    },
  );
}
