/** A node or directory that gives a false reason for losing a page is caught. */
import { expect, test } from 'vitest';
import { directory } from '../../../actors/gms/directory.ts';
import { gmsSpec, node, nodeRecipes } from '../../../specs/gms/index.ts';
import { check } from '../../../src/index.ts';

const { action, guard } = nodeRecipes;
const brokenBy = (machines, script, model) => {
  const settings = { nodes: [{ frames: 1, script }, { frames: 3 }, { frames: 3 }], model };
  return check(gmsSpec({ machines, settings }), { runs: 100, unshrunk: true }).failure?.property;
};
const dooming = (fate) => ({
  node: node.provide({
    actions: {
      timePaging: action((context) => {
        context.victim.fate = fate;
      }),
    },
  }),
});
const withoutCause = 'epochs approximate LRU: no page is dropped without cause';

test.each([
  ['replaced', 'r0 r1'],
  ['replaced', 'w0 w1'],
  ['full', 'r0 r1'],
  ['duplicate', 'R0 R1'],
  ['unanswered', 'R0 R1'],
])('dropping every page as %s (%s)', (fate, script) => {
  expect(brokenBy(dooming(fate), script, false)).toBe(withoutCause);
  expect(brokenBy(dooming(fate), script, true)).toBe(
    'epochs approximate LRU: pages go by MinAge and the weights',
  );
});

test('refusing every putpage after the first view', () => {
  const putIsFromOtherView = guard((context, { view }) => context.view?.id !== view || view > 0);
  const script = 'r0 r1 r2 r3 r4 '.repeat(8);
  const nodes = [{ frames: 1, script }, { frames: 3 }, { frames: 3, offline: true }];
  const spec = gmsSpec({
    machines: { node: node.provide({ guards: { putIsFromOtherView } }) },
    settings: { nodes },
  });
  for (const model of [false, true])
    expect(check(spec, { runs: 100, settings: { model }, unshrunk: true }).failure?.property).toBe(
      withoutCause,
    );
});

test('a directory that grants nothing', () => {
  const machines = { directory: directory.provide({ guards: { isLastCopy: () => false } }) };
  for (const model of [false, true]) expect(brokenBy(machines, 'R0 R1', model)).toBe(withoutCause);
});
