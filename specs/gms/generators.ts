import fc from 'fast-check';

export interface SmallNode {
  frames: number;
  script: string;
  oldPages: number;
  offline: boolean;
}

/** Scripts over so few pages that they collide. They shrink towards few reads of low private pages. */
export function gmsWorkloads(maxReferences = 24): fc.Arbitrary<string> {
  const privatePage = fc.tuple(fc.constantFrom('r', 'w'), fc.nat(4));
  const sharedPage = fc.tuple(fc.constantFrom('R', 'R', 'R', 'W'), fc.nat(5));
  const scripts = (reference: fc.Arbitrary<[string, number]>): fc.Arbitrary<string> =>
    fc
      .array(reference, { maxLength: maxReferences, size: 'max' })
      .map((all) => all.map((each) => each.join('')).join(' '));
  return fc.oneof(scripts(privatePage), scripts(fc.oneof(privatePage, sharedPage)), scripts(sharedPage));
}

/**
 * Clusters of tiny nodes. The first is short of memory, and up. Each other is idle, or as short, or a roomy
 * one that takes in global pages while it works; a few have yet to join.
 */
export function gmsClusters(maxNodes = 4): fc.Arbitrary<SmallNode[]> {
  const node = (
    [min, max]: [number, number],
    script: fc.Arbitrary<string>,
    offline = fc.nat(9).map((draw) => draw === 9),
  ): fc.Arbitrary<SmallNode> =>
    fc.record(
      { frames: fc.integer({ min, max }), script, oldPages: fc.nat(2), offline },
      { noNullPrototype: true },
    );
  const other = fc.oneof(
    node([1, 5], fc.constant('')),
    node([1, 3], gmsWorkloads()),
    node([4, 12], gmsWorkloads()),
  );
  return fc
    .tuple(
      node([1, 2], gmsWorkloads(), fc.constant(false)),
      fc.array(other, { minLength: 1, maxLength: maxNodes - 1 }),
    )
    .map(([first, others]) => [first, ...others]);
}

/** Two or three pages used again and again, so that one can leave twice while a reply about it is still on its way. */
function churn(): fc.Arbitrary<string> {
  const among = (...references: string[]): fc.Arbitrary<string> =>
    fc.array(fc.constantFrom(...references), { maxLength: 80, size: 'max' }).map((all) => all.join(' '));
  return fc.oneof(
    among('r0', 'r1', 'w0', 'w1', 'r2'),
    among('R0', 'r0', 'R0', 'R1'),
    among('W0', 'W0', 'W0', 'r0', 'r0', 'R1'),
    among('R0', 'R1', 'R2', 'W0', 'W1'),
  );
}

/** Nodes of a few frames that all churn, or keep pages for those that do. */
export function churningClusters(): fc.Arbitrary<SmallNode[]> {
  const node = (frames: fc.Arbitrary<number>, script: fc.Arbitrary<string>): fc.Arbitrary<SmallNode> =>
    fc.record(
      { frames, script, oldPages: fc.constantFrom(0, 0, 2), offline: fc.constant(false) },
      { noNullPrototype: true },
    );
  const other = fc.oneof(
    node(fc.integer({ min: 1, max: 4 }), fc.constant('')),
    node(fc.integer({ min: 1, max: 5 }), churn()),
  );
  return fc
    .tuple(
      node(fc.constantFrom(1, 1, 2), churn()),
      fc.array(other, { minLength: 1, maxLength: 3 }),
      fc.nat(3),
    )
    .map(([first, others, place]) => others.toSpliced(place, 0, first));
}

/**
 * Nodes that each loop over more pages than they can hold, and so push others' pages on. They are all tiny, or of rising
 * sizes, and then fill up one after another.
 */
export function loopingClusters(growth: number): fc.Arbitrary<SmallNode[]> {
  const node = (rank: number): fc.Arbitrary<SmallNode> =>
    fc
      .tuple(fc.constantFrom(1, 3, 3, 4), fc.constantFrom('r', 'R'), fc.nat(3), fc.nat(40))
      .map(([least, verb, beyond, references]) => {
        const frames = least + growth * rank;
        const page = (index: number): number => 8 * rank + (index % (frames + 1 + beyond));
        const script = Array.from({ length: references }, (_, index) => `${verb}${page(index)}`).join(' ');
        return { frames, script, oldPages: 0, offline: false };
      });
  return fc.tuple(node(0), node(1), node(2), node(3));
}

/** One node streams through an epoch's worth of new pages. Of two full ones, the first has `lead` more of the oldest. */
export function stream(pages: number, lead: number, frames: number): SmallNode[] {
  const script = Array.from({ length: pages + 8 }, (_, page) => `r${page}`).join(' ');
  const full = (oldPages: number): SmallNode => ({
    frames: pages + 16,
    script: '',
    oldPages,
    offline: false,
  });
  return [full(1000 + lead), full(1000), { frames, script, oldPages: frames, offline: false }];
}

/**
 * Clusters that a search can exhaust: a few references between the first two nodes. Each node takes two pages in turn,
 * or now and then a third, so that nearly every reference evicts a page or asks for it back.
 */
export function searchableClusters(
  nodes: number,
  references: number,
  verbs: string,
): fc.Arbitrary<SmallNode[]> {
  const reference = fc.record({
    verb: fc.constantFrom(...verbs),
    third: fc.constantFrom(false, false, false, false, true),
    node: fc.constantFrom(0, 0, 0, 0, 0, 0, 1),
  });
  const other = fc.record({ frames: fc.constantFrom(2, 3, 1), oldPages: fc.constantFrom(0, 0, 1) });
  return fc
    .tuple(
      fc.constantFrom(1, 1, 1, 1, 1, 2, 3),
      fc.array(other, { minLength: nodes - 1, maxLength: nodes - 1 }),
      fc.array(reference, { minLength: references, maxLength: references }),
    )
    .map(([frames, others, all]) =>
      [{ frames, oldPages: 0 }, ...others].map((node, index) => ({
        ...node,
        script: all
          .filter((each) => each.node === index)
          .map(({ verb, third }, turn) => `${verb}${third ? 2 : turn % 2}`)
          .join(' '),
        offline: false,
      })),
    );
}
