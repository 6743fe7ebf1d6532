/** A miscount in a shipped machine fails a check. In a variant's own machines it is the user's affair. */
import { expect, test } from 'vitest';
import { copy, fileCachingSpec } from '../../specs/file-caching/index.ts';
import { gmsSpec, node } from '../../specs/gms/index.ts';
import { numaSpec, thread } from '../../specs/numa/index.ts';
import { kernel, placementSpec } from '../../specs/placement/index.ts';
import { check, recipes } from '../../src/index.ts';
import { withActors } from '../support/actors.ts';

const { action } = recipes();
const nothing = action(() => undefined);
const miscounts = [
  ['node', gmsSpec, node, { noteTimeout: nothing }],
  ['copy', fileCachingSpec, copy, { countHit: nothing }],
  ['thread', numaSpec, thread, { measure: nothing }],
  [
    'kernel',
    placementSpec,
    kernel,
    { noteBoot: action((_context, _event, io) => io.observe('responseMicros', 0)) },
  ],
];

test.each(miscounts)('%s', (role, spec, shipped, actions) => {
  const machine = shipped.provide({ actions });
  const edited = withActors(spec(), (actor) => (actor.machine === shipped ? { ...actor, machine } : actor));
  const { failure, runs } = check(edited, { runs: 50, unshrunk: true });
  expect(failure?.property).toBe('results count what happened');
  expect(check(spec({ machines: { [role]: machine } }), { runs }).failure).toBeUndefined();
});
