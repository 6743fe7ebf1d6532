/** Takes every face of the stepper through a saved run, as read back from its text. */
import assert from 'node:assert/strict';
import { replay } from '../../src/check/replay.ts';
import { formatRun, parseRun, type SavedRun } from '../../src/check/saved-run.ts';
import { chromeTrace } from '../../src/exports/chrome-trace.ts';
import { sequenceToMermaid } from '../../src/exports/mermaid.ts';
import type { System } from '../../src/index.ts';
import { everyone } from '../../src/kernel/lineage.ts';
import { sequenceOf } from '../../src/stepper/sequence.ts';
import { Terminal } from '../../src/stepper/terminal.ts';
import { Walk } from '../../src/stepper/walk.ts';
import { quoted } from '../../src/stepper/words.ts';
import { Stage } from '../../src/viewer/stage.ts';

export async function showEveryStep(system: System, saved: SavedRun): Promise<void> {
  const run = parseRun(formatRun(saved));
  const { parting, steps, violation } = replay(system, run);
  assert.equal(parting, undefined);
  assert.deepEqual(violation, saved.violation);
  assert.doesNotMatch(
    run.transcript ?? '',
    /\b(xstate\.(init|stop|done\.actor|error\.actor)|service\.\w+)\b/,
  );
  const walk = Walk.ofRun(system, run);
  const { stepper } = walk;
  const [stage, terminal] = [new Stage(walk), new Terminal(walk, async () => {})];
  const addresses = [...new Set(steps.flatMap(({ deliveries }) => deliveries.map(({ to }) => to)))];
  let { position } = stage.scene({});
  for (const step of [...run.moves.keys()].toReversed()) {
    const actor = addresses[step % addresses.length] ?? Object.keys(system.actors)[0] ?? '';
    const lanes = step % 2 === 0 ? 'actors' : 'hosts';
    const scene = stage.scene({ position, command: `jump ${step}`, actor, lanes });
    ({ position } = JSON.parse(JSON.stringify(scene)) as typeof scene);
    const living = everyone(stepper.world);
    assert.equal(scene.actor?.absent ?? scene.actor?.address, actor);
    assert.equal(scene.actor?.absent === undefined, living.has(actor));
    assert.equal(scene.actor?.state, living.get(scene.actor?.address ?? '')?.state);
    assert.doesNotMatch(sequenceToMermaid(sequenceOf(stepper, { lanes })), /p-1/);
    const shows = [...living.keys()].map((address) => `show ${quoted(address)}`);
    for (const command of ['where', 'pending', 'actors', 'changes', ...shows])
      await terminal.execute(command);
    if (steps[step])
      assert.deepEqual(
        stepper.history(1)[0]?.deliveries.map(({ to }) => to),
        steps[step].deliveries.map(({ to }) => to),
      );
  }
  assert.deepEqual(stepper.problems().length > 0, ['invariant', 'throw'].includes(violation?.kind ?? ''));
  JSON.parse([...chromeTrace(stepper, run.moves.length - 1)].join(''));
}
