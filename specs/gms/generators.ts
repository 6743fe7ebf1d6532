import fc from 'fast-check';

export interface SmallNode {
  frames: number;
  script: string;
  oldPages: number;
  offline: boolean;
}

/** Scripts over so few pages that they collide. They shrink towards few reads of low private pages. */
export function gmsWorkloads(maxReferences = 16): fc.Arbitrary<string> {
  const reference = fc.oneof(
    { weight: 3, arbitrary: fc.tuple(fc.constantFrom('r', 'w'), fc.nat(4)) },
    { weight: 3, arbitrary: fc.tuple(fc.constant('R'), fc.nat(2)) },
    { weight: 1, arbitrary: fc.tuple(fc.constant('W'), fc.nat(2)) },
  );
  return fc
    .array(reference, { maxLength: maxReferences, size: 'max' })
    .map((all) => all.map((each) => each.join('')).join(' '));
}

/** Clusters of tiny nodes, some idle and some yet to join. The first is always active and up. */
export function gmsClusters(maxNodes = 4): fc.Arbitrary<SmallNode[]> {
  const sizes = { frames: fc.integer({ min: 1, max: 5 }), oldPages: fc.nat(2) };
  const first = fc.record(
    { ...sizes, script: gmsWorkloads(), offline: fc.constant(false) },
    { noNullPrototype: true },
  );
  const other = fc.record(
    {
      ...sizes,
      script: fc.oneof(fc.constant(''), gmsWorkloads()),
      offline: fc.nat(7).map((draw) => draw === 7),
    },
    { noNullPrototype: true },
  );
  return fc
    .tuple(first, fc.array(other, { minLength: 1, maxLength: maxNodes - 1 }))
    .map(([head, rest]) => [head, ...rest]);
}
