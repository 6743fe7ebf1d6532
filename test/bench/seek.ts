import { Random, Stepper } from 'swapmeet';

/** Plays a million events, and then jumps to and fro among them. `liveBytes` reads the memory in use. */
export function measureSeek(system, liveBytes) {
  const before = liveBytes();
  const stepper = new Stepper(system);
  while (stepper.simulation.events < 1e6 && !stepper.ended) stepper.finish(20_000);
  const steps = stepper.position;
  const random = new Random(1, 'seek');
  const times = Array.from({ length: 40 }, () => {
    const start = performance.now();
    stepper.jump(random.below(steps));
    return (performance.now() - start) / 1000;
  });
  return {
    worstSeconds: Math.max(...times),
    keptMegabytes: (liveBytes() - before) / 2 ** 20,
    // Read after the heap, which keeps the stepper from being collected.
    steps: stepper.furthest,
  };
}
