// A metric of your own, from a tap: the most putpages that one node receives in any second.
//   npx tsx metric.ts
import { count, groupBy, max, mergeMap } from 'rxjs';
import { Simulation, systemOf } from 'swapmeet';
import { gmsScenario } from 'swapmeet/gms';

const simulation = new Simulation(systemOf(gmsScenario(), { frames: 500, idle: '1x1200,3x200' }));

simulation
  .messagesOf('putpage')
  .pipe(
    groupBy(({ to, atMicros }) => `${to} ${Math.floor(atMicros / 1e6)}`),
    mergeMap((second) => second.pipe(count())),
    max(),
  )
  .subscribe((peak) => console.log(`at most ${peak} putpages a second reach one node`));

// Taps complete when the run ends, and `count` and `max` then emit.
simulation.run();
