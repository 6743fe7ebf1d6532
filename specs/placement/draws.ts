/** The settings that `check` draws. */
import fc from 'fast-check';
import { ties } from '../../actors/placement/process.ts';
import type { Arrival } from '../../actors/placement/users.ts';
import { strategies } from './parameters.ts';
import type { Given, SpecSettings } from './spec.ts';

const tenths = (least: number, most: number): fc.Arbitrary<string> =>
  fc.integer({ min: least * 10, max: most * 10 }).map((count) => `${count / 10}s`);

/** A kind of run. Its `choices` replace the usual ones. */
interface Kind {
  readonly weight: number;
  readonly processes: { readonly minLength: number; readonly maxLength: number };
  readonly mostDemandSeconds: number;
  readonly lastArrivalSeconds: number;
  /** Processes and commands go to this many machines, if not to all. */
  readonly machines?: number;
  readonly choices: { readonly [Key in keyof SpecSettings]?: readonly SpecSettings[Key][] };
}

const usual: Kind['choices'] = {
  strategy: strategies,
  hog: ['16s', '10s', '2s'],
  checkpointEvery: [undefined, undefined, '10s', '25s'],
  loadTables: ['own', 'shared'],
  loadWindow: ['0', '4s', '15s'],
  faults: [1, 2, 3, 4],
  lossy: [false, true],
};

const few = { minLength: 1, maxLength: 5 };
const kindsFor = (machines: number, fewest: number): Kind[] => [
  { weight: 28, processes: few, mostDemandSeconds: 40, lastArrivalSeconds: 20, choices: {} },
  // The same few are dumped again and again, so that an old message can meet a later round.
  {
    weight: 22,
    processes: { minLength: 2, maxLength: 2 },
    mostDemandSeconds: 6,
    lastArrivalSeconds: 2,
    choices: {
      strategy: ['none', 'migration'],
      checkpointEvery: ['1s'],
      loadWindow: ['0'],
      lossy: [true],
      jitter: ['30s', '60s'],
    },
  },
  // Decisions follow closely on each other, so that an old answer can meet a later question.
  {
    weight: 20,
    processes: { minLength: 4, maxLength: 6 },
    mostDemandSeconds: 20,
    lastArrivalSeconds: 5,
    choices: {
      strategy: ['both', 'both', 'migration'],
      hog: ['2s'],
      checkpointEvery: [undefined],
      loadWindow: ['0'],
      lossy: [true],
      jitter: ['4s', '10s'],
    },
  },
  // Long enough for waits to grow, and for a silent machine to be tried again.
  {
    weight: 10,
    machines: fewest,
    processes: { minLength: 5, maxLength: 8 },
    mostDemandSeconds: 200,
    lastArrivalSeconds: 600,
    choices: {
      machines: [fewest],
      strategy: ['initial', 'both'],
      checkpointEvery: [undefined],
      loadWindow: ['0'],
      faults: [4],
      lossy: [true],
    },
  },
  // Enough machines for the file server to be given longer to answer.
  {
    weight: 2,
    processes: { minLength: 1, maxLength: 2 },
    mostDemandSeconds: 5,
    lastArrivalSeconds: 2,
    choices: {
      machines: [Math.max(machines, 12)],
      checkpointEvery: ['1s'],
      loadTables: ['shared'],
      lossy: [true],
    },
  },
  // Enough decisions among enough idle machines for a bias to show.
  {
    weight: 1,
    processes: { minLength: 26, maxLength: 26 },
    mostDemandSeconds: 1,
    lastArrivalSeconds: 60,
    choices: {
      machines: [Math.max(machines, 12)],
      strategy: ['initial'],
      loadTables: ['shared'],
      lossy: [false],
      faults: [0],
    },
  },
];

function settingsOf(kind: Kind, machines: number): fc.Arbitrary<SpecSettings> {
  const { mostDemandSeconds, lastArrivalSeconds } = kind;
  const host = fc.nat((kind.machines ?? machines) - 1).map((index) => `m${index}`);
  // Most work comes to one machine, so that there is something to move.
  const busy = fc.oneof({ arbitrary: fc.constant('m0'), weight: 2 }, host);
  const tie = fc.oneof({ arbitrary: fc.constant(''), weight: 4 }, fc.constantFrom(...ties));
  const process = fc
    .tuple(busy, tenths(1, mostDemandSeconds), fc.nat(lastArrivalSeconds), tie)
    .map(([home, demand, at, tied]) => `${home} ${demand} at ${at}s ${tied}`.trim());
  const pid = fc.integer({ min: 1, max: kind.processes.maxLength });
  const optional = (field: string, machine: fc.Arbitrary<string>): fc.Arbitrary<string> =>
    fc.option(
      machine.map((name) => ` ${field}=${name}`),
      { freq: 5, nil: '' },
    );
  const migrate = fc
    .tuple(host, pid, optional('from', busy), optional('to', host))
    .map(([typedOn, id, from, to]) => `migrate ${typedOn} pid=${id}${from}${to}`);
  const command = fc.oneof(
    busy.map((typedOn) => `dehog ${typedOn}`),
    fc
      .tuple(fc.constantFrom('move', 'checkpoint'), busy, pid)
      .map(([verb, typedOn, id]) => `${verb} ${typedOn} pid=${id}`),
    { arbitrary: migrate, weight: 2 },
  );
  const at = tenths(0, lastArrivalSeconds + mostDemandSeconds);
  const chosen = Object.entries({ ...usual, ...kind.choices }).map(
    ([key, values]) => [key, fc.constantFrom<unknown>(...values)] as const,
  );
  return fc
    .record({
      ...Object.fromEntries(chosen),
      processes: fc.array(process, kind.processes).map((lines) => lines.join('; ')),
      timeline: fc.array(fc.record({ at, do: command }, { noNullPrototype: true }), { maxLength: 8 }),
      auditFrom: tenths(2, 3),
    })
    .map((drawn) => Object.fromEntries(Object.entries(drawn).filter(([, value]) => value !== undefined)));
}

/** Enough for the given processes, which win over drawn ones. */
const machinesFor = (processes: readonly Arrival[]): number =>
  Math.max(2, ...processes.map(({ host }) => Number(host.slice(1)) + 1));

export function generatedSettings({ machines, processes, timeline }: Given): fc.Arbitrary<SpecSettings> {
  const fewest = timeline.length > 0 ? machines : Math.min(machines, machinesFor(processes));
  return fc.oneof(
    { withCrossShrink: true },
    ...kindsFor(machines, fewest).map((kind) => ({
      arbitrary: settingsOf(kind, machines),
      weight: kind.weight,
    })),
  );
}

/** A search plays no timeline, and each process, machine or fault more multiplies its states. */
export function searchableSettings({ machines, processes }: Given): fc.Arbitrary<SpecSettings> {
  const process = fc
    .tuple(
      fc.constantFrom(0, 0, 0, Math.min(1, machines - 1)),
      fc.constantFrom(5, 30, 30),
      fc.option(fc.constantFrom(...ties), { freq: 2, nil: '' }),
    )
    .map(([home, demand, tied]) => `m${home} ${demand}s ${tied}`.trim());
  return fc.record({
    strategy: fc.constantFrom(...strategies),
    machines: fc.constant(machinesFor(processes)),
    processes: fc.array(process, { minLength: 2, maxLength: 3 }).map((lines) => lines.join('; ')),
    loadTables: fc.constantFrom('own' as const, 'shared' as const),
    faults: fc.nat(1),
  });
}
