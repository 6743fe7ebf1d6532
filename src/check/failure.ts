import { messageOf } from '../errors.ts';
import type { Violation } from '../kernel/properties.ts';
import type { System } from '../kernel/system.ts';
import type { World } from '../kernel/world.ts';

export const failureKinds = ['invariant', 'throw', 'liveness', 'deadlock', 'nondeterminism'] as const;

/** Why a run fails. Those kinds that break no declared property name the claim that they break. */
export interface Failure extends Violation {
  readonly kind: (typeof failureKinds)[number];
}

/** How the reason begins where a run stops short of a goal. */
export const NOTHING_MORE = 'nothing more happens';

export function thrown(error: unknown): Failure {
  return { kind: 'throw', property: 'nothing throws', reason: messageOf(error) };
}

export const SOURCES_OF_NONDETERMINISM =
  'look for Math.random, the clock, or state kept outside the contexts';

export function nondeterminism(reason: string): Failure {
  return { kind: 'nondeterminism', property: 'runs repeat exactly', reason };
}

/** What is wrong if nothing more happens in this world. */
export function deadlock(system: System, world: World): Failure | undefined {
  const stuck = world.actors.filter(
    ({ address, up, done }) => up && !done && system.actors[address]?.awaited,
  );
  if (stuck.length === 0) return undefined;
  const waiting = stuck.map(({ address, state }) => `${address} waits in ${state}`).join(', ');
  const left =
    system.network?.unhandled === 'stay'
      ? world.inFlight.map(({ to, event }) => `${event.type} to ${to}`)
      : [];
  const inFlight = left.length > 0 ? `; still in flight: ${[...new Set(left)].sort().join(', ')}` : '';
  return {
    kind: 'deadlock',
    property: 'no deadlock',
    reason: `nothing more can happen, and ${waiting}${inFlight}`,
  };
}

/** Reasons name pages, hosts and times, which shrinking changes. Only a throw has nothing else to go by. */
export function sameFailure(a: Failure, b: Failure): boolean {
  const gist = ({ kind, reason }: Failure): string | undefined =>
    kind === 'throw' ? reason.split('\n')[0]?.replace(/\d+/g, '') : '';
  return a.kind === b.kind && a.property === b.property && gist(a) === gist(b);
}
