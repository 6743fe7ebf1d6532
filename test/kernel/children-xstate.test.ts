import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { Simulation, SimulationError } from '../../src/index.ts';
import { takesReferences } from '../../src/kernel/family/casting.ts';
import { cases, Tally } from '../support/cases.ts';
import { onXState, seenOnSwapmeet, systemOf } from './families/hosts.ts';
import { actionNames, families, outcomesOf } from './families/machines.ts';
import { executors } from './machines.ts';

const { numRuns, seed, timeoutMillis } = cases(250);

const options = { fuel: [8, 4, 3], logs: true };
const pick = (outcomes, { n }) => outcomes[Number(n === 1)];
const scripts = fc
  .array(fc.constantFrom('a', 'b'), { minLength: 3, maxLength: 5 })
  .map((types) => types.map((type, index) => ({ atMicros: 2501 * (index + 1), event: { type } })));

/** A frame is what can be seen after a step that changed any of it. */
function addFrame(frames, atMicros, seen, notes) {
  if (notes.length > 0 || seen !== frames.at(-1)?.seen)
    frames.push({ atMicros, seen, notes: JSON.stringify(notes) });
}

function runOnSwapmeet(system, script, executor) {
  const timeline = script.map(({ atMicros, event }) => ({
    atMicros,
    fault: { kind: 'send', to: 'top', event },
  }));
  const simulation = new Simulation({ ...system, timeline }, { executor });
  const [frames, log] = [[], []];
  try {
    while (!simulation.finished) {
      const { atMicros, deliveries, sent } = simulation.step();
      log.push(deliveries, sent);
      const notes = sent.filter(({ to }) => to === 'sink').map(({ event }) => event);
      addFrame(frames, atMicros, seenOnSwapmeet(simulation.world), notes);
    }
  } catch (error) {
    if (
      !(error instanceof SimulationError) ||
      !/broken|declined|Unable to send|already exists/.test(error.message)
    )
      throw error;
    return { frames: [...frames, 'failed'], log };
  }
  const untraced = new Simulation({ ...system, timeline }, { executor }).run();
  expect([untraced.digest, untraced.unplanned.size]).toEqual([simulation.digest, 0]);
  return { frames, log, digest: simulation.digest };
}

async function runOnXState(family, script) {
  const run = onXState(family, options)();
  for (const { atMicros, event } of script) run.clock.at(atMicros, () => run.top.send(event));
  const frames = [];
  while (!run.failed()) {
    addFrame(frames, run.clock.nowMicros, run.seen(), run.notes.splice(0));
    const [next] = run.due().sort((a, b) => a.atMicros - b.atMicros);
    if (!next) return frames;
    const { input } = next.about ?? {};
    await run.fire(next, input && pick(outcomesOf(input), input));
  }
  return [...frames, 'failed'];
}

const signs = {
  grandchild: /^top\/\w+\/\w+ s/m,
  'output of a machine': /done.actor.\w+ 1\d/,
  'output of a promise': /done.actor.\w+ \d\b/,
  'error of a machine': /error.actor.kid +broken/,
  'error of a promise': /error.actor.kid +declined/,
  'snapshot of an invoked child': /snapshot.kid +\d s/,
  'snapshot of a spawned child': /snapshot.worker/,
  'two children with one id': /^top\/worker s.*\ntop\/worker s/m,
  'timer of a child': /after.wait.m1/,
};

test(
  'both executors do what XState does with generated families',
  async () => {
    vi.spyOn(console, 'warn').mockImplementation(() => {});
    const tally = new Tally();
    const agree = async (family, script) => {
      const system = systemOf(family, { ...options, pick, used: tally });
      const [fast, reference] = executors.map((executor) => runOnSwapmeet(system, script, executor));
      expect(fast.frames).toEqual(await runOnXState(family, script));
      expect(reference).toEqual(fast);
      expect(takesReferences(system.actors.top)).toBe(!family.blind);
      const seen = fast.frames.map((frame) => frame.seen).join('\n');
      tally.add(
        fast.digest ? 'ends' : 'fails',
        ...Object.keys(signs).filter((sign) => signs[sign].test(seen)),
      );
    };
    await fc.assert(fc.asyncProperty(families, scripts, agree), { seed, numRuns });
    expect(
      tally.missing(['fails', ...actionNames.filter((name) => name !== 'fail'), ...Object.keys(signs)]),
    ).toEqual([]);
    expect(tally.counts.ends).toBeGreaterThan(numRuns / 2);
  },
  timeoutMillis,
);
