import { describe, expect, test } from 'vitest';
import {
  always,
  alwaysEventually,
  check,
  eventually,
  formatRun,
  monitor,
  parseRun,
  replay,
  simulate,
  sometimes,
  type CheckOptions,
  type Effects,
  type System,
} from '../../src/index.ts';
import { contextOf, heard, reactor, request, stream } from './systems.ts';

const modes: [string, CheckOptions][] = [
  ['a search', { exhaustive: true }],
  ['generated runs', { runs: 200, maxSteps: 40, settleSteps: 300 }],
];

describe.each(modes)('%s', (_, options) => {
  /** Checks, and replays any counterexample from its text. */
  function verdict(system: System) {
    const outcome = check(system, options);
    if (outcome.counterexample)
      expect(replay(system, parseRun(formatRun(outcome.counterexample)), { follow: true }).violation).toEqual(
        outcome.failure,
      );
    return outcome;
  }
  const kinds = (system: System) =>
    verdict(system).counterexample?.moves.map((move) =>
      move.kind === 'fault' ? move.fault.kind : move.kind,
    );
  const ordered = always('in order', (world) =>
    heard(world).every((n, at, all) => at === 0 || all[at - 1]! <= n),
  );
  const once = always('at most once', (world) => new Set(heard(world)).size === heard(world).length);
  const gapless = always('no gap', (world) => heard(world).every((n, at) => n === at + 1));
  const short = { boundary: (world: Parameters<typeof heard>[0]) => heard(world).length < 5 };

  test('reorders messages, unless the network is FIFO', () => {
    expect(kinds(stream(3, { properties: [ordered] }))).toEqual(['next', 'deliver', 'deliver']);
    expect(verdict(stream(3, { properties: [ordered], network: { order: 'fifo' } })).ok).toBe(true);
    const network = { order: 'fifo', duplicating: true, lossy: true } as const;
    expect(verdict(stream(3, { properties: [ordered], network, explore: short })).ok).toBe(true);
  });

  test('loses and duplicates only where allowed', () => {
    expect(verdict(stream(2, { properties: [once, gapless], network: { order: 'fifo' } })).ok).toBe(true);
    for (const allowing of [
      { network: { duplicating: true } },
      { explore: { faults: ['duplication'] } },
    ] as const)
      expect(kinds(stream(2, { properties: [once], ...allowing }))).toEqual([
        'next',
        'duplicate',
        'deliver',
        'deliver',
      ]);
    const network = { order: 'fifo' } as const;
    for (const allowing of [
      { network: { ...network, lossy: true } },
      { network, explore: { faults: ['loss'] } },
    ] as const)
      expect(kinds(stream(2, { properties: [gapless], ...allowing }))).toEqual(['next', 'drop', 'deliver']);
  });

  test('fires a patient timer only on an empty network', () => {
    const single = always('one message at a time', (world) => world.inFlight.length <= 1);
    const explore = { faults: ['hold', 'delay'] } as const;
    expect(verdict(request({ patient: true }, { properties: [single], explore })).ok).toBe(true);
    expect(kinds(request({ patient: false }, { properties: [single] }))).toEqual(['next', 'deliver']);
  });

  test('finds a deadlock that a retry mends', () => {
    const network = { lossy: true };
    expect(verdict(request(undefined, { network })).failure).toMatchObject({
      kind: 'deadlock',
      reason: expect.stringContaining('client waits in on'),
    });
    expect(verdict(request(undefined)).ok).toBe(true);
    expect(verdict(request({ patient: true }, { network })).ok).toBe(true);
  });

  test('keeps durable state through a crash, and bounds crashes', () => {
    const boots = (recover: boolean, maxFaults: number): System => ({
      actors: {
        a: reactor(
          { boots: 0 },
          { start: (context) => context.boots++ },
          recover ? { recover: (context) => context } : {},
        ),
      },
      properties: [
        always('under three boots', (world) => contextOf<{ boots: number }>(world, 'a').boots < 3),
      ],
      explore: { faults: ['crash', 'restart'], maxFaults },
    });
    expect(kinds(boots(true, 2))).toEqual(['next', 'crash', 'restart', 'crash', 'restart']);
    expect(verdict(boots(false, 2)).ok).toBe(true);
    const bounded = verdict(boots(true, 1));
    expect(bounded.ok).toBe(true);
    expect(bounded.faultsFired.crash).toBeGreaterThan(0);
  });

  test('lets hosts join, and leave by halting', () => {
    const system: System = {
      actors: {
        a: reactor({}, { leave: (_, io) => (io.send('b', { type: 'item', n: 7 }), io.halt()) }),
        b: stream(0).actors.b!,
      },
      offline: ['a'],
      properties: [
        always('nobody says goodbye', (world) => heard(world).length === 0 || world.actor('a').up),
      ],
      explore: { faults: ['join', 'leave'], hosts: ['a'], maxFaults: 2 },
    };
    expect(kinds(system)).toEqual(['next', 'join', 'leave', 'deliver']);
  });

  test('dictates choices, also those of the first step', () => {
    const roll = () =>
      reactor({ n: 0 }, { start: (context, io) => (context.n = 10 * io.choose(3) + io.weighted([1, 0, 1])) });
    const rolls = (world: Parameters<typeof heard>[0]) =>
      ['a', 'b'].map((name) => contextOf<{ n: number }>(world, name).n).join();
    const system = {
      actors: { a: roll(), b: roll() },
      properties: [always('not 22 and 10', (world) => rolls(world) !== '22,10')],
    };
    expect(verdict(system).counterexample?.moves).toEqual([{ kind: 'next', choices: [2, 1, 1, 0] }]);
  });

  test('shows a throw as a counterexample', () => {
    const b = reactor(
      { last: 0 },
      {
        item(context, _, { n }) {
          if (n! < context.last) throw new Error('out of order');
          context.last = n!;
        },
      },
    );
    const { failure, transcript } = verdict({ actors: { ...stream(4).actors, b } });
    expect(failure).toMatchObject({
      kind: 'throw',
      reason: expect.stringMatching(/out of order\n.*actor b/),
    });
    expect(transcript).toMatch(/2 {2}this step throws/);
  });

  test('gives monitors a memory of their own run', () => {
    const b = reactor({}, { item: (_, io, { n }) => io.note({ type: 'got', n }) });
    const rising = monitor(
      'rising',
      ({ note }, _, seen) => seen.all.push(note.n) < 2 || note.n > seen.all.at(-2)!,
      { all: [] as number[] },
    );
    const system = { actors: { ...stream(3).actors, b }, properties: [rising] };
    expect(kinds(system)).toEqual(['next', 'deliver', 'deliver']);
    expect(verdict({ ...system, network: { order: 'fifo' } }).ok).toBe(true);
  });

  test('fails on a case never reached, and lists what never ran', () => {
    const properties = [2, 3].map((count) =>
      sometimes(`hears ${count}`, (world) => heard(world).length === count),
    );
    const outcome = verdict(stream(2, { properties }));
    expect(outcome).toMatchObject({
      ok: false,
      complete: true,
      transitionsNeverRun: ['reactor.on: finish -> reactor.off'],
    });
    expect(outcome.sometimes.map(({ reached }) => reached)).toEqual([true, false]);
  });

  test('judges liveness where a run stops', () => {
    const all = eventually('hears all', (world) => heard(world).length === 2);
    expect(verdict(stream(2, { properties: [all] })).ok).toBe(true);
    expect(verdict(stream(2, { properties: [all], network: { lossy: true } })).failure?.kind).toBe(
      'liveness',
    );
    const one = (world: Parameters<typeof heard>[0]) => heard(world).length === 1;
    expect(verdict(stream(2, { properties: [eventually('one', one)] })).ok).toBe(true);
    expect(verdict(stream(2, { properties: [alwaysEventually('one', one)] })).failure?.property).toBe('one');
  });

  test('does not take the boundary for an end', () => {
    const never = eventually('hears nine', (world) => heard(world).length === 9);
    expect(verdict(stream(5, { properties: [never], explore: short })).ok).toBe(true);
  });

  describe('beside a clock that ticks for ever', () => {
    const tick = (context: { odd: boolean }, io: Parameters<Parameters<typeof reactor>[1][string]>[1]) => {
      context.odd = !context.odd;
      io.after(10, { type: 'tick' });
      if (context.odd) io.note({ type: 'odd' });
    };
    const ticking = (system: System): System => ({
      ...system,
      actors: { ...system.actors, clock: reactor({ odd: false }, { start: tick, tick }) },
    });
    const answered = eventually('answered', (world) => world.actor('client').done);

    test('a message is not passed over for ever', () => {
      expect(verdict(ticking(request(undefined, { properties: [answered] }))).ok).toBe(true);
    });

    test('a lost request is a livelock, and losses end', () => {
      const rest = { properties: [answered], network: { lossy: true } };
      expect(verdict(ticking(request(undefined, rest))).failure?.kind).toBe('liveness');
      expect(verdict(ticking(request({ patient: true }, rest))).ok).toBe(true);
    });

    test('a goal may be a note', () => {
      const noted = (type: string) =>
        alwaysEventually(type, (world) => world.notes.some(({ note }) => note.type === type));
      expect(verdict(ticking({ actors: {}, properties: [noted('odd')] })).ok).toBe(true);
      expect(verdict(ticking({ actors: {}, properties: [noted('even')] })).failure?.kind).toBe('liveness');
    });
  });

  test('lets duplicates end before a patient timer is set', () => {
    const b = reactor(
      { heard: 0, early: false },
      {
        item(context, io) {
          context.heard = Math.min(2, context.heard + 1);
          io.after(1, { type: 'look' }, { name: 'look', patient: true });
        },
        look: (context) => (context.early = context.heard === 1),
      },
    );
    const system = {
      actors: { ...stream(1).actors, b },
      network: { duplicating: true },
      properties: [always('hears twice', (world) => !contextOf<{ early: boolean }>(world, 'b').early)],
    };
    expect(kinds(system)).toEqual(['next', 'deliver', 'deliver']);
  });

  test.each(['on', 'off'])(
    'judges a step without notes into a state first reached with some (%s)',
    (state) => {
      const change = (context: { changed: boolean }, io: Effects, { type }: { type: string }) => {
        context.changed = true;
        if (type === 'loud') io.note({ type: 'changed' });
        if (state === 'off') io.send(io.self, { type: 'finish' });
      };
      // While it stays on, a step that does nothing at all is the only one without a note.
      const quiet = state === 'off' ? change : () => {};
      const spontaneous = [{ type: 'loud' }, { type: 'quiet' }];
      const announced = always(
        'announced',
        (world) => !contextOf<{ changed: boolean }>(world, 'a').changed || world.notes.length > 0,
      );
      const a = reactor({ changed: false }, { loud: change, quiet }, { spontaneous });
      expect(verdict({ actors: { a }, properties: [announced] }).failure?.property).toBe('announced');
    },
  );

  test('a note of the last step does not go on being noted', () => {
    const a = reactor({}, { start: (_, io) => io.note({ type: 'beat' }) });
    const beats = alwaysEventually('beats', (world) => world.notes.length > 0);
    expect(verdict({ actors: { a }, properties: [beats] }).failure?.kind).toBe('liveness');
  });

  test('messages that take no time do not starve a timer', () => {
    const ball = (_: unknown, io: Effects) => io.send(io.self === 'a' ? 'b' : 'a', { type: 'ball' });
    const ring = (_: unknown, io: Effects) => io.send(io.self, { type: 'finish' });
    const a = reactor({}, { start: (_, io) => io.after(5, { type: 'ring' }), ball, ring });
    const rings = eventually('rings', (world) => world.actor('a').done);
    expect(verdict({ actors: { a, b: reactor({}, { start: ball, ball }) }, properties: [rings] }).ok).toBe(
      true,
    );
  });

  test('does not pass a system that starts outside its boundary', () => {
    expect(verdict(stream(1, { explore: { boundary: () => false } }))).toMatchObject({
      ok: false,
      remarks: [expect.stringContaining('Nothing was checked')],
    });
  });

  test.each([
    [{ propertys: [] }, 'the system has "propertys"'],
    [{ network: { loss: true } }, 'network has "loss"'],
    [{ network: { order: 'FIFO' } }, 'network.order has "FIFO"'],
    [{ explore: { lossy: true } }, 'explore has "lossy"'],
    [{ actors: { a: { ...reactor({}, {}), await: true } } }, 'the actor a has "await"'],
    [{ properties: [() => false] }, 'properties[0] was made by none of always'],
    [
      { properties: [sometimes('x', () => true), sometimes('x', () => false)] },
      'two properties have the name "x"',
    ],
  ])('refuses a slip that would weaken the check: %j', (slip, message) => {
    expect(() => verdict(stream(1, slip as Partial<System>))).toThrow(message);
    expect(() => simulate(stream(1, slip as Partial<System>))).toThrow(message);
  });

  test('refuses a state that no machine has', () => {
    const properties = [sometimes('misspelt', (world) => !world.actor('a').matches('of'))];
    expect(() => verdict(stream(1, { properties }))).toThrow('no machine of the system has the state "of"');
  });

  test('refuses a spec that is at fault itself', () => {
    expect(() => verdict(stream(1, { explore: { hosts: ['c'] } }))).toThrow(/explore.hosts has "c"/);
    const broken = sometimes('broken', (world) => world.actor('c').up);
    expect(() => verdict(stream(1, { properties: [broken] }))).toThrow(
      /"broken" threw: there is no actor "c"/,
    );
  });
});
