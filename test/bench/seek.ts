import { pathToFileURL } from 'node:url';
import { queueing } from '../../specs/queueing/scenario.ts';
import { Random, Stepper, type System, systemOf } from '../../src/index.ts';

const seconds = (work: () => unknown) => {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
};

function heapMegabytes() {
  globalThis.gc?.();
  return process.memoryUsage().heapUsed / 2 ** 20;
}

/** Plays a run until it has had this many events, and then jumps to and fro in it. */
export function measureSeek({
  system = systemOf(queueing, { requests: 1e9 }) as System,
  events = 1_000_000,
  seeks = 40,
} = {}) {
  const before = heapMegabytes();
  const stepper = new Stepper(system);
  const firstPassSeconds = seconds(() => {
    while (stepper.simulation.events < events && !stepper.ended) stepper.finish(20_000);
  });
  const { position: steps, simulation } = stepper;
  const played = { events: simulation.events, firstPassSeconds };
  const random = new Random(1, 'seek');
  const times = Array.from({ length: seeks }, () => seconds(() => stepper.jump(random.below(steps))));
  return {
    ...played,
    meanSeekSeconds: times.reduce((sum, time) => sum + time) / seeks,
    worstSeekSeconds: Math.max(...times),
    // Exact only under --expose-gc.
    keptMegabytes: heapMegabytes() - before,
    // Read after the heap, which keeps the stepper from being collected.
    steps: stepper.furthest,
  };
}

if (import.meta.url === pathToFileURL(process.argv[1] ?? '').href) {
  const { gmsCluster } = await import('../../specs/gms/system.ts');
  const workload = {
    *[Symbol.iterator]() {
      for (let index = 0; ; index++)
        yield { page: index % 12_000, write: false, shared: false, host: 0, atSeconds: undefined };
    },
  };
  const nodes = [{ frames: 8192, workload }, ...Array.from({ length: 4 }, () => ({ frames: 8192 }))];
  console.table({ queueing: measureSeek(), gms: measureSeek({ system: gmsCluster({ nodes }) }) });
}
