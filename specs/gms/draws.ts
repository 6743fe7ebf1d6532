/** What each generated run draws. */
import fc from 'fast-check';
import { churningClusters, gmsClusters, loopingClusters, stream, type SmallNode } from './generators.ts';

/** Statistical claims need an M this large. */
const streamPages = 128;
const rarely = (oneIn: number): fc.Arbitrary<boolean> =>
  fc.noBias(fc.nat(oneIn - 1)).map((draw) => draw === oneIn - 1);

interface DrawnSettings {
  nodes: SmallNode[];
  epochPages: number | null;
}

/** The cluster of a generated run, and the conditions that it meets. They shrink towards the plainest. */
export function drawnSettings(drawsPolicy: boolean): fc.Arbitrary<DrawnSettings> {
  const conditions = {
    faults: fc.nat(4),
    epochPages: fc.oneof({ arbitrary: fc.integer({ min: 1, max: 6 }), weight: 3 }, fc.constant(null)),
    sampled: rarely(4),
    gap: fc.constantFrom('0us', '0us', '0us', '8ms'),
    spells: fc.constantFrom(undefined, 'duplication', 'duplication', 'loss'),
    pause: fc.oneof(
      fc.constant(undefined),
      fc.nat(60).map((at) => `${at}ms`),
    ),
    flapping: fc.constantFrom(undefined, undefined, undefined, undefined, undefined, 0, 1, 3),
    warmupReferences: fc.constantFrom(0, 0, 0, 3),
    serverFrames: fc.constantFrom(1, 0, 2),
    outage: fc.oneof(
      { arbitrary: fc.constant(undefined), weight: 5 },
      fc.nat(60).map((at) => `${at}ms`),
    ),
  };
  const mixed = fc.record({
    ...conditions,
    nodes: gmsClusters(),
    lossy: rarely(5),
    hasty: rarely(3),
    hardware: fc.constantFrom('untimed', 'untimed', 'untimed', 'untimed', 'erratic', 'alpha-atm'),
  });
  const churning = fc.record({
    ...conditions,
    nodes: churningClusters(),
    lossy: rarely(2),
    hasty: rarely(4).map((patient) => !patient),
    hardware: fc.constantFrom('untimed', 'erratic', 'erratic'),
  });
  const looping = (growth: number): fc.Arbitrary<DrawnSettings> =>
    fc.record({
      ...conditions,
      nodes: loopingClusters(growth),
      epochPages: fc.integer({ min: 4, max: 16 }),
      hasty: rarely(2),
      hardware: fc.constant('erratic'),
    });
  const streaming = fc.record({
    // These are also the only nodes large enough for a free list of two frames, or to leave in batches.
    nodes: fc
      .tuple(fc.constantFrom(0, 112, 120), fc.constantFrom(1, 66))
      .map((shape) => stream(streamPages, ...shape)),
    faults: fc.constantFrom(0, 0, 4),
    epochPages: fc.constant(streamPages),
  });
  const under = (
    settings: fc.Arbitrary<DrawnSettings>,
    policy: fc.Arbitrary<object>,
  ): fc.Arbitrary<DrawnSettings> =>
    drawsPolicy ? fc.tuple(policy, settings).map(([chosen, rest]) => ({ ...chosen, ...rest })) : settings;
  // No other policy moves a page as often.
  const restless = fc.record({ policy: fc.constant('n-chance'), chances: fc.integer({ min: 3, max: 8 }) });
  return fc.oneof(
    { arbitrary: under(mixed, policies()), weight: 13 },
    { arbitrary: under(churning, policies()), weight: 19 },
    { arbitrary: under(looping(3), policies()), weight: 3 },
    { arbitrary: under(looping(0), restless), weight: 4 },
    { arbitrary: streaming, weight: 1 },
  );
}

/** GMS's own policy in most runs, and each of the others with its parameters. */
function policies(): fc.Arbitrary<object> {
  const named = (policy: string, options = {}): fc.Arbitrary<{ policy: string }> =>
    fc.record({ policy: fc.constant(policy), ...options });
  const balancing = fc.record({
    ages: fc.constantFrom('initiator', 'piggyback'),
    x: fc.integer({ min: 1, max: 3 }),
    period: fc.constant('15ms'),
    service: fc.constantFrom('194us', '4ms'),
  });
  const others = fc.oneof(
    named('n-chance', { chances: fc.constantFrom(undefined, 1) }),
    named('hints'),
    named('balanced', { b: fc.constantFrom(0, 0.5, 1, 'tuned'), balancing }),
    named('balanced', { b: fc.constantFrom(0.25, 'tuned'), balancing }),
    named('global-lru'),
    named('depth', { depth: fc.constantFrom(0, 0.5, 1) }),
    fc.oneof(named('none'), named('naive'), named('naive')),
    named('gms', { quota: fc.nat(2) }),
  );
  return fc.oneof({ arbitrary: fc.constant({}), weight: 2 }, { arbitrary: others, weight: 1 });
}
