import { memory } from '../../../actors/numa/memory.ts';
import { defineExperiment, qualitativeClaim, Simulation, systemOf } from '../../../src/index.ts';
import { numaScenario } from '../scenario.ts';
import { generated, paper } from './compare.ts';

const numa = numaScenario();

export const pressure = defineExperiment({
  paper,
  id: 'pressure',
  title: 'Section 3.1: lasting memory pressure',
  workload: generated(
    "grep reads a directory of 5 MB on two nodes of 8 MB. From the fifth second, applications take a further 4% of each node's memory every second, up to 68%.",
  ),
  run({ quick, seed }) {
    const scale = quick ? 1 / 8 : 1;
    const frames = 2048;
    const timeline = Array.from({ length: 17 }, (_, step) =>
      ['n0', 'n1'].map((node) => ({
        at: `${(5 + step) * scale}s`,
        do: `squeeze ${node} frames=${Math.round(0.04 * (step + 1) * frames * scale)}`,
      })),
    ).flat();
    const simulation = new Simulation(systemOf(numa, { megabytes: 5, frames, scale, timeline }, seed), {
      seed,
    });
    const held = (cache: 'originals' | 'replicas'): number =>
      simulation.world.all(memory).reduce((sum, { context }) => sum + context[cache].pages.size, 0);
    const samples: { seconds: number; originals: number; replicas: number }[] = [];
    while (!simulation.finished && samples.length <= 60) {
      simulation.advance(1);
      const seconds = simulation.nowMicros / 1e6 / scale;
      if (seconds >= samples.length / 2)
        samples.push({ seconds, originals: held('originals'), replicas: held('replicas') });
    }
    const peak = (cache: 'originals' | 'replicas'): number =>
      Math.max(...samples.map((sample) => sample[cache]));
    return {
      claims: [
        qualitativeClaim({
          id: 'replicas-empty',
          statement:
            'As memory grows tighter the replica caches empty, and the system works as if it had none',
          published: 'empty',
          measured: `${held('replicas')} of ${peak('replicas')} replicas and ${held('originals')} of ${peak('originals')} originals left`,
          test: 'no replica is left, and most originals are',
          holds: peak('replicas') > 0 && held('replicas') === 0 && held('originals') > peak('originals') / 2,
        }),
      ],
      plots: [
        {
          kind: 'lines',
          title: 'Pages cached as applications take the memory',
          x: { label: 'Time', unit: 's' },
          y: { label: 'Pages' },
          series: (['originals', 'replicas'] as const).map((name) => ({
            name,
            points: samples.map((sample) => ({ x: sample.seconds, y: sample[name] })),
          })),
        },
      ],
    };
  },
});
