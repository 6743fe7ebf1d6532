import type { Due, Move } from '../../kernel/moves.ts';
import { asMessage } from '../../kernel/envelope.ts';
import { Audit } from '../../kernel/rules/audit.ts';
import { ruleErrorIn } from '../../kernel/rules/breaches.ts';
import { Simulation } from '../../kernel/simulation.ts';
import type { System } from '../../kernel/system.ts';
import type { Finding, Link } from './graph.ts';
import type { Space } from './space.ts';

interface Translation {
  readonly moves: readonly Move[];
  readonly loopStart: number | undefined;
}

/**
 * Turns a path of the search into the kernel's moves, by making them, up to the first that fails.
 * A `terse` translation duplicates a message only if the path uses it again, and an `audited` one refuses a broken rule.
 */
export function movesOf(
  system: System,
  space: Space,
  finding: Finding,
  seed: number,
  { terse = false, audited = false },
): Translation {
  const { path } = finding;
  const { keys } = space.hosts;
  const simulation = new Simulation(system, {
    seed,
    logical: true,
    audit: new Audit('check', { values: audited ? Infinity : -Infinity }),
  });
  const moves: Move[] = [];
  let loopStart: number | undefined;

  const make = (move: Move, choices: readonly number[] = []): void => {
    if (simulation.violations.length > 0) return;
    moves.push(choices.length > 0 ? { ...move, choices } : move);
    simulation.step(moves.at(-1));
  };
  const copies = ({ signal }: Link): number[] => {
    const describe = ({ event, timer }: Pick<Due, 'event' | 'timer'>, ...route: unknown[]): string =>
      keys.of([event, timer?.name, timer?.patient ?? false, route]);
    const wanted =
      signal &&
      describe(
        { ...signal.message, timer: signal.timer },
        signal.purpose,
        signal.message.from,
        signal.message.to,
      );
    return simulation
      .subjects('drop')
      .filter((due) => describe(due, due.purpose, asMessage(due).from, asMessage(due).to) === wanted)
      .map(({ id }) => id)
      .sort((a, b) => a - b);
  };
  const follow = (link: Link, index: number): void => {
    const { action, signal, step, behind } = link;
    const choices = step?.choices;
    if (action === 'start') return make({ kind: 'next' }, choices);
    if (!signal) {
      const fault = { kind: action as 'crash', host: step?.next[0]?.host.name ?? '' };
      return make({ kind: 'fault', fault }, choices);
    }
    const { to, event } = signal.message;
    if (action === 'spontaneous') return make({ kind: 'fault', fault: { kind: 'send', to, event } }, choices);
    const ids = copies(link);
    let id = ids[behind] ?? -1;
    // A copy that is never delivered still matters where it blocks its channel.
    const needed =
      !terse ||
      (space.hosts.stays && space.allowed.fifo) ||
      path.some((later, at) => at > index && later.signal === signal);
    if (action === 'redeliver' && needed && !(space.isSet && ids.length > 1)) {
      make({ kind: 'duplicate', id });
      id = copies(link).at(-1) ?? -1;
    }
    // A set holds once what the kernel holds as often as it was sent.
    if (space.isSet && (action === 'drop' || action === 'deliver'))
      for (const surplus of ids.slice(1)) make({ kind: 'drop', id: surplus });
    make({ kind: action === 'drop' ? 'drop' : 'deliver', id }, choices);
  };

  try {
    path.forEach((link, index) => {
      if (index === finding.loopStart) loopStart = moves.length;
      follow(link, index);
    });
  } catch (error) {
    const breach = ruleErrorIn(error);
    if (breach) throw breach;
    // The caller plays the moves again, and judges how they end.
  }
  return { moves, loopStart };
}
