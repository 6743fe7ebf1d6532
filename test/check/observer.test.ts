import { ESLint } from 'eslint';
import { describe, expect, test } from 'vitest';
import { check, observer, simulate, Simulation } from '../../src/index.ts';
import { reactor, stream } from './systems.ts';

const modes = [{ runs: 50 }, { exhaustive: true }];

/** Passes on what it reads to a relay on its own host, which draws what to tell `far`. */
const relayed = (properties, rest = {}) => ({
  actors: {
    reader: reactor(
      {},
      {
        start: (_, io) => io.after(5, { type: 'tick' }),
        tick: (_, io) => [io.read(), io.read()].forEach((n) => n && io.send('relay', { type: 'item', n })),
      },
      { host: 'near', feed: [7] },
    ),
    relay: reactor(
      {},
      { item: (_, io, { n }) => io.send('far', { type: 'item', n: n + io.choose(2) }) },
      { host: 'near' },
    ),
    far: reactor({}, { item: (_, io, event) => io.count('left', (event.n = 0)) }),
  },
  properties,
  ...rest,
});

const line = ({ purpose, from, to, event, sent, read, measured }) =>
  [
    purpose,
    `${from}>${to}`,
    event.n,
    ...read.map(String),
    ...measured.map(({ metric, value }) => `${metric}=${value}`),
    ...sent.map((each) => `>${each.to}`),
  ]
    .filter(Boolean)
    .join(' ');
const logging = (isOver) =>
  observer(
    ['never over'],
    (handlings, _world, { log }, refute) => {
      log.push(...handlings.filter(({ purpose }) => purpose !== 'start').map(line));
      if (handlings.some(isOver)) refute('never over', log.join('; '));
    },
    { log: [] },
  );

describe.each(modes)('with %o', (options) => {
  test('it sees timers, feeds, metrics and messages within a host, as they were sent', () => {
    const { failure } = check(relayed(logging(({ event }) => event.n === 8)), options);
    expect(failure.reason).toBe(
      'timer reader>reader 7 undefined >relay; message reader>relay 7 >far; message relay>far 8 left=0',
    );
  });

  test('it sees a crash', () => {
    const explore = { faults: ['crash'], hosts: ['far'] };
    expect(
      check(
        relayed(
          logging(({ purpose }) => purpose === 'stop'),
          { explore },
        ),
        options,
      ).failure.reason,
    ).toBe('stop far>far');
  });

  test('its claims share one memory, and any may be left out', () => {
    const claims = observer(
      ['under two', 'in order', 'under four'],
      (handlings, _world, memory, refute) => {
        for (const { event } of handlings.filter(({ event }) => event.type === 'item')) {
          if (++memory.count === 2) refute('under two', 'two');
          if (memory.count === 4) refute('under four', 'four');
          if (event.n !== memory.count) refute('in order', `${event.n} came early`);
        }
      },
      { count: 0 },
    );
    const broken = (...names) =>
      check(stream(3, { properties: claims.filter(({ name }) => names.includes(name)) }), options).failure
        ?.property;
    expect(broken('under two', 'under four')).toBe('under two');
    expect(broken('in order', 'under four')).toBe('in order');
    expect(broken('under four')).toBeUndefined();
  });

  test.each([
    [
      () => observer(['a'], (_handlings, _world, _memory, refute) => refute('b', '')),
      /"b", which is none of its claims/,
    ],
    [() => observer(['a'], () => false), /returns false; an observer reports by calling refute/],
    [() => observer(['a'], async () => {}), /an observer reports by calling refute/],
    [
      () => observer(['a'], (_handlings, _world, memory) => void memory.count++),
      /the observer of "a" threw: .* given no memory/,
    ],
    [
      () =>
        observer(
          ['a'],
          () => {},
          () => ({}),
        ),
      /memory is plain data/,
    ],
    [() => observer('a', () => {}), /takes a list/],
    [() => [observer(['a'], () => {})], /is a list; spread it/],
    [() => observer(['a'], () => {}).map((claim) => ({ ...claim, name: 'b' })), /"b", which is none of a/],
  ])('a slip is no pass: %s', (properties, message) => {
    const said = () => {
      try {
        return check(stream(1, { properties: properties() }), options).failure?.reason;
      } catch (error) {
        return error.message;
      }
    };
    expect(said()).toMatch(message);
  });
});

test('it judges a timed run, and leaves its digest alone', () => {
  const claims = logging(() => false);
  const run = simulate(relayed(claims));
  expect(run.memoryOf(claims[0]).log).toHaveLength(3);
  expect(run.digest).toBe(simulate(relayed([])).digest);
  expect(() => simulate(relayed(logging(({ to }) => to === 'far')))).toThrow(/never over/);
});

test('a choice counts as dictated only where it differs from the draw', () => {
  const dictated = [0, 1].map((choice) => {
    const claims = observer(
      ['a'],
      (handlings, _world, seen) => void seen.push(...handlings.filter((each) => each.dictated)),
      [],
    );
    const simulation = new Simulation(relayed(claims));
    simulation.step();
    simulation.step({ kind: 'next', choices: [choice] });
    return simulation.memoryOf(claims[0]).length;
  });
  expect(dictated.sort()).toEqual([0, 1]);
});

test('the shipped properties may import types, machines and addresses, and no more', async () => {
  const eslint = new ESLint();
  const refuses = async (filePath, names, from) => {
    const [{ messages }] = await eslint.lintText(`import ${names} from '${from}';`, { filePath });
    return messages.some(({ ruleId }) => ruleId === '@typescript-eslint/no-restricted-imports');
  };
  const [flat, nested] = ['specs/gms/properties/a.ts', 'specs/gms/properties/observed/a.ts'];
  expect(await refuses(flat, '{ runGrowth }', '../../../actors/gms/epoch.ts')).toBe(true);
  expect(await refuses(nested, '* as all', '../../../../actors/gms/epoch.ts')).toBe(true);
  expect(await refuses(nested, '{ oldestAge }', '../../index.ts')).toBe(true);
  expect(await refuses(flat, 'type { Epoch }', '../../../actors/gms/epoch.ts')).toBe(false);
  expect(await refuses(flat, '{ node }', '../../../actors/gms/node/machine.ts')).toBe(false);
  expect(await refuses(flat, '{ diskOf }', '../../../actors/gms/addresses.ts')).toBe(false);
});
