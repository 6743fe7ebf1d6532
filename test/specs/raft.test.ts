import { expect, test } from 'vitest';
import { commitThrough } from '../../actors/raft/replication.ts';
import { raftScenario, raftSpec, server, serverRecipes } from '../../specs/raft/index.ts';
import { figure8 } from '../../specs/raft/tour.ts';
import { Campaign } from '../../src/check/generated/campaign.ts';
import { check, playTour, runScenario, Simulation, systemOf } from '../../src/index.ts';

const { action, guard } = serverRecipes;
const LOST = 'a committed entry is never lost';
const TWO_LEADERS = 'a term has at most one leader';

/** Without shrinking, which takes longer than finding. */
function firstFailure(spec, options) {
  const campaign = new Campaign(spec, { runs: 5000, ...options });
  for (let batch; (batch = campaign.nextBatch());) {
    const tally = campaign.run(batch);
    if (tally.failed) return tally.failed.failure.property;
    campaign.absorb(tally);
  }
}

test('generated runs pass, and reach every case', () => {
  expect(check(raftSpec(), { runs: 200 })).toMatchObject({ ok: true, warnings: [] });
});

test('a search of two servers passes, with a client too', () => {
  expect(check(raftSpec(), { exhaustive: true })).toMatchObject({ ok: true, states: 1831 });
  expect(check(raftSpec(), { exhaustive: true, settings: { clients: ['w1'], terms: 1 } }).ok).toBe(true);
});

// `npm run bench -- bugs` finds each under drawn settings. These are narrowed to be quick.
test.each([
  ['figure-8', { servers: 3, batch: 1 }, [LOST]],
  ['early-change', { servers: 4, changes: true }, [LOST]],
  ['vote-forgotten', { servers: 3, faults: 8 }, [TWO_LEADERS]],
  ['voter-counted-twice', { servers: 5, lossy: true }, [TWO_LEADERS, LOST]],
  ['old-vote-counted', { servers: 3 }, [TWO_LEADERS, LOST]],
  ['mode-for-median', { servers: 3 }, ['a majority holds an entry when it is committed']],
  ['short-append', { servers: 3 }, ['a server holds all that it has committed', LOST]],
])('%s is caught', async (name, narrowed, properties) => {
  const spec = (await import(`../../specs/broken/raft-${name}.ts`)).default;
  const settings = { clients: [], spares: 0, changes: false, ...narrowed };
  const system = (...given) => {
    const whole = spec.system(...given);
    return { ...whole, properties: whole.properties.filter(({ name }) => properties.includes(name)) };
  };
  expect(properties).toContain(
    firstFailure({ ...spec, system }, { settings, styles: ['episodes'], settleSteps: 1 }),
  );
});

test.each([
  ['a follower keeps what it has acknowledged', { actions: { storeEntries: action(() => {}) } }],
  [
    'a leader commits what a majority has acknowledged in its term',
    { actions: { advanceCommit: action(() => {}) } },
  ],
  [
    'logs that share an entry share all before it',
    { guards: { lacksPrevious: guard(({ log }, { previousIndex }) => previousIndex > log.length) } },
  ],
  [
    'a server holds all that it has committed',
    {
      actions: {
        acknowledge: action((follower, { commitIndex }, io) => commitThrough(follower, commitIndex + 9, io)),
      },
    },
  ],
  [
    'while majorities are up, a leader commits its whole log',
    { actions: { sendHeartbeats: action(() => {}), backOff: action(() => {}) } },
  ],
  [
    'the register is linearizable',
    {
      actions: {
        redirect: action(({ store }, { id, call }, io) =>
          io.send(
            io.sender,
            call.type === 'read' ? { type: 'reply', id, result: store.value } : { type: 'redirect', id },
          ),
        ),
      },
    },
  ],
])('"%s" can fail', (name, parts) => {
  const spec = raftSpec({
    machines: { server: server.provide(parts) },
    properties: (all) => all.filter((property) => property.name === name),
  });
  expect(firstFailure(spec, { settings: { servers: 3, clients: ['w1 r', 'w2 r r'] } })).toBe(name);
});

test('the tour of Figure 8 ends in the loss of a committed entry, which the shipped server does not commit', () => {
  const { stepper } = playTour(figure8);
  expect(stepper.last.violations.map(({ reason }) => reason)).toEqual([
    's2 leads term 4 without entry 1, which was committed in term 3',
  ]);
  const shipped = new Simulation(systemOf(raftSpec(), figure8.settings), { logical: true });
  for (const { move } of stepper.history(Infinity)) expect(shipped.step(move).violations).toEqual([]);
  expect(shipped.world.actor('s2').state).toBe('leader.new');
  expect(shipped.world.actor('s1').context.commitIndex).toBe(0);
});

test('an operation takes four message delays, on the fast executor and the reference one', () => {
  const settings = { operations: 120, clients: 1, latency: '2ms', invariants: true };
  const result = runScenario(raftScenario(), settings);
  expect(result).toMatchObject({ operations: 120, elections: 1, committedEntries: 121 });
  expect(result.p99ResponseSeconds).toBeCloseTo(0.008, 3);
  expect(runScenario(raftScenario(), settings, { executor: 'reference' }).digest).toBe(result.digest);
  expect(new Simulation(systemOf(raftScenario())).unplanned.size).toBe(0);
});

test('clients finish while every first member is replaced and switched off', () => {
  const commands = [1, 2, 3].flatMap((n) => [`add s${n + 3}`, `remove s${n}`, `crash s${n}`]);
  const timeline = commands.map((command, index) => ({ at: `${index + 1}s`, do: command }));
  const settings = {
    servers: 3,
    spares: 3,
    clients: 2,
    operations: 60,
    pause: '200ms',
    invariants: true,
    timeline,
  };
  expect(runScenario(raftScenario(), settings)).toMatchObject({ operations: 120, membershipChanges: 6 });
  expect(() => runScenario(raftScenario(), { timeline: [{ at: '1s', do: 'add s9' }] })).toThrow(
    'with one of s1',
  );
});
