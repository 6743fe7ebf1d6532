import { copy, copyRecipes } from '../../../actors/file-caching/copy.ts';
import { directory, directoryRecipes, listingOf } from '../../../actors/file-caching/directory.ts';
import { strategies } from '../../../actors/file-caching/strategies.ts';
import type { Cell, ExperimentOptions, Table } from '../../../src/index.ts';
import { addressOf } from '../addresses.ts';
import { fileCachingScenario } from '../scenario.ts';
import { cellOf, measure } from './measure.ts';

const networks = {
  // Every choice of machines, but for mirror images.
  ring: {
    machines: 5,
    ratios: [1, 1.5, 2, 3],
    placements: [[], [1], [2], [1, 2], [1, 3], [1, 4], [2, 3], [1, 2, 3], [1, 2, 4], [1, 2, 3, 4]],
  },
  // The root's children are m1 and m2.
  tree: { machines: 7, ratios: [2, 3], placements: [[], [1], [1, 2], [1, 2, 3], [1, 2, 3, 4, 5, 6]] },
};

type Scenario = ReturnType<typeof fileCachingScenario>;

function cachingOn(machines: readonly number[]): Scenario {
  const guards = {
    shouldCache: copyRecipes.guard<'decide'>(({ settings }) => machines.includes(settings.machine)),
    shouldFlush: copyRecipes.guard<'decide'>(() => false),
  };
  return fileCachingScenario({ machines: { copy: copy.provide({ guards }) } });
}

const neverFlushing = fileCachingScenario({
  policy: (situation) => situation.cached || strategies.adaptive(situation),
});

/** 4.4.2 can be read as counting no cache whose machine has closed the file. The example in 4.5.1 counts them. */
const open = directoryRecipes.action<'open' | 'close'>((context, { machine }, io) => {
  const { opens } = context;
  opens[machine] = (opens[machine] ?? 0) + 1;
  const users = opens.filter((count, other) => other !== machine && count > 0).length;
  io.send(io.sender, { type: 'opened', users, listing: listingOf(context) });
});
const ignoringIdleCaches = fileCachingScenario({
  machines: { directory: directory.provide({ actions: { open } }) },
});

/** Takes the rule's decisions out of the picture, to show what caches on some of the machines are worth. */
export function fixedCaches(
  topology: keyof typeof networks,
  options: ExperimentOptions,
  ratios: readonly number[] = networks[topology].ratios,
): Table {
  const { machines, placements } = networks[topology];
  const row = (label: string, scenario: Scenario): Cell[] => [
    label,
    ...ratios.map((ratio) => cellOf(measure({ topology, machines, ratio }, options, { scenario }))),
  ];
  return {
    title: `Caches fixed on chosen machines: ${topology} of ${machines}, 5 files, 20 ms`,
    columns: ['Caches on', ...ratios.map((ratio) => `α = ${ratio} (s)`)],
    rows: [
      ...placements.map((chosen) => row(chosen.map(addressOf.host).join(', ') || 'none', cachingOn(chosen))),
      row("the rule's choice, never flushed", neverFlushing),
      row("the rule's choice, idle caches not counted", ignoringIdleCaches),
      row("the rule's choice", fileCachingScenario()),
    ],
  };
}
