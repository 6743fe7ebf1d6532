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

/** Clusters that a search can exhaust: a few references between the first two nodes, to pages that soon recur. */
export function searchableClusters(
  nodes: number,
  [minLength, maxLength]: [number, number],
): fc.Arbitrary<SmallNode[]> {
  const scripts = (...verbs: string[]): fc.Arbitrary<{ verb: string; page: number; node: number }[]> =>
    fc.array(
      fc.record({
        verb: fc.constantFrom(...verbs),
        page: fc.constantFrom(0, 1, 0, 1, 2),
        node: fc.constantFrom(0, 0, 0, 0, 0, 1),
      }),
      { minLength, maxLength },
    );
  const other = fc.record({ frames: fc.constantFrom(2, 3, 1), oldPages: fc.constantFrom(0, 0, 1) });
  return fc
    .tuple(
      fc.constantFrom(1, 1, 1, 1, 2, 3),
      fc.array(other, { minLength: nodes - 1, maxLength: nodes - 1 }),
      fc.oneof(scripts('r', 'r', 'r', 'w'), scripts('r', 'w', 'R', 'R', 'W')),
    )
    .map(([frames, others, references]) =>
      [{ frames, oldPages: 0 }, ...others].map((node, index) => ({
        ...node,
        script: references
          .filter((each) => each.node === index)
          .map(({ verb, page }) => `${verb}${page}`)
          .join(' '),
        offline: false,
      })),
    );
}
