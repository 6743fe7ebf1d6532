import { readFileSync } from 'node:fs';
import { check, simulate } from 'swapmeet';
import { expect, test } from 'vitest';
import checkout from '../../docs/examples/checkout.ts';
import lock from '../../docs/examples/first-protocol.ts';
import governor from '../../docs/examples/governor.ts';
import supervisor from '../../docs/examples/supervisor.ts';
import { start } from '../support/built.ts';
import { folderWith } from '../support/folder.ts';

/** Checks an example in which one piece of text is replaced. */
async function checkEdited(name, from, to, ...flags) {
  const text = readFileSync(new URL(`../../docs/examples/${name}`, import.meta.url), 'utf8');
  expect(text).toMatch(from);
  const path = folderWith({ [name]: text.replace(from, to) });
  return (await start(['check', name, '--json', ...flags], path('.')).ended).json();
}

test('the lock holds, and a lossy network keeps a client waiting', () => {
  expect(check(lock, { exhaustive: true })).toMatchObject({ ok: true, complete: true, warnings: [] });
  const lossy = { ...lock, network: { ...lock.network, lossy: true } };
  expect(check(lossy, { exhaustive: true }).failure.property).toBe('all finish');
});

test.each([{ exhaustive: true }, {}])('a check with %j finds the double charge', (options) => {
  expect(check(checkout, options).failure.reason).toMatch(
    /^the bank has charged order-7-attempt-. and order-7/,
  );
});

test('the checkout pays once where the bank is quick, and always with one key', async () => {
  const { world, warnings } = simulate(checkout);
  expect([world.actor('shop').state, world.actor('bank').context.keys.size, warnings]).toEqual([
    'paid',
    1,
    [],
  ]);
  expect(await checkEdited('checkout.ts', '-attempt-${context.attempts}', '', '--exhaustive')).toMatchObject({
    ok: true,
    complete: true,
  });
});

test('the supervisor ends every job, and is caught with a third worker', async () => {
  expect(check(supervisor, { exhaustive: true })).toMatchObject({ ok: true, complete: true, warnings: [] });
  expect(simulate(supervisor).world.actor('boss').children).toEqual([]);
  const { failure } = await checkEdited('supervisor.ts', 'running < 2', 'running < 3', '--exhaustive');
  expect(failure.property).toBe('at most two work at once');
});

test('the governed node keeps the shipped invariants', () => {
  const { failure, sometimes, warnings } = check(governor, { runs: 12 });
  expect([failure, warnings, sometimes.find(({ name }) => name === 'a node is paused').reached]).toEqual([
    undefined,
    [],
    true,
  ]);
});
