import fc from 'fast-check';

interface SmallNode {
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
