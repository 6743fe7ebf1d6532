// A metric of your own, from a tap: the most putpages that one node receives in any second.
//   npx tsx metric.ts
import { bufferTime, count, from, groupBy, max, mergeMap } from 'rxjs';
import { Simulation, systemOf } from 'swapmeet';
import { gmsScenario } from 'swapmeet/gms';

const simulation = new Simulation(systemOf(gmsScenario(), { frames: 500, idle: '1x1200,3x200' }));

simulation
  .messagesOf('putpage')
  .pipe(
    bufferTime(1000, simulation.rxScheduler),
    mergeMap((second) => from(second).pipe(groupBy(({ to }) => to))),
    mergeMap((node) => node.pipe(count())),
    max(),
  )
  .subscribe((peak) => console.log(`at most ${peak} putpages a second reach one node`));

// Taps complete when the run ends, and `max` then emits.
simulation.run();
