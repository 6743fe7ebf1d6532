/** `measurements.ts NAME [ARGUMENT]` prints one measurement of the built package as JSON, from a fresh process. */
import { readFileSync } from 'node:fs';
import { check, generateWorkload, runScenario, simulate, Simulation } from 'swapmeet';
import { catalog } from 'swapmeet/catalog';
import { gmsCluster, gmsScenario, gmsSpec } from 'swapmeet/gms';
import { measureHistories } from './histories.ts';
import { plainQueueing, plainResults } from './protocols/plain-queueing.ts';
import { measureSeek } from './seek.ts';

function timed(work) {
  const start = performance.now();
  const result = work();
  return {
    ...result,
    seconds: (performance.now() - start) / 1000,
    peakBytes: process.resourceUsage().maxRSS * 1024,
  };
}

function liveBytes() {
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

const frames = 8192;

const measurements = {
  async queueing() {
    const queueing = await catalog.scenarios.queueing();
    return timed(() => runScenario(queueing, { requests: 3e6 }));
  },

  plainQueueing: () => timed(() => plainResults(simulate(plainQueueing(260e6)))),

  replay: (trace) => timed(() => runScenario(gmsScenario(), { trace, frames, idle: `4x${frames}` })),

  bareLru: (trace) =>
    timed(() => {
      const cache = new Map();
      let faults = 0;
      for (const line of readFileSync(trace, 'latin1').split('\n')) {
        if (line === '') continue;
        const page = Number(line);
        if (!cache.delete(page)) {
          faults++;
          if (cache.size === frames) cache.delete(cache.keys().next().value);
        }
        cache.set(page, true);
      }
      return { faults };
    }),

  /** The same with a linked list, since V8 makes deleting and setting a hot key again slow. */
  linkedLru: (trace) =>
    timed(() => {
      const cache = new Map();
      const ends = { page: -1, older: null, newer: null };
      ends.older = ends.newer = ends;
      let faults = 0;
      for (const line of readFileSync(trace, 'latin1').split('\n')) {
        if (line === '') continue;
        const page = Number(line);
        let entry = cache.get(page);
        const leaving = entry ?? (cache.size === frames ? ends.newer : undefined);
        if (leaving) {
          leaving.older.newer = leaving.newer;
          leaving.newer.older = leaving.older;
        }
        if (!entry) {
          faults++;
          if (leaving) cache.delete(leaving.page);
          cache.set(page, (entry = { page, older: null, newer: null }));
        }
        entry.older = ends.older;
        entry.newer = ends;
        ends.older = ends.older.newer = entry;
      }
      return { faults };
    }),

  faulting: (trace) => timed(() => runScenario(gmsScenario(), { trace, frames: 1000, idle: '4x3500' })),

  /** Every frame starts full. One node in ten pages, and all together make the same number of references. */
  cluster(size) {
    const active = Number(size) / 10;
    const before = liveBytes();
    const nodes = Array.from({ length: Number(size) }, (_, peer) => ({
      frames,
      residentAges: Array.from({ length: frames }, (_, page) => 1e9 + 1000 * page + peer),
      workload:
        peer < active
          ? generateWorkload({ kind: 'uniform', pages: 2 * frames, references: 1e6 / active }, peer)
          : undefined,
    }));
    const simulation = new Simulation(gmsCluster({ nodes }));
    const { seconds, events } = timed(() => ({ events: simulation.run().events }));
    const bytesPerPage = (liveBytes() - before) / (nodes.length * frames);
    return { seconds, events, bytesPerPage, putpages: simulation.metrics.total('putpages') };
  },

  async search() {
    const spec = await catalog.specs['two-phase-commit']();
    const before = process.memoryUsage.rss();
    const { states, seconds, peakBytes } = timed(() =>
      check(spec, { exhaustive: true, settings: { managers: 8 } }),
    );
    return { states, seconds, bytesPerState: (peakBytes - before) / states };
  },

  campaign: () => timed(() => ({ steps: check(gmsSpec()).steps })),

  seek() {
    const workload = generateWorkload({ kind: 'loop', pages: 12_000, references: 1e7 }, 1);
    const nodes = [{ frames, workload }, ...Array.from({ length: 4 }, () => ({ frames }))];
    return measureSeek(gmsCluster({ nodes }), liveBytes);
  },

  histories: measureHistories,

  async jobLog(argument) {
    const placement = await catalog.scenarios.placement();
    return timed(() => runScenario(placement, JSON.parse(argument)));
  },
};

const [name, argument] = process.argv.slice(2);
console.log(JSON.stringify(await measurements[name](argument)));
